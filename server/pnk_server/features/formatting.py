"""Formatting, by the formatter of `pnk fmt`. A file with a syntax error is left alone."""

from lsprotocol import types

from pnk_language.diagnostics import Edit, Span
from pnk_language.formatting import Unformattable, format_source
from pnk_language.text import Source
from pnk_server.server import Server
from pnk_server.workspace.document import Document


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_FORMATTING, format_document)


def format_document(
    server: Server, document: Document, params: types.DocumentFormattingParams
) -> list[types.TextEdit] | None:
    try:
        text = format_source(document.source)
    except Unformattable:
        return None
    if text == document.source.text:
        return []
    return [document.positions.edit(_difference(document.source, text))]


def _difference(source: Source, text: str) -> Edit:
    """Leaves the equal lines at both ends alone, so that marks and the cursor there stay."""
    old, new = _lines(source), _lines(Source(source.file, text))
    above = _equal_lines(old, new)
    below = _equal_lines(old[above:][::-1], new[above:][::-1])
    start, tail = sum(map(len, old[:above])), sum(map(len, old[len(old) - below :]))
    return Edit(Span(start, len(source.text) - tail), text[start : len(text) - tail])


def _equal_lines(old: list[str], new: list[str]) -> int:
    shorter = min(len(old), len(new))
    return next((index for index in range(shorter) if old[index] != new[index]), shorter)


def _lines(source: Source) -> list[str]:
    starts = source.line_starts
    return [source.text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
