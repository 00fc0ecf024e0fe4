"""Tables whose lines a terminal or a script has wrapped in something more."""

import re
from collections.abc import Callable

from fv.io.loggers.cells import Kind, kind_of
from fv.io.loggers.labelled import STAMP
from fv.io.text import FileText

_PREFIX = re.compile(rf"(?m)^\[?({STAMP})(?: -> |\] ?|[ \t](?=[\d.+-]+\.\d+,[ +-]?\d))")
# As Python prints bytes, a tuple or a list, and as a spreadsheet saves a row that is in one cell.
_WRAPPERS = re.compile(
    r"""(?m)^(?:b'(.*?)(?:\\r)?(?:\\n)?'|\(([^()\n]*)\)|\[([^][\n]*)\]|"((?:[^"\n]|"")*)")$"""
)


def _rewritten(
    text: FileText, pattern: re.Pattern[str], change: Callable[[re.Match[str]], str]
) -> FileText:
    pieces = ((pattern.sub(change, piece), last) for piece, last in text.pieces_from(0))
    return FileText(pieces, text.sheet, text.decimal)


def _in_most_lines(text: FileText, pattern: re.Pattern[str]) -> re.Match[str] | None:
    recent = [line for line in text.lines if line][-60:]
    found = [match for line in recent if (match := pattern.match(line))]
    return found[len(found) // 2] if 2 * len(found) > len(recent) else None


def _inside(wrapped: re.Match[str]) -> str:
    inside = wrapped[wrapped.lastindex or 0]
    if wrapped[0].startswith('"'):
        return inside.replace('""', '"')
    return inside.replace("'", '"').replace("\\t", "\t")


def unwrapped(text: FileText) -> FileText:
    """Without brackets or quotes round whole lines, and with a serial monitor's stamp as a cell."""
    wrapped = _in_most_lines(text, _WRAPPERS)
    if wrapped and not (wrapped[0].startswith('"') and kind_of(_inside(wrapped)) is Kind.READING):
        text = _rewritten(text, _WRAPPERS, _inside)
    if (stamped := _in_most_lines(text, _PREFIX)) is None:
        return text
    delimiter = next((mark for mark in "\t;,|" if mark in stamped.string[stamped.end() :]), " ")

    def as_cell(prefix: re.Match[str]) -> str:
        rest = prefix.string[prefix.end() : prefix.end() + 80].split("\n")[0]
        named = delimiter in rest and kind_of(rest.split(delimiter)[0].strip()) is Kind.WORDS
        return ("Time" if named else prefix[1].replace(",", ".")) + delimiter

    return _rewritten(text, _PREFIX, as_cell)
