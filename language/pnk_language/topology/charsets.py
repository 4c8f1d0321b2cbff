"""The text of a topology file: in the encoding that it declares, else in the likeliest one."""

import codecs
import re
from contextlib import suppress

from pnk_language.text import MAX_FILE_BYTES, TOO_LARGE, UnreadableFile, decode
from pnk_language.topology.attributes import tidy
from pnk_language.topology.errors import Doubts, TopologyError

_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["'](?P<name>[-\w]{1,40})""")
# Comments and strings are matched too, so that a `charset` inside them is stepped over.
_DOT_CHARSET = re.compile(
    rb"""\bcharset"?\s*=\s*"?(?P<name>[-\w]{1,40}) | (?://|\#)[^\r\n]* | /\*.*?(?:\*/|\Z)
    | "(?!charset")(?:[^"\\]+|\\.)*+"? """,
    re.VERBOSE | re.DOTALL,
)
_DOT_START = re.compile(rb"(?i)\b(?:di)?graph\b[^{\[]{0,200}\{")
_NEVER_IN_TEXT = re.compile("[\x80-\x9f]")
_ASCII_PROBE = rb"<a b>+-\u0041"


def text_of(data: bytes, doubts: Doubts) -> str:
    if len(data) > MAX_FILE_BYTES:
        raise TopologyError(TOO_LARGE)
    declared = None if data.startswith(codecs.BOM_UTF8) else _declaration(data)
    text = declared and _as_declared(data, declared["name"].decode())
    if not text or "\0" in text:
        try:
            source = decode("", data)
        except UnreadableFile as error:
            raise TopologyError(error.reason) from None
        text = source.text
        if declared and not text.isascii():
            line = len(data[: declared.end()].splitlines())
            message = "the file is not in {}, as it declares, so it is read as {}"
            doubts.add(line, message, declared["name"].decode(), source.encoding)
    # A file converted twice may have a second byte-order mark, and DOS ends one with Ctrl-Z.
    return tidy(text.lstrip("\ufeff").rstrip("\x1a"))


def _declaration(data: bytes) -> re.Match[bytes] | None:
    if b"charset" in data and not data.lstrip().startswith(b"<") and _DOT_START.search(data):
        return next((match for match in _DOT_CHARSET.finditer(data) if match["name"]), None)
    return _XML_DECLARATION.match(data)


def _as_declared(data: bytes, name: str) -> str | None:
    """None if the bytes cannot be in that encoding."""
    with suppress(LookupError, ValueError, Warning):
        encoding = codecs.lookup(name.lower().replace("big-5", "big5")).name
        # The declaration itself was read as ASCII, which rules out UTF-16 and its like.
        if _ASCII_PROBE.decode(encoding) == _ASCII_PROBE.decode():
            # Files that say Latin-1 often use the letters that Windows-1252 adds to it.
            text = data.decode("cp1252" if encoding == "iso8859-1" else encoding)
            return None if _NEVER_IN_TEXT.search(text) and encoding != "utf-8" else text
    return None
