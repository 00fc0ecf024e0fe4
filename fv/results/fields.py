"""The fields of a result, and their files for ParaView."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fv.core.arrays import Array
from fv.mesh.grid import Grid


@dataclass(frozen=True)
class Fields:
    """Arrays over a grid's rows and columns, by name."""

    grid: Grid
    values: dict[str, Array]

    def __getitem__(self, name: str) -> Array:
        return self.values[name]

    def __repr__(self) -> str:
        return f"Fields on {' × '.join(map(str, self.grid.shape))} cells: {', '.join(self.values)}"


def as_mesh(fields: Fields) -> Any:
    """meshio's mesh of the (z, r) plane: quadrilaterals, with z along x and r along y."""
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


def write_fields(path: Path, fields: Fields) -> None:
    """Write that mesh."""
    as_mesh(fields).write(path, "vtu", compression=None)


def write_frames(folder: Path, frames: Sequence[tuple[float, Fields]]) -> None:
    """Write the fields of each time, and the list by which ParaView plays them."""
    (folder / "frames").mkdir(exist_ok=True)
    entries = []
    for number, (time, fields) in enumerate(frames):
        name = f"frames/fields_{number:04}.vtu"
        write_fields(folder / name, fields)
        entries.append(f'    <DataSet timestep="{float(time)!r}" part="0" file="{name}"/>\n')
    (folder / "fields.pvd").write_text(
        '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n  <Collection>\n'
        f"{''.join(entries)}  </Collection>\n</VTKFile>\n",
        encoding="utf-8",
    )
