"""What only evaluation finds in definitions, such as a bad weight in one that no query uses."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeAlias

from pnk_language.diagnostics import SourceDiagnostic
from pnk_server.live.anchors import (
    Anchors,
    StatementGone,
    StatementIndex,
    moved_diagnostic,
)
from pnk_server.live.scheduler import ScheduledJob, Scheduler
from pnk_server.workspace.document import Document
from probnetkat.runner.running import check_definitions
from probnetkat.workers import Worker

Found: TypeAlias = list[tuple[SourceDiagnostic, Anchors]]


class DefinitionCheck:
    """Keeps an error while the next check runs, unless its statement changed, to avoid flicker."""

    def __init__(self, scheduler: Scheduler, on_change: Callable[[], None]) -> None:
        self._scheduler, self._on_change = scheduler, on_change
        self._found: Found = []
        self._job: ScheduledJob[Found] | None = None
        self._cost = 0.0

    def follow(self, document: Document) -> None:
        self._statements = StatementIndex(document.program)
        self.cancel()
        title = f"Looking for errors in {Path(document.file).name}"
        self._job = ScheduledJob(title, lambda: partial(_search, document), self._cost)
        self._job.future.add_done_callback(self._settle)
        self._scheduler.submit(self._job)

    def current(self) -> list[SourceDiagnostic]:
        errors = []
        for error, anchors in self._found:
            with suppress(StatementGone):
                errors.append(moved_diagnostic(error, anchors.mover(self._statements)))
        return errors

    def cancel(self) -> None:
        if self._job:
            self._job.abandon()

    def _settle(self, future: "asyncio.Future[Found]") -> None:
        if self._job is None or future is not self._job.future:
            return
        found, self._cost = [] if future.cancelled() else future.result(), self._job.cost
        if found or self._found:
            self._found = found
            self._on_change()


def _search(document: Document, worker: Worker) -> Found:
    statements = StatementIndex(document.program)
    found = check_definitions(worker, document.model)
    return [(each, Anchors(statements, partial(moved_diagnostic, each))) for each in found]
