"""From the bytes of a file to its text."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from fv.core.errors import InputError

LARGEST_FILE = 500 * 2**20
PIECE = 12 * 2**20
SAMPLE_LINES = 1000
_WRAPPED = re.compile(r'(?m)(?:^|(?<=[,;\t]))"[^"\n]{0,200}(?:\n[^"\n]{0,200}){1,3}"(?=[,;\t]|$)')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAYS = {0xDC00 + n: bytes([n]).decode("cp1252", errors="replace") for n in range(128, 256)}
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


@contextmanager
def opened(path: Path, largest: int = LARGEST_FILE) -> Iterator[BinaryIO]:
    """A regular file, which is refused unread if it is too large."""
    try:
        if "\0" in str(path):
            raise FileNotFoundError
        if path.exists() and not path.is_file():
            raise InputError("this is not a file. Give the path of a file.")
        size = path.stat().st_size
        if size > largest:
            raise InputError(
                f"the file has {size / 2**20:.0f} MiB, and the limit is {largest / 2**20:.0f} MiB. "
                "Split it, or keep only the part that you need."
            )
        with path.open("rb") as file:
            yield file
    except FileNotFoundError:
        raise InputError("no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.") from None


def read_bytes(path: Path, largest: int = LARGEST_FILE) -> bytes:
    """The content of a file."""
    with opened(path, largest) as file:
        return file.read()


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4096]
    if start.count(0) > len(start) / 4:  # UTF-16 without its mark
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _not_quite_utf8(content: bytes) -> str:
    """Windows-1252, unless the text is mostly UTF-8: then its stray bytes alone are read so."""
    text = content.decode(errors="surrogateescape")
    stray = len(content) - len(text.encode(errors="ignore"))
    if 2 * stray < len(text) - len(text.encode("ascii", errors="ignore")):
        return text.translate(_STRAYS)
    return content.decode("cp1252", errors="replace")


def _decoder(start: bytes, encoding: str | None) -> Callable[[bytes], str]:
    """It is incremental, so a file or a piece of one may end in the middle of a character."""
    encoding = _marked_encoding(start) or encoding
    try:
        "a".encode(encoding or "utf-8")  # Refuses the codecs that are not for text.
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
    except (LookupError, ValueError):
        raise InputError(f'unknown encoding "{encoding}". An example is "cp1250".') from None

    def decoded(content: bytes) -> str:
        try:
            return decoder.decode(content)
        except ValueError:
            if not encoding:
                return _not_quite_utf8(content)
            raise InputError(f"the file is not valid {encoding}. Save it again as UTF-8.") from None

    return decoded


def _plain(text: str) -> str:
    """Without marks at its ends or no-break spaces, and with every line end made a newline."""
    text = text.lstrip("\ufeff").rstrip("\x00\x1a").replace("\xa0", " ")
    if _CONTROL.search(text, 0, 2**16) or "\x00" in text:
        raise InputError("this is not a text file, or it is damaged. Save it again as UTF-8 text.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def decode(content: bytes, encoding: str | None = None) -> str:
    """Unicode if it can be, or else Windows-1252, with every line end made a newline."""
    return _plain(_decoder(content, encoding)(content))


def text_pieces(file: BinaryIO, encoding: str | None) -> Iterator[tuple[str, bool]]:
    """As `decode`, in pieces of whole lines, each with whether it is the last."""
    size, rest = file.seek(0, 2), ""
    file.seek(0)
    decoded = _decoder(head := file.read(4096), encoding)
    wide = (_marked_encoding(head) or "").startswith("utf-16")
    file.seek(0)
    while size - (start := file.tell()) > 1.5 * PIECE:
        file.seek(start + PIECE)
        length = PIECE + len(file.readline())
        length += wide * (length % 2)  # Ending on a whole line saves three copies of the piece.
        file.seek(start)
        if not (content := file.read(length)):
            break
        text = rest + decoded(content)
        end = text.rfind("\n") + 1
        if end:
            yield _plain(text[:end]), False
        rest = text[end:]
    yield _plain(rest + decoded(file.read())), True


def _first_lines(text: str) -> list[str]:
    """The lines in which a table's header is looked for, each as long as it is in the text.

    A quoted cell that is wrapped over several lines is joined, and empty lines keep the count.
    """
    lines = text[: 2**21].split("\n", SAMPLE_LINES)[:SAMPLE_LINES]
    if '"' not in (start := "\n".join(lines)):
        return lines
    start = _WRAPPED.sub(lambda cell: cell[0].replace("\n", "\0"), start)
    return [
        part
        for line in start.split("\n")
        for part in (*[""] * line.count("\0"), line.replace("\0", ""))
    ]


class FileText:
    """The text of a file or of a sheet. Its first `lines` are at hand, and the rest comes once."""

    def __init__(
        self,
        pieces: str | Iterator[tuple[str, bool]],
        sheet: str | None = None,
        decimal: str | None = None,
    ) -> None:
        self._pieces = iter([(pieces, True)]) if isinstance(pieces, str) else pieces
        self._first = next(self._pieces)
        self.lines = _first_lines(self._first[0])
        self.sheet = sheet  # its name, in a workbook
        self.decimal = decimal  # the decimal mark, where that is certain

    def pieces_from(self, line: int) -> Iterator[tuple[str, bool]]:
        """As `text_pieces`, from one of the first lines on."""
        (text, last), self._first = self._first, ("", True)
        start = sum(len(skipped) + 1 for skipped in self.lines[:line])
        return chain([(text[start:], last)], self._pieces)
