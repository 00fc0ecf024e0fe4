"""Measures how much of a stream runs backward, and whether its bore or its buoyancy causes that."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.core.constants import GRAVITY
from fv.outputs.streams import StreamOutputs

UNSTABLE_REYNOLDS = 1400.0
"""The jet of a 1:2 expansion is stable up to this Re of its narrow bore (Cantwell et al. 2010)."""
# In Hallman's developed flow, the wall's flow stops at about 3 times the pressure gradient of
# friction. Buoyancy is no cause of backflow at the first of these ratios, and is one at the second.
_REVERSING_FORCE = 1.0, 3.0


@dataclass(frozen=True, eq=False)
class Backflow:
    """The backward flow in a stream of the general solver. Its rows run along the flow."""

    outputs: StreamOutputs

    @cached_property
    def cells(self) -> NDArray[np.bool_]:
        """Whether the fluid in each cell runs backward."""
        return (self.outputs.flow.velocity[0] < 0) & self.outputs.stream.fluid

    @cached_property
    def shares(self) -> Array:
        """The mass flow that runs backward in each cell, divided by the stream's."""
        stream = self.outputs.stream
        mass_velocity = self.outputs.flow.velocity[0] * stream.properties.density
        return -mass_velocity * stream.ring_area * self.cells / stream.inflow.mass_flow

    @cached_property
    def buoyant_weights(self) -> Array:
        """How far buoyancy is the cause of each cell's backward flow, from 0 to 1.

        In a straight passage there is no other cause. In a shaped bore, the force that holds the
        cell back is compared with the pressure gradient of developed friction in its row.
        """
        outputs, stream = self.outputs, self.outputs.stream
        if stream.buoyancy_failure or not stream.buoyant:
            return np.zeros(self.cells.shape)
        if not stream.shaped:
            return self.cells.astype(float)
        density = np.asarray(stream.properties.density)
        weight = stream.buoyant_density(outputs.temperature, density)
        heavier = weight - stream.section_mean(weight)[:, None]
        reynolds = outputs.along["reynolds"]
        friction = np.maximum(
            64 / reynolds, outputs.along["intermittency"] * 0.316 / reynolds**0.25
        )
        mass_velocity = stream.inflow.mass_flow / stream.ring_area.sum(axis=1)
        gradient = (
            friction * mass_velocity**2 / (2 * stream.section_mean(density) * outputs.diameters)
        )
        force = GRAVITY * stream.inflow.sin_inclination * heavier / gradient[:, None]
        return np.interp(force, _REVERSING_FORCE, (0.0, 1.0)) * self.cells

    @cached_property
    def jet_reynolds(self) -> Array:
        """The Reynolds number of the narrowest bore that each row's fluid has passed."""
        return np.maximum.accumulate(self.outputs.along["reynolds"][self.outputs.stream.flow_order])

    @property
    def behind_widening(self) -> NDArray[np.bool_]:
        """Whether each row has a narrower one upstream of it."""
        radius = self.outputs.stream.wall_radius
        return radius > np.minimum.accumulate(radius)

    def position(self, row: int) -> float:
        """Return the position of a row on the grid's axis."""
        return float(self.outputs.positions[self.outputs.stream.flow_order][row])

    def bubble_start(self, distance: float) -> float:
        """Return where the last bubble before this distance from the inlet starts, or else NaN."""
        z, backward = self.outputs.stream.z, self.shares.sum(axis=1) > 0
        starts = z[:-1][backward & ~np.append(False, backward[:-1])]
        return float(starts[starts <= distance][-1]) if (starts <= distance).any() else np.nan


def find_backflow(outputs: StreamOutputs) -> Backflow | None:
    """Return a stream's backward flow, or None if it has none."""
    if outputs.stream.solver != "general":
        return None
    backflow = Backflow(outputs)
    return backflow if backflow.cells.any() else None
