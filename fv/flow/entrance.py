"""Further passes over the first stations of a fine mesh.

The finer the mesh, the more of the inlet's edge it resolves, and the more passes the flow needs
there: the cells are shorter than the layer is thick, so the march foresees less of the velocity's
response. Those passes are made on these stations alone, so that those over the whole stay few.
"""

from typing import Self

from fv.flow.elliptic import LONG_ENTRANCE, Level, entrance_lines, finest_level
from fv.flow.equations import FlowEquations
from fv.flow.geometry import REACH
from fv.numerics.fixed_point import iterate

_LARGEST_SHARE = 0.25  # of the stations: beyond it, passes over the whole cost less
_REDUCTION, _MOST_PASSES = 0.1, 5


class Entrance(FlowEquations):
    """The first `lines` of a flow, whose arrays it shares. The stations beyond are held."""

    def __init__(self, whole: FlowEquations, lines: int) -> None:
        self._lines, self._near = lines, slice(lines + 1 + REACH)
        parts = whole.axial.part(self._near), whole.duct.part(self._near)
        super().__init__(whole.model, whole.section, *parts)

    @classmethod
    def of(cls, whole: FlowEquations) -> Self | None:
        """If the mesh has one that is worth its own passes."""
        lines = entrance_lines(whole.section, whole.axial)
        worth = LONG_ENTRANCE <= lines <= _LARGEST_SHARE * whole.axial.z.size
        return cls(whole, lines) if worth else None

    def _levels(self) -> list[Level]:
        return [finest_level(self.section, self._lines)]

    def settle(self, whole: FlowEquations) -> None:
        """With the present properties and forces of the `whole`, until its change has fallen."""
        near, self.least_step = self._near, whole.least_step
        self.density, self.viscosity = whole.density[near], whole.viscosity[near]
        self.eddy_viscosity, self.axial_force = whole.eddy_viscosity[near], whole.axial_force[near]
        self.radial_force = whole.radial_force[: near.stop - 1]
        changes: list[float] = []
        for (change,) in iterate([self], self.iterate):
            changes.append(change)
            going = change > max(_REDUCTION * changes[0], 10 * self.least_step)
            if not going or self.failures or len(changes) == _MOST_PASSES:
                return
