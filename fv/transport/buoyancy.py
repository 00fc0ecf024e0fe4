"""The buoyancy of a stream along its tube, and how near it has come to reversing the flow."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array
from fv.core.constants import GRAVITY
from fv.core.errors import SolveError
from fv.flow.solver import Flow

_STOPPED = 1e-3  # of the forced flow: a cell that keeps less is being reversed
_STEP = 0.12  # of the shear at the wall: the most that one iteration takes from a turbulent flow
_HOPELESS = 6.0  # times the forced flow: a pass that would take so much from a cell


class Reversal(SolveError):
    """An iteration is reversing a flow. Its last pass would take `demand` times the forced flow."""

    demand = 0.0


class Lapse(NamedTuple):
    """The strength at which a stream's buoyancy fails, and where."""

    strength: float
    reverses: bool  # or else the iteration finds no steady flow beyond it
    station: int
    cell: int
    drive: float  # the largest force of the forced flow's densities


@dataclass
class Buoyancy:
    """`forced` is the mass velocity without it, and `strength` the share of it that acts."""

    rise: float
    forced: Array
    strength: float = 0.0
    lapse: Lapse | None = None
    drive: float = 0.0
    lags: bool = False  # whether the flow has yet to get all of its force

    def apply(self, flow: Flow, density: Array) -> None:
        """Give a flow the force of these densities. Their mean is left to the hydrostatic pressure.

        A force that aids the flow at the wall can put its turbulence out, so it is given in steps.
        """
        area, faces = flow.section.area, flow.section.faces
        whole = ((density @ area / area.sum())[:, None] - density) * (GRAVITY * self.rise)
        self.drive, change = float(np.abs(whole).max()), self.strength * whole - flow.lift
        stress = np.abs(np.cumsum(change * area, axis=1) / faces[1:]).max(axis=1, keepdims=True)
        allowed = _STEP * np.abs(flow.wall_shear()).max(axis=1, keepdims=True)
        aiding = (whole[:, :1] * flow.section.annular + whole[:, -1:]) * self.strength > 0
        slowed = np.maximum(stress * flow.intermittency * aiding / allowed, 1.0)
        flow.lift, self.lags = flow.lift + change / slowed, bool(slowed.max() > 1)

    def slowest(self, mass_velocity: Array) -> tuple[float, int, int]:
        """The least share of its forced flow that a cell keeps, and its station and place."""
        kept = mass_velocity / self.forced
        station, cell = np.unravel_index(np.argmin(kept), kept.shape)
        return float(kept[station, cell]), int(station), int(cell)

    def require_forward(self, flow: Flow) -> None:
        """Give up an iteration that is reversing this flow."""
        if not self.strength:
            return
        demand = float((-flow.wanted / self.forced[1:]).max())
        if demand > _HOPELESS or self.slowest(flow.mass_velocity)[0] < _STOPPED:
            stop = Reversal("buoyancy reverses the flow.")
            stop.demand = demand
            raise stop
