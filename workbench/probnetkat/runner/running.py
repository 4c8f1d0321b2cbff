"""The one way to run a query: in a worker, with every way of stopping turned into an answer."""

import time
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import Protocol, TypeVarTuple

from pnk_language.diagnostics import Diagnostic, Span
from probnetkat.jobs import queries
from probnetkat.jobs.session import Session
from probnetkat.results import Answer, Bindings, ModelSource, Outline, QueryInfo, QueryResult
from probnetkat.workers import Stopped, Worker

Arguments = TypeVarTuple("Arguments")

SECONDS_FOR_DEFINITIONS = 3
CODES = {"died": "worker-died", "crashed": "internal-error", "memory": "memory-limit"}


class Place(Protocol):
    @property
    def file(self) -> str: ...
    @property
    def span(self) -> Span: ...


def outline(worker: Worker, model: ModelSource) -> Outline:
    """Loads the model, and evaluates nothing."""
    try:
        return worker.call(model, queries.outline)
    except Stopped as stop:
        if stop.cause == "cancelled":
            raise
        message = f"cannot load the file: {stop}"
        code = CODES.get(stop.cause, CODES["died"])
        return Outline(model, (), (Diagnostic(model.file, Span(0, 0), code, message),), {}, ())


def run_query(worker: Worker, model: ModelSource, query: QueryInfo) -> Iterator[QueryResult]:
    """A result for each binding. Raises `Stopped` only when cancelled."""
    rows = plan(worker, model, query)
    if isinstance(rows, QueryResult):
        yield rows
    else:
        yield from run_rows(worker, model, query, rows, range(len(rows)))


def plan(worker: Worker, model: ModelSource, query: QueryInfo) -> list[Bindings] | QueryResult:
    """The query's bindings, or its only result if its clauses cannot be evaluated."""
    if not query.has_clauses:
        return [()]
    started = time.monotonic()
    try:
        rows = worker.call(model, queries.bindings, query.number)
    except Stopped as stop:
        rows = _answer_after(stop, query)
    return (
        QueryResult(query, (), rows, time.monotonic() - started)
        if isinstance(rows, Answer)
        else rows
    )


def run_rows(
    worker: Worker,
    model: ModelSource,
    query: QueryInfo,
    rows: Sequence[Bindings],
    share: range,
    failures: int = 0,
) -> Iterator[QueryResult]:
    """A result for each number in `share`. A stop costs one binding, and the rest go on.

    `failures` is how many bindings before `share` are known to fail.
    """
    retried = None
    while share:
        started = time.monotonic()
        try:
            for answer, seconds in worker.stream(
                model, queries.answer_rows, query.number, share, failures
            ):
                yield QueryResult(query, rows[share.start], answer, seconds)
                failures += answer.status == "fails"
                share, started = share[1:], time.monotonic()
        except Stopped as stop:
            if not share:
                return
            if stop.crowded and retried != share.start:
                retried = share.start
                continue
            answer = _answer_after(stop, query)
            yield QueryResult(query, rows[share.start], answer, time.monotonic() - started)
            failures += answer.status == "fails"
            share = share[1:]


def errors_in_definitions(worker: Worker, model: ModelSource) -> list[Diagnostic]:
    """Also of those that no query uses. One that is too large to build is not thereby wrong."""
    limits = worker.limits
    worker.limits = limits._replace(seconds=min(limits.seconds or inf, SECONDS_FOR_DEFINITIONS))
    try:
        return worker.call(model, queries.definition_errors)
    except Stopped as stop:
        if stop.cause == "cancelled":
            raise
        return []
    finally:
        worker.limits = limits


def ask(
    worker: Worker,
    model: ModelSource,
    place: Place,
    function: Callable[[Session, *Arguments], Answer],
    *arguments: *Arguments,
) -> Answer:
    """One job that gives an answer. `place` is where to report a worker's death."""
    try:
        return worker.call(model, function, *arguments)
    except Stopped as stop:
        return _answer_after(stop, place)


def _answer_after(stop: Stopped, place: Place) -> Answer:
    if stop.cause == "cancelled":
        raise stop
    if isinstance(stop.known, Answer):
        return stop.known
    if stop.cause in ("time", "memory"):
        return Answer("undecided", reason=str(stop))
    diagnostic = Diagnostic(place.file, place.span, CODES[stop.cause], stop.reason)
    return Answer("error", diagnostics=(diagnostic,))
