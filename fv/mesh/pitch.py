"""Lays the grid lines through one pitch of a periodic bore, so that its two ends match."""

from dataclasses import dataclass, replace

import numpy as np

from fv.mesh.bore import BoreLines, BoreSpacing
from fv.mesh.contour import Contour
from fv.mesh.ribs import repeated
from fv.mesh.spacing import Spacing

FEWEST_PERIODIC_ROWS = 8
"""A pitch gets at least about this many rows, so that no scheme reaches round it."""
_PLAIN_SHARE = 1.4  # This gives a plain pitch the accuracy of the marching solver's mesh.


@dataclass(frozen=True)
class PitchSpacing:
    """The mapping of the middle pitch of `three`, which has a rib on each side as any other has."""

    three: BoreSpacing
    length: float

    @classmethod
    def plan(cls, pitch: Contour, inner: float, first_cell: float, relief: float) -> "PitchSpacing":
        """Return the spacing of a pitch. The other arguments are those of `BoreSpacing.plan`."""
        length = float(pitch.z[-1])
        bore = repeated(pitch, 3, 0.0, 3 * length)
        three = BoreSpacing.plan(bore, inner, first_cell, [length, 2 * length], relief)
        middle = [own for own in three.axial.segments if 1 < own[0].mean() / length < 2]
        if pitch.straight:
            three = replace(three, share=_PLAIN_SHARE)
            middle = [(np.array([length, 2 * length]), np.array([0.0, 2.0 * FEWEST_PERIODIC_ROWS]))]
        return cls(replace(three, axial=Spacing(tuple(middle))), length)

    @property
    def axial(self) -> Spacing:
        """The spacing along the pitch."""
        return self.three.axial

    @property
    def default_count(self) -> int:
        """The number of cells across the widest bore that the mapping was designed for."""
        return self.three.default_count

    def lines(self, axial: int, radial: int, refinement: float = 1.0) -> BoreLines:
        """Return the mesh of `axial` by `radial` cells, with both numbers times `refinement`."""
        own = self.axial.faces(axial, max(refinement, FEWEST_PERIODIC_ROWS / axial))
        bore = self.three.bore
        planes = np.union1d(own, [*bore.z[[0, -1]], *bore.steps])
        _, r, columns = self.three.lines_on(planes, radial, refinement)
        first, last = np.searchsorted(planes, own[[0, -1]])
        z, columns = np.append(own[:-1] - own[0], self.length), columns[first:last]
        return BoreLines(z, r[[*range(first, last), first], : columns.max() + 1], columns)
