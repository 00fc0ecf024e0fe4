"""Corrects the stream function by Newton's method, at a fixed effective viscosity.

Differences of a stream function conserve mass exactly, and the curl of the momentum equations
holds no pressure, so one unknown for each node is left.
"""

import numpy as np
from numpy.typing import NDArray

from fv.core.arrays import Array
from fv.flow.geometry import Section, Stations
from fv.flow.jacobian import BaseState, fill_stencil
from fv.numerics.two_level import AXIAL_WIDTH, RADIAL_WIDTH, Splines, TwoLevel

# These numbers of radial splines are used everywhere, where cells are short, and at the inlet.
_COARSE, _MEDIUM, _FINE = 8, 32, 64
_MARGIN = 5  # lines
LONG_ENTRANCE = 35
"""An entrance of this many lines gets the finest splines on any mesh, and passes of its own."""
_MAX_ENTRIES = 300 * _FINE**2  # The factors cost lines times splines squared.

Level = tuple[slice, Splines]
"""A range of lines, with its radial splines."""


def _short_runs(short: NDArray[np.bool_]) -> list[slice]:
    """Return the runs of lines that are short, or near to lines that are."""
    near = np.convolve(short, np.ones(2 * _MARGIN + 1))[_MARGIN:-_MARGIN] > 0
    ends = np.flatnonzero(np.diff(near, prepend=False, append=False)).tolist()
    return [slice(*pair) for pair in zip(ends[::2], ends[1::2], strict=True)]


def _intervals(section: Section, max_intervals: int) -> int:
    return max(min(max_intervals, section.area.size // 2), 2)


def _shorter(section: Section, axial: Stations, max_intervals: int) -> NDArray[np.bool_]:
    """Return which cells are shorter than the mean width of the radial splines."""
    return np.diff(axial.z) * _intervals(section, max_intervals) < 2 * section.max_wall_distance


def entrance_lines(section: Section, axial: Stations) -> int:
    """Return the number of lines from the inlet that are so short as to need fine splines."""
    short = np.argmin(np.append(_shorter(section, axial, _MEDIUM), False))
    longest = _MAX_ENTRIES // min(section.area.size, _FINE) ** 2
    return min(min(int(short), longest) + _MARGIN, axial.z.size - 1)


def finest_level(section: Section, lines: int) -> Level:
    """Return the level of the first lines. On up to `_FINE` cells, its splines are complete."""
    return slice(0, lines), Splines(section.faces, min(section.area.size, _FINE))


def all_levels(section: Section, axial: Stations) -> list[Level]:
    """Return the levels of a mesh, from the coarsest splines to the finest.

    The shorter the cells are, the finer is the radial detail that line sweeps cannot remove.
    """
    coarse, medium, fine = (
        _intervals(section, max_intervals) for max_intervals in (_COARSE, _MEDIUM, _FINE)
    )
    levels = [(slice(0, axial.z.size - 1), Splines(section.faces, coarse))]
    if medium > coarse:
        splines = Splines(section.faces, medium)
        levels += [(lines, splines) for lines in _short_runs(_shorter(section, axial, _COARSE))]
    if (lines := entrance_lines(section, axial)) >= LONG_ENTRANCE or fine > medium:
        levels.append(finest_level(section, lines))
    return levels


class StreamFunctionCorrection:
    """The momentum equations, linearised about one state on the lines of the first level."""

    def __init__(
        self, section: Section, axial: Stations, base_state: BaseState, levels: list[Level]
    ) -> None:
        self._section, self._axial, self._levels = section, axial, levels
        self._made_for = np.diff(axial.z), np.diff(section.faces)
        lines, nodes = levels[0][0].stop, section.area.size - 1
        self._stencil = np.zeros((lines, AXIAL_WIDTH, nodes, RADIAL_WIDTH))
        self._solvers: dict[int, TwoLevel] = {}
        self.relinearise(lines, base_state)

    def move_to(self, section: Section, axial: Stations) -> bool:
        """Adopt a mesh of as many cells, and return whether they are within 5 % of the old ones."""
        widths = np.diff(axial.z), np.diff(section.faces)
        self._section, self._axial = section, axial
        return all(np.allclose(*pair, 0.05, 0) for pair in zip(widths, self._made_for, strict=True))

    def relinearise(self, lines: int, base_state: BaseState) -> None:
        """Linearise the first lines about this state."""
        fill_stencil(self._section, self._axial, base_state, self._stencil[:lines])
        for number, (own, splines) in enumerate(self._levels):
            if own.start < lines:
                self._solvers.pop(number, None)  # Free the old factors first.
                self._solvers[number] = TwoLevel(self._stencil[own], splines)

    def __call__(self, imbalance: Array) -> Array:
        """Return the change of mass velocity, past the inlet, that removes this curl of forces."""
        stream = self._solvers[0].solve(-imbalance[: len(self._stencil)])
        for number, (lines, _) in enumerate(self._levels[1:], 1):
            solver = self._solvers[number]
            stream[lines] += solver.solve(solver.residual(-imbalance[lines], stream, lines.start))
        return np.diff(stream, axis=1, prepend=0.0, append=0.0) / self._section.area
