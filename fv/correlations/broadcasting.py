"""Lets every correlation take arrays, lists and pint quantities."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from fv.core import notes
from fv.core.fluid_states import Properties
from fv.core.python_values import in_si

_DIFFERENCES = ("superheat", "subcooling")
_NUMBERS = (float, int, float | None)


def plain_types(signature: inspect.Signature) -> dict[str, frozenset[type]]:
    """What each argument may be for the function to take it as it is, as in a solve's loops."""

    def taken(annotation: Any) -> set[type]:
        if annotation in _NUMBERS or annotation is Properties:
            return set()
        return {annotation if isinstance(annotation, type) else np.ndarray}

    single = {float, int, np.float64, type(None)}
    return {
        name: frozenset(single | taken(p.annotation)) for name, p in signature.parameters.items()
    }


def _shape(annotation: Any, value: Any) -> tuple[int, ...]:
    """Of an argument that its function can take only one at a time."""
    if annotation is Properties:
        return np.broadcast_shapes(*map(np.shape, value))
    return np.shape(value) if annotation in _NUMBERS else ()


def _element(value: Any, shape: tuple[int, ...], index: tuple[int, ...]) -> Any:
    if isinstance(value, Properties):
        return Properties(*(np.broadcast_to(part, shape)[index] for part in value))
    is_array = hasattr(value, "__array__") and np.ndim(value)
    return np.broadcast_to(value, shape)[index].item() if is_array else value


def numbers_of(bound: inspect.BoundArguments) -> dict[str, Any]:
    """The arguments of a call, as numbers and arrays in SI."""
    return {k: in_si(v, difference=k in _DIFFERENCES) for k, v in bound.arguments.items()}


def broadcast(
    function: Callable[..., Any], signature: inspect.Signature, given: dict[str, Any]
) -> Any:
    """Call once if the function's formula takes these arrays, or else for each element."""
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
