"""Defines a surface of revolution by its radius along the axis."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fv.core.arrays import Array


@dataclass(frozen=True, eq=False)
class Contour:
    """Points of position `z` and radius `r`, joined by straight lines.

    The positions run from one end of the tube to the other. A repeated position is a step. No
    position is there three times, and neither end is a step.
    """

    z: Array
    r: Array

    @classmethod
    def cylinder(cls, length: float, radius: float) -> "Contour":
        """Return the contour of a straight tube."""
        return cls(np.array([0.0, length]), np.full(2, radius))

    @property
    def straight(self) -> bool:
        """Whether the radius is the same everywhere."""
        return bool(self.r.min() == self.r.max())

    @cached_property
    def pieces(self) -> tuple["Contour", ...]:
        """The parts between the steps, from the first to the last."""
        cuts = [0, *(np.flatnonzero(np.diff(self.z) == 0) + 1).tolist(), self.z.size]
        return tuple(Contour(self.z[a:b], self.r[a:b]) for a, b in pairwise(cuts))

    @property
    def steps(self) -> Array:
        """The positions of the steps."""
        return self.z[1:][np.diff(self.z) == 0]

    def at(self, z: Array, *, after: bool = True) -> Array:
        """Return the radius at these positions. At a step it is that `after` it, or before it."""
        end = np.searchsorted(self.z, z, "right" if after else "left").clip(1, self.z.size - 1)
        share = (z - self.z[end - 1]) / (self.z[end] - self.z[end - 1])
        radius = self.r[end - 1] + share * (self.r[end] - self.r[end - 1])
        return np.where(share == 1, self.r[end], radius)
