"""Tells a log's format by its content, and reads it."""

from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path

from fv.core.errors import InputError
from fv.io.cells import Kind, kind_of
from fv.io.data_block import Located, locate
from fv.io.loggers.delimited import read_scans, stated_encoding
from fv.io.loggers.labview import is_labview, read_labview
from fv.io.loggers.log_file import LogFile, Reading
from fv.io.loggers.serial_output import is_labelled, read_labelled, unwrapped
from fv.io.loggers.tdms import is_tdms, read_tdms
from fv.io.table import first_cause, texts_in
from fv.io.text import FileText, read_bytes
from fv.io.unpacking import LONG_SHEET


def _is_log(found: Located) -> bool:
    """Whether a sheet's table is more than a summary before the readings."""
    block, rows = found.block, len(found.block.scans)
    named = block.above is not None and block.above.has_clock
    stamped = Kind.STAMP in block.kinds and Kind.READING in block.kinds
    return rows >= LONG_SHEET - 1 or named or (stamped and rows > 2)


def _is_table_with_remarks(text: FileText) -> bool:
    """Whether labels such as "P=100" stand after columns of bare readings."""
    try:
        found = locate(text.lines)
    except InputError:
        return False
    block, above = found.block, found.block.above
    cells = takewhile(lambda cell: not is_labelled([cell] * 2), block.scans[-1].cells)
    before = [kind_of(cell) for cell in cells].count(Kind.READING)
    labelled = is_labelled([text.lines[line.index] for line in block.scans])
    return found.delimiter != " " and before + bool(above and above.has_clock) > 1 and labelled


def _read_first(texts: Iterable[FileText], reading: Reading) -> LogFile:
    faults, summaries = [], []
    for text in texts:
        if is_labview(text.lines):
            return read_labview(text, reading)
        if is_labelled(text.lines) and not _is_table_with_remarks(text):
            return read_labelled(text, reading)
        text = unwrapped(text)
        try:
            found = locate(text.lines)
        except InputError as fault:
            faults.append(fault)
            continue
        if _is_log(found):
            return read_scans(text, found, reading)
        summaries.append((text, found))
    if not summaries:
        raise first_cause(faults)
    return read_scans(*max(summaries, key=lambda pair: pair[1].block.score), reading)


def open_log(path: Path, reading: Reading) -> LogFile:
    """Return the columns of a log. Its format is told by its content, not by its name."""
    content = read_bytes(path)
    if is_tdms(content):
        return read_tdms(content, reading)
    encoding = reading.encoding or stated_encoding(content[:4096])
    texts = texts_in(content, reading.decimal, encoding, reading.settings["decimal"])
    del content  # A log may be 500 MiB, so do not hold it twice.
    return _read_first(texts, reading)
