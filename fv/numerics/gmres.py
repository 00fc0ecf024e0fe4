"""Runs one cycle of GMRES (Saad and Schultz 1986).

SciPy's makes one more product at the end, to check its residual. Newton's method takes only a few
products in a step, and checks the step itself.
"""

from collections.abc import Callable

import numpy as np

from fv.core.arrays import Array


def gmres(
    product: Callable[[Array], Array], target: Array, reduction: float, most: int
) -> tuple[Array, int, float]:
    """Solve product(x) = `target`, until the residual has fallen to this fraction of it.

    Return x, the number of products, which is at most `most`, and the fraction that is left. If
    anything is not finite, nor is x.
    """
    size = float(np.linalg.norm(target))
    if not np.isfinite(size):
        return target, 0, np.nan
    basis, hessenberg = np.empty((most + 1, target.size)), np.zeros((most + 1, most))
    basis[0], weights, left = target.ravel() / (size or 1.0), np.zeros(0), float(size > 0)
    while weights.size < most and left > reduction:
        count = weights.size + 1
        vector = product(basis[count - 1].reshape(target.shape)).ravel()
        hessenberg[:count, count - 1] = basis[:count] @ vector
        vector -= hessenberg[:count, count - 1] @ basis[:count]
        length = hessenberg[count, count - 1] = np.linalg.norm(vector)
        basis[count] = vector / (length or 1.0)
        if not np.isfinite(length):
            return target * np.nan, count, np.nan
        matrix, unit = hessenberg[: count + 1, :count], np.eye(count + 1)[0]
        weights = np.linalg.lstsq(matrix, unit)[0]
        left = float(np.linalg.norm(matrix @ weights - unit))
    return (size * weights @ basis[: weights.size]).reshape(target.shape), weights.size, left
