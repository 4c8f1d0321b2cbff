"""Between offsets into a text and LSP positions, in the encoding that the client chose."""

from dataclasses import dataclass

from lsprotocol import types

from pnk_language.diagnostics import Edit, Span
from pnk_language.text import Source

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Positions:
    source: Source
    encoding: str

    def width(self, text: str) -> int:
        """The length of `text` in the client's code units."""
        if text.isascii():
            return len(text)
        codec, unit = _CODECS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // unit

    def position(self, offset: int) -> types.Position:
        line, column = self.source.position(offset)
        if not self.source.text.isascii():
            column = self.width(self.source.text[offset - column : offset])
        return types.Position(line, column)

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def edit(self, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(edit.span), edit.text)

    def offset(self, position: types.Position) -> int:
        """A position past its line's end means that end, and one inside a character its start."""
        line = self.source.line_span(position.line)
        text = self.source.excerpt(line)[: position.character]
        while (excess := self.width(text) - position.character) > 0:
            text = text[: -max(1, excess // 4)]
        return line.start + len(text)

    def span(self, range_: types.Range) -> Span:
        return Span(*sorted((self.offset(range_.start), self.offset(range_.end))))
