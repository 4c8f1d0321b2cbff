"""The request `probnetkat/results`: all that is known of a query, an expression or a comparison."""

from collections.abc import Callable
from functools import partial
from typing import Any

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified

from pnk_language.syntax import tree
from pnk_server import panel_layout
from pnk_server.analysis import subjects
from pnk_server.features.compare import Compared, comparison
from pnk_server.live.result_store import QueryView
from pnk_server.sections import Locate, Section
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from probnetkat.jobs import panels
from probnetkat.results import Answer
from probnetkat.runner.running import WHOLE_FILE, ask_for_each

METHOD = "probnetkat/results"


@attrs.define
class Params:
    uri: str
    id: str | None = None
    position: types.Position | None = None
    compare: Compared | None = None
    quick: bool = False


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
    if params.compare:
        return await _of_comparison(server, document, params.compare)
    if params.position is None:
        views = server.results(document).views(params.id or "")
        return await _of_query(server, document, views[0], params.quick) if views else None
    offset = document.positions.offset(params.position)
    if expression := subjects.closed_expression_at(document, offset):
        return await _of_expression(server, document, expression)
    view = server.results(document).view_at(offset)
    return await _of_query(server, document, view, params.quick) if view else None


async def _of_expression(
    server: Server, document: Document, expression: tree.Expr
) -> dict[str, Any]:
    title, span = subjects.excerpt(document, expression.span), expression.span
    findings = await _findings(server, document, title, panels.of_expression, span)
    server.require_current(document)
    answer = Answer("done")
    if findings and isinstance(findings[0], Answer):
        answer, findings = findings[0], findings[1:]
    sections = panel_layout.of_answer(answer, findings, _locate(server, document))
    return {"title": title, "id": None, "state": answer.status, "sections": sections}


async def _of_query(
    server: Server, document: Document, view: QueryView, is_quick: bool
) -> dict[str, Any]:
    store = server.results(document)
    await store.run(view.id, again=False)
    server.require_current(document)
    (view,) = store.views(view.id)
    title, sections = view.query.title, list[Section]()
    if view.found:
        found, findings = view.found.results, []
        if not is_quick and (view.query.kind == "plot" or view.state in ("holds", "fails", "done")):
            job = panels.of_query
            findings = await _findings(server, document, title, job, view.query.number, found)
        server.require_current(document)
        if len(found) == 1 and not found[0].bindings:
            sections = panel_layout.of_answer(found[0].answer, findings, _locate(server, document))
        else:
            sections = panel_layout.of_sweep(found, findings, _locate(server, document))
    return {"title": title, "id": view.id, "state": view.state, "sections": sections}


async def _of_comparison(server: Server, document: Document, asked: Compared) -> dict[str, Any]:
    found = await comparison(server, document, asked)
    server.require_current(document)
    title, answer, findings = f"Compare {asked.name} with {asked.other}", found.answer, []
    if answer.runs:
        job, names = panels.map_of_comparison, (asked.name, asked.other)
        drawn = await server.scheduler.ask(
            title, document.model, WHOLE_FILE, job, names, answer.runs[0]
        )
        server.require_current(document)
        findings = [drawn] if drawn else []
    headline = asked.headline(answer)
    lead, *rest = panel_layout.of_answer(answer, findings, _locate(server, document), headline)
    choices = {
        "title": "Comparison",
        "kind": "comparison",
        "check": asked.check(answer.relation),
        "fields": found.fields,
        "ignoring": asked.ignoring,
        "offer": asked.offer(found),
    }
    return {"title": title, "id": None, "state": answer.status, "sections": [lead, choices, *rest]}


def _locate(server: Server, document: Document) -> Locate:
    return partial(server.project.location, document.program)


async def _findings(
    server: Server, document: Document, title: str, job: Callable[..., Any], *arguments: Any
) -> list[panels.Finding]:
    return await server.scheduler.run(
        title, lambda worker: list(ask_for_each(worker, document.model, job, *arguments))
    )
