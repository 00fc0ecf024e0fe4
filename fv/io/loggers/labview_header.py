"""The headers of LabVIEW's measurement files.

After NI's Specification for the LabVIEW Measurement File (.lvm): the file's header is followed by
segments. Each may have a header of its own, whose rows hold a tag and then a cell for each column.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fv.core.errors import InputError
from fv.io.layout import split_line
from fv.io.numbers import to_number

TIMES = "X_Value"
_WORDY = re.compile(
    r'(?m)^"?(?:\*\*\*Start_Special\*\*\*(?s:.*?)(?:\*\*\*End_Special\*\*\*|\Z).*|[A-Za-z*].*)'
)
_OPENING = re.compile(r"Channels|Notes|Test_\w+|UUT_.*|LabVIEW Measurement")
_ESCAPE = re.compile(r"\\([0-7][0-9A-F])")


@dataclass(frozen=True)
class Segment:
    """A row of names, its line number, and the tags that hold from there on."""

    line: int
    names: tuple[str, ...]
    tags: dict[str, list[str]]

    def cell(self, tag: str, column: int) -> str:
        """Where each channel has a column of times, its tags stand over that one."""
        own_times = column > 1 and self.names[column - 1] == TIMES
        cells = self.tags.get(tag, [])[column - own_times : column + 1]
        return next(filter(None, cells[::-1]), "")

    def number(self, tag: str, column: int) -> float:
        """NaN if the tag is missing."""
        return to_number(self.cell(tag, column), None)

    @property
    def channels(self) -> list[int]:
        """The columns of readings."""
        names = self.names[: -1 if self.names[-1] == "Comment" else None]
        return [column for column, name in enumerate(names) if name != TIMES]

    @cached_property
    def is_even(self) -> bool:
        """Whether all its channels were sampled together."""
        rows = (self.tags.get(tag, [])[1:] for tag in ("Samples", "Delta_X", "X0"))
        return all(len({*cells} - {""}) <= 1 for cells in rows)

    @cached_property
    def leader(self) -> int:
        """The first channel with the most samples. A single column of times is its own."""
        if self.is_even:
            return 1
        return max(self.channels or [1], key=lambda column: max(0, self.number("Samples", column)))


@dataclass
class Outline:
    """A file with its headers taken out of its `body`, whose rows keep their line numbers."""

    separator: str
    segments: list[Segment] = field(default_factory=list)
    strays: list[int] = field(default_factory=list)  # lines of words among the readings
    body: str = ""


def is_labview(lines: Sequence[str]) -> bool:
    """Whether a file starts as this format does."""
    return any(line.lstrip('"').startswith("LabVIEW Measurement") for line in lines[:3])


def _separator(content: str) -> str:
    found = re.search(r'(?m)^"?(?:Separator|Writer_Version|X_Value)"?([^\w\n"])', content[:200_000])
    if found and found[1] not in "\t,;|":
        raise InputError("its Separator is neither a tab nor a comma. Save it again with one.")
    if found and found[1] == "," and re.search(r"(?m)^Delta_X,\d+,\d{6}(?!\.)", content[:200_000]):
        raise InputError("its commas mark both cells and decimals. Save it again with tabs.")
    return found[1] if found else "\t"


def outline_of(content: str) -> Outline:
    """Special blocks are skipped. A row of names with no header keeps the tags of the last."""
    outline = Outline(separator := _separator(content))
    content = content if separator == "," else content.replace('"', "")
    tags: dict[str, list[str]] | None = {}  # None among the readings
    line, counted = 1, 0

    def take(found: re.Match[str]) -> str:
        nonlocal tags, line, counted
        text = found[0]
        if "Start_Special" in text[:20]:
            return "\n" * text.count("\n")
        line, counted = line + content.count("\n", counted, found.start()), found.start()
        cells = split_line(text, separator) if '"' in text else text.split(separator)
        if "\\" in text:
            cells = [_ESCAPE.sub(lambda code: chr(int(code[1], 16)), cell) for cell in cells]
        tag = cells[0] if cells else ""
        if tag == TIMES:
            last = outline.segments[-1].tags if outline.segments else {}
            names = tuple(map(str.strip, cells[: max(n for n, c in enumerate(cells) if c) + 1]))
            outline.segments.append(Segment(line, names, tags or last | {"Date": [], "Time": []}))
            tags, stated = None, outline.segments[-1].number("Channels", 1)
            if stated > (count := len(outline.segments[-1].channels)):
                raise InputError(f"row {line} names {count} of {stated:g} channels. Repair it.")
        elif tags is not None or _OPENING.fullmatch(tag):
            tags = {} if tags is None or tag == "Channels" else tags
            tags[tag] = cells
        elif tag.casefold() in ("nan", "inf"):
            return text
        else:
            outline.strays.append(line)
        return ""

    outline.body = _WORDY.sub(take, content)
    if not outline.segments:
        raise InputError(f'it has no row of names that starts with "{TIMES}". Repair its header.')
    return outline
