"""The notification `probnetkat/queries`, for gutter icons, a status bar and a test tree."""

from typing import Any

from pnk_server.live.result_store import QueryView
from pnk_server.live.titles import title
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from probnetkat.wording.grids import clipped

METHOD = "probnetkat/queries"
LONGEST_MESSAGE = 20_000


def register(server: Server) -> None:
    server.on_refresh.append(announce)
    server.on_close.append(lambda server, uri: _send(server, uri, None, []))


def announce(server: Server, document: Document) -> None:
    if server.client.extension("queries"):
        queries = [describe(document, view) for view in server.results(document).views()]
        _send(server, document.uri, document.version, queries)


def describe(document: Document, view: QueryView) -> dict[str, Any]:
    message = view.found.message if view.found else ""
    return {
        "id": view.id,
        "kind": view.query.kind,
        "name": view.query.title,
        "range": document.positions.range(view.query.span),
        "state": view.state,
        "title": title(document, view),
        "message": clipped(message, LONGEST_MESSAGE),
        "seconds": view.found.seconds if view.found else None,
    }


def _send(server: Server, uri: str, version: int | None, queries: list[dict[str, Any]]) -> None:
    if server.client.extension("queries"):
        server.protocol.notify(METHOD, {"uri": uri, "version": version, "queries": queries})
