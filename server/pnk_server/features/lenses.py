"""A lens above each query: its state, and a click to run or stop it."""

from lsprotocol import types

from pnk_language.diagnostics import Span
from pnk_server.client import LIVE_LENSES
from pnk_server.features.commands import CANCEL, RUN
from pnk_server.features.refreshing import refresh_on_change
from pnk_server.live.result_store import QueryView
from pnk_server.live.titles import UNDER_WAY, title
from pnk_server.markup import inert
from pnk_server.server import Server
from pnk_server.workspace.document import Document


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_CODE_LENS, lenses)
    refresh_on_change(server, LIVE_LENSES, types.WORKSPACE_CODE_LENS_REFRESH, _titles)


def lenses(
    server: Server, document: Document, params: types.CodeLensParams
) -> list[types.CodeLens]:
    found = []
    for view in server.results(document).views():
        # A lens must lie on one line.
        start = view.query.span.start
        keyword = document.positions.range(Span(start, start + len(view.query.kind)))
        found += [types.CodeLens(keyword, command) for command in _commands(server, document, view)]
    return found


def _commands(server: Server, document: Document, view: QueryView) -> list[types.Command]:
    arguments = [{"uri": document.uri, "id": view.id}]
    # Where lenses are not refreshed, a "Running…" would stay, and its click would do nothing.
    if view.state in UNDER_WAY and not server.client.has_live_lenses:
        view = view._replace(state="outOfDate")
    action = CANCEL if view.state in UNDER_WAY else RUN
    commands = [types.Command(inert(title(document, view)), action, arguments=arguments)]
    if (details := server.client.extension("resultsCommand")) and view.found:
        commands.append(types.Command("Details", details, arguments=arguments))
    return commands


def _titles(server: Server, document: Document) -> list[tuple[str, str]]:
    return [(view.id, title(document, view)) for view in server.results(document).views()]
