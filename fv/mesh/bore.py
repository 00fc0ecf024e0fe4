"""Lays the grid lines through a bore that has steps, tapers or curves.

The axial faces are planes. The lines that run along the tube follow its wall between two steps. At
a step, the wide side has the narrow side's columns and a ring of further ones, so a step is a block
of cells that are not fluid. The thin cells that leave a lip fan out behind it.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.mesh.bore_axial import along_bore
from fv.mesh.contour import Contour
from fv.mesh.spacing import Spacing
from fv.mesh.steep import with_lips

_WALL_GROWTH, _LIP_GROWTH = 0.16, 0.3
_CORE_CELLS = 18.0  # Beside the cells at the wall, a jet's radius has about this many.
_RING_CELLS = 8.0
_RIB_SCALE = 4.0  # The cells along a rib are those of a bore whose gap is this many heights.
# These are `BoreSpacing.share`. A sharp rib fixes where the flow separates, so needs fewer lines.
_SHARP_RIBS, _GENTLE_RIBS = 0.7, 1.4
_FAN = 3.0  # The thin cells of a lip fan out over this many gaps of the wide side.
_JET_SPREAD = 0.02  # The growth of a jet's radius with distance, which is slow if it is laminar.
_HALF = np.append(0.0, np.geomspace(1e-9, 0.5, 400))
_SHARES = np.concatenate([_HALF, 1 - _HALF[-2::-1]])


class BoreLines(NamedTuple):
    """The vertices of a stream's cells."""

    z: Array
    """The position of each axial face."""
    r: Array
    """The radii of the vertices on each axial face. They are NaN beyond the fluid."""
    columns: NDArray[np.intp]
    """The number of fluid cells in each row."""

    @classmethod
    def straight(cls, z: Array, r: Array) -> "BoreLines":
        """Return the lines of a straight tube or annulus."""
        return cls(z, np.tile(r, (z.size, 1)), np.full(z.size - 1, r.size - 1))

    @property
    def wall(self) -> Array:
        """The radius of the wall midway along each row."""
        rows = np.arange(self.columns.size)
        return (self.r[rows, self.columns] + self.r[rows + 1, self.columns]) / 2

    @property
    def fluid(self) -> NDArray[np.bool_]:
        """Whether each cell of the block of rows and columns is fluid."""
        return np.arange(self.r.shape[1] - 1) < self.columns[:, None]


def _from_wall(distance: Array, first: float, growth: float) -> Array:
    """Return the number of growing cells between a wall and each distance from it."""
    return np.log1p(growth * distance / first) / growth


def _smooth_step(share: Array) -> Array:
    share = share.clip(0.0, 1.0)
    return share * share * (3 - 2 * share)


def _inverted(index: Array, count: int) -> Array:
    """Return the shares at which an index, given at `_SHARES`, takes equal steps."""
    return np.interp(np.linspace(index[0], index[-1], count + 1), index, _SHARES)


def _multiple_of_four(count: float) -> int:
    return 4 * math.ceil(count / 4)


