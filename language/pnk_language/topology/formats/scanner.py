"""What the readers of GML and DOT share: a stream of tokens that knows their lines."""

import re

from pnk_language.text import Source
from pnk_language.topology.errors import TopologyError, quote

_CURLY_QUOTES = "“”„‘’"


class Scanner:
    """Holds the next token. `pattern` skips blanks, then matches one group, the token's `kind`.

    It must match anywhere, and its group `end` is the end of the text.
    """

    def __init__(self, text: str, pattern: re.Pattern[str]) -> None:
        self.whole = text
        self._source = Source("", text)
        self._pattern = pattern
        self.kind = self.text = ""
        self.start = self.stop = 0
        self.advance()

    def advance(self) -> str:
        """Moves on, and returns the text of the token it leaves."""
        left = self.text
        match = self._pattern.match(self.whole, self.stop)
        assert match and match.lastgroup
        self.kind = match.lastgroup
        self.text = match[self.kind]
        self.start, self.stop = match.span(self.kind)
        return left

    def accept(self, text: str) -> bool:
        if self.text != text:
            return False
        self.advance()
        return True

    @property
    def line(self) -> int:
        return self._source.position(self.start).line + 1

    def expected(self, what: str) -> TopologyError:
        if self.text == '"':
            return TopologyError("a string is never closed", self.line)
        if self.text == "/*":
            return TopologyError("a comment is never closed", self.line)
        if self.kind == "end":
            return TopologyError(f"expected {what}, but the file ends", self.line)
        if self.text[0] in _CURLY_QUOTES:
            return TopologyError(f'{self.text[0]} is a curly quote; write "', self.line)
        found = quote(self.text.strip('"'))
        return TopologyError(f"expected {what}, but found {found}", self.line)
