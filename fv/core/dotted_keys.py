"""Addresses nested tables by dotted keys such as "probes.last.nusselt"."""

from collections.abc import Iterator, Mapping
from typing import Any

from fv.core.errors import suggestion


def _branches(node: Any, into_lists: bool = True) -> Mapping[str, Any]:
    if into_lists and isinstance(node, list | tuple) and node and isinstance(node[0], Mapping):
        return {str(index): item for index, item in enumerate(node)}
    return node if isinstance(node, Mapping) else {}


def leaves(tree: Any, prefix: str = "", *, into_lists: bool = True) -> Iterator[tuple[str, Any]]:
    """Yield the dotted key and the value of everything in nested tables that is not a table.

    The tables in a list are numbered from 0. Without `into_lists`, such a list is one value.
    """
    for name, item in _branches(tree, into_lists).items():
        if _branches(item, into_lists):
            yield from leaves(item, f"{prefix}{name}.", into_lists=into_lists)
        elif not isinstance(item, Mapping):
            yield f"{prefix}{name}", item


def flatten(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return the `leaves` of nested tables as a dictionary. Lists stay whole."""
    return dict(leaves(tree, prefix, into_lists=False))


def _matches(node: Any, key: str) -> Iterator[Any]:
    for name, item in _branches(node).items():
        if key == name:
            yield item
        elif key.startswith(f"{name}."):  # A name may itself contain dots.
            yield from _matches(item, key[len(name) + 1 :])


def look_up(tree: Mapping[str, Any], key: str) -> Any:
    """Return the value or the table at a dotted key. A KeyError suggests the nearest key."""
    if not isinstance(key, str):
        raise KeyError(key)
    for value in _matches(tree, key):
        return value
    raise KeyError(f'there is no "{key[:100]}". {suggestion(key, dict(leaves(tree)))}')
