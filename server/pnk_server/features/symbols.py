"""The outline of a document, and the search for a name in the workspace."""

import asyncio
from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types

from pnk_language.diagnostics import Span
from pnk_language.loading.program import LoadedProgram
from pnk_server.analysis.name_filter import is_match
from pnk_server.analysis.subjects import declaration
from pnk_server.server import Server
from pnk_server.workspace.document import Document

Kind = types.SymbolKind
KINDS = {
    "field": Kind.Field,
    "family": Kind.Array,
    "value": Kind.Constant,
    "let": Kind.Variable,
    "param": Kind.Constant,
    "function": Kind.Function,
}
MOST_FOUND = 500


class OutlineEntry(NamedTuple):
    name: str
    detail: str
    kind: Kind
    whole: Span
    head: Span


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, outline)
    server.feature(types.WORKSPACE_SYMBOL)(search)


def outline(
    server: Server, document: Document, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    entries = sorted([*_declared(document.program), *_queries(document)], key=lambda e: e.head)
    if not server.client.get("text_document.document_symbol.hierarchical_document_symbol_support"):
        return _flat(server, document.program, entries)
    to_range = document.positions.range
    return [
        types.DocumentSymbol(e.name, e.kind, to_range(e.whole), to_range(e.head), e.detail)
        for e in entries
    ]


async def search(
    server: Server, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    found: list[types.SymbolInformation] = []
    for file in await server.project.all_sources():
        program = server.project.load(file)
        matches = [entry for entry in _declared(program) if is_match(params.query, entry.name)]
        found += _flat(server, program, matches[:MOST_FOUND])
        await asyncio.sleep(0)
    exact_first = sorted(found, key=lambda symbol: symbol.name != params.query)
    return exact_first[:MOST_FOUND]


def _declared(program: LoadedProgram) -> Iterator[OutlineEntry]:
    for symbol in program.symbols:
        if symbol.file == program.file and symbol.statement:
            detail, whole = declaration(program, symbol), symbol.statement.span
            yield OutlineEntry(symbol.name, detail, KINDS[symbol.kind], whole, symbol.span)


def _queries(document: Document) -> Iterator[OutlineEntry]:
    for query in document.queries:
        keyword = Span(query.span.start, query.span.start + len(query.kind))
        # The protocol forbids a blank name.
        yield OutlineEntry(
            query.title.strip() or query.kind, query.kind, Kind.Boolean, query.span, keyword
        )


def _flat(
    server: Server, program: LoadedProgram, entries: list[OutlineEntry]
) -> list[types.SymbolInformation]:
    locations = server.project.locations(program.source, [entry.head for entry in entries])
    return [
        types.SymbolInformation(location, entry.name, entry.kind)
        for entry, location in zip(entries, locations, strict=True)
    ]
