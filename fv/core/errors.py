"""The two ways in which a run can fail. Each message names the cause and the remedy."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A case, a file or an argument is wrong. The command line exits with status 2."""


class SolveError(RuntimeError):
    """No converged or physically possible solution. The command line exits with status 3."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Start the message of any failure inside with this file or key."""
    try:
        yield
    except (InputError, SolveError) as error:
        if not place or str(error).startswith(f"{place}: "):
            raise
        raise type(error)(f"{place}: {error}") from None


@contextmanager
def within(key: str) -> Iterator[None]:
    """Name this table of the case in any bad input inside, joined to the key that it names."""
    try:
        yield
    except InputError as error:
        joint = "." if re.match(r"[a-z_.0-9]+: ", str(error)) else ": "
        raise InputError(f"{key}{joint}{error}") from None


def in_a_row(words: Iterable[str]) -> str:
    """Each once, as in "a, b and c"."""
    *most, last = [*dict.fromkeys(words)] or [""]
    return f"{', '.join(most)} and {last}" if most else last


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or else lists the choices."""
    known = {choice.casefold(): choice for choice in choices}
    near = difflib.get_close_matches(word.casefold()[:100], known, 1)
    near = near or [choice for choice in known if word and word.casefold() in choice]
    if near:
        return f'Did you mean "{known[near[0]]}"?'
    names = list(known.values())
    return f"Choose from: {', '.join(names[:30])}{', ...' if names[30:] else '.'}"


def choose(word: str, choices: Iterable[str], what: str) -> str:
    """The choice that this word names, in any letter case."""
    names = list(choices)
    for name in names:
        if name.casefold() == word.strip().casefold():
            return name
    raise InputError(f'unknown {what} "{word[:100]}". {suggestion(word, names)}')
