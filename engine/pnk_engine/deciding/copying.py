"""Claims about programs that may copy packets, by Boolean diagrams where those are quicker."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from pnk_engine.answers import EngineCounterexample
from pnk_engine.boolean.algebra import PacketRelation
from pnk_engine.boolean.questions import random_relation
from pnk_engine.boolean.reading import least_packet, outputs
from pnk_engine.boolean.ways import FIRST_STEP_LIMIT, Ways
from pnk_engine.budget import OutOfSteps
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import MayCopy, Mode
from pnk_engine.compile.questions import DiagramQuestions
from pnk_engine.deciding.distributions import Claim
from pnk_engine.deciding.pair import Pair
from pnk_engine.deciding.regions import ByRegions, reported
from pnk_engine.deciding.single_packets import ByDiagrams
from pnk_engine.sets.big_step import BigStep
from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import RANDOM, Term
from pnk_engine.weights.rational import ONE, ZERO, Rational

if TYPE_CHECKING:
    from pnk_engine.deciding.comparison import ProgramComparison


class CopyingComparison:
    """`ways` are for the pair's programs with their resets. `prepare` readies some programs for
    weighted diagrams, which is dear for a long table and so is left until it is needed."""

    def __init__(
        self,
        pair: Pair,
        ways: Ways,
        prepare: Callable[..., tuple[list[Term], Compilation]],
        per_packet: bool,
        tell: Callable[[str], None],
    ) -> None:
        self._pair, self._ways, self._prepare = pair, ways, prepare
        self._per_packet, self._tell = per_packet, tell
        self._by_regions: ByRegions | None = None

    def refute(self, claim: Claim) -> EngineCounterexample | None:
        """As `ProgramComparison.refute`."""
        pair, ways = self._pair, self._ways
        if pair.left is pair.right:
            return None
        singles_decide = self._per_packet or not pair.left.traits & pair.right.traits & RANDOM
        if not ways.have_rivals or not (singles_decide or ways.have_few_coins):
            return self._in_full.refute(claim)
        found = ways.first_answer(
            lambda: self._by_diagrams.refute(claim),
            lambda: self._by_relations(claim),
            lambda: self._comparison(per_packet=True).refute(claim),
        )
        if found or singles_decide or (self._by_regions and self._by_regions.is_nested(claim)):
            return found
        return self._in_full.refute(claim)

    @cached_property
    def _prepared(self) -> tuple[Pair, Compilation]:
        return self._like_pair(self._pair.left, self._pair.right)

    @cached_property
    def _in_full(self) -> "ProgramComparison":
        return self._comparison(self._per_packet)

    def _comparison(self, per_packet: bool) -> "ProgramComparison":
        # Late, as it brings all the provers for claims on sets.
        from pnk_engine.deciding.comparison import ProgramComparison

        return ProgramComparison(*self._prepared, per_packet, self._tell)

    @cached_property
    def _by_diagrams(self) -> ByDiagrams:
        return ByDiagrams(*self._prepared)

    def _like_pair(self, left: Term, right: Term) -> tuple[Pair, Compilation]:
        (left, right), compilation = self._prepare(left, right)
        pair = Pair(compilation.terms, left, right, self._pair.ignored)
        pair.fields, pair.shown = self._pair.fields, self._pair.shown
        return pair, compilation

    def _by_relations(self, claim: Claim) -> EngineCounterexample | None:
        pair, ways = self._pair, self._ways
        if ways.have_few_coins:
            if not self._by_regions:
                left, right = [random_relation(ways.compiler, side) for side in pair.with_resets]
                self._by_regions = ByRegions(pair, ways.compiler.algebra, left, right)
            return self._by_regions.refute(claim)
        with suppress(MayCopy):
            left_term, right_term = [ways.one_output.rewritten(side) for side in pair.with_resets]
            return ByDiagrams(*self._like_pair(left_term, right_term)).refute(claim)
        if pair.left.traits & pair.right.traits & RANDOM:
            raise MayCopy
        return self._against_no_coins(claim)

    def _against_no_coins(self, claim: Claim) -> EngineCounterexample | None:
        """Sets all that the random side may output against what the other side does output."""
        compiler, algebra = self._ways.compiler, self._ways.compiler.algebra
        left_is_random = bool(self._pair.left.traits & RANDOM)
        random, certain = self._pair.with_resets[:: 1 if left_is_random else -1]
        possible, sure = compiler.relation(random), compiler.relation(certain)
        random_below = "<=" if left_is_random else ">="

        def against(
            node: PacketRelation, count: int, inputs: PacketRelation
        ) -> EngineCounterexample:
            packet = least_packet(algebra, inputs)
            if small := self._literally(packet, claim):
                return small
            output = outputs(algebra, node, packet, count)
            chances = (
                [ZERO, ONE] if node is not extra else [self._chance(random, packet, output), ZERO]
            )
            left, right = chances if left_is_random else chances[::-1]
            return reported(self._pair, packet, "includes", output, left, right)

        extra, missing = algebra.difference(possible, sure), algebra.difference(sure, possible)
        if claim != random_below and missing is not algebra.zero:
            return against(missing, 1, algebra.domain(missing))
        if claim in (random_below, "==") and extra is not algebra.zero:
            return against(extra, 1, algebra.domain(extra))
        if claim == random_below:
            return None
        if (copying := self._ways.one_output.copying(sure)) is algebra.zero:
            raise MayCopy
        # A program that has a weighted diagram never outputs two packets.
        (program,), compilation = self._prepare(self._ways.one_output.rewritten(random))
        nothing, one = compilation.analysis.nothing, compilation.diagrams.one
        compilation.whole(program, Mode(program.writes, is_whole=True), nothing, one)
        return against(sure, 2, copying)

    def _literally(self, packet: Packet, claim: Claim) -> EngineCounterexample | None:
        """The counterexample that the semantics on sets gives on `packet`, if that is quick."""
        fields, budget = self._pair.fields, self._ways.compiler.algebra.budget
        inputs = frozenset([tuple(packet[field] for field in fields)])
        with suppress(OutOfSteps), budget.step_limit(FIRST_STEP_LIMIT):
            return self._pair.refute_on(inputs, claim, BigStep(fields, budget), budget)
        return None

    def _chance(self, program: Term, packet: Packet, output: list[Packet]) -> Rational:
        """That `program` turns `packet` into the one packet of `output`, perhaps among others."""
        terms, fields = self._ways.compiler.terms, self._pair.fields
        start = [terms.assign(field, packet[field]) for field in fields]
        end = [terms.equals(field, output[0][field]) for field in fields]
        (trip,), compilation = self._prepare(terms.seq([*start, program, *end]))
        return DiagramQuestions(compilation).prob(trip)
