"""The request `probnetkat/results`: all that is known of a query or an expression, for a panel."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified

from pnk_language.syntax import tree
from pnk_server.analysis import subjects
from pnk_server.live.result_store import QueryView
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from probnetkat import wording
from probnetkat.jobs import editor
from probnetkat.results import Answer, Grid, QueryResult
from probnetkat.results.runs import ReportedRun
from probnetkat.runner.running import ask_for_each
from probnetkat.wording.sweeps import bindings

Section: TypeAlias = dict[str, Any]

METHOD = "probnetkat/results"
MOST_BINDINGS_EXPLAINED = 20
MOST_ROWS = 5000
SUBORDINATE = ("draw", "because", "call")


@attrs.define
class Params:
    uri: str
    id: str | None = None
    position: types.Position | None = None


@attrs.define
class Request:
    id: int | str
    params: Params
    method: str = METHOD
    jsonrpc: str = "2.0"


def register(server: Server) -> None:
    server.protocol.request_types[METHOD] = Request
    server.feature(METHOD)(results)


async def results(server: Server, params: Params) -> dict[str, Any] | None:
    """After an edit a query can be found again by its id, but a position has lost its meaning."""
    while True:
        try:
            return await _results(server, params)
        except JsonRpcContentModified:
            if params.position:
                raise


async def _results(server: Server, params: Params) -> dict[str, Any] | None:
    document = server.document(params.uri)
    if document is None:
        return None
    if params.position is None:
        views = server.results(document).views(params.id or "")
        return await _of_query(server, document, views[0]) if views else None
    offset = document.positions.offset(params.position)
    if expression := subjects.closed_expression_at(document, offset):
        return await _of_expression(server, document, expression)
    view = server.results(document).view_at(offset)
    return await _of_query(server, document, view) if view else None


async def _of_expression(
    server: Server, document: Document, expression: tree.Expr
) -> dict[str, Any]:
    title, span = subjects.excerpt(document, expression.span), expression.span
    answer = await server.scheduler.ask(title, document.model, span, editor.show_in_panel, span)
    sections = [] if _is_table(answer) else [_text("Value", wording.headline(answer))]
    sections += _evidence(server, document, "", answer)
    if answer.status == "done":
        sections += await _pictures(server, document, title, editor.pictures_of_expression, span)
    server.require_current(document)
    return {"title": title, "id": None, "state": answer.status, "sections": sections}


async def _of_query(server: Server, document: Document, view: QueryView) -> dict[str, Any]:
    store = server.results(document)
    await store.run(view.id, again=False)
    server.require_current(document)
    (view,) = store.views(view.id)
    title, sections = view.query.title, []
    if view.found:
        found = await _uncut(server, document, view, view.found.results)
        sections = list(_of_results(server, document, found))
        is_table = not view.query.has_clauses and _is_table(found[0].answer)
        if not sections or not (is_table or view.found.summary == view.state):
            sections.insert(0, _text("Result", view.found.summary))
        if view.query.kind == "plot" or view.state in ("holds", "fails", "done"):
            draw = editor.pictures_of_query
            sections += await _pictures(server, document, title, draw, view.query.number, found)
        server.require_current(document)
    return {"title": title, "id": view.id, "state": view.state, "sections": sections}


async def _uncut(
    server: Server, document: Document, view: QueryView, found: Sequence[QueryResult]
) -> Sequence[QueryResult]:
    """A panel has room for more of a distribution than a `show` gives."""
    statement = document.program.queries[view.query.number].statement
    table = found[0].answer.distribution if found and not view.query.has_clauses else None
    if not table or not table.is_cut:
        return found
    assert isinstance(statement, tree.QueryStatement)
    title, span = view.query.title, statement.operands[0].span
    answer = await server.scheduler.ask(title, document.model, span, editor.show_in_panel, span)
    return [found[0]._replace(answer=answer)] if answer.distribution else found


def _of_results(
    server: Server, document: Document, found: Sequence[QueryResult]
) -> Iterator[Section]:
    if found and found[0].bindings:
        yield _table("All bindings", wording.sweep_grid(found))
    explained = [result for result in found if wording.details(result.answer)]
    for result in explained[:MOST_BINDINGS_EXPLAINED]:
        suffix = f" for {bindings(result.bindings)}" if result.bindings else ""
        yield from _evidence(server, document, suffix, result.answer)
    if len(explained) > MOST_BINDINGS_EXPLAINED:
        yield _text("More", f"Only the first {MOST_BINDINGS_EXPLAINED} bindings are explained.")


def _evidence(server: Server, document: Document, suffix: str, answer: Answer) -> Iterator[Section]:
    """A part of an answer is shown as text, unless it gets a section of its own here."""
    if lines := wording.details(answer._replace(run=None, distribution=None, rows=None)):
        yield _text(f"Why{suffix}", "\n".join(lines))
    if answer.run:
        yield _run(server, document, answer.run)
    if grid := wording.answer_grid(answer, MOST_ROWS):
        yield _table(f"{'Distribution' if answer.distribution else 'Table'}{suffix}", grid)


def _is_table(answer: Answer) -> bool:
    return answer.status == "done" and wording.answer_grid(answer, 1) is not None


def _text(title: str, text: str) -> Section:
    return {"title": title, "kind": "text", "text": text}


def _table(title: str, grid: Grid) -> Section:
    return {"title": title, "kind": "table", **grid._asdict()}


def _run(server: Server, document: Document, run: ReportedRun) -> Section:
    locate = partial(server.project.location, document.program)
    steps = [
        {
            "text": "  " * (step.kind in SUBORDINATE) + step.text,
            "location": step.place and locate(step.place.file, step.place.span),
        }
        for step in run.steps
    ]
    return {"title": run.title.removesuffix(":"), "kind": "run", "steps": steps}


async def _pictures(
    server: Server, document: Document, title: str, draw: Callable[..., Any], *arguments: Any
) -> list[Section]:
    return await server.scheduler.run(
        title,
        lambda worker: [*map(_picture, ask_for_each(worker, document.model, draw, *arguments))],
    )


def _picture(picture: editor.Picture | Answer) -> Section:
    if isinstance(picture, Answer):
        return _text("Pictures", f"Drawing stopped: {picture.reason or wording.headline(picture)}.")
    if picture.is_drawn:
        return {"title": picture.title, "kind": "picture", "svg": picture.content}
    return _text(picture.title, picture.content)
