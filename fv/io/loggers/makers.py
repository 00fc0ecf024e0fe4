"""What the makers of loggers specify for their tables, beyond what the general reader finds.

Campbell Scientific: the LoggerNet manual, appendix B. Yokogawa: the manuals of the MV1000
(IM MV1000-01E, appendix 3) and of the GX and GP (IM 04L51B01-01EN, appendix 3). For the others
no specification was found.
"""

import codecs
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from fv.core.errors import InputError
from fv.io.loggers.header import Header
from fv.io.loggers.headings import Heading
from fv.io.loggers.locating import Located, LogLine
from fv.io.loggers.unit_names import is_unit


def _campbell(header: Header, found: Located) -> Header:
    """Four rows: the station, the names, the units, and how each value was processed."""
    lines = {line.index: line for line in (*found.above, *found.block.lines)}
    if 1 not in lines or found.first.index < 4:
        raise InputError("rows 2 to 4 of this TOA5 file are not its names and units. Repair them.")
    units, processing = (lines.get(index, LogLine(index, [])) for index in (2, 3))
    headings = [
        Heading(name, units.cell(index), details=(processing.cell(index),))
        for index, name in enumerate(lines[1].cells)
    ]
    return Header(headings, lines[1], [lines[n] for n in range(4) if n in lines], 4)


def _graphtec(header: Header, found: Located) -> Header:
    """The table of the amplifiers names each channel, and some models give its unit there alone."""
    settings: dict[str, LogLine] = {}
    for line in found.above[::-1]:
        if re.fullmatch(r"CH\d+", line.cells[0]):
            settings.setdefault(line.cells[0], line)

    def completed(heading: Heading) -> Heading:
        if (line := settings.get(heading.text)) is None:
            return heading
        label = "" if line.cell(1).replace(" ", "") == heading.text else line.cell(1)
        units = [cell.strip("[]") for cell in line.cells[6:] if is_unit(cell.strip("[]"))]
        return replace(heading, unit=heading.unit or "".join(units[-1:]), label=label)

    return replace(header, headings=list(map(completed, header.headings)))


@dataclass(frozen=True)
class Maker:
    """A layout that is known by its `sign` among the first lines."""

    name: str
    sign: str
    amend: Callable[[Header, Located], Header] | None = None
    ignored: str = r"(?!)"  # the headings of columns that hold no readings
    ending: str | None = None  # the line that follows the scans


_MAKERS = (
    Maker("Campbell TOA5", r'\A"?TOA5\b', _campbell),
    Maker("Yokogawa", r'^"?YREC\b', ignored="Message$", ending=r'"?M[ae]ssage Data'),
    Maker("Graphtec", r"^\W?Vendor\W+GRAPHTEC", _graphtec, ignored="Alarm|Logic"),
    Maker("HOBO", r'LGR S/N|\A"?Plot Title:|^\W*#\W+Date[ -]Time\b'),
    Maker("Tinytag", r'^"?S/N\W(?s:.*)^"?Property\W'),
    Maker("PicoLog", r'\A\W*[^\n]{0,80} (?:Ave\.|Last|Min\.|Max\.) \(\S+\)"'),
    Maker("BenchVue", r'^"?Scan Sweep Time'),
    Maker("BenchLink", r'^"?Scan\W+Time\W+\d+ ?[<(]'),
)


def maker_of(lines: Sequence[str]) -> Maker | None:
    """Of a file that starts with these lines."""
    text = "\n".join(line[:200] for line in lines[:400]).lstrip()
    return next((maker for maker in _MAKERS if re.search(maker.sign, text, re.M)), None)


def stated_encoding(start: bytes) -> str | None:
    """Yokogawa's recorders name their code page. A copy may have been saved again in another."""
    stated = re.match(rb"(?s)YREC.*?Language Code\W+(shift.jis|gb2312)", start, re.I)
    if stated is None:
        return None
    for encoding in ("utf-8", "cp932" if stated[1].lower().startswith(b"s") else "gbk"):
        with suppress(ValueError):
            text = codecs.getincrementaldecoder(encoding)().decode(start)
            if encoding != "utf-8" and not re.search(r"ｰ[CF]", text):  # the ° of Windows-1252
                return encoding
            return None
    return None
