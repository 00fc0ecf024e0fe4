"""Holds the fields of a result, and converts them to and from the meshes of VTU files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.mesh.grid import Grid

_CORNERS = np.array([[0, 1, 1, 0], [0, 0, 1, 1]])
"""The plane and the radial face of each corner of a cell, counted from the cell's first."""


@dataclass(frozen=True)
class Fields:
    """The cell values of a solution on its (z, r) grid.

    `fields["temperature"]` is short for `fields.values["temperature"]`.

    Attributes
    ----------
    grid
        The mesh. `grid.z` and `grid.r` are the positions of the faces in m, `grid.volume` is the
        volume of each cell in m³, and `grid.active` is true for the cells that lie in a region.
        The cells of a shaped tube are trapezoids. `grid.r` is then midway along each row,
        `grid.end_radii` is at its two ends, and `grid.region_index` gives each cell's region.
    values
        Each field by name, in SI. An array has a row for each cell along the axis and a column for
        each cell outward from it. A vector has a third index, for its z, r and θ components.

    Examples
    --------
    On the axis, developed laminar flow has twice the mean velocity, which is 0.01 m/s here.

    >>> import fv
    >>> fields = fv.solve(fv.load("laminar-pipe")).fields
    >>> round(float(fields["velocity"][-1, 0, 0]), 3)
    0.02
    """

    grid: Grid
    values: dict[str, Array]

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def __repr__(self) -> str:
        return f"Fields on {' × '.join(map(str, self.grid.shape))} cells: {', '.join(self.values)}"


def to_meshio(fields: Fields) -> Any:
    """Return the (z, r) plane as a meshio mesh of quadrilaterals, with z along x and r along y.

    The cells are listed row by row. Each one's corners start with the two on its inner face, in
    the order of z, and go on anticlockwise. Cells that meet at a vertex share its point.
    """
    import meshio

    grid = fields.grid
    row, column = np.nonzero(grid.active)
    radii, index = np.unique(grid.end_radii, return_inverse=True)
    end, side = _CORNERS
    rank = index.reshape(2, *grid.r.shape)[end, row[:, None], column[:, None] + side]
    used, quads = np.unique((row[:, None] + end) * radii.size + rank, return_inverse=True)
    points = np.column_stack(
        [grid.z[used // radii.size], radii[used % radii.size], np.zeros(used.size)]
    )
    data: dict[str, Any] = {name: [values[row, column]] for name, values in fields.values.items()}
    data["region"] = [grid.region_index[row, column]]
    cells = [("quad", quads.reshape(-1, 4).astype(np.int32))]
    return meshio.Mesh(points, cells, cell_data=data)


def _grid(z: Array, radii: Array, index: NDArray[np.int32], names: Sequence[str]) -> Grid:
    """Return the grid whose used cells have corners of these radii, and lie in these regions.

    It is that of a straight tube if each region is a whole block of rectangles.
    """
    row, column = np.nonzero(index >= 0)
    end, side = _CORNERS
    end_radii = np.full((2, index.shape[0], index.shape[1] + 1), np.nan)
    end_radii[end, row[:, None], column[:, None] + side] = radii
    unused = np.isnan(end_radii)
    grid = Grid.shaped(z, end_radii, index, names)
    if grid.slope.any() or any(np.ptp(index[region.cells]) for region in grid.regions):
        return grid
    return Grid(z, np.where(unused[0], grid.r[row[column.argmax()]], grid.r), grid.regions)


def from_meshio(mesh: Any, region_names: Sequence[str]) -> Fields:
    """Return the fields of a mesh that `to_meshio` has made.

    This relies on the order of the cells, and on each row starting at the grid's first column.
    """
    corners = mesh.points[mesh.cells[0].data]
    z = np.unique(corners[:, :, 0])
    row = np.searchsorted(z, corners[:, 0, 0])
    if (np.diff(row) < 0).any():
        raise ValueError("its cells are out of order")
    column = np.arange(row.size) - np.searchsorted(row, row)
    shape = z.size - 1, int(column.max()) + 1
    data = {name: blocks[0] for name, blocks in mesh.cell_data.items()}
    index, values = np.full(shape, -1, dtype=np.int32), {}
    index[row, column] = data.pop("region")
    grid = _grid(z, corners[:, :, 1], index, region_names)
    for name, cells in data.items():
        values[name] = np.zeros(shape + cells.shape[1:])
        values[name][row, column] = cells
    if grid.shaping:
        # A solve that starts from these fields resamples whole blocks, with their unused cells.
        last = np.minimum(np.arange(shape[1]), np.bincount(row)[:, None] - 1)
        values["temperature"] = np.take_along_axis(values["temperature"], last, axis=1)
    return Fields(grid, values)


def write_fields(path: Path, fields: Fields) -> None:
    """Write fields as a VTU file."""
    to_meshio(fields).write(path, "vtu", compression=None)


def frame_name(number: int) -> str:
    """Return the name of the file that holds one frame of a transient."""
    return f"frames/fields_{number:04}.vtu"


def frame_files(frames: Sequence[tuple[float, Fields]]) -> Iterator[tuple[str, Fields | str]]:
    """Yield the file of each frame, and then the list from which ParaView plays them."""
    entries = []
    for number, (time, fields) in enumerate(frames):
        yield (name := frame_name(number)), fields
        entries.append(f'    <DataSet timestep="{float(time)!r}" part="0" file="{name}"/>\n')
    yield (
        "fields.pvd",
        '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n  <Collection>\n'
        f"{''.join(entries)}  </Collection>\n</VTKFile>\n",
    )
