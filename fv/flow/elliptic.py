"""Newton correction of the stream function, at a fixed effective viscosity.

Differences of a stream function conserve mass exactly, and the curl of the momentum equations
holds no pressure, so one unknown for each node is left.
"""

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.flow.geometry import Section, Stations
from fv.flow.linear_form import Frozen, jacobian
from fv.numerics.two_level import AXIAL_WIDTH, RADIAL_WIDTH, Splines, TwoLevel

_COARSE, _MEDIUM, _FINE = 8, 32, 64  # splines: everywhere, where cells are short, and at the inlet
_MARGIN = 5  # lines
LONG_ENTRANCE = 35
"""So many lines deserve the finest splines on any mesh, and passes of their own."""
_MOST_ENTRIES = 300 * _FINE**2  # lines times splines squared, which is what their factors cost

Level = tuple[slice, Splines]
"""A stretch of lines, with its radial splines."""


def _stretches(short: NDArray[np.bool_]) -> list[slice]:
    """The runs of lines that are short, or near to those that are."""
    near = np.convolve(short, np.ones(2 * _MARGIN + 1))[_MARGIN:-_MARGIN] > 0
    ends = np.flatnonzero(np.diff(near, prepend=False, append=False)).tolist()
    return [slice(*pair) for pair in zip(ends[::2], ends[1::2], strict=True)]


def _intervals(section: Section, most: int) -> int:
    return max(min(most, section.area.size // 2), 2)


def _shorter(section: Section, axial: Stations, most: int) -> NDArray[np.bool_]:
    """Which cells are shorter than the mean width of at `most` so many splines."""
    return np.diff(axial.z) * _intervals(section, most) < 2 * section.depth


def entrance_lines(section: Section, axial: Stations) -> int:
    """How far from the inlet the cells are so short that only the finest splines serve."""
    short = np.argmin(np.append(_shorter(section, axial, _MEDIUM), False))
    longest = _MOST_ENTRIES // min(section.area.size, _FINE) ** 2
    return min(min(int(short), longest) + _MARGIN, axial.z.size - 1)


def finest_level(section: Section, lines: int) -> Level:
    """For the first lines. Up to `_FINE` cells, these splines leave nothing out."""
    return slice(0, lines), Splines(section.faces, min(section.area.size, _FINE))


def all_levels(section: Section, axial: Stations) -> list[Level]:
    """The shorter the cells, the finer the radial detail that line sweeps cannot remove."""
    coarse, medium, fine = (_intervals(section, most) for most in (_COARSE, _MEDIUM, _FINE))
    levels = [(slice(0, axial.z.size - 1), Splines(section.faces, coarse))]
    if medium > coarse:
        splines = Splines(section.faces, medium)
        levels += [(lines, splines) for lines in _stretches(_shorter(section, axial, _COARSE))]
    if (lines := entrance_lines(section, axial)) >= LONG_ENTRANCE or fine > medium:
        levels.append(finest_level(section, lines))
    return levels


class StreamCorrection:
    """The momentum equations linearised about one state, on the lines of the first level."""

    def __init__(
        self, section: Section, axial: Stations, about: Frozen, levels: list[Level]
    ) -> None:
        self._section, self._axial, self._levels = section, axial, levels
        self._made_for = np.diff(axial.z), np.diff(section.faces)
        lines, nodes = levels[0][0].stop, section.area.size - 1
        self._stencil = np.zeros((lines, AXIAL_WIDTH, nodes, RADIAL_WIDTH))
        self._solvers: dict[int, TwoLevel] = {}
        self.renew(lines, about)

    def move_to(self, section: Section, axial: Stations) -> bool:
        """Serve a mesh of as many cells, if they are much like those that it was made for."""
        widths = np.diff(axial.z), np.diff(section.faces)
        self._section, self._axial = section, axial
        return all(np.allclose(*pair, 0.05, 0) for pair in zip(widths, self._made_for, strict=True))

    def renew(self, lines: int, about: Frozen) -> None:
        """Linearise the first lines about this state."""
        jacobian(self._section, self._axial, about, self._stencil[:lines])
        for number, (own, splines) in enumerate(self._levels):
            if own.start < lines:
                self._solvers.pop(number, None)  # Free the old factors first.
                self._solvers[number] = TwoLevel(self._stencil[own], splines)

    def __call__(self, imbalance: Array) -> Array:
        """The change of mass velocity, past the inlet, that removes this curl of the forces."""
        stream = self._solvers[0].solve(-imbalance[: len(self._stencil)])
        for number, (lines, _) in enumerate(self._levels[1:], 1):
            solver = self._solvers[number]
            stream[lines] += solver.solve(solver.residual(-imbalance[lines], stream, lines.start))
        return np.diff(stream, axis=1, prepend=0.0, append=0.0) / self._section.area
