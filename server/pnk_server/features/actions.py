"""Code actions: quick fixes, running a query, "Compare with…" and the results panel."""

from collections.abc import Iterator

from lsprotocol import types

from pnk_language.diagnostics import Span
from pnk_server.analysis.subjects import closed_expression_at
from pnk_server.features import compare, diagnostics
from pnk_server.features.commands import CANCEL, RUN
from pnk_server.features.edits import workspace_edit
from pnk_server.live.titles import UNDER_WAY, action_name
from pnk_server.server import Server
from pnk_server.workspace.document import Document

QUICK_FIX = types.CodeActionKind.QuickFix


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_CODE_ACTION, actions)


def actions(
    server: Server, document: Document, params: types.CodeActionParams
) -> list[types.CodeAction | types.Command]:
    span, only = document.positions.span(params.range), params.context.only
    found: list[types.CodeAction | types.Command] = []
    takes_edits = server.client.get("text_document.code_action.code_action_literal_support")
    if takes_edits and (not only or QUICK_FIX in only):
        found += _fixes(server, document, span)
    if not only:
        found += _for_query(server, document, span.start)
        found += compare.offer(server, document, params.range.start)
        found += _for_panel(server, document, params.range.start)
    return found


def _fixes(server: Server, document: Document, span: Span) -> Iterator[types.CodeAction]:
    for diagnostic in diagnostics.current(server, document):
        if diagnostic.span.start <= span.end and span.start <= diagnostic.span.end:
            for fix in diagnostic.fixes:
                yield types.CodeAction(
                    fix.title,
                    QUICK_FIX,
                    [diagnostics.convert(server, document, diagnostic)],
                    is_preferred=len(diagnostic.fixes) == 1 and diagnostic.severity == "error",
                    edit=workspace_edit(server, [(document.source, fix.edits)]),
                )


def _for_query(server: Server, document: Document, offset: int) -> Iterator[types.Command]:
    """For editors that have no lenses, or none that show a query under way."""
    view = server.results(document).view_at(offset)
    if view and not server.client.has_live_lenses:
        arguments = [{"uri": document.uri, "id": view.id}]
        if view.state in UNDER_WAY:
            yield types.Command("Cancel this query", CANCEL, arguments=arguments)
        else:
            yield types.Command(action_name(document, view), RUN, arguments=arguments)


def _for_panel(
    server: Server, document: Document, position: types.Position
) -> Iterator[types.Command]:
    command, offset = server.client.extension("resultsCommand"), document.positions.offset(position)
    if command and (
        closed_expression_at(document, offset) or server.results(document).view_at(offset)
    ):
        place = {"line": position.line, "character": position.character}
        arguments = [{"uri": document.uri, "position": place}]
        yield types.Command("Show results", command, arguments=arguments)
