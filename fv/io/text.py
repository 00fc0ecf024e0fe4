"""Reads the bytes of a user's file, and turns them into text."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from fv.core.errors import InputError

LARGEST_FILE = 500 * 2**20
PIECE = 12 * 2**20
SAMPLE_LINES = 1000
_WRAPPED = re.compile(r'(?m)(?:^|(?<=[,;\t]))"[^"\n]{0,200}(?:\n[^"\n]{0,200}){1,3}"(?=[,;\t]|$)')
# Latin-1 stands for any other code page that uses one of the five bytes that Windows-1252 lacks.
# A file that is no Western text at all may be Japanese or Chinese.
_CODE_PAGES = ("cp1252", "iso8859-1", "cp932", "gbk")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def read_bytes(path: Path, largest: int = LARGEST_FILE) -> bytes:
    """Return the content of a regular file. Refuse it unread if it exceeds `largest` bytes."""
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
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError("no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path.") from None


def _codec_name(encoding: str) -> str:
    """Return the one name that Python has for an encoding and its aliases."""
    try:
        "a".encode(encoding)  # This refuses the codecs that are not for text.
    except (LookupError, ValueError):
        raise InputError(f'unknown encoding "{encoding}". An example is "cp1250".') from None
    return codecs.lookup(encoding).name


def _clean(text: str) -> str:
    """Remove end marks and no-break spaces, make all line ends newlines, and refuse binary data."""
    # UTF-8 with a stray byte is read as Windows-1252, in which its byte-order mark is "ï»¿".
    text = text.lstrip("\ufeff").removeprefix("ï»¿").rstrip("\x00\x1a").replace("\xa0", " ")
    if _CONTROL.search(text, 0, 2**16) or "\x00" in text:
        raise InputError("this is not a text file, or it is damaged. Save it again as UTF-8 text.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _without_torn_end(content: bytes) -> bytes:
    """Remove what a loss of power leaves at the end of a log: zeros, or half a UTF-16 character."""
    if content.endswith(bytes(4)):
        end = len(content.rstrip(b"\0"))
        return content[: end + -end % 4]
    return content[:-1] if len(content) % 2 and 0 in content[-3:] else content


def decode(content: bytes, encoding: str | None = None) -> str:
    """Return the text in a user's file, with every line end made a newline.

    The file may be Unicode, or else in the code page `encoding`, which is Windows-1252 by default.
    """
    from charset_normalizer import from_bytes

    preferred = ["utf-8", *([_codec_name(encoding)] if encoding else _CODE_PAGES)]
    matches = from_bytes(
        _without_torn_end(content),
        cp_isolation=[*preferred, "utf-16", "utf-16-le", "utf-16-be", "utf-32"],
        threshold=1.0,
        preemptive_behaviour=False,  # The key `encoding` in a case is about its tables, not itself.
    )
    if not matches:
        raise InputError(
            "this is not a text file, or it is damaged or in another encoding. Save it again as "
            "UTF-8 text, or set its encoding."
        )
    # The library ranks its matches by language, which can put Windows-1252 above valid UTF-8.
    ranked = [m for name in preferred for m in matches if _codec_name(m.encoding) == name]
    return _clean(str(ranked[0] if ranked else matches.best()))


def _pieces(text: str, start: int) -> Iterator[tuple[str, bool]]:
    """Yield the text from `start` in pieces of whole lines, each with whether it is the last."""
    while len(text) - start > 1.5 * PIECE and (end := text.find("\n", start + PIECE, -1) + 1):
        yield text[start:end], False
        start = end
    yield text[start:], True


def _first_lines(text: str) -> list[str]:
    """Return the lines in which a header is looked for, with the lengths they have in the text.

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
    """The text of a file or of a sheet, with its first `lines` split off for finding the header."""

    def __init__(self, content: str, sheet: str | None = None, decimal: str | None = None) -> None:
        self.content = content
        self.lines = _first_lines(content)
        self.sheet = sheet  # The name of the sheet, in a workbook.
        self.decimal = decimal  # The decimal mark, where it is certain.

    def pieces_from(self, line: int) -> Iterator[tuple[str, bool]]:
        """Yield the text from one of the first lines on, in pieces that limit pandas' memory.

        Each piece is made of whole lines, and comes with whether it is the last.
        """
        return _pieces(self.content, sum(len(skipped) + 1 for skipped in self.lines[:line]))
