"""Propagates uncertainty to first order, and by Monte Carlo as a check on that.

A model computes its results from inputs such as `reading + uncertainty * error("channel 101")`. It
asks for each error by name. So an error that enters twice, as a sensor's offset does in a run and
in its calibration, is the same error both times.
"""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fv.core import notes
from fv.core.arrays import Array, Values

COVERAGE = 2.0
"""Uncertainties, given and found, are this many standard deviations: an interval of 95 %."""

ErrorSampler = Callable[[str], Array]
"""A function that returns samples of a named error, as multiples of its uncertainty."""
Key = TypeVar("Key", bound=Hashable)

_STEP = 0.01
_DRAWS = 10000
_COVERAGE_PROBABILITY = math.erf(COVERAGE / math.sqrt(2))


@dataclass(frozen=True)
class UncertainValue:
    """A value, its first-order and Monte Carlo uncertainties, and the name of its largest error."""

    value: float
    uncertainty: float
    monte_carlo: float
    largest_error: str | None


def no_errors(name: str) -> Array:
    """Return zero for any error, which gives the nominal state."""
    return np.zeros(1)


def nominal(value: Values) -> float:
    """Return the one number that a model gives with `no_errors`."""
    return float(np.ravel(value)[0])


def propagate(model: Callable[[ErrorSampler], Mapping[Key, Values]]) -> dict[Key, UncertainValue]:
    """Return each result of a model with its uncertainty, for independent and normal errors.

    To first order, U = sqrt(sum((df/dx_i U_i)²)), with the derivatives from central differences.

    Parameters
    ----------
    model
        A function that takes an `ErrorSampler`, and returns its results by key.

    Returns
    -------
    dict
        An `UncertainValue` for each key. The uncertainties are half-widths of 95 % intervals.

    Examples
    --------
    The difference of two temperatures with uncertainties of 0.3 K and 0.4 K has one of 0.5 K.

    >>> def model(error):
    ...     return {"rise": (310 + 0.4 * error("outlet")) - (300 + 0.3 * error("inlet"))}
    >>> rise = propagate(model)["rise"]
    >>> rise.value, round(rise.uncertainty, 6), rise.largest_error
    (10.0, 0.5, 'outlet')
    """
    names: dict[str, int] = {}

    def listing(name: str) -> Array:
        names.setdefault(name, len(names))
        return no_errors(name)

    with np.errstate(all="ignore"):
        values = model(listing)
        steps = _STEP * np.hstack([np.eye(len(names)), -np.eye(len(names))])
        draws = np.random.default_rng(0).standard_normal((len(names), _DRAWS)) / COVERAGE
        with notes.collecting(muted=True):
            stepped = model(lambda name: steps[names[name]])
            drawn = model(lambda name: draws[names[name]])
        estimates = {}
        for key, value in values.items():
            up, down = np.broadcast_to(stepped[key], 2 * len(names)).reshape(2, -1)
            parts = np.abs(up - down) / (2 * _STEP)
            low, high = np.quantile(
                drawn[key], [0.5 - _COVERAGE_PROBABILITY / 2, 0.5 + _COVERAGE_PROBABILITY / 2]
            )
            largest = list(names)[int(parts.argmax())] if parts.any() else None
            estimates[key] = UncertainValue(
                nominal(value), math.hypot(*parts), (high - low) / 2, largest
            )
    return estimates
