"""The tokens before the cursor. While one types there is rarely a tree to ask."""

from typing import NamedTuple

from pnk_language.names.symbols import Symbol
from pnk_language.syntax.lexer import lex
from pnk_language.text import composed
from pnk_server.workspace.document import Document

# Of a generated statement of megabytes, only the end is read.
MOST_CHARACTERS_BACK = 10_000


class Word(NamedTuple):
    """A token that is no comment. `kind` is the lexer's."""

    kind: str
    text: str
    start: int
    end: int


def words_before(document: Document, offset: int) -> list[Word]:
    """From the start of the statement. A token that the cursor is in is cut there."""
    source, statement = document.source, document.statement_before(offset - 1)
    earliest = max(offset - MOST_CHARACTERS_BACK, 0)
    # No token crosses a line's end, so that is the safest place to start.
    if (column := source.position(earliest).column) < MOST_CHARACTERS_BACK:
        earliest -= column
    return words_in(document, max(statement.start if statement else 0, earliest), offset)


def words_in(document: Document, start: int, end: int) -> list[Word]:
    _, kinds, words, starts, ends = lex(document.source.text, start, end)
    return list(map(Word, kinds[:-1], map(composed, words), starts, ends))


def visible_at(document: Document, offset: int) -> dict[str, Symbol]:
    """The names in scope. The space after an unfinished statement still belongs to it."""
    statement = document.statement_before(offset - 1)
    return document.program.visible(min(offset, statement.end) if statement else offset)
