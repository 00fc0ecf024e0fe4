"""Holds the fields of a result, and converts them to and from the meshes of VTU files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fv.core.arrays import Array
from fv.mesh.grid import Grid, Region


@dataclass(frozen=True)
class Fields:
    """The cell values of a solution on its (z, r) grid.

    `fields["temperature"]` is short for `fields.values["temperature"]`.

    Attributes
    ----------
    grid
        The mesh. `grid.z` and `grid.r` are the positions of the faces in m, `grid.volume` is the
        volume of each cell in m³, and `grid.active` is true for the cells that lie in a region.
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

    The cells are listed row by row. Each one's corners start from its least z and r, and go on to
    its greatest z.
    """
    import meshio

    grid = fields.grid
    row, column = np.nonzero(grid.active)
    radii, index = np.unique(grid.r, return_inverse=True)
    inner, outer = (index.reshape(grid.r.shape)[row, column + side] for side in (0, 1))
    near, far = row * radii.size, (row + 1) * radii.size
    corners = np.column_stack([near + inner, far + inner, far + outer, near + outer])
    used, quads = np.unique(corners, return_inverse=True)
    points = np.column_stack(
        [grid.z[used // radii.size], radii[used % radii.size], np.zeros(used.size)]
    )
    data: dict[str, Any] = {name: [values[row, column]] for name, values in fields.values.items()}
    data["region"] = [grid.region_index[row, column]]
    cells = [("quad", quads.reshape(-1, 4).astype(np.int32))]
    return meshio.Mesh(points, cells, cell_data=data)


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
    widest = corners[row == row[column.argmax()]]
    r = np.tile(np.append(widest[0, 0, 1], widest[:, 2, 1]), (shape[0], 1))
    r[row, column + 1] = corners[:, 2, 1]
    data = {name: blocks[0] for name, blocks in mesh.cell_data.items()}
    index, regions, values = data.pop("region"), [], {}
    for number, name in enumerate(region_names):
        places = row[index == number], column[index == number]
        regions.append(Region(name, *(slice(int(p.min()), int(p.max()) + 1) for p in places)))
    for name, cells in data.items():
        values[name] = np.zeros(shape + cells.shape[1:])
        values[name][row, column] = cells
    return Fields(Grid(z, r, tuple(regions)), values)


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
