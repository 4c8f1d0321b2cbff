"""The jobs behind `pnk plot`, `pnk explain` and `pnk export`, and what `pnk draw` shares."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Literal, TypeAlias

from pnk_engine.chains.delivery import delivery_chain
from pnk_language.builtins.runtime import Measurement
from pnk_language.diagnostics import SourceDiagnostic
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.questions import Question, Shown, ValueCheck
from pnk_language.syntax import tree
from pnk_language.text import Source, composed
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import Value, is_number
from pnk_language.values.rate_numbers import as_weight
from probnetkat.jobs import operands
from probnetkat.jobs.answers import attempt
from probnetkat.jobs.explanation import explain
from probnetkat.jobs.exports import ExportFormat, export
from probnetkat.jobs.queries import question
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.reports.explanation import as_dot, as_text
from probnetkat.wording import number
from probnetkat.wording.bounds import between
from probnetkat.wording.numbers import counted

ExplanationFormat: TypeAlias = Literal["text", "dot", "svg", "png", "pdf"]

MEASURES = {
    "prob": "delivery probability",
    "min_prob": "least delivery probability",
    "mean_hops": "expected hops, given delivery",
}


def with_warnings(
    session: Session, job: Callable[..., object], arguments: Sequence[object]
) -> tuple[object, list[SourceDiagnostic], dict[str, Source]]:
    """The sources include those of expressions from the command line, to show an error in."""
    return attempt(session, job, *arguments), session.evaluator.warnings(), session.program.sources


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
    with suppress(EvaluationError):
        value = session.evaluator.evaluate_text(text, "--for")
        return value if is_number(value) else None
    with suppress(ValueError, ZeroDivisionError):
        return Fraction(text)  # such as .25, which a model cannot say
    return None


def y_caption(session: Session, query: int, row: int) -> str:
    """What the query measures under a binding that has a value, or else its expression."""
    found, evaluator = session.program.queries[query], session.evaluator
    if rate := (binding := evaluator.bindings(found)[row]).rate:
        with next(evaluator.cells(rate)).entered():
            shown = evaluator.question_in(found, binding)
    else:
        shown = question(evaluator, query, row)
    measured = shown.measurement if isinstance(shown, Shown) else None
    if measured and isinstance(shown, Shown) and measured.value == as_weight(shown.value):
        return MEASURES[measured.name]
    statement = found.statement
    assert isinstance(statement, tree.QueryStatement)
    return session.program.source.excerpt(statement.operands[0].span)


def explanation_file(
    session: Session, expression: str, inputs: str, kind: ExplanationFormat
) -> bytes:
    explanation = explain(
        session,
        operands.program(session, expression, "PROGRAM"),
        operands.predicate(session, inputs),
    )
    if kind == "text" or kind == "dot":
        return (as_text if kind == "text" else as_dot)(explanation).encode()
    from probnetkat.pictures.chains import semantics_picture

    return semantics_picture(explanation, kind)


def exported_chain(
    session: Session, query: int, row: int, title: str, kind: ExportFormat
) -> tuple[str, str]:
    measured = measured_by(question(session.evaluator, query, row))
    if not measured or measured.name != "prob":
        raise NoPicture("only a query for the value of `prob(…)` has a Markov chain to export")
    chain = delivery_chain(session.solver, measured.program, measured.hops)
    size = (
        f"{counted(len(chain.rows), 'state')}, {counted(sum(map(len, chain.rows)), 'transition')}"
    )
    value = measured.value
    chance = between(value.shortened()) if isinstance(value, Bounds) else number(value)
    summary = f"{size}; delivered with probability {chance}"
    return export(session, chain, title, kind), summary


def measured_by(asked: Question) -> Measurement | None:
    """The solver's answer that the query shows or compares, unless it computes with it first."""
    if not isinstance(asked, Shown | ValueCheck) or not asked.measurement:
        return None
    numbers = [asked.value] if isinstance(asked, Shown) else [asked.left, asked.right]
    return asked.measurement if asked.measurement.value in numbers else None