@dataclass(frozen=True)
class BoreSpacing:
    """The mapping of a family of meshes, whose members differ in their numbers of cells alone.

    `inner` is the radius of a rod on the axis, or zero. `first_cell` is the height of the cell at a
    wall, divided by the gap from the axis or the rod to the wall.
    """

    bore: Contour
    inner: float
    first_cell: float
    axial: Spacing
    reaches: dict[float, float]
    """The wide end of each steep taper that goes on from a step, by the position of that step."""
    share: float = 1.0
    """The factor on the default numbers of rows and columns."""

    @classmethod
    def plan(
        cls,
        bore: Contour,
        inner: float,
        first_cell: float,
        edges: Iterable[float] = (),
        relief: float = math.inf,
    ) -> "BoreSpacing":
        """Return the spacing of a bore, with a face on each of the `edges`.

        `relief` is the height of any ribs, which then sets the size of the cells near them.
        """
        scale = _RIB_SCALE * relief
        stepped, reaches = with_lips(bore, first_cell * (float(bore.r.min()) - inner), scale)
        axial = along_bore(bore, inner, first_cell, edges, list(reaches), scale)
        share = 1.0
        if math.isfinite(relief):
            share = _SHARP_RIBS if stepped.steps.size else _GENTLE_RIBS
            axial = Spacing(tuple((z, share * index) for z, index in axial.segments))
        return cls(stepped, inner, first_cell, axial, reaches, share)

    @property
    def default_count(self) -> int:
        """The number of cells across the widest bore that the mapping was designed for."""
        return _multiple_of_four(self.share * max(self._default_columns()))

    def _at_walls(self) -> Array:
        """Return the number of cells that the walls ask for, up to each of `_SHARES`."""
        index = -_from_wall(1 - _SHARES, self.first_cell, _WALL_GROWTH)
        if self.inner:
            widest = float(self.bore.r.max()) - self.inner
            first = min(self.first_cell, 0.1 * self.inner / widest)
            index += _from_wall(_SHARES, first, _WALL_GROWTH)
        return index - index[0]

    def _jet(self, z: Array, gap: Array) -> Array:
        """Return the width of the jet from the narrowest place upstream, divided by the gap."""
        least = np.minimum.accumulate(self.bore.r - self.inner - _JET_SPREAD * self.bore.z)
        width = least[np.searchsorted(self.bore.z, z).clip(1) - 1] + _JET_SPREAD * z
        return np.minimum(width / gap, 1.0)

    def _face_end(self, step: int) -> tuple[float, float]:
        """Return the position and the radius at which a step's face, or its steep taper, ends."""
        position, wide = float(self.bore.steps[step]), self.bore.pieces[step + self._widens(step)]
        position = self.reaches.get(position, position)
        return position, float(wide.at(np.array(position)))

    def _in_ring(self, step: int) -> Array:
        """Return the number of cells on a step's face, up to each of `_SHARES`."""
        pieces, wide = self.bore.pieces, self._face_end(step)[1] - self.inner
        narrow = min(pieces[step].r[-1], pieces[step + 1].r[0]) - self.inner
        height = wide - narrow
        index = _from_wall(_SHARES * height, self.first_cell * narrow, _LIP_GROWTH)
        index -= _from_wall((1 - _SHARES) * height, self.first_cell * wide, _WALL_GROWTH)
        return index - index[0] + _RING_CELLS * np.log1p(_SHARES * height / narrow) / math.log(2)

    def _widens(self, step: int) -> bool:
        return bool(self.bore.pieces[step + 1].r[0] > self.bore.pieces[step].r[-1])

    def _stacked(self, least: list[int], rings: list[int]) -> list[int]:
        """Return each piece's columns, such that the wide side of each step has its ring more."""
        columns = list(least)
        for step, ring in enumerate(rings):
            if self._widens(step):
                columns[step + 1] = max(columns[step + 1], columns[step] + ring)
        for step, ring in reversed(list(enumerate(rings))):
            if not self._widens(step):
                columns[step] = max(columns[step], columns[step + 1] + ring)
        return columns

    def _default_columns(self) -> list[int]:
        pieces, walls = self.bore.pieces, float(self._at_walls()[-1])
        jets = [float(self._jet(piece.z, piece.r - self.inner).min()) for piece in pieces]
        least = [_multiple_of_four(walls + _CORE_CELLS * math.asinh(1 / jet)) for jet in jets]
        rings = [_multiple_of_four(self._in_ring(step)[-1]) for step in range(len(pieces) - 1)]
        columns = self._stacked(least, rings)
        # Where a piece is too short for its lines to fan out, they go on through the next step.
        for number in sorted(range(len(pieces)), key=columns.__getitem__, reverse=True):
            wider = [
                (columns[other] - rings[min(number, other)], pieces[other])
                for other in (number - 1, number + 1)
                if 0 <= other < len(pieces) and columns[other] > columns[number]
            ]
            if any(np.ptp(own.z) < _FAN * (own.r.max() - self.inner) for _, own in wider):
                columns[number] = min(count for count, _ in wider)
        return columns

    def _far_from_steps(self, z: Array, gap: Array, default: int, count: int) -> Array:
        """Return the lines on these faces as shares of the gap, as they are without any lip."""
        walls, jets = self._at_walls(), self._jet(z, gap)
        core = np.arcsinh(_SHARES / jets[:, None])
        index = walls + core * ((default - walls[-1]) / core[:, -1:])
        return np.array([_inverted(row, count) for row in index])

    def _fanned(self, step: int, core: Array, z: Array, gap: Array, far: Array) -> Array:
        """Return the lines on a step's wide side as shares of the gap, from those of its `core`."""
        end, radius = self._face_end(step)
        beyond = np.maximum((z - end) * (1 if self._widens(step) else -1), 0.0)[:, None]
        filled, core = np.where(beyond > 0, radius - self.inner, gap[:, None]), core - self.inner
        ring = _inverted(self._in_ring(step), far.shape[1] - core.size)[1:]
        near = np.hstack([core / filled, ring + (1 - ring) * core[-1] / filled])
        return near + _smooth_step(beyond / (_FAN * (radius - self.inner))) * (far - near)

    def lines(self, axial: int, radial: int, refinement: float = 1.0) -> BoreLines:
        """Return the mesh of `axial` by `radial` cells, with both numbers times `refinement`."""
        return self.lines_on(self.axial.faces(axial, refinement), radial, refinement)

    def lines_on(self, z: Array, radial: int, refinement: float) -> BoreLines:
        """Return the mesh that has these planes, which must include those of the steps."""
        pieces, defaults = self.bore.pieces, self._default_columns()
        scale = radial * refinement / max(defaults)
        counts = self._stacked(
            [max(round(count * scale), 3) for count in defaults], [1] * (len(pieces) - 1)
        )
        r, columns = np.full((z.size, max(counts) + 1), np.nan), np.empty(z.size - 1, dtype=np.intp)
        for number in sorted(range(len(pieces)), key=counts.__getitem__):  # A lip comes first.
            piece, count = pieces[number], counts[number]
            first, last = np.searchsorted(z, piece.z[[0, -1]])
            own = z[first : last + 1]
            wall = piece.at(own)
            gap = wall - self.inner
            far = self._far_from_steps(own, gap, defaults[number], count)
            # Each step of which this is the wide side has the narrow side's lines on its plane.
            lips = {
                step: r[plane, : counts[other] + 1].copy()
                for step, plane, other in (
                    (number - 1, first, number - 1),
                    (number, last, number + 1),
                )
                if 0 <= other < len(pieces) and counts[other] < count
            }
            fanned = [self._fanned(step, core, own, gap, far) for step, core in lips.items()]
            shares = fanned[0] if fanned else far
            if len(fanned) == 2:
                start, end = (self._face_end(step)[0] for step in lips)
                start, end = (start, end) if end > start else (own[0], own[-1])
                shares += _smooth_step((own - start) / (end - start))[:, None] * (
                    fanned[1] - shares
                )
            r[first : last + 1, : count + 1] = self.inner + shares * gap[:, None]
            for step, core in lips.items():
                r[first if step < number else last, : core.size] = core
            r[first : last + 1, 0], r[first : last + 1, count] = self.inner, wall
            columns[first:last] = count
        return BoreLines(z, r, columns)
