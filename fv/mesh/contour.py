"""Defines a surface of revolution by its radius along the axis."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fv.core.arrays import Array, midpoints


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

    @property
    def resolution(self) -> float:
        """The distance along the axis within which two positions count as one."""
        length = float(self.z[-1] - self.z[0])
        return max(min(1e-6 * length, 1e-3 * float(self.r.min())), 1e-9 * length)

    def between(self, start: float, end: float) -> "Contour":
        """Return the part between two positions, without any step or bend at either of them."""
        ends, slack = np.array([start, end]), min(self.resolution, (end - start) / 4)
        inside = (start + slack < self.z) & (self.z < end - slack)
        first, last = np.searchsorted(self.z, [start + slack, end - slack]).clip(1, self.z.size - 1)
        # An end that has just passed a point takes the radius of that point.
        near = np.array([max(start, self.z[first - 1]), min(end, self.z[last])])
        z = np.concatenate([ends[:1], self.z[inside], ends[1:]])
        r = [self.at(near[:1]), self.r[inside], self.at(near[1:], after=False)]
        return Contour(z, np.concatenate(r))

    @property
    def area(self) -> float:
        """The area of the surface, with the faces of its steps."""
        return float(2 * np.pi * midpoints(self.r) @ np.hypot(np.diff(self.z), np.diff(self.r)))

    @property
    def mean_radius(self) -> float:
        """The radius of the cylinder that has the same length and area."""
        return float(self.r[0] if self.straight else self.area / (2 * np.pi * np.ptp(self.z)))
