"""Lists the cells and the faces of a stream's mesh, in the form that the kernels take.

A *node* is the centre of a cell or of a boundary face, and the cells come first. A face joins its
`lower` node to its `upper` one, along the tube or across it. The interior faces come first, and the
boundary faces follow in the order of their nodes. Areas and volumes are per radian.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fv.core.arrays import Array, Indices, midpoints
from fv.flow.general.wall_distance import wall_distance
from fv.mesh.bore import BoreLines
from fv.numerics.dissection import neighbours_in

ALONG, ACROSS = 0, 1  # These are the directions of the grid lines.
WALL, AXIS, INLET, OUTLET = range(4)
OWN = 4  # A cell is the middle one of its nine neighbours.
_MOST_REACH = 2 / 3
_FAR_NEARER = 0.3

Unsigned = NDArray[np.uint32]
"""Indices that a kernel need not test for a sign."""


class Cells(NamedTuple):
    """The geometry of the cells. Where there are two columns, they are `ALONG` and `ACROSS`."""

    lines: Indices
    """The row and the column."""
    neighbours: Indices
    """The 3 × 3 cells round each, row by row, or −1."""
    faces: Unsigned
    """The lower and the upper face in each direction."""
    inverse_width: Array
    reach: Array
    """Half of the width, divided by the distance to the node beyond each of the `faces`.

    Beside a much smaller cell it is limited. Convection would else carry into that cell nothing but
    its own value, and be unstable.
    """
    slope: Array
    """The slope dr/dz of the line through the cell's centre."""
    volume: Array
    at_wall: Indices
    """It is 1 if the cell lies on a wall, or far nearer to one than such a cell usually does."""
    wall_normal: Array
    """The share of each direction in the square of the change of wall distance over the cell."""


class Faces(NamedTuple):
    """The geometry of the faces."""

    lower: Unsigned
    upper: Unsigned
    direction: Unsigned
    weight: Array
    """The weight of the upper node when a value is interpolated linearly to the face."""
    inverse_spacing: Array
    """The inverse of the distance between the nodes, in z or in r."""
    slope: Array
    """The slope dr/dz of the grid line along the tube that crosses the face, or that it lies in."""
    area_z: Array
    area_r: Array
    """These are the components of the area vector, which points to the upper node."""
    radius: Array
    wall_distance: Array


class Boundary(NamedTuple):
    """The boundary faces."""

    kind: Indices
    cell: Indices
    outward: Array
    """It is 1 if the face's area vector points out of the fluid, or else −1."""
    behind: Indices
    """The cell that lies behind the face's cell, or that cell itself if there is none."""
    extrapolation: Array
    """The distance from the cell to the face, divided by that from the cell behind it."""


class CellMesh(NamedTuple):
    """The mesh of a stream. `position` and `wall_distance` are those of the nodes."""

    cells: Cells
    faces: Faces
    boundary: Boundary
    position: Array
    wall_distance: Array

    @property
    def size(self) -> int:
        """The number of cells."""
        return self.cells.volume.size

    def nodes_of(self, kind: int) -> Indices:
        """Return the nodes on one kind of boundary, by rising row and column."""
        return self.size + np.flatnonzero(self.boundary.kind == kind)

    def faces_of(self, nodes: Indices) -> Indices:
        """Return the faces of these boundary nodes."""
        return nodes + (self.faces.lower.size - len(self.position))

    def on_nodes(self, values: Array) -> Array:
        """Return the cells' values, followed by that of each boundary face's cell."""
        return np.concatenate([values, values[self.boundary.cell]])

    def on_faces(self, values: Array) -> Array:
        """Return the nodes' values, interpolated linearly to the faces."""
        lower = values.take(self.faces.lower)
        return lower + self.faces.weight * (values.take(self.faces.upper) - lower)


def _cell_numbers(lines: BoreLines) -> Indices:
    """Return each cell's number in a block that has a margin of one cell, and −1 elsewhere."""
    numbers = np.full((lines.z.size + 1, lines.r.shape[1] + 1), -1)
    numbers[1:-1, 1:-1][lines.fluid] = np.arange(lines.columns.sum())
    return numbers


def _at_wall(depth: Array, touching: Indices) -> Indices:
    """Return `Cells.at_wall`, from the cells' wall distances as shares of their gaps.

    The ring of a steep taper starts with many cells in the height of one, where only the wall's own
    limit of ε holds k steady.
    """
    found = depth < _FAR_NEARER * np.median(depth[touching])
    found[touching] = True
    return found.astype(np.int64)


