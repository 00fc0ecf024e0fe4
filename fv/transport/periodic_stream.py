"""Holds the developed stream in one pitch of a periodic bore. Its properties are constant."""

from typing import NamedTuple

import numpy as np

from fv.core.arrays import Array, Values
from fv.flow.general.cells import ALONG
from fv.flow.general.results import PeriodicResults
from fv.flow.general.scalar import upwind_values
from fv.transport.general_stream import SMOOTH, GeneralStream
from fv.transport.operators import FaceField
from fv.transport.stream import LEAST_LIMITED_RANGE


class Recurrence(NamedTuple):
    """How an excess over the inlet's temperature recurs a pitch later: θ' = `factor` θ + `rise`."""

    factor: Values = 1.0
    rise: Values = 0.0

    def downstream(self, excess: Array) -> Array:
        """Return the excess one pitch downstream."""
        return self.factor * excess + self.rise

    def upstream(self, excess: Array) -> Array:
        """Return the excess one pitch upstream."""
        return (excess - self.rise) / self.factor


class PeriodicStream(GeneralStream):
    """A stream whose last row is followed by its first. Its owner keeps `recurrence` up to date."""

    recurrence = Recurrence()

    def _remembered_radius(self) -> Array:
        return np.full_like(self.wall_radius, self.wall_radius.min())

    def flow_results(self) -> PeriodicResults:
        """Return the results of the present flow."""
        return PeriodicResults(self.flow)

    def _carried_blocks(self, excess: Array, small: float) -> tuple[Array, Array]:
        mesh, on_faces = self.domain.mesh, np.empty_like(self._listed_mass_flow)
        upwind_values(mesh, mesh.on_nodes(excess), small, self._listed_mass_flow, on_faces)
        return self.domain.blocks.of_faces(on_faces)

    def enthalpy_flows(self, temperature: Array) -> FaceField:
        """Return the enthalpy flow through each face, in W above the inlet's enthalpy."""
        excess, recurrence = temperature[self.fluid] - self.inflow.temperature, self.recurrence
        small = SMOOTH * max(float(np.abs(excess).max()), LEAST_LIMITED_RANGE)
        along, across = self._carried_blocks(excess, small)
        # The faces near the ends need the last rows as they are in the pitch before this one.
        late = 2 * self.domain.mesh.cells.lines[:, 0] >= len(temperature)
        ends = self._carried_blocks(np.where(late, recurrence.upstream(excess), excess), small)
        along[:2], along[-2:] = ends[ALONG][:2], recurrence.downstream(ends[ALONG][-2:])
        specific_heat = float(np.max(self.properties.specific_heat))
        flows = self.face_mass_flow
        return FaceField(specific_heat * along * flows.axial, specific_heat * across * flows.radial)
