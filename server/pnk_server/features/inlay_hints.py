"""The value of each `show` at its end; in editors without live lenses, every query's result."""

from lsprotocol import types

from pnk_server.features.refreshing import refresh_on_change
from pnk_server.live.result_store import QueryView
from pnk_server.live.titles import title
from pnk_server.server import Server
from pnk_server.workspace.document import Document

LIVE_HINTS = "workspace.inlay_hint.refresh_support"
PATIENCE_SECONDS = 2


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_INLAY_HINT, hints)
    refresh_on_change(server, LIVE_HINTS, types.WORKSPACE_INLAY_HINT_REFRESH, _labels)


async def hints(
    server: Server, document: Document, params: types.InlayHintParams
) -> list[types.InlayHint]:
    if not server.client.get(LIVE_HINTS):
        # This editor will not ask again before the next edit.
        await server.results(document).settle(PATIENCE_SECONDS)
        server.require_current(document)
    start, end = document.positions.span(params.range)
    return [
        types.InlayHint(
            document.positions.position(view.query.span.end),
            title(document, view),
            padding_left=True,
        )
        for view in _hinted(server, document)
        if start <= view.query.span.end <= end
    ]


def _hinted(server: Server, document: Document) -> list[QueryView]:
    views = server.results(document).views()
    # A hint that the editor cannot refresh must not show a verdict, which could go stale.
    if server.client.has_live_lenses or not server.client.get(LIVE_HINTS):
        return [view for view in views if view.state == "done" and view.query.kind == "show"]
    return [view for view in views if view.found and view.state != "error"]


def _labels(server: Server, document: Document) -> list[tuple[str, str]]:
    return [(view.id, title(document, view)) for view in _hinted(server, document)]
