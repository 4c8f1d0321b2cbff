"""The queries of one open document, and what is known of each.

Results are stored by fingerprint, and a query's state is looked up afresh from the fingerprint
of its current text and inputs. So there is no step that could forget to withdraw a verdict.
"""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, TypeAlias

from pnk_server.live.anchors import (
    Anchors,
    StatementGone,
    StatementIndex,
    moved_result,
)
from pnk_server.live.identities import Identities, QueryText
from pnk_server.live.scheduler import ScheduledJob, Scheduler
from pnk_server.workspace.document import Document
from probnetkat import wording
from probnetkat.results import Answer, ModelSource, QueryInfo, QueryResult, Status, overall
from probnetkat.runner.running import run_query
from probnetkat.wording.numbers import counted
from probnetkat.workers import Worker

QueryState: TypeAlias = Status | Literal["waiting", "running", "outOfDate"]

# Kept beyond those in use, so that undoing an edit brings its results back at once.
SPARE_RESULTS = 64
# Until it has run once, a sweep is taken to cost a little more than a single question.
SWEEP_SECONDS = 0.01


class QuerySlot(NamedTuple):
    id: str
    key: str  # the fingerprint
    query: QueryInfo


@dataclass(frozen=True)
class QueryResults:
    """The results of one query, for all its bindings."""

    results: Sequence[QueryResult]

    @cached_property
    def status(self) -> Status:
        return overall(self.results)

    @cached_property
    def summary(self) -> str:
        return wording.summary(self.results)

    @cached_property
    def message(self) -> str:
        return wording.message(self.results)

    @property
    def seconds(self) -> float:
        return sum(result.seconds for result in self.results)


class QueryView(NamedTuple):
    """A query as it is now. The places in `found` are those of the current text."""

    id: str
    query: QueryInfo
    state: QueryState
    found: QueryResults | None


