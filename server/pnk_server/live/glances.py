"""The evaluations behind hovers. A job outlives its request, but gives way to the next hover's."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

from pnk_language.syntax import tree
from pnk_server.analysis import subjects
from pnk_server.live.scheduler import ScheduledJob, Scheduler
from pnk_server.workspace.document import Document
from probnetkat.jobs import editor, number_labels
from probnetkat.results import Answer
from probnetkat.runner.running import ask
from probnetkat.workers import Worker

# Work that has bounds to show is waited for less long.
PATIENCE_SECONDS, PATIENCE_WITH_PROGRESS = 4, 1.5
MOST_REMEMBERED = 200


class Glances:
    """Each method gives `None` if the work takes too long for now."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._found: dict[object, Any] = {}
        self._key: object = None
        self._job: ScheduledJob[Any] | None = None

    @property
    def progress(self) -> str:
        return self._job.progress if self._job else ""

    async def of(self, document: Document, node: tree.Expr) -> editor.Glance | None:
        key = document.program.fingerprint(node), self._scheduler.limits
        found = await self._ask(key, document, node, editor.glance)
        return editor.Glance(found) if isinstance(found, Answer) else found

    async def label(self, document: Document, node: tree.Expr, number: int) -> str | None:
        """It depends on the text around the number, which a fingerprint leaves out."""
        key = document.program.digest, node.span
        found = await self._ask(key, document, node, number_labels.label_at, number)
        return found if isinstance(found, str) else None

    async def _ask(
        self, key: object, document: Document, node: tree.Expr, job: Callable[..., Any], *more: Any
    ) -> Any:
        def work(worker: Worker) -> Any:
            return ask(worker, document.model, node.span, job, node.span, *more)

        if key in self._found:
            return self._found[key]
        if self._job is None or self._job.future.done() or self._key != key:
            if self._job:
                self._job.abandon()
            title = f"Evaluating {subjects.excerpt(document, node.span)}"
            self._key, self._job = key, ScheduledJob(title, lambda: work)
            self._job.future.add_done_callback(partial(self._remember, key))
            self._scheduler.submit(self._job)
        future = self._job.future
        await asyncio.wait([future], timeout=PATIENCE_WITH_PROGRESS)
        if not self.progress:
            await asyncio.wait([future], timeout=PATIENCE_SECONDS - PATIENCE_WITH_PROGRESS)
        return future.result() if future.done() and not future.cancelled() else None

    def _remember(self, key: object, future: "asyncio.Future[Any]") -> None:
        if future.cancelled():
            return
        found = future.result()
        if not (isinstance(found, Answer) and found.status == "error"):
            self._found[key] = found
            if len(self._found) > MOST_REMEMBERED:
                del self._found[next(iter(self._found))]
