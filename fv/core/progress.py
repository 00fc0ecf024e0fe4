"""Passes messages of progress from a long computation to whoever listens."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from fv.core import context

COMPILING = "Compiling the solver. This happens once, and takes about half a minute."
COMPILING_PART = "Compiling"
"""The first word of that message, and of those that name each kernel in turn."""


def listening(listener: Callable[[str], None] | None) -> AbstractContextManager[None]:
    """Pass each message inside the block to this function. None keeps the present listener."""
    return context.using(listener=listener or context.current().listener)


def quietly() -> AbstractContextManager[None]:
    """Drop the messages inside the block, except those which say that a kernel is compiling."""
    outer = context.current().listener

    def listen(message: str) -> None:
        if outer and message.startswith(COMPILING_PART):
            outer(message)

    return listening(listen)


def report(message: str) -> None:
    """Tell the listener, if there is one, what is happening now."""
    if listener := context.current().listener:
        listener(message)
