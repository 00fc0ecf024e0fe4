"""Extrapolates after Richardson, with the observed order and the GCI of Celik et al. (2008)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

_SAFETY_FACTOR = 1.25
_FORMAL_ORDER = 2.0
_MIN_ORDER, _MAX_ORDER = 0.05, 30.0


@dataclass(frozen=True)
class Extrapolation:
    """The convergence of one quantity on three meshes. `gci` is a fraction of the finest value."""

    behaviour: str
    observed_order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None


def richardson(
    values: Sequence[float], ratios: Sequence[float], noise: float = 0.0
) -> Extrapolation:
    """Extrapolate three values, from fine to coarse, given the two refinement ratios between them.

    A difference of up to `noise` is taken to be iteration error, which says nothing about the mesh.
    The local names follow Celik et al., whose mesh 1 is the finest.
    """
    from scipy.optimize import brentq

    (fine, medium, coarse), (r21, r32) = values[:3], ratios[:2]
    e21, e32 = medium - fine, coarse - medium
    if abs(e21) <= noise and abs(e32) <= 10 * noise:
        return Extrapolation("unchanged", extrapolated=fine)
    if e21 * e32 < 0 and abs(e21) > noise:
        return Extrapolation("oscillating" if abs(e21) < abs(e32) else "diverging")

    def mismatch(order: float) -> float:
        return r21**order * (r32**order - 1) / (r21**order - 1) * max(abs(e21), noise) - abs(e32)

    if mismatch(_MIN_ORDER) >= 0:
        return Extrapolation("diverging")
    order = brentq(mismatch, _MIN_ORDER, _MAX_ORDER) if mismatch(_MAX_ORDER) > 0 else _MAX_ORDER
    # An order above the scheme's formal one is accidental, and would make the band too narrow.
    error = max(abs(e21), noise) / (r21 ** min(order, _FORMAL_ORDER) - 1)
    return Extrapolation(
        "monotone",
        order,
        fine - e21 / (r21**order - 1),
        _SAFETY_FACTOR * error / abs(fine) if fine else math.nan,
    )


def error_bound(values: Sequence[float], gci: float | None, mesh: int) -> float:
    """Return a bound on the error of `values[mesh]`, in its own unit. Mesh 0 is the finest."""
    # Without an observed order, the only evidence is how much the three finest values differ.
    band = gci * abs(values[0]) if gci else max(values[:3]) - min(values[:3])
    return abs(values[mesh] - values[0]) + band
