"""The verdict of a `check`, and then the run that explains a failure."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from pnk_engine import EngineCounterexample, Rational, Term, UndecidedError, Verdict
from pnk_language.builtins.trips import AtAnyRate, BreakingSet
from pnk_language.evaluation.attribution import at_most
from pnk_language.evaluation.questions import Comparison, ProgramCheck, Question, ValueCheck
from pnk_language.evaluation.showing import Known
from pnk_language.evaluation.tracing import Site
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import INF, is_number
from probnetkat.jobs import answers
from probnetkat.jobs.claims import ClaimPart, parts_of
from probnetkat.jobs.session import Session
from probnetkat.results import Answer, ReportedCounterexample, Shortfall
from probnetkat.results.runs import ReportedRun
from probnetkat.wording import number
from probnetkat.wording.bounds import between
from probnetkat.wording.runs import breaking_set, lost_to_few


class Traced(NamedTuple):
    """`question` evaluates the query at `site` again, to programs that know their places in the
    source. Without it there is no run."""

    question: Callable[[], Question]
    site: Site | None = None


MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
SECONDS_FOR_A_FIGURE = 1
SECONDS_FOR_A_RUN = 15
# A model that is too large for exact numbers is often too large for the search as well.
SECONDS_FOR_A_RUN_AFTER_BOUNDS = 5
# Nothing has failed in a `compare`, so its runs are not worth a long wait.
SECONDS_FOR_A_SIDE = 2
MOST_LINKS_FOR_A_SIDE = 3000


def check_programs(session: Session, claim: ProgramCheck, traced: Traced | None) -> Answer:
    """A part that fails refutes the chain, even after one that is undecided."""
    answer = Answer("holds")
    for part in parts_of(claim, session.terms):
        try:
            verdict = _check_part(session, claim, part)
        except UndecidedError as undecided:
            if answer.status == "holds":
                reason = answers.why_undecided(session, undecided)
                where = "" if part.name in reason else f"for {part.name}: "
                answer = Answer("undecided", reason=where + reason)
            continue
        if not verdict.holds:
            sides = claim.programs[part.left], claim.programs[part.right]
            failure = _failure(session, verdict, part, sides, claim.per_packet)
            if not (traced and verdict.counterexample):
                return failure
            find = partial(_difference_run, session, traced, sides, verdict.counterexample, part)
            return failure._replace(run=_sought(session, failure, find))
    return answer


def check_values(session: Session, claim: ValueCheck, traced: Traced | None) -> Answer:
    if claim.holds:
        sides, bounds = _short_sides(claim)
        reason = bounds and f"{_relation_text(session, claim, sides)} is true."
        return Answer("holds", reason=reason, bounds=bounds)
    failure = _false_condition(session, claim)
    if traced and failure.bounds and claim.sharpened:
        # Bounds that are just enough for the verdict can be too wide to read a figure from.
        session.report(failure)
        with session.at_most(SECONDS_FOR_A_FIGURE):
            claim = claim.sharpened()
        if session.known is failure:
            session.known = None  # so that the sharper report may replace it
        failure = _false_condition(session, claim)
    if not (traced and _is_due_to_loss(claim)):
        return failure
    seconds = SECONDS_FOR_A_RUN_AFTER_BOUNDS if failure.bounds else SECONDS_FOR_A_RUN
    find = partial(_loss_run, session, traced, claim)
    return failure._replace(run=_sought(session, failure, find, seconds))


def _false_condition(session: Session, claim: ValueCheck) -> Answer:
    sides, bounds = _short_sides(claim)
    reason = "The condition is false."
    if claim.left is not None and claim.right is not None:
        reason = f"{_relation_text(session, claim, sides)} is false."
    elif isinstance(claim.measurement, BreakingSet):
        reason = breaking_set(claim.measurement.net, claim.measurement.links)
    elif isinstance(claim.measurement, AtAnyRate) and _is_due_to_loss(claim):
        reason = lost_to_few(claim.measurement.most)
    packet = answers.worst_packet(session, claim.measurement)
    failure = Answer("fails", reason=reason, packet=packet, bounds=bounds)
    return failure._replace(shortfall=_shortfall(claim, sides))


def compare_with_runs(session: Session, asked: Comparison, traced: Traced) -> Answer:
    """Each side that is ahead somewhere gets a run that shows how."""
    ordering = answers.ordering_of(session, asked)
    answer = answers.comparison_answer(session, asked, ordering)
    net = None if ordering.relation == "==" else answers.legend_of(session, asked).net
    if net and net.link_count > MOST_LINKS_FOR_A_SIDE:
        return answer

    def with_run(
        told: ReportedCounterexample | None, found: EngineCounterexample | None
    ) -> ReportedCounterexample | None:
        if not (told and found):
            return None
        find = partial(_difference_run, session, traced, (asked.left, asked.right), found)
        return told._replace(run=_sought(session, answer, find, SECONDS_FOR_A_SIDE))

    return answer._replace(
        right_ahead=with_run(answer.right_ahead, ordering.right_ahead),
        left_ahead=with_run(answer.left_ahead, ordering.left_ahead),
    )


def report_progress(session: Session, claim: ValueCheck) -> None:
    sides, bounds = _short_sides(claim)
    reason = f"{_relation_text(session, claim, sides)} is still open"
    session.report(Answer("undecided", reason=reason, bounds=bounds))


def _short_sides(claim: ValueCheck) -> tuple[list[Any], Bounds | None]:
    """The sides, rounded so that bounds that are apart stay apart, and the first bounds of them."""
    sides: list[Any] = [claim.left, claim.right]
    if not any(isinstance(side, Bounds) for side in sides):
        return sides, None
    a, b = (side if isinstance(side, Bounds) else Bounds(side, side) for side in sides)
    gap = None if INF in sides else max(a.low - b.high, b.low - a.high)
    room = None if gap is None or gap < 0 else gap / 4
    sides = [side.shortened(room) if isinstance(side, Bounds) else side for side in sides]
    return sides, next(side for side in sides if isinstance(side, Bounds))


def _relation_text(session: Session, claim: ValueCheck, sides: list[Any]) -> str:
    left, right = sides
    return f"{_text(session, left, right)} {claim.relation} {_text(session, right, left)}"


def _shortfall(claim: ValueCheck, sides: list[Any]) -> Shortfall | None:
    """What was measured is what was found, on whichever side it stands."""
    if not claim.relation or not all(type(side) in (int, Rational, Bounds) for side in sides):
        return None
    left, right = (side if isinstance(side, Bounds) else Rational(side) for side in sides)
    measured = claim.measurement and at_most(claim.measurement.value)
    if claim.measurement and at_most(claim.left) != measured == at_most(claim.right):
        return Shortfall(right, MIRRORED.get(claim.relation, claim.relation), left)
    return Shortfall(left, claim.relation, right)


def _check_part(session: Session, claim: ProgramCheck, part: ClaimPart) -> Verdict:
    """What the solver learns is about this part alone, and must not read as the whole claim."""
    where, solver = part.name, session.solver
    if where:
        session.report(f"it stopped at {where}")
        solver.on_progress = lambda known: session.report(f"for {where}: {known}")
    left, right = claim.programs[part.left], claim.programs[part.right]
    try:
        return solver.check(
            left, part.relation, right, ignoring=claim.ignoring, per_packet=claim.per_packet
        )
    finally:
        solver.on_progress = session.report


def _failure(
    session: Session, verdict: Verdict, part: ClaimPart, sides: Sequence[Term], per_packet: bool
) -> Answer:
    reasons = [f"The chain fails at {part.name}."] if part.name else []
    if part.is_implied:
        reasons.append("Each relation is decided on the fields of its own two programs.")
    if not verdict.counterexample:
        reasons.append(f"The two programs are equivalent{' on single packets' * per_packet}.")
    counterexample = answers.counterexample(session, verdict.counterexample, sides)
    return Answer("fails", reason=" ".join(reasons) or None, counterexample=counterexample)


def _text(session: Session, value: Known, other: Known) -> str:
    if isinstance(value, Bounds):
        return between(value)
    if isinstance(value, int | Rational):
        return number(
            Rational(value), Rational(other) if isinstance(other, int | Rational) else None
        )
    return session.evaluator.text(value)


def _is_due_to_loss(claim: ValueCheck) -> bool:
    """Whether the claim fails because a probability of delivery is too low."""
    measured = claim.measurement
    if not measured or measured.name == "mean_hops":
        return False
    if isinstance(measured, BreakingSet | AtAnyRate):
        return claim.left is None and bool(at_most(measured.value) < 1)
    sides = [side for side in map(at_most, (claim.left, claim.right)) if is_number(side)]
    most = at_most(measured.value)
    return bool(most < 1 and most in sides and most == min(sides))


def _sought(
    session: Session,
    answer: Answer,
    find: Callable[[], ReportedRun | None],
    seconds: float = SECONDS_FOR_A_RUN,
) -> ReportedRun | None:
    """The answer goes out first, so that it survives if the search for a run is killed."""
    session.report(answer)
    try:
        with session.at_most(seconds):
            return find()
    except UndecidedError:
        return None


def _difference_run(
    session: Session,
    traced: Traced,
    sides: Sequence[Term],
    found: EngineCounterexample,
    part: ClaimPart | None = None,
) -> ReportedRun | None:
    """A run is told in its own side's network if the two sides do not agree on one."""
    from probnetkat.jobs.runs import difference_run

    asked, both = traced.question(), session.evaluator.legend(*sides)
    legends = [both if both.net else session.evaluator.legend(side) for side in sides]
    if isinstance(asked, Comparison):
        return difference_run(session, (asked.left, asked.right), found, legends, traced.site)
    assert isinstance(asked, ProgramCheck) and part
    programs = asked.programs[part.left], asked.programs[part.right]
    return difference_run(session, programs, found, legends, traced.site)


def _loss_run(session: Session, traced: Traced, claim: ValueCheck) -> ReportedRun | None:
    from probnetkat.jobs.runs import loss_run

    again = traced.question()
    assert isinstance(again, ValueCheck) and again.measurement
    return loss_run(session, again.measurement, answers.legend_of(session, claim), traced.site)
