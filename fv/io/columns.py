"""Holds the columns of a table, and converts their cells to numbers in SI units."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fv.core.arrays import Array
from fv.core.errors import InputError, located, suggestion
from fv.io import units
from fv.io.numbers import NUMBER, decimal_mark_votes, normalize_number, to_number

_MISSING = {"", "nan", "na", "n/a", "#n/a", "-", "--", "–", "—", "null", "none"}


def is_missing(cell: str) -> bool:
    """Return whether a cell is empty, or says that it has no value."""
    return cell.casefold() in _MISSING


def as_text(cell: object) -> str:
    """Return a parsed cell as text, as near as possible to how it was written."""
    whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15
    return f"{cell:.0f}" if whole else str(cell).strip()


@dataclass(frozen=True)
class Column:
    """A named column, with the unit that its heading gives and the file's decimal mark."""

    name: str
    unit: str | None
    cells: Any  # A pandas Series, indexed by line number.
    decimal: str

    @property
    def key(self) -> str:
        """The name in lower case, with underscores for its spaces."""
        return re.sub(r"\s+", "_", self.name.casefold())

    def text(self) -> list[str]:
        """Return each cell as text."""
        cells = self.cells.to_numpy(dtype=object, na_value="")
        try:
            return list(map(str.strip, cells))
        except TypeError:
            return list(map(as_text, cells))

    def group_mark(self, cells: Iterable[str]) -> str | None:
        """Return the thousands separator, or None if these cells also use it as a decimal mark."""
        other = "." if self.decimal == "," else ","
        return None if decimal_mark_votes(cell for cell in cells if other in cell)[other] else other

    def readings(self) -> Array:
        """Return each cell as a number, or NaN where it holds none. The array may be read-only."""
        if self.cells.dtype.kind in "fiu":
            return np.asarray(self.cells, dtype=float)
        # pandas reads a long file in parts, so a column may hold both numbers and text.
        codes, found = self.cells.factorize()
        unit = self.unit or ""
        cells = [
            c if isinstance(c, float) else normalize_number(str(c).strip().removesuffix(unit))
            for c in found
        ]
        group = self.group_mark(cell for cell in cells if isinstance(cell, str))
        values = [cell if isinstance(cell, float) else to_number(cell, group) for cell in cells]
        return np.array([*values, np.nan])[codes]

    def _with_own_unit(self, cell: str, target: str | None, difference: bool) -> float:
        """Convert a cell such as "20 °C" or "5 %" to `target`, or return NaN."""
        number = NUMBER.match(cell)
        if target is None or not number or not (unit := cell[number.end() :].strip()):
            return np.nan
        try:
            scale, offset = units.conversion(unit, target, gauge=True)
        except InputError:
            return np.nan
        value = to_number(normalize_number(number[0]), self.group_mark([number[0]]))
        return value * scale + (0.0 if difference else offset)

    def numbers(
        self, target: str | None = None, *, gaps: bool = False, difference: bool = False
    ) -> Array:
        """Return the numbers in the SI unit `target`, and refuse any cell that holds none.

        If `gaps` is true, an empty cell is NaN. If `difference` is true, the offset of the unit is
        not added, so that 5 °C is 5 K.
        """
        values = self.readings().copy()
        if target is not None and self.unit is not None:
            with located(f'column "{self.name}"'), np.errstate(over="ignore"):
                scale, offset = units.conversion(self.unit, target, gauge=True)
                values = values * scale + (0.0 if difference else offset)
        for row in np.flatnonzero(~np.isfinite(values)):
            cell = str(self.cells.iloc[row]).strip()
            empty = is_missing(cell)
            values[row] = self._with_own_unit(cell, target, difference)
            if not (np.isfinite(values[row]) or (empty and gaps)):
                found = "is empty" if empty else f'holds "{cell[:40]}"'
                raise InputError(
                    f'row {self.cells.index[row]}: column "{self.name}" {found}. Give a number.'
                )
        return values


@dataclass(frozen=True)
class DataTable:
    """The named columns of a file."""

    columns: list[Column]

    @property
    def rows(self) -> list[int]:
        """The line number of each row, as an editor or a spreadsheet counts."""
        return list(self.columns[0].cells.index)

    def find(self, *keys: str) -> Column | None:
        """Return the column with the first of these keys that the table has, or None."""
        for key in keys:
            found = [column for column in self.columns if column.key == key.casefold()]
            if len(found) > 1:
                raise InputError(f'two columns are named "{found[0].name}". Rename one.')
            if found:
                return found[0]
        return None

    def column(self, *keys: str) -> Column:
        """Return the column that `find` gives, and refuse a table that lacks it."""
        if (column := self.find(*keys)) is None:
            names = ", ".join(column.name for column in self.columns[:30])
            hint = suggestion(keys[0], [column.name for column in self.columns])
            hint = hint if hint.endswith("?") else "Add it, or rename one."
            raise InputError(f'no column "{keys[0]}" among: {names}. {hint}')
        return column
