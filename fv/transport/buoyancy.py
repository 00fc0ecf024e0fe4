"""Applies the axial buoyancy force to a stream, and detects flow reversal."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.core.constants import GRAVITY
from fv.core.errors import SolveError
from fv.flow.solver import Flow

_MIN_FLOW_FRACTION = 1e-3
"""A cell that keeps less than this fraction of its forced flow is being reversed."""
_MAX_STRESS_CHANGE = 0.12
"""One iteration changes the stress in a turbulent flow by at most this fraction of the wall
shear."""
_MAX_DEFICIT = 6.0
"""The iteration stops if a pass would take this many times its forced flow from a cell."""
_RAMP_GROWTH = 2.0
"""The general solver's buoyancy grows by at most this factor in a pass."""
_IDLE_FORCE = 1e-6


class FlowReversal(SolveError):
    """Buoyancy is reversing the flow, so the iteration has stopped.

    `deficit` is the largest mass velocity that the last pass would have taken from a cell, divided
    by the cell's mass velocity in forced flow.
    """

    deficit = 0.0


class BuoyancyFailure(NamedTuple):
    """Records the strength at which a stream's buoyancy failed, and where the flow first stops.

    That station and cell are those of the full buoyancy.
    """

    strength: float
    reverses: bool
    """If this is false, the iteration finds no steady flow beyond that strength."""
    station: int = 0
    cell: int = 0
    largest_force: float = 0.0
    """The largest buoyancy force that the forced flow's densities give, in N/m³."""


@dataclass
class Buoyancy:
    """The buoyancy of one stream, which continuation can scale from none to its full value."""

    sin_inclination: float
    """The sine of the flow's angle above horizontal."""
    forced_mass_velocity: Array
    """The mass velocity without buoyancy."""
    strength: float = 0.0
    """The fraction of the buoyancy that acts."""
    extent: int | None = None
    """The number of stations from the inlet on which it acts, if not on all."""
    failure: BuoyancyFailure | None = None
    largest_force: float = 0.0
    ramping: bool = False
    """Whether the flow has not yet been given all of its force."""

    def apply(self, flow: Flow, density: Array) -> None:
        """Set the flow's buoyancy force from these densities.

        The mean density of each cross-section is left to the hydrostatic pressure. A force that
        aids the flow at the wall can suppress its turbulence, so that force is applied in steps.
        """
        area, faces = flow.section.area, flow.section.faces
        full_force = ((density @ area / area.sum())[:, None] - density) * (
            GRAVITY * self.sin_inclination
        )
        self.largest_force = float(np.abs(full_force).max())
        gravity = np.full((len(density), 1), -GRAVITY * self.sin_inclination * self.strength)
        if self.extent is not None:
            full_force[self.extent :] = gravity[self.extent :] = 0.0
        change = self.strength * full_force - flow.buoyancy_force
        stress = np.abs(np.cumsum(change * area, axis=1) / faces[1:]).max(axis=1, keepdims=True)
        allowed = _MAX_STRESS_CHANGE * np.abs(flow.wall_shear()).max(axis=1, keepdims=True)
        aiding = (full_force[:, :1] * flow.section.annular + full_force[:, -1:]) * self.strength > 0
        damping = np.maximum(stress * flow.intermittency * aiding / allowed, 1.0)
        flow.set_layering(density, gravity, 1 / damping)
        flow.buoyancy_force, self.ramping = (
            flow.buoyancy_force + change / damping,
            bool(damping.max() > 1),
        )

    def slowest_cell(self, mass_velocity: Array) -> tuple[float, int, int]:
        """Return the lowest ratio of mass velocity to forced flow's, and its station and cell."""
        ratio = mass_velocity / self.forced_mass_velocity
        station, cell = np.unravel_index(np.argmin(ratio), ratio.shape)
        return float(ratio[station, cell]), int(station), int(cell)

    def require_forward(self, flow: Flow) -> None:
        """Raise `FlowReversal` if the iteration is reversing this flow."""
        if not self.strength:
            return
        deficit = float((-flow.last_correction / self.forced_mass_velocity[1:]).max())
        if deficit > _MAX_DEFICIT or self.slowest_cell(flow.mass_velocity)[0] < _MIN_FLOW_FRACTION:
            error = FlowReversal("buoyancy reverses the flow.")
            error.deficit = deficit
            raise error


@dataclass
class BuoyancyRamp:
    """Raises the general solver's buoyancy from pass to pass, so that its flow can follow."""

    strength: float = 1.0
    """The fraction of the buoyancy that acts."""
    applied: float = 0.0
    """The largest force that acts, divided by one that would change the flow much."""
    reached: float = 0.0
    """The strength of the last pass that was solved with any force."""

    def advance(self, forces: Array) -> float:
        """Return the next pass's strength, from the full `forces` in the terms of `applied`."""
        full = float(np.abs(forces).max())
        self.applied = min(full, max(_RAMP_GROWTH * self.applied, 1.0))
        self.strength = self.applied / full if full > 1 else 1.0
        return self.strength

    def solved(self) -> bool:
        """Record that the pass was solved, and return whether the strength has changed."""
        before, self.reached = self.reached, self.strength if self.applied > _IDLE_FORCE else 0.0
        return self.strength < 1 or 0 < before < 1
