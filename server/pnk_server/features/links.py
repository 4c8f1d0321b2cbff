"""Links on imports and topology files."""

from lsprotocol import types

from pnk_server.server import Server
from pnk_server.workspace.document import Document


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_DOCUMENT_LINK, links)


def links(
    server: Server, document: Document, params: types.DocumentLinkParams
) -> list[types.DocumentLink]:
    return [
        types.DocumentLink(document.positions.range(span), server.project.uri_of(file))
        for span, file in document.program.links
        if server.project.exists(file)
    ]
