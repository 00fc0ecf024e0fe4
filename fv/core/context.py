"""Holds the context of one solve, which is all that code deep inside it needs from the caller.

A correlation has to report a warning, and a study has to scale a model, through many layers of
calls. One context variable carries all of this, so that threads do not disturb each other.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from fv.core.model_errors import ModelUse
    from fv.core.notes import Notes
    from fv.models.model import Model


class SolveContext(NamedTuple):
    """What the caller has asked of the solve. Outside a solve, every field is None."""

    notes: "Notes | None" = None
    """Collects the warnings and the sources. See `fv.core.notes`."""
    listener: Callable[[str], None] | None = None
    """Receives the messages of progress. See `fv.core.progress`."""
    model_factors: Mapping[str, float] | None = None
    """Scales the models, in a study of uncertainty. See `fv.core.model_errors`."""
    models_used: "dict[str, ModelUse] | None" = None
    """Collects the models that the answer rests on, by subject, for the same study."""
    user_models: "Sequence[Model] | None" = None
    """Replaces this process's registered models, while a worker solves for another process."""
    validation_changes: tuple[Mapping[str, Any], list[str]] | None = None
    """Holds the keys that `fv validate --set` changes, and collects the cases that take them."""


_EMPTY = SolveContext()
_context = ContextVar("solve context", default=_EMPTY)


def current() -> SolveContext:
    """Return the context that is in force."""
    return _context.get()


@contextmanager
def using(**fields: Any) -> Iterator[None]:
    """Replace some fields of the context inside a `with` block."""
    token = _context.set(_context.get()._replace(**fields))
    try:
        yield
    finally:
        _context.reset(token)
