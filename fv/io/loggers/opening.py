"""Tells a log's format from its content, and calls the reader for that format."""

from collections.abc import Iterable
from itertools import takewhile
from pathlib import Path

from fv.core.errors import InputError
from fv.io.cells import CellKind, kind_of
from fv.io.data_block import DataRegion, locate_scans
from fv.io.loggers.delimited import read_scans, stated_encoding
from fv.io.loggers.labview import is_labview, read_labview
from fv.io.loggers.log_file import LogFile, LogOptions
from fv.io.loggers.serial_output import is_labelled, read_labelled, unwrapped
from fv.io.loggers.tdms import is_tdms, read_tdms
from fv.io.table import most_useful_error, read_texts
from fv.io.text import FileText, read_bytes
from fv.io.unpacking import LONG_SHEET


def _is_log(found: DataRegion) -> bool:
    """Return whether a sheet's table is the log itself, and not a summary before it."""
    block, rows = found.block, len(found.block.scans)
    named = block.above is not None and block.above.has_time_heading
    stamped = CellKind.STAMP in block.kinds and CellKind.READING in block.kinds
    return rows >= LONG_SHEET - 1 or named or (stamped and rows > 2)


def _is_table_with_remarks(text: FileText) -> bool:
    """Return whether labels such as "P=100" are only remarks after columns of readings."""
    try:
        found = locate_scans(text.lines)
    except InputError:
        return False
    block, above = found.block, found.block.above
    cells = takewhile(lambda cell: not is_labelled([cell] * 2), block.scans[-1].cells)
    before = [kind_of(cell) for cell in cells].count(CellKind.READING)
    labelled = is_labelled([text.lines[line.index] for line in block.scans])
    return (
        found.delimiter != " " and before + bool(above and above.has_time_heading) > 1 and labelled
    )


def _read_first(texts: Iterable[FileText], options: LogOptions) -> LogFile:
    """Read the first text that holds a log, or else the one with the largest table."""
    faults, summaries = [], []
    for text in texts:
        if is_labview(text.lines):
            return read_labview(text, options)
        if is_labelled(text.lines) and not _is_table_with_remarks(text):
            return read_labelled(text, options)
        text = unwrapped(text)
        try:
            found = locate_scans(text.lines)
        except InputError as fault:
            faults.append(fault)
            continue
        if _is_log(found):
            return read_scans(text, found, options)
        summaries.append((text, found))
    if not summaries:
        raise most_useful_error(faults)
    return read_scans(*max(summaries, key=lambda pair: pair[1].block.score), options)


def open_log(path: Path, options: LogOptions) -> LogFile:
    """Return the columns of a log. Its format is told by its content, not by its name."""
    content = read_bytes(path)
    if is_tdms(content):
        return read_tdms(content, options)
    encoding = options.encoding or stated_encoding(content[:4096])
    texts = read_texts(content, options.decimal, encoding, options.settings["decimal"])
    del content  # A log may be 500 MiB, so do not hold it twice.
    return _read_first(texts, options)
