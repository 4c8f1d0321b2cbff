"""What workers are asked to do with a model. Each function takes its session first."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from pnk_engine import Undecided
from pnk_language.diagnostics import Diagnostic, Span
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.evaluation.failure import Failure
from pnk_language.evaluation.questions import Comparison, ProgramCheck, Question, Shown, ValueCheck
from pnk_language.evaluation.values import Value, is_number
from pnk_language.text import composed
from probnetkat.jobs import answers, checks
from probnetkat.jobs.session import Session
from probnetkat.jobs.statements import queries_of
from probnetkat.results import MOST_RUNS, Answer, Bindings, ModelSource, Outline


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


def bindings(session: Session, query: int) -> list[Bindings] | Answer:
    """Each binding as text, or else why there is no list of them."""
    try:
        return list(session.evaluator.binding_texts(session.program.queries[query]))
    except (Failure, Undecided) as trouble:
        return answers.unanswered(session, trouble)


def rows_matching(session: Session, query: int, chosen: Sequence[str]) -> list[int]:
    """The bindings that agree with each `NAME=VALUE`: as text, or as a number in any spelling."""
    statement, evaluator = session.program.queries[query], session.evaluator
    texts, values = evaluator.binding_texts(statement), evaluator.bindings(statement)
    rows = list(range(len(values)))
    for choice in chosen:
        name, _, text = choice.partition("=")
        name, number = _bare(name), _number(session, text)
        rows = [
            row
            for row in rows
            if name in values[row]
            and (_bare(dict(texts[row])[name]) == _bare(text) or values[row][name] == number)
        ]
    return rows


def _bare(text: str) -> str:
    return "".join(composed(text).replace('"', "").split())


def _number(session: Session, text: str) -> Value | Fraction | None:
    with suppress(Failure):
        value = session.evaluator.evaluate_text(text, "--for")
        return value if is_number(value) else None
    with suppress(ValueError, ZeroDivisionError):
        return Fraction(text)  # such as .25, which a model cannot say
    return None


def answer_rows(
    session: Session, query: int, rows: range, failures: int = 0
) -> Iterator[tuple[Answer, float]]:
    """For each binding in `rows`, the answer and its seconds. `failures` counts earlier ones."""
    for row in rows:
        started = time.monotonic()
        work = partial(_answer, session, query, row, failures < MOST_RUNS)
        answer = answers.guarded(session, work)._replace(warnings=session.warnings_for(query))
        failures += answer.status == "fails"
        yield answer, time.monotonic() - started


def definition_errors(session: Session) -> list[Diagnostic]:
    """Errors, and then warnings."""
    try:
        return [*session.evaluator.definition_errors(), *session.evaluator.warnings()]
    except Undecided:
        return []


def show_at(session: Session, span: Span, max_classes: int, max_outcomes: int) -> Answer:
    """The closed expression at `span` of the root file."""
    expression = session.program.expression_at(span)
    assert expression
    evaluate = partial(session.evaluator.evaluate, expression)
    return answers.guarded(
        session, lambda: answers.show(session, evaluate(), max_classes, max_outcomes)
    )


def _answer(session: Session, query: int, row: int, wants_run: bool) -> Answer:
    traced = (lambda: question(session.evaluator.traced(), query, row)) if wants_run else None
    match asked := question(session.evaluator, query, row):
        case ProgramCheck():
            return checks.check_programs(session, asked, traced)
        case ValueCheck():
            return checks.check_values(session, asked, traced)
        case Comparison():
            return answers.compare(session, *asked)
        case Shown(value, measurement):
            answer = answers.show(session, value)
            is_measured = measurement and measurement.value == answer.value
            packet = answers.worst_packet(session, measurement) if is_measured else None
            return answer._replace(packet=packet)


def question(evaluator: Evaluator, query: int, row: int) -> Question:
    statement = evaluator.program.queries[query]
    return evaluator.question(statement, evaluator.bindings(statement)[row])
