"""Accelerates a fixed-point iteration by Anderson's method (Walker and Ni 2011)."""

import numpy as np

from fv.core.arrays import Array


class Anderson:
    """Proposes the combination of recent iterates whose weighted change is least."""

    def __init__(self, depth: int = 6) -> None:
        self._depth = depth
        self._changes = self._images = np.empty((0, 0))
        self._gram = np.zeros((depth, depth))
        self._last: tuple[Array, Array] | None = None
        self._count = 0

    def restart(self) -> None:
        """Forget the history, as is needed when the iteration itself has changed."""
        self._last, self._count = None, 0

    def propose(self, image: Array, change: Array) -> Array:
        """Return the next iterate, from the map's latest `image` and its weighted `change`."""
        last, self._last = self._last, (image, change)
        if last is None:
            return image
        if not self._images.size:
            self._images = np.empty((self._depth, image.size))
            self._changes = np.empty((self._depth, change.size))
        slot = self._count % self._depth
        self._count += 1
        used = min(self._count, self._depth)
        step = change - last[1]
        length = float(np.linalg.norm(step)) or 1.0
        self._changes[slot] = step / length
        self._images[slot] = (image - last[0]) / length
        changes = self._changes[:used]
        self._gram[slot, :used] = self._gram[:used, slot] = changes @ changes[slot]
        gram = self._gram[:used, :used] + 1e-10 * np.eye(used)
        return image - np.linalg.solve(gram, changes @ change) @ self._images[:used]
