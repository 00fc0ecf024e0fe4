"""A correlation is a pure function in SI that knows its source and its range."""

import functools
import inspect
import operator
from collections.abc import Callable, Mapping
from typing import Generic, ParamSpec, TypeVar

import numpy as np

from fv.core import notes
from fv.core.arrays import Values
from fv.core.warning_codes import WarningCode
from fv.correlations.broadcasting import broadcast, numbers_of, plain_types

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")
Ranges = Mapping[str, tuple[float, float]]


class Correlation(Generic[Arguments, Outcome]):
    """A function that cites its `source` in a run, and warns outside the ranges in `valid`."""

    def __init__(self, function: Callable[Arguments, Outcome], source: str, valid: Ranges) -> None:
        functools.update_wrapper(self, function)
        self._function, self._signature = function, inspect.signature(function)
        self._plain = plain_types(self._signature)
        self.name, self.source, self.valid = function.__name__, source, dict(valid)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        is_plain = all(map(operator.contains, self._plain.values(), map(type, args))) and (
            not kwargs or all(type(v) in self._plain.get(k, ()) for k, v in kwargs.items())
        )
        if is_plain and notes.muted():
            return self._function(*args, **kwargs)
        bound = self._signature.bind(*args, **kwargs)
        given = bound.arguments if is_plain else numbers_of(bound)
        notes.cite(self.name, self.source)
        self.check(**{name: given[name] for name in self.valid if name in given})
        if is_plain:
            return self._function(*args, **kwargs)
        return broadcast(self._function, self._signature, given)

    def check(self, **values: Values) -> None:
        """Warn of each value that lies outside its range."""
        if not notes.muted():
            check_ranges(self.name, self.source, self.valid, values)


def check_ranges(
    model: str, source: str, valid: Ranges, values: Mapping[str, Values | None]
) -> None:
    """Warn of each value that lies outside a model's range. None is a value that is not known."""
    for name, value in values.items():
        if value is None or not (numbers := np.asarray(value).ravel()).size:
            continue
        low, high = valid[name]
        least, most = float(np.fmin.reduce(numbers)), float(np.fmax.reduce(numbers))
        if least < low - 1e-9 * abs(low) or most > high + 1e-9 * abs(high):
            notes.warn(
                WarningCode.CORRELATION_RANGE,
                f"The correlation {model}, from {source}, is outside its range: "
                f"{name.replace('_', ' ')} is {least if least < low else most:.4g}, and the "
                f"range is {low:g} to {high:g}.",
                subject=f"{model} {name}",
                severity=max(low - least, most - high),
            )


def correlation(
    source: str, valid: Ranges | None = None
) -> Callable[[Callable[Arguments, Outcome]], Correlation[Arguments, Outcome]]:
    """Declare a correlation. Ranges of its arguments are checked; it must `check` the others."""
    return lambda function: Correlation(function, source, valid or {})
