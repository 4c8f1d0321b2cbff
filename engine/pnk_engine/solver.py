"""The engine's front door: every question about programs.

Weighted diagrams answer wherever they can. A program that copies packets goes to Boolean diagrams,
or to the semantics on sets.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TypeVar

from pnk_engine.analysis.tables import TableFinder
from pnk_engine.answers import (
    Breakdown,
    CopiesPackets,
    Estimate,
    Minimum,
    Ordering,
    OtherWays,
    Outcome,
    Relation,
    Table,
    Verdict,
    Visits,
)
from pnk_engine.boolean.questions import RelationQuestions
from pnk_engine.boolean.ways import Ways
from pnk_engine.budget import Budget
from pnk_engine.compile.chain_estimates import ChainEstimate, may_round, meets_large_chain
from pnk_engine.compile.field_order import field_order
from pnk_engine.compile.interface import MayCopy
from pnk_engine.compile.questions import DiagramQuestions
from pnk_engine.deep import deep_work
from pnk_engine.diagrams.large_loops import Rounding
from pnk_engine.lasting.late_drawing import LateDrawing
from pnk_engine.lasting.threshold import reads_many_fields
from pnk_engine.sets.questions import SetQuestions
from pnk_engine.terms.fields import Family, Field, Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import Rational

if TYPE_CHECKING:
    from pnk_engine.deciding.copying import CopyingComparison
    from pnk_engine.deciding.distributions import Claim

T = TypeVar("T")

# Diagrams are kept for later questions until they have this many nodes.
MOST_NODES_KEPT = 1_000_000
# A trip has a state for each count of hops, so a greater limit is left to the exact way.
MOST_HOPS_FOR_BOUNDS = 1000


class Solver:
    """Answers questions about the terms of one `Terms`, and shares work between them.

    Any method may raise `UndecidedError` once `deadline`, a `time.monotonic()` value, has passed.
    Not every step looks at the clock, so a hard limit needs a process that can be killed;
    `on_progress` hears what is known so far, which is the reason to give after such a kill.
    """

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.deadline: float | None = None
        self.on_progress: Callable[[str], None] | None = None
        self._budget = Budget()
        self._table_finder = TableFinder(terms)
        self._on_sets = SetQuestions(terms, self._budget)
        self._orders: dict[tuple[Term, ...], tuple[Field, ...]] = {}
        self._compilations: dict[tuple[Field, ...], LateDrawing] = {}
        self._latest_ways: Ways | None = None

    def check(
        self,
        left: Term,
        relation: Relation,
        right: Term,
        *,
        ignoring: Sequence[Field | Family] = (),
        per_packet: bool = False,
    ) -> Verdict:
        with self._working():
            comparison = self._comparison(left, right, ignoring, per_packet)
            if relation == "!==":
                return Verdict(holds=comparison.refute("==") is not None)
            claim: Claim = "<=" if relation == "<" else ">=" if relation == ">" else relation
            if counterexample := comparison.refute(claim):
                return Verdict(False, counterexample)
            return Verdict(holds=claim == relation or comparison.refute("==") is not None)

    def compare(
        self,
        left: Term,
        right: Term,
        *,
        ignoring: Sequence[Field | Family] = (),
        per_packet: bool = False,
    ) -> Ordering:
        with self._working():
            comparison = self._comparison(left, right, ignoring, per_packet)
            left_ahead, right_ahead = comparison.refute("<="), comparison.refute(">=")
        if left_ahead:
            return Ordering("incomparable" if right_ahead else ">", left_ahead, right_ahead)
        return Ordering("<" if right_ahead else "==", left_ahead, right_ahead)

    def prob(self, program: Term, within_hops: int | None = None) -> Rational:
        """Raises `DependsOnInput`, and with `within_hops` also `CopiesPackets`."""
        if within_hops is not None:
            with self._following(program) as (questions, program):
                return questions.prob_within(program, within_hops)
        return self._ask(lambda way, program: way.prob(program), program, only_delivery=True)

    def mean_hops(self, program: Term) -> Rational:
        """Raises `DependsOnInput`, `CopiesPackets` or `NeverDelivered`."""
        with self._following(program) as (questions, program):
            return questions.mean_hops(program)

    def min_prob(self, inputs: Term, program: Term) -> Minimum:
        """Raises `NoSuchPacket`."""
        fields = self.terms.used_fields(inputs, program)
        return self._ask(
            lambda way, p: way.min_prob(inputs, p, fields), program, inputs, only_delivery=True
        )

    def estimate(
        self, program: Term, inputs: Term | None = None, within_hops: int | None = None
    ) -> Estimate | None:
        """Bounds on `prob`, or with `inputs` on `min_prob`. `None` if those are the better way."""

        def by_diagrams(rounding: Rounding | None = None) -> Minimum:
            questions = DiagramQuestions(compilation, shortcuts=False, rounding=rounding)
            if within_hops is not None:
                return Minimum(questions.prob_within(rewritten, within_hops), {})
            if inputs is None:
                return Minimum(questions.prob(rewritten), {})
            return questions.min_prob(inputs, rewritten, self.terms.used_fields(inputs, program))

        def by_any_means() -> Minimum:
            if inputs is None:
                return Minimum(self.prob(program, within_hops), {})
            return self.min_prob(inputs, program)

        if within_hops is not None and within_hops > MOST_HOPS_FOR_BOUNDS:
            return None
        with self._working(program) as (rewritten,), suppress(MayCopy):
            compilation = self._compilation(*([inputs] if inputs else []), rewritten)
            if reads_many_fields(rewritten):
                counter = 0 if within_hops is None else self.terms.counter.bit
                trips = compilation.trips()
                if control := trips.control(rewritten, 0, counter, may_merge=not counter):
                    others = OtherWays(by_diagrams, by_any_means, self._working)
                    return trips.estimate(control, inputs, rewritten, others, within_hops)
            if (
                within_hops is None
                and may_round(rewritten)
                and meets_large_chain(compilation.large_loops, by_diagrams)
                # Bounds could hide that `prob` depends on the input, which is an error.
                and (inputs or not compilation.liveness.read(rewritten))
            ):
                return ChainEstimate(by_diagrams, self._working)
        return None

    def fewest_faults(self, inputs: Term, program: Term, most: int) -> Breakdown | None:
        """The fewest of the lasting draws, up to `most`, that must fall their less likely way for
        some packet of `inputs` to risk being lost. Raises `CopiesPackets` or `NoSuchPacket`.
        """
        with self._following(program) as (_, program):
            trips = self._compilation(inputs, program).trips()
            return trips.fewest_faults(inputs, program, most)

    def visits(self, program: Term, fields: Sequence[Field]) -> Visits:
        """The expected length of the hops made with each setting of `fields`, lost packets' too.

        Raises `DependsOnInput`, `CopiesPackets` or `HiddenHop`.
        """
        with self._following(program) as (_, program):
            return self._compilation(program).trips().visits(program, fields)

    def table(self, program: Term, max_classes: int, max_outcomes: int) -> Table:
        return self._ask(lambda way, p: way.table(p, max_classes, max_outcomes), program)

    def step(self, program: Term, packet: Packet) -> Sequence[Outcome]:
        """Every outcome on one packet, which has each field that the program uses.

        The program is compiled once for all packets. Raises `CopiesPackets`.
        """
        with self._following(program) as (questions, program):
            return questions.outcomes(program, packet)

    @contextmanager
    def _working(self, *programs: Term) -> Iterator[list[Term]]:
        self._budget.deadline = self.deadline
        with deep_work():
            yield [self._table_finder.with_cases(program) for program in programs]

    @contextmanager
    def _following(self, program: Term) -> Iterator[tuple[DiagramQuestions, Term]]:
        """For a question about the path of one packet."""
        with self._working(program) as (program,):
            try:
                yield self._by_diagrams(program), program
            except MayCopy:
                raise CopiesPackets from None

    def _ask(
        self,
        question: Callable[[DiagramQuestions | RelationQuestions | SetQuestions, Term], T],
        program: Term,
        *inputs: Term,
        only_delivery: bool = False,
    ) -> T:
        def weighted(term: Term = program) -> T:
            term = self._table_finder.with_cases(term)
            return question(self._by_diagrams(*inputs, term), term)

        def boolean() -> T:
            if ways.have_few_coins:
                return question(RelationQuestions(ways.compiler), program)
            return weighted(ways.one_output.rewritten(program, only_delivery))

        def on_sets() -> T:
            return question(self._on_sets, self._table_finder.with_cases(program))

        with self._working():
            ways = self._ways(*inputs, program)
            return ways.first_answer(weighted, boolean, on_sets)

    def _ways(self, *programs: Term) -> Ways:
        if not self._latest_ways or self._latest_ways.programs != programs:
            self._latest_ways = Ways(self.terms, self._table_finder, self._budget, programs)
        return self._latest_ways

    def _prepared(self, *programs: Term) -> tuple[list[Term], LateDrawing]:
        rewritten = [self._table_finder.with_cases(program) for program in programs]
        return rewritten, self._compilation(*rewritten)

    def _by_diagrams(self, *programs: Term) -> DiagramQuestions:
        return DiagramQuestions(self._compilation(*programs))

    def _comparison(
        self, left: Term, right: Term, ignoring: Sequence[Field | Family], per_packet: bool
    ) -> "CopyingComparison":
        # Late, so that a model which only asks for numbers starts sooner.
        from pnk_engine.deciding.copying import CopyingComparison
        from pnk_engine.deciding.pair import Pair

        pair = Pair(self.terms, left, right, ignoring)
        tell = self.on_progress or (lambda _: None)
        return CopyingComparison(
            pair, self._ways(*pair.with_resets), self._prepared, per_packet, tell
        )

    def _compilation(self, *programs: Term) -> LateDrawing:
        if programs not in self._orders:
            self._orders[programs] = field_order(programs, self.terms.counter, self._table_finder)
            if sum(kept.diagrams.size for kept in self._compilations.values()) > MOST_NODES_KEPT:
                self._compilations.clear()
        order = self._orders[programs]
        if order not in self._compilations:
            self._compilations[order] = LateDrawing(
                self.terms, self._table_finder, order, self._budget
            )
        return self._compilations[order]
