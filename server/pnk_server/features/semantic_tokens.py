"""Colours by meaning. An editor that has no grammar of ours gets the other tokens too."""

from collections.abc import Iterator
from functools import lru_cache

from lsprotocol import types

from pnk_language.diagnostics import Span
from pnk_language.syntax.tokens import tokens
from pnk_server.features.refreshing import refresh_on_change
from pnk_server.server import Server
from pnk_server.workspace.document import Document

LEXICAL = ("keyword", "number", "string", "operator", "comment")
TYPES = (*LEXICAL, "property", "enumMember", "variable", "function", "parameter")
MODIFIERS = ("declaration", "readonly", "defaultLibrary")
DECLARATION, READONLY, DEFAULT_LIBRARY = 1, 2, 4
STYLES = {
    "field": (TYPES.index("property"), 0),
    "family": (TYPES.index("property"), 0),
    "value": (TYPES.index("enumMember"), 0),
    "let": (TYPES.index("variable"), 0),
    "param": (TYPES.index("variable"), READONLY),
    "function": (TYPES.index("function"), 0),
    "builtin": (TYPES.index("function"), DEFAULT_LIBRARY),
    "parameter": (TYPES.index("parameter"), 0),
    "variable": (TYPES.index("parameter"), READONLY),
}
# Beyond this many characters, colouring all of a file at each keystroke would hold up the rest.
LARGEST_WHOLE = 1_000_000
LONGEST_LINE = 2000


def register(server: Server) -> None:
    legend = types.SemanticTokensLegend(list(TYPES), list(MODIFIERS))
    server.on_document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, of_document, legend)
    server.on_document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, of_range, legend)
    capability = "workspace.semantic_tokens.refresh_support"
    refresh_on_change(server, capability, types.WORKSPACE_SEMANTIC_TOKENS_REFRESH, _imported_texts)


def of_document(
    server: Server, document: Document, params: types.SemanticTokensParams
) -> types.SemanticTokens:
    return _encoded(server, document, Span(0, min(len(document.source.text), LARGEST_WHOLE)))


def of_range(
    server: Server, document: Document, params: types.SemanticTokensRangeParams
) -> types.SemanticTokens:
    return _encoded(server, document, document.positions.span(params.range))


def _encoded(server: Server, document: Document, span: Span) -> types.SemanticTokens:
    found = _names(document, span)
    if not server.client.extension("queries"):
        found += _lexical(document, span)
    text, starts = document.source.text, document.source.line_starts
    width = document.positions.width
    data: list[int] = []
    line = previous = 0
    for start, end, type_, modifiers in sorted(found):
        down = 0
        while line + 1 < len(starts) and starts[line + 1] <= start:
            line, down, previous = line + 1, down + 1, starts[line + 1]
        data += down, width(text[previous:start]), width(text[start:end]), type_, modifiers
        previous = start
    return types.SemanticTokens(data)


def _names(document: Document, span: Span) -> list[tuple[int, int, int, int]]:
    found = []
    for name, symbol in document.program.names().items():
        if span.start <= name.end and name.start <= span.end:
            type_, modifiers = STYLES[symbol.kind]
            if symbol.span.start == name.start and symbol.file == document.file:
                modifiers |= DECLARATION
            found.append((name.start, name.end, type_, modifiers))
    return found


def _lexical(document: Document, span: Span) -> Iterator[tuple[int, int, int, int]]:
    """No token crosses a line's end, so unchanged lines need not be read again."""
    source, names = document.source, {name.start for name in document.program.names()}
    for line in range(source.position(span.start).line, source.position(span.end).line + 1):
        start, end = source.line_span(line)
        if end - start <= LONGEST_LINE:
            for first, last, type_ in _of_line(source.text[start:end]):
                if start + first not in names:
                    yield start + first, start + last, type_, 0


@lru_cache(maxsize=8192)
def _of_line(text: str) -> list[tuple[int, int, int]]:
    return [(t.start, t.end, TYPES.index(t.kind)) for t in tokens(text) if t.kind in LEXICAL]


def _imported_texts(server: Server, document: Document) -> list[str]:
    return [s.text for file, s in document.program.sources.items() if file != document.file]
