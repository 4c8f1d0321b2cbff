"""Go to definition, references and highlights."""

from lsprotocol import types

from pnk_server.analysis.occurrences import occurrences, programs_around
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from pnk_server.workspace.project import identity

Highlight = types.DocumentHighlightKind
TOP = types.Range(types.Position(0, 0), types.Position(0, 0))


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_DEFINITION, definition)
    server.on_document(types.TEXT_DOCUMENT_REFERENCES, references)
    server.on_document(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, highlights)


def definition(
    server: Server, document: Document, params: types.DefinitionParams
) -> types.Location | None:
    """Also follows an import or a topology's path, for editors that have no links."""
    if found := document.name_at(params.position):
        _, symbol = found
        if symbol.kind == "builtin":
            return None
        return server.project.location(document.program, symbol.file, symbol.span)
    offset = document.positions.offset(params.position)
    for span, file in document.program.links:
        if span.start <= offset <= span.end and server.project.exists(file):
            return types.Location(server.project.uri_of(file), TOP)
    return None


async def references(
    server: Server, document: Document, params: types.ReferenceParams
) -> list[types.Location] | None:
    if not (found := document.name_at(params.position)):
        return None
    _, symbol = found
    files = await server.project.all_sources()
    server.require_current(document)
    programs = programs_around(server.project, files, document.program, symbol)
    locations = []
    for source, spans in occurrences(programs, symbol).items():
        is_home = identity(source.file) == identity(symbol.file)
        if is_home and not params.context.include_declaration:
            spans.remove(symbol.span)
        locations += server.project.locations(source, spans)
    return locations


def highlights(
    server: Server, document: Document, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight] | None:
    if not (found := document.name_at(params.position)):
        return None
    _, symbol = found
    return [
        types.DocumentHighlight(
            document.positions.range(name.span),
            Highlight.Write if (file, name.span) == (symbol.file, symbol.span) else Highlight.Read,
        )
        for file, name in document.program.references(symbol)
        if file == document.file
    ]
