"""Hover: what a name is, what a closed expression comes to, and a query's whole result."""

import asyncio
from functools import partial

from lsprotocol import types

from pnk_language.syntax import tree
from pnk_server.analysis import subjects
from pnk_server.live.scheduler import ScheduledJob
from pnk_server.markup import Block, Code, Prose, first_lines
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from probnetkat import wording
from probnetkat.jobs import editor
from probnetkat.results import Answer
from probnetkat.runner.running import ask
from probnetkat.workers import Worker

PATIENCE_SECONDS = 4
MOST_REMEMBERED = 200
MOST_LINES = 40
MOST_ROWS = 12
STILL_COMPUTING = "Still computing. Hover again in a moment."


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_HOVER, partial(hover, Evaluations()))


class Evaluations:
    """Answers by fingerprint. A job outlives its request, but gives way to the next hover's."""

    def __init__(self) -> None:
        self._answers: dict[str, Answer] = {}
        self._key = ""
        self._job: ScheduledJob[Answer] | None = None

    @property
    def progress(self) -> str:
        return self._job.progress if self._job else ""

    async def of(self, server: Server, document: Document, node: tree.Expr) -> Answer | None:
        key = f"{document.program.fingerprint(node)} {server.hover_scheduler.limits}"
        if key in self._answers:
            return self._answers[key]
        if self._job is None or self._job.future.done() or self._key != key:
            if self._job:
                self._job.abandon()
            title = f"Evaluating {subjects.excerpt(document, node.span)}"
            self._key, self._job = (
                key,
                ScheduledJob(title, lambda: partial(_evaluate, document, node)),
            )
            self._job.future.add_done_callback(partial(self._remember, key))
            server.hover_scheduler.submit(self._job)
        future = self._job.future
        await asyncio.wait([future], timeout=PATIENCE_SECONDS)
        return future.result() if future.done() and not future.cancelled() else None

    def _remember(self, key: str, future: "asyncio.Future[Answer]") -> None:
        if not future.cancelled() and future.result().status != "error":
            self._answers[key] = future.result()
            if len(self._answers) > MOST_REMEMBERED:
                del self._answers[next(iter(self._answers))]


async def hover(
    evaluations: Evaluations, server: Server, document: Document, params: types.HoverParams
) -> types.Hover | None:
    offset = document.positions.offset(params.position)
    path = subjects.path_under(document, offset)
    if not path:
        return None
    node, expression = path[-1], subjects.closed_expression_at(document, offset)
    symbol = document.program.symbol(node) if isinstance(node, tree.Name) else None
    blocks = subjects.introduction(document.program, symbol) if symbol else []
    if expression:
        if expression is not node or not symbol:
            blocks[:1] = [Code(subjects.excerpt(document, expression.span))]
        blocks += _value(await evaluations.of(server, document, expression), evaluations.progress)
        if server.document(document.uri) is not document:
            return None
    elif not symbol and len(path) <= 2:
        blocks = _result(server, document, offset)
    if not blocks:
        return None
    content = server.client.markup("text_document.hover.content_format", blocks)
    return types.Hover(content, document.positions.range((expression or node).span))


def _evaluate(document: Document, node: tree.Expr, worker: Worker) -> Answer:
    return ask(worker, document.model, node.span, editor.glance, node.span)


def _value(answer: Answer | None, progress: str) -> list[Block]:
    if answer is None:
        return [Prose(f"{STILL_COMPUTING} So far, {progress}." if progress else STILL_COMPUTING)]
    if answer.status == "undecided":
        return [Prose(f"Too much for a hover: {answer.reason}. A `show` has more time.")]
    grid = wording.answer_grid(answer, MOST_ROWS)
    if grid is None:
        return [Prose(wording.headline(answer))]
    return [grid, *([Prose(grid.note)] if grid.note else [])]


def _result(server: Server, document: Document, offset: int) -> list[Block]:
    view = server.results(document).view_at(offset)
    # The diagnostic of a failure, which the editor shows as well, says the same.
    if view is None or view.found is None or view.state not in ("holds", "done"):
        return []
    return [Code(first_lines(view.found.message, MOST_LINES), language="text")]
