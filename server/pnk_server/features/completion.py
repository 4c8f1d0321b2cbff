"""Completion: the candidates that match what has been typed, the likeliest first."""

import asyncio
from functools import partial

from lsprotocol import types

from pnk_language.diagnostics import Edit, Span
from pnk_language.values.printing import string_literal
from pnk_server.analysis import strings
from pnk_server.analysis.candidates import UNFIT, Candidate, Kind, Offer, names_at
from pnk_server.analysis.cursor import words_before
from pnk_server.analysis.name_filter import is_match
from pnk_server.analysis.subjects import declaration, documentation
from pnk_server.live.network_words import NetworkWords
from pnk_server.markup import inert
from pnk_server.server import Server
from pnk_server.workspace.document import Document

FORMATS = "text_document.completion.completion_item.documentation_format"
# Sending items is most of the cost, and once a word is begun the best few are enough.
MOST_ITEMS, MOST_MATCHES = 150, 30


def register(server: Server) -> None:
    options = types.CompletionOptions(trigger_characters=['"', "/"])
    networks = NetworkWords(server.hover_scheduler, server.project)
    server.on_document(types.TEXT_DOCUMENT_COMPLETION, partial(complete, networks), options)


async def complete(
    networks: NetworkWords, server: Server, document: Document, params: types.CompletionParams
) -> types.CompletionList:
    offset = document.positions.offset(params.position)
    words = words_before(document, offset)
    if not strings.is_in_string(words, offset):
        # A `/` is also a division, and a `"` may close a string.
        if params.context and params.context.trigger_character:
            return types.CompletionList(False, [])
        offer = names_at(document, words, offset)
    elif lookup := strings.lookup_at(document, words):
        found = await networks.of(document, offset - 1, lookup)
        if found is None:
            return types.CompletionList(True, [])
        offer = strings.words_offered(document, words[-1], lookup.finder, found)
    else:
        offer = await asyncio.to_thread(strings.paths_at, document, words)
    return _listed(server, document, offer)


def _listed(server: Server, document: Document, offer: Offer) -> types.CompletionList:
    """Only the best few that match. The editor is told to ask again as the user types."""
    typed, folded = offer.typed, offer.typed.casefold()
    matches = [candidate for candidate in offer.candidates if is_match(typed, candidate.label)]
    # What does not fit the argument is offered only once nothing else matches.
    chosen = [candidate for candidate in matches if candidate.rank != UNFIT] or matches
    chosen.sort(
        key=lambda c: (
            not c.label.startswith(typed),
            folded not in c.label.casefold(),
            c.rank,
            c.label,
        )
    )
    items = [
        _item(server, document, offer.replaced, candidate, index)
        for index, candidate in enumerate(chosen[: MOST_MATCHES if typed else MOST_ITEMS])
    ]
    return types.CompletionList(len(items) < len(matches), items)


def _item(
    server: Server, document: Document, replaced: Span, candidate: Candidate, index: int
) -> types.CompletionItem:
    symbol = candidate.symbol
    blocks = documentation(symbol) if symbol else []
    knows_all_kinds = server.client.get("text_document.completion.completion_item_kind.value_set")
    return types.CompletionItem(
        inert(candidate.label),
        kind=candidate.kind if knows_all_kinds or candidate.kind <= Kind.Reference else Kind.Value,
        detail=declaration(document.program, symbol) if symbol else candidate.detail,
        documentation=server.client.markup(FORMATS, blocks) if blocks else None,
        sort_text=f"{index:03}",
        # An editor matches this against all that is replaced, which includes the opening quote.
        filter_text=string_literal(candidate.label) if candidate.text else None,
        text_edit=document.positions.edit(Edit(replaced, candidate.text or candidate.label)),
    )
