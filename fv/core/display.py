"""Formats cases, results and studies for a prompt and for a notebook."""

import html
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

_TEXT_ROWS, _PAGE_ROWS, _WIDEST = 10, 20, 60
_MOST_ROWS = 300
_CLASSES = "axifv-overview tex2jax_ignore mathjax_ignore"
_STYLE = "<style>.axifv-overview th, .axifv-overview td { text-align: left; }</style>"


def format_cell(value: object) -> str:
    """Return a value as one short line of printable text."""
    if isinstance(value, list | tuple):
        short = len(value) <= 2 and all(isinstance(item, int | float) for item in value)
        return " to ".join(map(format_cell, value)) if short else f"{len(value)} entries"
    text = f"{value:.5g}" if isinstance(value, float) else "" if value is None else str(value)
    text = "".join(character if character.isprintable() else " " for character in text)
    return text if len(text) <= _WIDEST else f"{text[: _WIDEST - 1]}…"


def _counted(count: int, what: str) -> str:
    return f"{count} {what}{'s' * (count != 1)}"


@dataclass(frozen=True)
class Overview:
    """A title, a table whose most important rows come first, and warnings."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    warnings: Sequence[str] = ()

    def to_text(self) -> str:
        """Return the first rows and the first warning as a few lines of plain text."""
        rows = [[*map(format_cell, row)] for row in (self.headings, *self.rows[:_TEXT_ROWS]) if row]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        if (rest := len(self.rows) - _TEXT_ROWS) > 0:
            lines.append(f"  and {rest} more")
        if self.warnings:
            first = textwrap.shorten(self.warnings[0], 160, placeholder=" …")
            lines.append(f"  {_counted(len(self.warnings), 'warning')}: {first}")
        return "\n".join([self.title, *lines])

    def _table(self, rows: Sequence[Sequence[object]]) -> str:
        import pandas as pd

        headings = [format_cell(heading) for heading in self.headings]
        frame = pd.DataFrame([[*map(format_cell, row)] for row in rows], columns=headings or None)
        return frame.to_html(header=bool(headings), index=False, border=0, escape=True)

    def to_html(self) -> str:
        """Return HTML in which all text is escaped, and none is typeset as mathematics."""
        parts = [f"<p><strong>{html.escape(self.title)}</strong></p>"]
        parts += [self._table(self.rows[:_PAGE_ROWS])]
        if rest := self.rows[_PAGE_ROWS:_MOST_ROWS]:
            label = f"{len(rest)} more" + f", of {len(self.rows)}" * bool(self.rows[_MOST_ROWS:])
            parts += [f"<details><summary>{label}</summary>{self._table(rest)}</details>"]
        parts += [f"<p>Warning: {html.escape(text)}</p>" for text in self.warnings[:_PAGE_ROWS]]
        return f'<div class="{_CLASSES}">{_STYLE}{"".join(parts)}</div>'


class Displayable:
    """A base class for objects that show their `_overview` at a prompt and in a notebook."""

    def _overview(self) -> Overview:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._overview().to_text()

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return self._overview().to_html()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))