class ResultStore:
    def __init__(self, scheduler: Scheduler, on_change: Callable[[], None]) -> None:
        self._scheduler, self._on_change = scheduler, on_change
        self._identities = Identities()
        self._slots: list[QuerySlot] = []
        self._stored: dict[str, tuple[QueryResults, Anchors]] = {}
        self._jobs: dict[str, ScheduledJob[Any]] = {}
        self._cancelled: set[str] = set()
        self._costs: dict[str, float] = {}
        self._placed: dict[str, QueryResults | None] = {}
        self._queries: dict[str, QueryInfo] = {}

    def follow(self, document: Document) -> None:
        """Takes in a new state of the text, and gives up the work that it makes useless."""
        self._document, self._statements, self._placed = (
            document,
            StatementIndex(document.program),
            {},
        )
        program, queries = document.program, document.queries
        ids = self._identities.assign(
            [QueryText(document.source.excerpt(query.span), query.label) for query in queries]
        )
        self._slots = list(map(QuerySlot, ids, program.query_fingerprints, queries))
        self._queries = {slot.key: slot.query for slot in self._slots}
        for key in self._jobs.keys() - self._queries.keys():
            self._jobs.pop(key).abandon()
        self._cancelled &= self._queries.keys()
        self._costs = {id_: self._costs[id_] for id_ in ids if id_ in self._costs}
        for key in [key for key in self._stored if key not in self._queries][:-SPARE_RESULTS]:
            del self._stored[key]

    def views(self, id_: str | None = None) -> list[QueryView]:
        return [self._view(slot) for slot in self._chosen(id_)]

    def view_at(self, offset: int) -> QueryView | None:
        slots = [s for s in self._slots if s.query.span.start <= offset <= s.query.span.end]
        return self._view(slots[-1]) if slots else None

    def run_missing(self) -> None:
        """Starts each query that has no result, unless the user has stopped it."""
        self._start(slot for slot in self._slots if slot.key not in self._cancelled)

    async def run(self, id_: str | None, *, again: bool) -> None:
        """Waits until the queries have ended. Cancelling it stops those that it started."""
        slots = self._chosen(id_)
        for slot in slots if again else ():
            self._stored.pop(slot.key, None)
        self._placed = {}
        started = self._start(slots)
        self._on_change()
        try:
            if futures := [self._jobs[s.key].future for s in slots if s.key in self._jobs]:
                await asyncio.wait(futures)
        finally:
            for job in started:
                job.future.cancel()

    async def settle(self, patience: float) -> None:
        if futures := [job.future for job in self._jobs.values()]:
            await asyncio.wait(futures, timeout=patience)

    def cancel(self, id_: str | None = None) -> None:
        for slot in self._chosen(id_):
            if slot.key in self._jobs:
                self._jobs[slot.key].future.cancel()

    def forget_undecided(self) -> None:
        """For when the limits change, because more time or memory may decide them."""
        self._placed = {}
        for key, (found, _) in list(self._stored.items()):
            if any(result.answer.status == "undecided" for result in found.results):
                del self._stored[key]

    def _chosen(self, id_: str | None) -> list[QuerySlot]:
        return [slot for slot in self._slots if id_ in (None, slot.id)]

    def _view(self, slot: QuerySlot) -> QueryView:
        if found := self._current(slot):
            return QueryView(slot.id, slot.query, found.status, found)
        job = self._jobs.get(slot.key)
        state: QueryState = "outOfDate" if job is None else "running" if job.started else "waiting"
        return QueryView(slot.id, slot.query, state, None)

    def _current(self, slot: QuerySlot) -> QueryResults | None:
        if self._placed.get(slot.id) is None:
            self._placed[slot.id] = self._blocked(slot) or self._in_place(slot)
        return self._placed[slot.id]

    def _blocked(self, slot: QuerySlot) -> QueryResults | None:
        program = self._document.program
        error = program.blocker(program.queries[slot.query.number])
        if error is None:
            return None
        return QueryResults([QueryResult(slot.query, (), Answer("error", diagnostics=(error,)), 0)])

    def _in_place(self, slot: QuerySlot) -> QueryResults | None:
        found, anchors = self._stored.get(slot.key, (None, None))
        if found is None or not anchors:
            return found
        move, sources = (
            anchors.mover(self._statements, slot.query.span),
            self._document.program.sources,
        )
        try:
            return QueryResults([moved_result(result, move, sources) for result in found.results])
        except StatementGone:
            return None

    def _start(self, slots: Iterable[QuerySlot]) -> list[ScheduledJob[Any]]:
        started = []
        for slot in slots:
            if slot.key not in self._jobs and self._current(slot) is None:
                query = slot.query
                cost = self._costs.get(slot.id, SWEEP_SECONDS * query.has_clauses)
                job = ScheduledJob(
                    f"{query.kind} {query.title}", partial(self._prepare, slot.key), cost
                )
                job.on_move = self._on_change
                job.future.add_done_callback(partial(self._record, slot, job))
                self._cancelled.discard(slot.key)
                self._jobs[slot.key] = self._scheduler.submit(job)
                started.append(job)
        return started

    def _prepare(self, key: str) -> Callable[[Worker], tuple[QueryResults, Anchors]]:
        """Takes the newest text as the job starts, so that a worker's jobs share one session."""
        return partial(
            _find, self._document.model, StatementIndex(self._document.program), self._queries[key]
        )

    def _record(
        self, slot: QuerySlot, job: ScheduledJob[Any], future: "asyncio.Future[Any]"
    ) -> None:
        if self._jobs.get(slot.key) is not job:
            return
        del self._jobs[slot.key]
        self._on_change()
        # Marked first, so that a job that raised (a fault of ours) is not restarted for ever.
        self._cancelled.add(slot.key)
        if not future.cancelled():
            self._stored[slot.key], self._costs[slot.id] = future.result(), job.cost
            self._cancelled.remove(slot.key)


def _find(
    model: ModelSource, statements: StatementIndex, query: QueryInfo, worker: Worker
) -> tuple[QueryResults, Anchors]:
    results = []
    for result in run_query(worker, model, query):
        results.append(result)
        if worker.on_progress:
            worker.on_progress(f"{counted(len(results), 'result')} so far")
    sources = statements.program.sources
    anchors = Anchors(statements, lambda move: [moved_result(r, move, sources) for r in results])
    return QueryResults(results), anchors
