"""From bytes to text, and from offsets to lines. Every file we read comes through here."""

import codecs
import os
import re
import stat
import unicodedata
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Final, NamedTuple

from pnk_language.diagnostics import Span

MAX_FILE_BYTES: Final = 32 * 1024 * 1024
TOO_LARGE: Final = "it is larger than the limit of 32 MB"
LINE_END: Final = re.compile(r"\r\n?|\n")

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS: Final = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE: Final = 4096
_MANY_ACCENTS: Final = re.compile(r"([^\w\x00-\x7f]{100})")
_CONTROL: Final = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


class UnreadableFile(Exception):
    """`reason` completes the sentence "cannot read FILE: …"."""

    def __init__(self, file: str, reason: str) -> None:
        super().__init__(file, reason)
        self.file, self.reason = file, reason

    def __str__(self) -> str:
        return f"cannot read {self.file}: {self.reason}"


class Position(NamedTuple):
    """Both count from 0. A column counts code points."""

    line: int
    column: int


@dataclass(frozen=True)
class Source:
    """A file's text with its line ends as saved. Only LF, CRLF and CR end a line."""

    file: str
    text: str
    encoding: str = "utf-8"
    byte_order_mark: bytes = b""

    @cached_property
    def line_starts(self) -> list[int]:
        if "\r" in self.text:
            return [0, *(match.end() for match in LINE_END.finditer(self.text))]
        # Several times as fast, and it is needed at each keystroke.
        return [*accumulate([len(line) + 1 for line in self.text.split("\n")[:-1]], initial=0)]

    @property
    def line_end(self) -> str:
        """How the first line ends."""
        match = LINE_END.search(self.text)
        return match[0] if match else "\n"

    def position(self, offset: int) -> Position:
        line = bisect_right(self.line_starts, offset) - 1
        return Position(line, offset - self.line_starts[line])

    def offset(self, line: int, column: int) -> int:
        """A position past the end of its line, or of the text, means that end."""
        start, end = self.line_span(line)
        return min(start + column, end)

    def line_span(self, line: int) -> Span:
        """The line without its line end."""
        if line >= len(self.line_starts):
            return Span(len(self.text), len(self.text))
        start = self.line_starts[line]
        if line + 1 == len(self.line_starts):
            return Span(start, len(self.text))
        end = self.line_starts[line + 1]
        return Span(start, end - (2 if self.text.endswith("\r\n", start, end) else 1))

    def line_text(self, line: int) -> str:
        return self.excerpt(self.line_span(line))

    def excerpt(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def encode(self, text: str) -> bytes:
        """`text` in the encoding that this file was saved in."""
        return self.byte_order_mark + text.encode(self.encoding)


def composed(text: str) -> str:
    """`text` in Unicode's composed form, NFC.

    That takes time quadratic in a run of accents, so a run longer than any language has is cut up.
    """
    if text.isascii():
        return text
    return "".join([unicodedata.normalize("NFC", part) for part in _MANY_ACCENTS.split(text)])


def read_source(path: str | os.PathLike[str]) -> Source:
    """Raises `UnreadableFile`, and never waits on a pipe or a device."""
    file = os.fspath(path)
    return decode(file, read_bytes(file))


def read_bytes(file: str) -> bytes:
    try:
        _require_plain_file(file, os.stat(file))  # noqa: PTH116 - Path("") would mean "."
        with open(file, "rb", opener=_open_without_waiting) as stream:
            data = stream.read(MAX_FILE_BYTES + 1) or b""
    except FileNotFoundError:
        raise UnreadableFile(file, "there is no such file") from None
    except OSError as error:
        raise UnreadableFile(file, (error.strerror or str(error)).lower()) from None
    except ValueError:
        raise UnreadableFile(file, "that is not a valid file name") from None
    if len(data) > MAX_FILE_BYTES:
        raise UnreadableFile(file, TOO_LARGE)
    return data


def decode(file: str, data: bytes) -> Source:
    """Reads UTF-8, UTF-16 or, failing those, Windows-1252. Raises `UnreadableFile`."""
    mark, encodings = _likely_encodings(data)
    for encoding in encodings:
        try:
            body = data[len(mark) :]
            text = _mostly_utf8(body, bool(mark)) if encoding == "utf-8" else body.decode(encoding)
        except UnicodeDecodeError:
            continue
        if _looks_binary(text):
            raise UnreadableFile(file, "it is a binary file, not text")
        return Source(file, text, encoding, mark)
    if not mark:
        raise UnreadableFile(file, "it is a binary file, not text")
    raise UnreadableFile(file, f"it is marked as {encodings[0].upper()} but is not valid as such")


def _mostly_utf8(data: bytes, is_marked: bool) -> str:
    """A few Windows-1252 bytes, pasted into a UTF-8 file, must not garble all its other accents."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        valid = data.decode(errors="ignore")
        stray_bytes = len(data) - len(valid.encode())
        accents = len(valid) - len(valid.encode("ascii", "ignore"))
        if stray_bytes >= accents and not is_marked:
            raise
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return data.decode(errors="surrogateescape").translate(strays)


def _require_plain_file(file: str, status: os.stat_result) -> None:
    if stat.S_ISDIR(status.st_mode):
        raise UnreadableFile(file, "it is a folder, not a file")
    if not stat.S_ISREG(status.st_mode):
        raise UnreadableFile(file, "it is a device or a pipe that may never end, not a file")
    if status.st_size > MAX_FILE_BYTES:
        raise UnreadableFile(file, TOO_LARGE)


def _open_without_waiting(file: str, flags: int) -> int:
    return os.open(file, flags | getattr(os, "O_NONBLOCK", 0))


def _likely_encodings(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, (encoding,)
    # In UTF-16 without a mark, the high byte of each ASCII character is zero.
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) * 8 > min(len(data), _SAMPLE):
        return b"", ("utf-16-le" if odd > even else "utf-16-be",)
    # Latin-1 takes the five bytes that Windows-1252 leaves undefined.
    return b"", ("utf-8", "cp1252", "latin-1")


def _looks_binary(text: str) -> bool:
    """A stray control character is left for the reader to point at."""
    sample = text[:_SAMPLE]
    return "\0" in text or len(_CONTROL.findall(sample)) > 2 + len(sample) // 50
