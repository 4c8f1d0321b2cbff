"""The jobs that list a model's queries and answer them."""

import time
from collections.abc import Iterator
from functools import partial

from pnk_language.diagnostics import SourceDiagnostic
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.evaluation.questions import (
    Comparison,
    ProgramCheck,
    Question,
    Shown,
    ValueCheck,
    Watch,
)
from pnk_language.evaluation.tracing import Site
from pnk_language.quantities import whole_if_possible
from probnetkat.jobs import answers, checks, shown
from probnetkat.jobs.session import Session
from probnetkat.jobs.statements import queries_of
from probnetkat.results import MOST_RUNS, Answer, Bindings, ModelSource, Outline
from probnetkat.results.rates import RateAnswer


def outline(session: Session) -> Outline:
    program = session.program
    return Outline(
        ModelSource.of(program.snapshot),
        queries_of(program),
        program.diagnostics,
        program.sources,
        tuple(program.parameters),
        program.watched,
    )


def bindings(session: Session, query: int) -> list[Bindings]:
    return list(session.evaluator.binding_texts(session.program.queries[query]))


def answer_rows(
    session: Session, query: int, rows: range, failures: int = 0
) -> Iterator[tuple[Answer, float]]:
    """For each binding in `rows`, the answer and its seconds. `failures` counts earlier ones."""
    for row in rows:
        started = time.monotonic()
        found = answers.attempt(session, _answer_row, query, row, failures < MOST_RUNS)
        failures += found.status == "fails"
        yield found._replace(warnings=session.warnings_for(query)), time.monotonic() - started


def _answer_row(session: Session, query: int, row: int, wants_run: bool) -> Answer:
    statement = session.program.queries[query]
    if (binding := session.evaluator.bindings(statement)[row]).rate:
        from probnetkat.jobs.rates import EveryRate

        return EveryRate(session, statement, binding, answer).answer(wants_run)
    traced = None
    if wants_run and (statement.kind != "compare" or row < MOST_RUNS):
        site = Site(session.program.file, statement.span)
        traced = checks.Traced(lambda: question(session.evaluator.traced(), query, row), site)
    asked = question(session.evaluator, query, row, partial(report_progress, session))
    return answer(session, asked, traced)


def report_progress(session: Session, reached: Shown | ValueCheck) -> None:
    if isinstance(reached, Shown):
        shown.report_progress(session, reached)
    else:
        checks.report_progress(session, reached)


def answer(session: Session, asked: Question, traced: checks.Traced | None) -> Answer:
    match asked:
        case ProgramCheck():
            return checks.check_programs(session, asked, traced)
        case ValueCheck():
            return checks.check_values(session, asked, traced)
        case Comparison() if traced:
            return checks.compare_with_runs(session, asked, traced)
        case Comparison():
            return answers.compare(session, asked)
        case Shown():
            return shown.show(session, asked)


def check_definitions(session: Session) -> list[SourceDiagnostic]:
    return [*session.evaluator.definition_errors(), *session.evaluator.warnings()]


def question(
    evaluator: Evaluator,
    query: int,
    row: int,
    watch: Watch | None = None,
    rates: RateAnswer | None = None,
) -> Question:
    """Of a query over an interval, it is asked at the witness of its answer's `rates`."""
    statement = evaluator.program.queries[query]
    binding = evaluator.bindings(statement)[row]
    if rates and rates.witness is not None:
        binding = binding.at(whole_if_possible(rates.witness))
    return evaluator.question(statement, binding, watch)
