"""From what the solver says to an `Answer`, with fields and values as the model writes them."""

from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

import pnk_engine as engine
from pnk_engine import Rational, Term
from pnk_engine.budget import OutOfTime
from pnk_language.builtins.runtime import Measurement
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.questions import Comparison
from pnk_language.values.kinds import Value
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.results import (
    Answer,
    Distribution,
    DistributionRow,
    OutputSet,
    Packet,
    ReportedCounterexample,
)
from probnetkat.wording.notation import condition

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")

MOST_CLASSES = 200
MOST_OUTCOMES = 50
LONGEST_TEXT = 100_000


def attempt(
    session: Session, job: Callable[[Session, *Arguments], T], *arguments: *Arguments
) -> T | Answer:
    """What the job returns, or else an `error` or `undecided` answer that says why it could not."""
    try:
        return job(session, *arguments)
    except EvaluationError as failure:
        return Answer("error", diagnostics=(failure.diagnostic,))
    except NoPicture as refusal:
        return Answer("error", reason=str(refusal))
    except engine.UndecidedError as undecided:
        return Answer("undecided", reason=why_undecided(session, undecided))


def why_undecided(session: Session, undecided: engine.UndecidedError) -> str:
    if not isinstance(undecided, OutOfTime):
        return str(undecided)
    reason = session.limits.out_of_time
    return f"{reason}; {session.known}" if isinstance(session.known, str) else reason


def compare(session: Session, asked: Comparison) -> Answer:
    left, right, ignoring, per_packet = asked
    ordering = session.solver.compare(left, right, ignoring=ignoring, per_packet=per_packet)
    return Answer(
        "done",
        relation=ordering.relation,
        left_ahead=counterexample(session, ordering.left_ahead),
        right_ahead=counterexample(session, ordering.right_ahead),
    )


def show(
    session: Session,
    value: Value,
    max_classes: int = MOST_CLASSES,
    max_outcomes: int = MOST_OUTCOMES,
) -> Answer:
    if isinstance(value, int | Rational):
        return Answer("done", value=Rational(value))
    if not isinstance(value, Term):
        return Answer("done", text=session.evaluator.text(value, LONGEST_TEXT))
    if value is session.terms.skip or value is session.terms.drop:
        return Answer("done", text="true" if value is session.terms.skip else "false")
    return show_program(session, value, max_classes, max_outcomes)


def show_program(
    session: Session,
    program: Term,
    max_classes: int = MOST_CLASSES,
    max_outcomes: int = MOST_OUTCOMES,
) -> Answer:
    table = session.solver.table(program, max_classes, max_outcomes)
    classes = tuple(
        DistributionRow(
            condition(inputs.conditions, session.evaluator.spell),
            inputs.delivered,
            tuple(
                OutputSet(session.packets(o.packets), o.probability, o.unlisted)
                for o in inputs.outcomes
            ),
            inputs.outcomes_cut,
        )
        for inputs in table.classes
    )
    return Answer("done", distribution=Distribution(classes, table.classes_cut, table.drops_others))


def counterexample(
    session: Session, found: engine.EngineCounterexample | None
) -> ReportedCounterexample | None:
    if found is None:
        return None
    inputs, outputs = session.packets(found.input), session.packets(found.output)
    return ReportedCounterexample(inputs, found.event, outputs, found.left, found.right)


def worst_packet(session: Session, measurement: Measurement | None) -> Packet | None:
    return session.packet(measurement.packet) if measurement and measurement.packet else None
