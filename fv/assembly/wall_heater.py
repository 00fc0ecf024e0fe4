"""Releases a zone's heat in the volume of the wall, as an electric current does."""

import numpy as np

from fv.assembly.outer import OuterBoundaryLaw
from fv.core.arrays import Array
from fv.mesh.grid import Grid
from fv.transport.solids import VolumeHeater


def wall_heater(grid: Grid, rows: slice, law: OuterBoundaryLaw) -> VolumeHeater:
    """Return the heater of these rows, whose `law` gives its flux on the wall's outer area.

    The heat is uniform across the wall. One current passes every row, so a thin part of a shaped
    wall gets more heat per length. A profile says for itself where the heat goes.
    """
    number = [region.name for region in grid.regions].index("wall")
    volume = (grid.volume * (grid.region_index == number))[rows]
    lengths, in_rows = grid.lengths[rows], volume.sum(axis=1)
    weights = lengths if law.outer.profile else lengths**2 / in_rows
    areas = volume * (law.area * weights / weights.sum() / in_rows)[:, None]
    faces = grid.z[rows.start : rows.stop + 1]

    def heat() -> Array:
        return areas * np.reshape(law.imposed(faces), (-1, 1))

    return VolumeHeater(rows, heat)
