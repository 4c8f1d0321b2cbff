"""Follows the editor's buffers and the disk."""

from lsprotocol import types

from pnk_language.text import Source
from pnk_server.server import Server
from pnk_server.workspace.positions import Positions


def register(server: Server) -> None:
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(changed)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(saved)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(closed)
    server.on_tick.append(Server.look_at_disk)


def opened(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    server.saved(server.project.open(params.text_document))


def changed(server: Server, params: types.DidChangeTextDocumentParams) -> None:
    buffer = server.project.buffers.get(params.text_document.uri)
    if buffer is None:
        return
    text = buffer.text
    for change in params.content_changes:
        # We ask for whole texts, but taking a part for the whole would give wrong verdicts.
        if isinstance(change, types.TextDocumentContentChangePartial):
            start, end = Positions(Source("", text), server.project.encoding).span(change.range)
            text = text[:start] + change.text + text[end:]
        else:
            text = change.text
    server.edited(server.project.change(buffer.uri, params.text_document.version, text))


def saved(server: Server, params: types.DidSaveTextDocumentParams) -> None:
    if params.text_document.uri in server.project.buffers:
        server.saved(server.project.readers_of(params.text_document.uri))


def closed(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    if uri in server.project.buffers:
        server.closed(uri)
        server.saved(server.project.close(uri))
