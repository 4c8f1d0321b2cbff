"""Runs one query, or any other job, in one worker.

Each way of stopping becomes an answer: running out of time or memory is `undecided`, and a
worker's death is an `error`. Only cancelling raises, as `Stopped`.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import TypeVar, TypeVarTuple

from pnk_language.diagnostics import SourceDiagnostic, Span
from probnetkat.jobs import queries
from probnetkat.jobs.answers import attempt
from probnetkat.jobs.session import Session
from probnetkat.results import (
    Answer,
    Bindings,
    ModelSource,
    Outline,
    QueryInfo,
    QueryResult,
    stopped_at,
)
from probnetkat.workers import Stopped, Worker

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")

WHOLE_FILE = Span(0, 0)
SECONDS_FOR_DEFINITIONS = 3
CODES = {"died": "worker-died", "crashed": "internal-error", "memory": "memory-limit"}


def outline(worker: Worker, model: ModelSource) -> Outline:
    """Loads the model, and evaluates nothing."""
    try:
        return worker.call(model, queries.outline)
    except Stopped as stop:
        if stop.cause == "cancelled":
            raise
        message = f"cannot load the file: {stop}"
        code = CODES.get(stop.cause, CODES["died"])
        return Outline(
            model, (), (SourceDiagnostic(model.file, WHOLE_FILE, code, message),), {}, ()
        )


def run_query(worker: Worker, model: ModelSource, query: QueryInfo) -> Iterator[QueryResult]:
    """A result for each binding."""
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
    rows = ask(worker, model, query.span, queries.bindings, query.number)
    if isinstance(rows, Answer):
        return QueryResult(query, (), rows, time.monotonic() - started)
    return rows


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
            answer = _answer_after(stop, model, query.span)
            yield QueryResult(query, rows[share.start], answer, time.monotonic() - started)
            failures += answer.status == "fails"
            share = share[1:]


def check_definitions(worker: Worker, model: ModelSource) -> list[SourceDiagnostic]:
    """The errors and warnings of definitions, even of those that no query uses.

    One that is too large to build is not thereby wrong, so running out of time says nothing.
    """
    limits = worker.limits
    worker.limits = limits._replace(seconds=min(limits.seconds or inf, SECONDS_FOR_DEFINITIONS))
    try:
        found = ask(worker, model, WHOLE_FILE, queries.check_definitions)
    finally:
        worker.limits = limits
    return [] if isinstance(found, Answer) else found


def ask(
    worker: Worker,
    model: ModelSource,
    span: Span,
    job: Callable[[Session, *Arguments], T],
    *arguments: *Arguments,
) -> T | Answer:
    """What the job returns, or else an `error` or `undecided` answer that says why it could not.

    `span` is where to report a worker's death.
    """
    try:
        return worker.call(model, attempt, job, *arguments)
    except Stopped as stop:
        return _answer_after(stop, model, span)


def ask_for_each(
    worker: Worker,
    model: ModelSource,
    job: Callable[[Session, *Arguments], Iterator[T]],
    *arguments: *Arguments,
) -> Iterator[T | Answer]:
    """What the job yields. If it is stopped, the last item is an answer that says why."""
    try:
        yield from worker.stream(model, job, *arguments)
    except Stopped as stop:
        yield _answer_after(stop, model, WHOLE_FILE)


def _answer_after(stop: Stopped, model: ModelSource, span: Span) -> Answer:
    if stop.cause == "cancelled":
        raise stop
    if isinstance(stop.known, Answer) and not stop.known.is_progress:
        return stop.known
    if stop.cause in ("time", "memory"):
        return stopped_at(stop.known, stop.reason)
    return Answer(
        "error", diagnostics=(SourceDiagnostic(model.file, span, CODES[stop.cause], stop.reason),)
    )
