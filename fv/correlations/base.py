"""Defines the decorator that gives a function a source, ranges of validity, arrays and units."""

import functools
import inspect
import operator
from collections.abc import Callable, Mapping
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from fv.core import notes
from fv.core.arrays import Values
from fv.core.fluid_states import Properties
from fv.core.python_values import in_si
from fv.core.warning_codes import WarningCode

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")
Ranges = Mapping[str, tuple[float, float]]

_DIFFERENCES = ("superheat", "subcooling")
"""A pint quantity for one of these arguments is a difference of temperature."""
_NUMBERS = (float, int, float | None)


class Correlation(Generic[Arguments, Outcome]):
    """A function that cites its `source` in a run, and warns outside the ranges in `valid`."""

    def __init__(self, function: Callable[Arguments, Outcome], source: str, valid: Ranges) -> None:
        functools.update_wrapper(self, function)
        self._function, self._signature = function, inspect.signature(function)
        self._plain = _plain_types(self._signature)
        self.name, self.source, self.valid = function.__name__, source, dict(valid)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        is_plain = all(map(operator.contains, self._plain.values(), map(type, args))) and (
            not kwargs or all(type(v) in self._plain.get(k, ()) for k, v in kwargs.items())
        )
        if is_plain and notes.muted():
            return self._function(*args, **kwargs)
        bound = self._signature.bind(*args, **kwargs)
        given = bound.arguments if is_plain else _arguments_in_si(bound)
        notes.cite(self.name, self.source)
        self.check(**{name: given[name] for name in self.valid if name in given})
        if is_plain:
            return self._function(*args, **kwargs)
        return _broadcast(self._function, self._signature, given)

    def check(self, **values: Values) -> None:
        """Warn about each value that lies outside its range."""
        if not notes.muted():
            check_ranges(self.name, self.source, self.valid, values)


def check_ranges(
    model: str, source: str, valid: Ranges, values: Mapping[str, Values | None]
) -> None:
    """Warn about each value that lies outside a model's range. None means an unknown value."""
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
    """Declare a correlation.

    The ranges of its arguments are checked for it. The function must call `check` for the others.
    """
    return lambda function: Correlation(function, source, valid or {})


def _plain_types(signature: inspect.Signature) -> dict[str, frozenset[type]]:
    """Return the types of each argument that need no conversion, for the fast path of a solve."""

    def taken(annotation: Any) -> set[type]:
        """Return the types beyond single numbers that this annotation accepts."""
        if annotation in _NUMBERS or annotation is Properties:
            return set()
        return {annotation if isinstance(annotation, type) else np.ndarray}

    single = {float, int, np.float64, type(None)}
    return {
        name: frozenset(single | taken(p.annotation)) for name, p in signature.parameters.items()
    }


def _shape(annotation: Any, value: Any) -> tuple[int, ...]:
    """Return the shape of an argument that the function can take only one element at a time."""
    if annotation is Properties:
        return np.broadcast_shapes(*map(np.shape, value))
    return np.shape(value) if annotation in _NUMBERS else ()


def _element(value: Any, shape: tuple[int, ...], index: tuple[int, ...]) -> Any:
    if isinstance(value, Properties):
        return Properties(*(np.broadcast_to(part, shape)[index] for part in value))
    is_array = hasattr(value, "__array__") and np.ndim(value)
    return np.broadcast_to(value, shape)[index].item() if is_array else value


def _arguments_in_si(bound: inspect.BoundArguments) -> dict[str, Any]:
    """Return the arguments of a call as numbers and arrays in SI."""
    return {k: in_si(v, difference=k in _DIFFERENCES) for k, v in bound.arguments.items()}


def _broadcast(
    function: Callable[..., Any], signature: inspect.Signature, given: dict[str, Any]
) -> Any:
    """Call the function once if it can take these arrays, or else once for each element."""
    shapes = [_shape(signature.parameters[name].annotation, v) for name, v in given.items()]
    if not any(shapes):
        return function(**given)
    shape = np.broadcast_shapes(*shapes, *(getattr(v, "shape", ()) for v in given.values()))
    with notes.collecting(muted=notes.muted()) as noted:
        values = [
            function(**{name: _element(value, shape, index) for name, value in given.items()})
            for index in np.ndindex(shape)
        ]
    notes.repeat(noted)
    return np.array(values).reshape(shape)
