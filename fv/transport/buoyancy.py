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


class FlowReversal(SolveError):
    """Buoyancy is reversing the flow, so the iteration has stopped.

    `deficit` is the largest mass velocity that the last pass would have taken from a cell, divided
    by the cell's mass velocity in forced flow.
    """

    deficit = 0.0


class BuoyancyFailure(NamedTuple):
    """Records the strength at which a stream's buoyancy failed, and the slowest cell there."""

    strength: float
    reverses: bool
    """If this is false, the iteration finds no steady flow beyond that strength."""
    station: int
    cell: int
    largest_force: float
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
        self.largest_force, change = (
            float(np.abs(full_force).max()),
            self.strength * full_force - flow.buoyancy_force,
        )
        stress = np.abs(np.cumsum(change * area, axis=1) / faces[1:]).max(axis=1, keepdims=True)
        allowed = _MAX_STRESS_CHANGE * np.abs(flow.wall_shear()).max(axis=1, keepdims=True)
        aiding = (full_force[:, :1] * flow.section.annular + full_force[:, -1:]) * self.strength > 0
        damping = np.maximum(stress * flow.intermittency * aiding / allowed, 1.0)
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
