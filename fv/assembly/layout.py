"""What a device says of itself: its solids, its stream, and what acts on its outside."""

from dataclasses import dataclass

from fv.assembly.streams import StreamInput
from fv.case.materials import Material
from fv.case.parts import OuterCondition
from fv.transport.surfaces import LinearisedFlux

Span = tuple[float, float]


@dataclass(frozen=True)
class Shell:
    """A solid between two radii, and the contact resistance on its inside, in m² K/W."""

    name: str
    span: Span
    inner: float
    outer: float
    material: Material
    contact_resistance: float = 0.0


@dataclass(frozen=True)
class BoundaryPatch:
    """A condition on a length of the outside. `key` is its table in the case."""

    name: str
    key: str
    span: Span
    condition: OuterCondition
    under_layers: bool = False
    wet: LinearisedFlux | None = None
    """Roughly what a vapour does there, if the device is going to put its own law on it."""
    isothermal_heater: bool = False
    """Whether its imposed heat enters through a surface of one temperature."""


@dataclass(frozen=True)
class Layout:
    """A tube. Its shells run from the bore outward, and without a `core` its inside is bare."""

    shells: tuple[Shell, ...]
    patches: tuple[BoundaryPatch, ...]
    temperature: float
    """From which a steady solve starts."""
    core: StreamInput | None = None
    divisions: int = 50
    """The tube's length over that of its longest cell."""
    edges: tuple[float, ...] = ()
    """Where a law on the inside changes, other than at the end of a stretch."""
    has_wick: bool = False
    """Whether the first shell is a wick, inside the bore."""