def cell_mesh(lines: BoreLines, *, periodic: bool = False) -> CellMesh:
    """Return the mesh of these lines. The fluid enters through the first plane.

    In a `periodic` mesh, that plane joins the last row to the first.
    """
    numbers, z, r = _cell_numbers(lines), lines.z, lines.r
    if periodic:
        numbers[0] = numbers[-2]
    row, column = np.nonzero(lines.fluid)
    size, length, sides, ends = row.size, np.diff(z), midpoints(r), midpoints(r, 1)
    centres = np.column_stack([midpoints(z)[row], midpoints(sides, 1)[row, column]])

    # Each direction has a block of faces, of which those beside a cell are in use.
    pairs = (numbers[:-1, 1:-1], numbers[1:, 1:-1]), (numbers[1:-1, :-1], numbers[1:-1, 1:])
    used = [np.maximum(*pair) >= 0 for pair in pairs]
    used[ALONG][-1] &= not periodic
    interior = np.concatenate(
        [np.minimum(*pair)[u] >= 0 for pair, u in zip(pairs, used, strict=True)]
    )
    order = np.argsort(~interior, kind="stable")
    first = int(interior.sum())

    def listed(along: ArrayLike, across: ArrayLike) -> Array:
        blocks = zip((along, across), used, strict=True)
        return np.concatenate([np.broadcast_to(v, u.shape)[u] for v, u in blocks])[order]

    lower, upper = (listed(*side).astype(np.int64) for side in zip(*pairs, strict=True))
    direction = listed(ALONG, ACROSS).astype(np.int64)
    place = np.column_stack([listed(z[:, None], midpoints(z)[:, None]), listed(ends, sides)])
    cell, outward = np.maximum(lower, upper)[first:], np.where(upper[first:] < 0, 1.0, -1.0)
    nodes = size + np.arange(cell.size)
    lower[first:], upper[first:] = np.where(outward > 0, [cell, nodes], [nodes, cell])
    position, every = np.vstack([centres, place[first:]]), np.arange(order.size)
    behind_face = position[lower]
    behind_face[behind_face[:, 0] > position[upper, 0], 0] -= z[-1] - z[0]
    step = position[upper] - behind_face
    spacing, rise = step[every, direction], np.diff(r, axis=0)
    slope = listed(0.0, rise / length[:, None])
    np.divide(step[:, 1], spacing, out=slope, where=direction == ALONG)

    own = np.empty((len(position), 2, 2), dtype=np.int64)
    own[upper, direction, 0], own[lower, direction, 1] = every, every
    kind, axial = np.full(cell.size, WALL), direction[first:] == ALONG
    kind[place[first:, 1] == 0] = AXIS
    kind[axial & (place[first:, 0] == z[0])] = INLET
    kind[axial & (place[first:, 0] == z[-1])] = OUTLET
    opposite = own[cell, direction[first:], (outward < 0).astype(int)]
    behind = np.where(opposite < first, lower[opposite] + upper[opposite] - cell, cell)

    distance, rings = wall_distance(lines, np.vstack([centres, place])), np.diff(r**2) / 2
    distance[size + first :][kind == WALL] = 0.0
    volume = (4 * np.diff(sides**2) / 2 + rings[:-1] + rings[1:]) / 6 * length[:, None]
    widths = np.column_stack([length[row], np.diff(sides)[row, column]])
    changes = np.diff(distance[size:][own[:size]])[..., 0] ** 2
    # On the ridge of an annulus, the distance changes in neither direction.
    changes[:, ACROSS] += (1e-3 * widths[:, ACROSS]) ** 2
    reach = widths[:, :, None] / (2 * spacing[own[:size]])
    cells = Cells(
        *neighbours_in(lines.fluid, periodic=periodic),
        own[:size].astype(np.uint32),
        1 / widths,
        np.where(own[:size] < first, np.minimum(reach, _MOST_REACH), reach),
        midpoints(rise, 1)[row, column] / length[row],
        volume[row, column],
        _at_wall(distance[:size] / (lines.wall - r[0, 0])[row], cell[kind == WALL]),
        changes / changes.sum(axis=1, keepdims=True),
    )
    faces = Faces(
        lower.astype(np.uint32),
        upper.astype(np.uint32),
        direction.astype(np.uint32),
        (place - behind_face)[every, direction] / spacing,
        1 / spacing,
        slope,
        listed(rings, -sides * rise),
        listed(0.0, sides * length[:, None]),
        place[:, 1].copy(),
        distance[size:],
    )
    boundary = Boundary(kind, cell, outward, behind, spacing[first:] / spacing[opposite])
    return CellMesh(
        cells, faces, boundary, position, np.append(distance[:size], distance[size + first :])
    )
