"""Runs the queries of several files on several workers, and hands back results in source order.

Each worker has a thread that takes the next task and waits for the worker. A worker stays with
one file while that has tasks, because changing files costs it all that it has computed.
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Self, TypeAlias

from pnk_language.diagnostics import SourceDiagnostic, Span
from probnetkat.results import MOST_RUNS, Bindings, ModelSource, Outline, QueryInfo, QueryResult
from probnetkat.results.report import Report
from probnetkat.runner import running
from probnetkat.runner.selection import select, unmatched
from probnetkat.workers import Stopped, Worker

Task: TypeAlias = Callable[[Worker], None]

SECONDS_BETWEEN_TICKS = 0.1
# A worker takes a sweep's bindings in shares: a quarter of its fair part of those that are left.
# So the shares shrink, and all workers end at about the same time.
SHARES_FOR_EACH_WORKER = 4
LARGEST_SHARE = 256


@dataclass(eq=False)
class QueryWork:
    query: QueryInfo
    count: int | None = None
    by_row: dict[int, QueryResult] = field(default_factory=dict)
    failed_rows: list[int] = field(default_factory=list)
    progress: str = ""
    """The latest report on a binding that is under way."""

    def add(self, row: int, result: QueryResult) -> None:
        self.progress = ""
        if result.answer.status == "fails":
            self.failed_rows.append(row)
        self.by_row[row] = result

    def is_complete(self) -> bool:
        return len(self.by_row) == self.count

    @property
    def results(self) -> list[QueryResult]:
        """Only the first failures keep their run, so that the number of workers changes nothing."""
        results = dict(self.by_row)
        for row in results.keys() & sorted(self.failed_rows)[MOST_RUNS:]:
            results[row] = results[row]._replace(answer=results[row].answer._replace(run=None))
        return [results[row] for row in sorted(results)]


@dataclass(eq=False)
class FileWork:
    model: ModelSource
    outline: Outline | None = None
    queries: list[QueryWork] = field(default_factory=list)
    definition_diagnostics: Sequence[SourceDiagnostic] | None = None
    tasks: deque[Task] = field(default_factory=deque)
    tasks_under_way: int = 0

    def is_outlined(self) -> bool:
        return self.outline is not None

    def is_finished(self) -> bool:
        return self.definition_diagnostics is not None


class Batch:
    """Use it in a `with` statement, which starts the work and at the end closes the workers."""

    def __init__(
        self, models: Sequence[ModelSource], workers: Sequence[Worker], only: Sequence[str] = ()
    ) -> None:
        self.files = [FileWork(model) for model in models]
        self.report = Report()
        self._is_stopped = False
        self._workers, self._only = workers, only
        self._changed = threading.Condition()
        self._failure: BaseException | None = None
        for file in self.files:
            file.tasks.append(partial(self._outline, file))

    def __enter__(self) -> Self:
        for worker in self._workers:
            threading.Thread(target=self._serve, args=(worker,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def interrupt(self) -> None:
        """Keeps the results so far. Safe in a signal handler."""
        self.report.interrupted = True
        self._stop()

    def _stop(self) -> None:
        with self._changed:
            self._is_stopped = True
            self._changed.notify_all()
        for worker in self._workers:
            worker.close()

    def in_order(
        self, tick: Callable[[FileWork, QueryWork | None], None] = lambda *_: None
    ) -> Iterator[tuple[QueryWork | None, list[SourceDiagnostic]]]:
        """Fills `report`, and yields what it adds. `tick` is called while it waits."""
        report = self.report
        for file in self.files:
            self._wait(file.is_outlined, partial(tick, file, None))
            if file.outline:
                report.sources.update(file.outline.sources)
                report.files_read |= file.outline.files_read
                yield None, report.add_diagnostics(file.outline.diagnostics)
                if not (file.outline.queries or file.outline.errors):
                    yield None, report.add_diagnostics([_no_query(file.model.file)])
            if file is self.files[-1] and (mistakes := self._unmatched()):
                # After a mistyped --set or --only, the answers would be to another question.
                yield None, report.add_diagnostics(mistakes)
                return
            for work in file.queries:
                self._wait(work.is_complete, partial(tick, file, work))
                if work.by_row or work.is_complete():
                    yield work, report.add_results(work.results)
            self._wait(file.is_finished, partial(tick, file, None))
            yield None, report.add_diagnostics(file.definition_diagnostics or ())

    def _unmatched(self) -> list[SourceDiagnostic]:
        outlines = [file.outline for file in self.files if file.outline]
        settings = self.files[-1].model.settings
        return [] if self._is_stopped else unmatched(outlines, settings, self._only)

    def _wait(self, is_ready: Callable[[], bool], tick: Callable[[], None]) -> None:
        while not (is_ready() or self._is_stopped):
            tick()
            with self._changed:
                self._changed.wait_for(
                    lambda: is_ready() or self._is_stopped, SECONDS_BETWEEN_TICKS
                )
        if self._failure:
            raise self._failure

    def _serve(self, worker: Worker) -> None:
        file = None
        try:
            while taken := self._take(file):
                file, task = taken
                task(worker)
        except Exception as error:
            if not (self._is_stopped and isinstance(error, Stopped)):
                self._failure = error
                self._stop()

    def _take(self, last: FileWork | None) -> tuple[FileWork, Task] | None:
        """Ends a task of the file `last`, and waits for another."""
        with self._changed:
            if last:
                last.tasks_under_way -= 1
                if not (last.tasks or last.tasks_under_way or last.is_finished()):
                    # Definitions come last, as the queries will have evaluated most of them.
                    last.tasks.append(partial(self._check_definitions, last))
                self._changed.notify_all()
            while not self._is_stopped:
                if file := last if last and last.tasks else self._least_served_file():
                    file.tasks_under_way += 1
                    return file, file.tasks.popleft()
                self._changed.wait()
        return None

    def _least_served_file(self) -> FileWork | None:
        waiting = (file for file in self.files if file.tasks)
        return min(waiting, key=lambda file: file.tasks_under_way, default=None)

    def _outline(self, file: FileWork, worker: Worker) -> None:
        outline = running.outline(worker, file.model)
        with self._changed:
            file.model = outline.model
            file.queries = [QueryWork(query) for query in select(outline.queries, self._only)]
            file.tasks += [partial(self._plan, file, work) for work in file.queries]
            if self._only or not outline.is_loaded:
                file.definition_diagnostics = ()
            file.outline = outline

    def _plan(self, file: FileWork, work: QueryWork, worker: Worker) -> None:
        rows = running.plan(worker, file.model, work.query)
        if isinstance(rows, QueryResult):
            work.by_row[0], work.count = rows, 1
        else:
            work.count = len(rows)
            self._run_share(file, work, rows, range(len(rows)), worker)

    def _run_share(
        self, file: FileWork, work: QueryWork, rows: Sequence[Bindings], left: range, worker: Worker
    ) -> None:
        size = min(len(left) // (SHARES_FOR_EACH_WORKER * len(self._workers)) + 1, LARGEST_SHARE)
        if left[size:]:
            with self._changed:
                file.tasks.appendleft(partial(self._run_share, file, work, rows, left[size:]))
                self._changed.notify_all()
        failures = sum(row < left.start for row in work.failed_rows)
        worker.on_progress = partial(setattr, work, "progress")
        results = running.run_rows(worker, file.model, work.query, rows, left[:size], failures)
        for row, result in enumerate(results, left.start):
            work.add(row, result)
        worker.on_progress = None

    def _check_definitions(self, file: FileWork, worker: Worker) -> None:
        file.definition_diagnostics = running.check_definitions(worker, file.model)


def _no_query(file: str) -> SourceDiagnostic:
    message = "this file has no `check`, `compare`, `show` or `plot`, so nothing was run"
    return SourceDiagnostic(file, Span(0, 0), "no-query", message, "warning")
