"""Makes further passes over the first stations of a fine mesh.

A finer mesh resolves more of the inlet's edge, and the flow needs more passes there: the cells are
shorter than the boundary layer is thick, so the march predicts less of the velocity's response.
Those passes are made on these stations alone, so that few are needed over the whole tube.
"""

from typing import Self

from fv.flow.elliptic import LONG_ENTRANCE, Level, entrance_lines, finest_level
from fv.flow.equations import FlowEquations
from fv.flow.geometry import HALO
from fv.numerics.fixed_point import iterate

_LARGEST_SHARE = 0.25  # If the entrance has more of the stations, whole passes cost less.
_REDUCTION, _MAX_PASSES = 0.1, 5


class Entrance(FlowEquations):
    """The first `lines` of a flow, whose arrays it shares. The stations beyond stay fixed."""

    def __init__(self, whole: FlowEquations, lines: int) -> None:
        self._lines, self._near = lines, slice(lines + 1 + HALO)
        parts = whole.axial.subset(self._near), whole.arrays.subset(self._near)
        super().__init__(whole.model, whole.section, *parts)

    @classmethod
    def of(cls, whole: FlowEquations) -> Self | None:
        """Return the entrance of a flow, or None if it is not worth passes of its own."""
        lines = entrance_lines(whole.section, whole.axial)
        worthwhile = LONG_ENTRANCE <= lines <= _LARGEST_SHARE * whole.axial.z.size
        return cls(whole, lines) if worthwhile else None

    def _levels(self) -> list[Level]:
        return [finest_level(self.section, self._lines)]

    def relax(self, whole: FlowEquations) -> None:
        """Iterate with the properties and forces of the `whole` flow, until the change falls."""
        near, self.step_tolerance = self._near, whole.step_tolerance
        self.density, self.viscosity = whole.density[near], whole.viscosity[near]
        self.eddy_viscosity, self.axial_force = whole.eddy_viscosity[near], whole.axial_force[near]
        self.radial_force = whole.radial_force[: near.stop - 1]
        changes: list[float] = []
        for (change,) in iterate([self], self.iterate):
            changes.append(change)
            going = change > max(_REDUCTION * changes[0], 10 * self.step_tolerance)
            if not going or self.failures or len(changes) == _MAX_PASSES:
                return
