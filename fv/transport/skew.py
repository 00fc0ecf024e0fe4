"""Finds what sloping lines add to the heat that is conducted between two points.

Where the line between two centres is not normal to their face, each temperature is first carried
along the face to the normal through the face's centre. The heat then follows from two points, as it
does on a rectangular grid, whatever the two materials are.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array, midpoints
from fv.mesh.grid import Grid
from fv.transport.operators import FaceField
from fv.transport.surfaces import AFTER, BEFORE, INNER, OUTER, Surface


def _difference_weights(positions: Array, regions: NDArray[np.int32]) -> tuple[Array, Array]:
    """Return the weights of the rise from the last cell and to the next one in a cell's slope.

    The cells run along the first axis, and the differences stay within a region.
    """
    joined = (regions[1:] == regions[:-1]) & (regions[1:] >= 0)
    edge = np.zeros_like(joined[:1])
    gaps = np.concatenate([edge, np.diff(positions, axis=0) * joined, edge])
    span = gaps[:-1] + gaps[1:]
    inverse = np.divide(1.0, span, out=np.zeros_like(span), where=span > 0)
    return inverse[1:] * joined, inverse[:-1] * joined


def _slopes(values: Array, weights: tuple[Array, Array]) -> Array:
    rises, slopes = np.diff(values, axis=0), np.zeros_like(values)
    slopes[1:] = weights[0] * rises
    slopes[:-1] += weights[1] * rises
    return slopes


class SkewTerms:
    """The terms of a grid. The owner of the `conductance` and `surfaces` keeps them up to date."""

    def __init__(self, grid: Grid, conductance: FaceField, surfaces: Sequence[Surface]) -> None:
        self._conductance, self._surfaces = conductance, surfaces
        regions, radii = grid.region_index, midpoints(grid.r, 1)
        self._along = _difference_weights(
            np.broadcast_to(grid.centres[:, None], grid.shape), regions
        )
        self._across = _difference_weights(radii.T, regions.T)
        lean, half = grid.slope / (1 + grid.slope**2), np.diff(grid.r) / 2
        self._reach = np.array(
            [-lean[:, :-1] * half, lean[:, 1:] * half, *(midpoints(grid.end_radii, 2) - radii)]
        )
        """How far a cell's temperature is carried for each side: in z for two, and then in r."""

    def shifts(self, temperature: Array) -> Array:
        """Return what carrying each cell's temperature adds to it, for each of its sides."""
        shifts = self._reach.copy()
        shifts[:BEFORE] *= _slopes(temperature, self._along)
        shifts[BEFORE:] *= _slopes(temperature.T, self._across).T
        return shifts

    def conducted(self, shifts: Array) -> FaceField:
        """Return the heat that these `shifts` add through each face."""
        heat, (axial, radial) = FaceField.zeros(shifts.shape[1:]), self._conductance
        heat.axial[1:-1] = axial[1:-1] * (shifts[AFTER, :-1] - shifts[BEFORE, 1:])
        heat.radial[:, 1:-1] = radial[:, 1:-1] * (shifts[OUTER, :, :-1] - shifts[INNER, :, 1:])
        return heat

    def outflow(self, temperature: Array) -> Array:
        """Return the heat that these terms take from each cell, which is linear in temperature."""
        shifts = self.shifts(temperature)
        outflow = -self.conducted(shifts).net_inflow()
        for surface in self._surfaces:
            outflow[surface.cells] += surface.conductance * shifts[surface.side][surface.cells]
        return outflow
