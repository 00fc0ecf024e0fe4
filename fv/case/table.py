"""Defines the base class of every table of a case, and walks through nested tables."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, model_validator

from fv.core.errors import InputError, suggestion


class KeyProblem(InputError):
    """A problem with one key, which is named relative to the table that raises it."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Table(BaseModel):
    """A table of a case. It cannot be changed in place, and it refuses unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, use_attribute_docstrings=False
    )
    shorthand: ClassVar[str | None] = None
    """The key that a bare string stands for, in place of the table."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, str) and cls.shorthand:
            return {cls.shorthand: given}
        if not isinstance(given, dict):
            return given
        quantities = cls.further_keys()
        known = [*cls.own_keys(), *quantities]
        table = {}
        for key, value in given.items():
            name = str(key).lower()
            if name not in known:
                raise KeyProblem(str(key), f"unknown key. {suggestion(name, known)}")
            if name in table:
                raise KeyProblem(name, "is given twice. Keep one.")
            table[name] = value
        for name in [name for name in table if name in quantities]:
            try:
                if (value := table.pop(name)) is not None:
                    table[name] = quantities[name].parse(value)
            except InputError as error:
                raise KeyProblem(name, str(error)) from None
        return table

    @classmethod
    def own_keys(cls) -> list[str]:
        """Return the table's fields, as a case spells them."""
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def further_keys(cls) -> Mapping[str, Any]:
        """Return the keys that the table takes beside its fields, each with its quantity."""
        return {}

    def given(self, *keys: str) -> list[str]:
        """Return those of the keys that have a value."""
        return [key for key in keys if getattr(self, key) is not None]

    def one_of(self, *keys: str, required: bool = True) -> None:
        """Refuse more than one of the keys, and also none of them if one is `required`."""
        given = self.given(*keys)
        if len(given) > 1:
            raise KeyProblem(given[1], f"cannot be given together with {given[0]}. Keep one.")
        if required and not given:
            raise KeyProblem(keys[0], f"is missing. Give one of: {', '.join(keys)}.")

    def needs(self, reason: str, *keys: str) -> None:
        """Refuse the table if any of the keys is missing. The message gives the `reason`."""
        for key in keys:
            if getattr(self, key) is None:
                raise KeyProblem(key, f"is missing. Add it: {reason}.")

    def refuses(self, reason: str, *keys: str) -> None:
        """Refuse the table if any of the keys is given. The message gives the `reason`."""
        for key in self.given(*keys):
            raise KeyProblem(key, f"has no use {reason}. Remove it.")

    def larger(self, key: str, other: str) -> None:
        """Refuse the table unless the length `key` exceeds the length `other`."""
        large, small = getattr(self, key), getattr(self, other)
        if large is not None and small is not None and large <= small * (1 + 1e-9):
            raise KeyProblem(
                key, f"must be larger than {other} ({small:g} m), but is {large:g} m. Correct one."
            )

    def filled(self, **values: Any) -> Self:
        """Return a copy in which these values stand for the keys that were left out.

        They do not count as set, so a change to the case derives them again.
        """
        missing = {key: value for key, value in values.items() if getattr(self, key) is None}
        return self._rebuilt(missing, self.model_fields_set - missing.keys())

    def _rebuilt(self, values: Mapping[str, Any], keys_set: set[str]) -> Self:
        """Return a copy with these values, in which only `keys_set` count as set by the user."""
        return self.model_construct(set(keys_set), **(dict(self) | dict(values)))


def contents(table: Table, prefix: str = "") -> dict[str, Any]:
    """Return every table and value within a table, by dotted key. None is left out."""
    parts = vars(table) | (table.model_extra or {})
    found = {prefix + name: value for name, value in parts.items() if value is not None}
    for key, value in list(found.items()):
        if isinstance(value, float | str):  # Most values are, and this test is the quickest.
            continue
        if isinstance(value, Table):
            found |= contents(value, f"{key}.")
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            for number, entry in enumerate(value):
                found |= {f"{key}.{number}": entry} | contents(entry, f"{key}.{number}.")
    return found


def values_of(part: Any) -> Any:
    """Return a table as nested dictionaries, by the keys of a case file, with values in SI."""
    if isinstance(part, tuple) and part and isinstance(part[0], Table):
        return [values_of(entry) for entry in part]
    if not isinstance(part, Table):
        return dict(part) if isinstance(part, dict) else getattr(part, "rows", part)
    names = dict(zip(type(part).model_fields, part.own_keys(), strict=True))
    found = vars(part) | (part.model_extra or {})
    return {names.get(k, k): values_of(v) for k, v in found.items() if v is not None}


def replaced(whole: Any, key: str, change: Callable[[Any], Any]) -> Any:
    """Return a copy of a table with `change` applied to one dotted key, without setting it."""
    if not key:
        return change(whole)
    first, _, rest = key.partition(".")
    if isinstance(whole, tuple):
        return tuple(
            replaced(e, rest, change) if str(n) == first else e for n, e in enumerate(whole)
        )
    value = replaced(getattr(whole, first), rest, change)
    return whole._rebuilt({first: value}, whole.model_fields_set)
