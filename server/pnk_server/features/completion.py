"""Completion: the candidates that match what has been typed, the likeliest first."""

from lsprotocol import types

from pnk_language.diagnostics import Edit, Span
from pnk_server.analysis.candidates import Candidate, Kind, candidates_at
from pnk_server.analysis.name_filter import is_match
from pnk_server.analysis.subjects import declaration, documentation
from pnk_server.server import Server
from pnk_server.workspace.document import Document

FORMATS = "text_document.completion.completion_item.documentation_format"
# Sending items is most of the cost, and once a word is begun the best few are enough.
MOST_ITEMS, MOST_MATCHES = 150, 50


def register(server: Server) -> None:
    options = types.CompletionOptions(trigger_characters=['"', "/"])
    server.on_document(types.TEXT_DOCUMENT_COMPLETION, complete, options)


def complete(
    server: Server, document: Document, params: types.CompletionParams
) -> types.CompletionList:
    """Only the best few that match. The editor is told to ask again as the user types."""
    offset = document.positions.offset(params.position)
    start, candidates = candidates_at(document, offset)
    if params.context and params.context.trigger_character:
        # A `/` is also a division, and a `"` may open a label.
        candidates = [c for c in candidates if c.kind in (Kind.File, Kind.Folder)]
    typed = document.source.text[start:offset]
    matches = [candidate for candidate in candidates if is_match(typed, candidate.label)]
    matches.sort(key=lambda c: (not c.label.startswith(typed), c.rank, c.label))
    most = MOST_MATCHES if typed else MOST_ITEMS
    items = [
        _item(server, document, Span(start, offset), candidate, index)
        for index, candidate in enumerate(matches[:most])
    ]
    return types.CompletionList(len(matches) > most, items)


def _item(
    server: Server, document: Document, typed: Span, candidate: Candidate, index: int
) -> types.CompletionItem:
    symbol = candidate.symbol
    blocks = documentation(symbol) if symbol else []
    knows_all_kinds = server.client.get("text_document.completion.completion_item_kind.value_set")
    return types.CompletionItem(
        candidate.label,
        kind=candidate.kind if knows_all_kinds or candidate.kind <= Kind.Reference else Kind.Value,
        detail=declaration(document.program, symbol) if symbol else None,
        documentation=server.client.markup(FORMATS, blocks) if blocks else None,
        sort_text=f"{index:03}",
        text_edit=document.positions.edit(Edit(typed, candidate.label)),
    )
