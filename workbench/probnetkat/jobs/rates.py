"""Answers a query for every rate of an interval: cell by cell, and then joins the cells."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from pnk_engine import Rational, UndecidedError
from pnk_engine.weights.cells import RateCell
from pnk_engine.weights.formula import Formula, order
from pnk_engine.weights.roots import RealPoint, simplest_between
from pnk_language.evaluation.bindings import Binding
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.questions import Question, Shown, ValueCheck
from pnk_language.evaluation.tracing import Site
from pnk_language.loading.program import Query
from pnk_language.quantities import whole_if_possible
from pnk_language.values.bounds import Bounds, decimal_exponent, power_of_ten
from pnk_language.values.kinds import ListValue
from pnk_language.values.quotients import Quotient
from pnk_language.values.rate_numbers import RateNumber, as_number
from probnetkat.jobs import answers, checks, shown
from probnetkat.jobs.session import Session
from probnetkat.results import Answer
from probnetkat.results.rates import RateAnswer, RatePiece, RateRegion
from probnetkat.wording.rates import end_text

Answerer: TypeAlias = Callable[[Session, Question, checks.Traced | None], Answer]

DIGITS_OF_AN_END = 18
# These errors are told as at one rate, where they have numbers to show.
ERRORS_OF_ONE_RATE = (
    "bad-probability",
    "division-by-zero",
    "never-delivered",
    "undefined-number",
    "weights-sum",
)


class _Stretch(NamedTuple):
    """Cells with one outcome. `value` is what a `show` gave, and `answer` is for the first."""

    start: RealPoint
    end: RealPoint
    closed: tuple[bool, bool]
    outcome: Formula | Rational | str
    answer: Answer
    value: Any = None

    def simple_rates(self) -> list[Rational]:
        """The simplest inside it, and its rational ends that belong."""
        ends = zip((self.start, self.end), self.closed, strict=True)
        inside = [] if self.start is self.end else [simplest_between(self.start, self.end)]
        return inside + [end.low for end, is_closed in ends if is_closed and end.is_rational]


class EveryRate:
    def __init__(self, session: Session, query: Query, binding: Binding, answer: Answerer) -> None:
        assert binding.rate
        self._session, self._query, self._binding = session, query, binding
        self._rate, self._answer = binding.rate, answer
        self._stretches: list[_Stretch] = []
        self._latest_point: RateCell | None = None

    def answer(self, wants_run: bool) -> Answer:
        self._go_through_cells()
        stretches = self._stretches
        rates = RateAnswer(self._rate.name, _pieces(stretches))
        if rates.where("fails"):
            return self._failure(rates, wants_run)
        for stretch in stretches:
            if stretch.answer.status == "undecided":
                has_parts = len(stretches) > 1 and self._query.kind in ("check", "compare")
                return Answer(
                    "undecided", reason=stretch.answer.reason, rates=rates if has_parts else None
                )
        if self._query.kind == "check":
            return Answer("holds", rates=rates)
        if len(stretches) > 1 or rates.formula:
            return Answer("done", rates=rates)
        if self._query.kind != "compare":
            return stretches[0].answer._replace(rates=rates)
        only = stretches[0]
        found = Answer("done", relation=only.answer.relation, rates=rates)
        if found.relation != "==":
            with suppress(UndecidedError):
                witness = simplest_between(only.start, only.end)
                found = self._at(witness)._replace(rates=rates._replace(witness=witness))
        return found

    def _go_through_cells(self) -> None:
        session = self._session
        for cell in session.evaluator.cells(self._rate):
            # What the solver learns is about this cell alone, and must not read as all of them.
            start = end_text(_enclosure(cell.start, DIGITS_OF_AN_END))
            scope = f"for {self._rate.name} {'at' if cell.is_point else 'just above'} {start}: "
            session.known, session.scope = None, scope
            try:
                with cell.entered():
                    stretch = self._in_cell(cell)
            except UndecidedError as undecided:
                reason = answers.why_undecided(session, undecided)
                stretch = _over(cell, "undecided", Answer("undecided", reason=reason))
            finally:
                session.scope = ""
            if stretch.outcome == "undecided" and scope not in (why := stretch.answer.reason or ""):
                stretch = stretch._replace(answer=Answer("undecided", reason=scope + why))
            if stretch.answer.status == "undecided" and session.is_out_of_time:
                last = RealPoint(self._rate.interval.high, self._rate.interval.high)
                self._add(stretch._replace(end=last, closed=(cell.is_point, False)), cell)
                break
            self._add(stretch, cell)
        session.known = None

    def _in_cell(self, cell: RateCell) -> _Stretch:
        session = self._session
        rate = cell.simplest() if cell.is_point else None
        asked = self._question_in(cell) if rate is None else self._question_at(rate)
        if isinstance(asked, ValueCheck):
            found = Answer("holds" if asked.holds else "fails")
        elif not isinstance(asked, Shown):
            found = self._answer(session, asked, None)
        elif isinstance(asked.value, RateNumber):
            return _over(cell, asked.value.formula, Answer("done"))
        elif isinstance(asked.value, int | Rational):
            return _over(cell, Rational(asked.value), Answer("done"))
        else:
            found = shown.show(session, asked)
            return _over(cell, found.text or "", found)._replace(value=asked.value)
        return _over(cell, found.relation or found.status, found)

    def _question_in(self, cell: RateCell) -> Question:
        try:
            return self._session.evaluator.question_in(self._query, self._binding)
        except EvaluationError as error:
            if (rate := cell.simplest()) is None:
                raise self._naming(error, _enclosure(cell.start, DIGITS_OF_AN_END)) from None
            if error.diagnostic.code not in ERRORS_OF_ONE_RATE:
                raise
            self._question_at(rate)
            raise

    def _question_at(self, rate: Rational, *, traced: bool = False) -> Question:
        evaluator = self._session.evaluator.traced() if traced else self._session.evaluator
        try:
            return evaluator.question(self._query, self._binding.at(whole_if_possible(rate)))
        except EvaluationError as error:
            raise self._naming(error, Bounds(rate, rate)) from None

    def _naming(self, error: EvaluationError, rate: Bounds) -> EvaluationError:
        value = end_text(rate)
        where = f"{self._rate.name} {value if rate.width else '= ' + value}"
        message = f"for {where}: {error.diagnostic.message}"
        return EvaluationError(error.diagnostic._replace(message=message))

    def _at(self, rate: Rational, *, with_run: bool = False) -> Answer:
        site = Site(self._session.program.file, self._query.span)
        traced = checks.Traced(lambda: self._question_at(rate, traced=True), site)
        return self._answer(self._session, self._question_at(rate), traced if with_run else None)

    def _failure(self, rates: RateAnswer, wants_run: bool) -> Answer:
        found = Answer("fails", rates=rates)
        failing = [stretch for stretch in self._stretches if stretch.outcome == "fails"]
        simple = [rate for stretch in failing for rate in stretch.simple_rates()]
        if not simple:
            self._session.report(found)
            return found
        rate = min(simple, key=lambda each: each.denominator)
        rates = rates._replace(witness=rate)
        found = found._replace(rates=rates)
        # The verdict goes out first, so that it survives if the search for its evidence is killed.
        self._session.report(found)
        with suppress(UndecidedError):
            there = self._at(rate, with_run=wants_run)
            assert there.status != "holds", "a formula and a plain evaluation disagree"
            if there.status == "fails":
                return there._replace(rates=rates)
        return found

    def _add(self, new: _Stretch, cell: RateCell) -> None:
        """A point joins the stretch before it if that has its outcome there, or else the next."""
        stretches = self._stretches
        if stretches:
            last = stretches[-1]
            if last.outcome == new.outcome or (cell.is_point and self._extends(last, new, cell)):
                stretches[-1] = last._replace(end=new.end, closed=(last.closed[0], new.closed[1]))
                return
            point = self._latest_point if last.start is last.end else None
            if point and self._extends(new, last, point):
                stretches.pop()
                new = new._replace(closed=(True, False))
        stretches.append(new)
        self._latest_point = cell

    def _extends(self, wide: _Stretch, point: _Stretch, cell: RateCell) -> bool:
        if wide.value is not None and cell.start.is_rational:
            with cell.entered():
                there = _substituted(wide.value, cell.start.low)
                return self._session.evaluator.text(there, shown.LONGEST_TEXT) == point.outcome
        if isinstance(wide.outcome, str) or isinstance(point.outcome, str):
            return False
        with cell.entered(), suppress(UndecidedError):
            has_value = type(wide.outcome) is not Formula or cell.sign(wide.outcome.bottom)
            return bool(has_value) and not order(wide.outcome, point.outcome)
        return False


def _over(cell: RateCell, outcome: Formula | Rational | str, answer: Answer) -> _Stretch:
    return _Stretch(cell.start, cell.end, (cell.is_point, cell.is_point), outcome, answer)


def _substituted(value: Any, rate: Rational) -> Any:
    if type(value) is ListValue and type(value.items) is tuple:
        return ListValue(tuple([_substituted(item, rate) for item in value.items]))
    there = value.formula.at(rate) if type(value) is RateNumber else None
    return value if there is None else as_number(there)


def _pieces(stretches: list[_Stretch]) -> tuple[RatePiece, ...]:
    ends = _enclosures([point for each in stretches for point in (each.start, each.end)])
    return tuple(
        RatePiece(
            RateRegion(ends[start], ends[end], closed),
            outcome if isinstance(outcome, str) else Quotient.of(outcome),
        )
        for start, end, closed, outcome, *_ in stretches
    )


def _enclosures(ascending: list[RealPoint]) -> dict[RealPoint, Bounds]:
    """Decimals around the irrational points, with enough digits to keep all apart."""
    digits = DIGITS_OF_AN_END
    while True:
        found = {point: _enclosure(point, digits) for point in ascending}
        if all(a.high < b.low for a, b in pairwise(found.values())):
            return found
        digits *= 2


def _enclosure(point: RealPoint, digits: int) -> Bounds:
    if point.is_rational:
        return Bounds(point.low, point.high)
    while True:
        if point.low * point.high > 0:
            unit = power_of_ten(decimal_exponent(abs(point.low)) - digits + 1)
            if (found := Bounds(point.low, point.high).on_grid(unit)).width == unit:
                return found
        point.halve()
