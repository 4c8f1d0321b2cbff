"""From what the solver says to an `Answer`, with fields and values as the model writes them."""

from collections.abc import Callable, Sequence
from typing import TypeVar, TypeVarTuple

import pnk_engine as engine
from pnk_engine import Rational, Term
from pnk_engine.budget import OutOfTime
from pnk_engine.terms import values
from pnk_engine.terms.kinds import Assign, Seq
from pnk_engine.weights.rational import ONE, ZERO
from pnk_language.builtins.runtime import Measurement
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.legends import Legend
from pnk_language.evaluation.questions import Comparison, ProgramCheck, Question, Shown
from pnk_language.values.bounds import Bounds
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.results import (
    Answer,
    Distribution,
    DistributionRow,
    OutputSet,
    Packet,
    ReportedCounterexample,
    stopped_at,
)
from probnetkat.wording.notation import condition

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")

MOST_CLASSES = 200
MOST_OUTCOMES = 50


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
        return undecided_answer(session, undecided)


def undecided_answer(session: Session, undecided: engine.UndecidedError) -> Answer:
    if isinstance(undecided, OutOfTime):
        return stopped_at(session.known, session.limits.out_of_time)
    reached = session.known if isinstance(session.known, Answer) else None
    return stopped_at(reached, str(undecided))


def why_undecided(session: Session, undecided: engine.UndecidedError) -> str:
    return undecided_answer(session, undecided).reason or ""


def delivery_bounds(
    session: Session, program: Term, inputs: Term | None, width: Rational
) -> Bounds:
    """On `prob`, or with `inputs` on `min_prob`. They are at most `width` apart."""
    solver = session.solver
    estimate = solver.estimate(program, inputs)
    if estimate is None:
        value = solver.min_prob(inputs, program).value if inputs else solver.prob(program)
        return Bounds(value, value)
    # The first share of work always runs, as it finds out if the question has no answer.
    reached = Bounds(estimate.low, estimate.high)
    while reached.width > width or reached.width >= 1:
        try:
            estimate.narrow(min(width, Rational(1)) * 15 / 16)
        finally:
            reached = Bounds(estimate.low, estimate.high)
            session.report_bounds(reached.shortened())
    return reached.shortened(width - reached.width)


def legend_of(session: Session, asked: Question) -> Legend:
    """What the fields stand for in the programs that a question is about."""
    programs: Sequence[object]
    match asked:
        case ProgramCheck():
            programs = asked.programs
        case Comparison():
            programs = asked.left, asked.right
        case _:
            shown = asked.value if isinstance(asked, Shown) else None
            programs = shown, asked.measurement and asked.measurement.program
    return session.evaluator.legend(*[p for p in programs if isinstance(p, Term)])


def compare(session: Session, asked: Comparison) -> Answer:
    return comparison_answer(session, asked, ordering_of(session, asked))


def ordering_of(session: Session, asked: Comparison) -> engine.Ordering:
    left, right, ignoring, per_packet = asked
    return session.solver.compare(left, right, ignoring=ignoring, per_packet=per_packet)


def comparison_answer(session: Session, asked: Comparison, ordering: engine.Ordering) -> Answer:
    sides = asked.left, asked.right
    return Answer(
        "done",
        relation=ordering.relation,
        left_ahead=counterexample(session, ordering.left_ahead, sides),
        right_ahead=counterexample(session, ordering.right_ahead, sides),
    )


def show_program(
    session: Session,
    program: Term,
    max_classes: int = MOST_CLASSES,
    max_outcomes: int = MOST_OUTCOMES,
) -> Answer:
    table = session.solver.table(program, max_classes, max_outcomes)
    legend = session.evaluator.legend(program)

    def row(inputs: engine.InputClass) -> DistributionRow:
        return DistributionRow(
            condition(inputs.conditions, session.evaluator.spell),
            inputs.delivered,
            tuple(
                OutputSet(session.packets(o.packets, legend), o.probability, o.unlisted)
                for o in inputs.outcomes
            ),
            inputs.outcomes_cut,
            condition(inputs.conditions, session.evaluator.spell, legend),
            legend.switches(inputs.conditions),
        )

    classes = tuple(map(row, table.classes))
    found = Distribution(classes, table.classes_cut, table.drops_others)
    if legend.net and legend.place and legend.destination is not None and not table.classes_cut:
        terms, served = session.terms, {s for inputs in classes for s in inputs.switches}
        there = values.union((s, s + 1) for s in legend.net.switches if s not in served)
        lost = terms.seq([terms.test(legend.place, there), admitted(session, program)])
        cut_off = tuple(
            row(inputs._replace(delivered=ZERO, outcomes=(engine.Outcome((), ONE),)))
            for inputs in (session.solver.table(lost, max_classes, 1).classes if there else ())
        )
        found = found._replace(cut_off=cut_off)
    return Answer("done", distribution=found)


def admitted(session: Session, program: Term) -> Term:
    """The tests of its input that a program opens with."""
    tests, written, pending = [], 0, [program]
    while pending:
        part = pending.pop()
        if part.is_predicate:
            tests += [] if part.reads & written else [part]
        elif isinstance(part, Seq):
            pending += reversed(part.parts)
        elif isinstance(part, Assign):
            written |= part.writes
        else:
            break
    return session.terms.seq(tests)


def counterexample(
    session: Session, found: engine.EngineCounterexample | None, sides: Sequence[Term]
) -> ReportedCounterexample | None:
    if found is None:
        return None
    legend = session.evaluator.legend(*sides)
    inputs, outputs = session.packets(found.input, legend), session.packets(found.output, legend)
    return ReportedCounterexample(inputs, found.event, outputs, found.left, found.right)


def worst_packet(session: Session, measurement: Measurement | None) -> Packet | None:
    if not (measurement and measurement.packet):
        return None
    return session.packet(measurement.packet, session.evaluator.legend(measurement.program))
