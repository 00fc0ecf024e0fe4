"""Carries the errors of the models through a solve, for a study of uncertainty.

The study first solves the case and records each `ModelUse`. It then solves again with each
`Effect` multiplied by a factor. In an ordinary run every factor is 1, and nothing is recorded.
"""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from enum import StrEnum

from fv.core import context

UNBOUNDED = sys.float_info.max  # A journal is JSON, which has no infinity.
_WIDEST_SPREAD = 100.0
_AT = " at "


class Effect(StrEnum):
    """A modelled quantity that a study can multiply by a factor."""

    # Streams and solids
    CONVECTION = "convection"
    FRICTION_HEAT = "heat of friction"
    TRANSITION_ONSET = "transition onset"
    CONDUCTIVITY = "conductivity"
    VISCOSITY = "viscosity"
    PARTICLE_SLIP = "particle slip"
    THERMOPHORESIS = "thermophoresis"
    WALL_CONDUCTION = "wall conduction"
    AIR_SIDE = "air side"
    BANK_CONVECTION = "bank convection"
    BANK_CONDENSATION = "bank condensation"
    # Pools and films
    BOILING = "boiling"
    CONDENSATION = "condensation"
    POOL_HEAD = "pool head"
    WETTING = "wetting"
    VAPOUR_LINE = "vapour line"
    # Wicks
    WICK_CONDUCTANCE = "wick conductance"
    PERMEABILITY = "permeability"
    PORE_RADIUS = "pore radius"
    # Flat loops
    FLAT_LOOP_RESISTANCE = "flat loop resistance"
    FLAT_METAL_RESISTANCE = "flat metal resistance"
    # Circuits
    TEST_SECTION_CONVECTION = "test section convection"
    COOLER_TUBE_CONVECTION = "cooler tube convection"
    COOLER_SHELL_CONVECTION = "cooler shell convection"
    PIPING_FRICTION = "piping friction"
    FITTING_LOSS = "fitting loss"
    COOLER_SHELL_LOSS = "cooler shell loss"

    def at(self, place: object) -> str:
        """Return the key of the factor on this effect in one place, such as one stream."""
        return str(self) if place is None else f"{self}{_AT}{place}"

    def factor(self, place: object = None) -> float:
        """Return the factor on this effect in one place. It is 1 in an ordinary run.

        A factor that was given without a place acts in every place.
        """
        if not (factors := context.current().model_factors):
            return 1.0
        return factors.get(self.at(place), factors.get(self, 1.0))


def applying_factors(factors: Mapping[str, float]) -> AbstractContextManager[None]:
    """Multiply effects by factors, in all that is built and solved inside the block.

    Each key is an `Effect`, or comes from `Effect.at`. Any other key raises ValueError.
    """
    for key in factors:
        Effect(key.partition(_AT)[0])
    return context.using(model_factors=factors)


@dataclass(frozen=True)
class ModelUse:
    """One use of a model in a solve, and what is known of the model's error there."""

    group: str
    """The uses of one group err together, and different groups err independently."""
    subject: str
    """What is modelled, in words for the report."""
    effect: str = ""
    """The key of the factor that carries the error through the solve."""
    outputs: tuple[str, ...] = ()
    """The keys of the results that the error scales directly, if it acts on nothing else."""
    records: Mapping[str, float] = field(default_factory=dict)
    """The share of each record's variance that applies here, by the record's name."""
    spread: tuple[float, float] = (1.0, 1.0)
    """The least and the greatest of the published models, divided by this one."""
    published: str = ""
    """The names of those models."""
    assumed: float = 1.0
    """The factor of the error is at least this far from 1."""
    possible: tuple[float, float] = (0.0, UNBOUNDED)
    """The least and the greatest factor that physics allows."""
    remark: str = ""
    beyond_spread: bool = False
    """Whether the records are errors of the published models, and so add to their spread."""
    load: float = 0.0
    """The heat rate in W, which decides between two uses of one subject."""
    leverage: float = 1.0
    """The modelled quantity is proportional to the effect's factor raised to this power."""
    parts: Mapping[str, float] = field(default_factory=dict)
    """By a result's key, the part of that result to which the model's error applies.

    An error factor f adds (f − 1) times this part. Any other result is multiplied by f as a whole.
    For example, a pressure drop may be near zero, so its part is the loss of total pressure.
    """


def fade(value: float, absent: float, full: float) -> float:
    """Return a weight that passes smoothly from 0 at `absent` to 1 at `full`, and stays there.

    Each change of regime is such a weight, so that an interval is continuous in the inputs.
    """
    way = min(max((float(value) - absent) / (full - absent), 0.0), 1.0)
    return way**2 * (3 - 2 * way)


def spread_of(ratios: Iterable[float]) -> tuple[float, float]:
    """Return the least and the greatest of 1 and these ratios."""
    bounded = (min(max(float(r), 1 / _WIDEST_SPREAD), _WIDEST_SPREAD) for r in ratios if r > 0)
    known = [1.0, *bounded]
    return min(known), max(known)


@contextmanager
def recording_models() -> Iterator[dict[str, ModelUse]]:
    """Collect the models that the solve inside the block uses, by subject."""
    found: dict[str, ModelUse] = {}
    with context.using(models_used=found):
        yield found


def is_recording_models() -> bool:
    """Return whether a study has asked which models the solve uses."""
    return context.current().models_used is not None


def record_models(uses: Iterable[ModelUse]) -> None:
    """Record these uses, if a study has asked. Each subject keeps its use of greatest `load`."""
    if (found := context.current().models_used) is not None:
        for use in uses:
            if use.load >= found.get(use.subject, use).load:
                found[use.subject] = use
