"""Takes a claim about two programs through the steps, until one proves or refutes it.

The steps that may never end take turns, each under a step limit that doubles every round.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import count

from pnk_engine.answers import EngineCounterexample
from pnk_engine.budget import OutOfSteps, OutOfTime, UndecidedError
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import MayCopy
from pnk_engine.deciding.distributions import Claim
from pnk_engine.deciding.input_sets import InputSets
from pnk_engine.deciding.layouts import Layouts
from pnk_engine.deciding.pair import Pair
from pnk_engine.deciding.pruning import Pruning
from pnk_engine.deciding.relations import Relations
from pnk_engine.deciding.shared_draws import SharedDraws
from pnk_engine.deciding.single_packets import ByDiagrams, BySets, OnSinglePackets
from pnk_engine.deciding.structure import Structure
from pnk_engine.sets.big_step import BigStep
from pnk_engine.sets.packets import PacketSet
from pnk_engine.terms.kinds import Term

FIRST_STEP_LIMIT = 20_000
# The rows that a search has cached are forgotten after this much work, to keep memory level.
STEPS_BETWEEN_FRESH_STARTS = 500_000


class ProgramComparison:
    def __init__(
        self, pair: Pair, compilation: Compilation, per_packet: bool, tell: Callable[[str], None]
    ) -> None:
        self._pair, self._compilation = pair, compilation
        self._per_packet, self._tell = per_packet, tell
        self._budget = compilation.diagrams.budget
        self._structure = Structure(compilation)
        self._listing = Structure(compilation, lists_relations=True)
        self._layouts = Layouts(compilation.terms, self._budget)
        self._pruning = Pruning(compilation)
        self._relations = Relations(pair, self._budget)
        self._size_done, self._step_limit = 0, FIRST_STEP_LIMIT

    def refute(self, claim: Claim) -> EngineCounterexample | None:
        """A smallest counterexample, or `None` if the claim is proved. Raises `UndecidedError`."""
        if self._pair.left is self._pair.right:
            return None
        if isinstance(self._single, BySets):
            # Even single packets are dear for a program that copies, so its shape goes first.
            with suppress(OutOfSteps), self._budget.step_limit(FIRST_STEP_LIMIT):
                if self._is_nested(claim) and (claim != "==" or self._is_nested(">=")):
                    return None
        found = self._single.refute(claim)
        if found or self._per_packet or self._single.has_deterministic_side():
            return found
        try:
            return self._refute_on_sets(claim)
        except OutOfTime:
            raise UndecidedError(self._known(claim)) from None

    @cached_property
    def _single(self) -> OnSinglePackets:
        try:
            return ByDiagrams(self._pair, self._compilation)
        except MayCopy:
            return BySets(self._pair, self._budget)

    @cached_property
    def _searched(self) -> list[Term]:
        return [self._for_search(program) for program in (self._pair.left, self._pair.right)]

    @cached_property
    def _inputs(self) -> InputSets:
        return InputSets(self._pair, self._single.live(), self._searched)

    def _refute_on_sets(self, claim: Claim) -> EngineCounterexample | None:
        self._finished_size(1, claim)
        provers, search = self._provers(claim), self._search(claim)
        trial, self._step_limit = None, FIRST_STEP_LIMIT
        while True:
            for prover in list(provers):
                with suppress(OutOfSteps), self._budget.step_limit(self._step_limit):
                    if prover():
                        return None
                    provers.remove(prover)
            # A set that reaches the limit is tried again next round, with the rows cached so far.
            trial = trial or next(search, None)
            with suppress(OutOfSteps), self._budget.step_limit(self._step_limit):
                while trial:
                    inputs, big_step = trial
                    self._budget.spend()
                    if found := self._pair.refute_on(
                        inputs, claim, big_step, self._budget, self._searched
                    ):
                        return found
                    trial = next(search, None)
                return None
            self._step_limit *= 2

    def _provers(self, claim: Claim) -> list[Callable[[], bool]]:
        ways = [claim]
        if claim == "==" or not self._single.refute("=="):
            # Nested relations with the same marginals are equal, so either way round will do.
            ways.append("<=" if claim == ">=" else ">=")
        efforts = [
            (self._structure, _as_written),
            (self._structure, self._layouts.common),
            (self._structure, self._pruned),
            (self._listing, self._pruned),
        ]
        nestings = [partial(self._nests, way, *effort) for effort in efforts for way in ways]
        return [*nestings, partial(self._relations_prove, claim)]

    def _is_nested(self, claim: Claim) -> bool:
        return self._nests(claim, self._structure, _as_written)

    def _nests(self, claim: Claim, structure: Structure, layout: Callable[[Term], Term]) -> bool:
        left, right = layout(self._pair.left), layout(self._pair.right)
        lower, upper = (right, left) if claim == ">=" else (left, right)
        ignored = sum(field.bit for field in self._pair.ignored)
        return structure.below(lower, upper, self._compilation.analysis.nothing, ignored)

    def _pruned(self, program: Term) -> Term:
        nothing = self._compilation.analysis.nothing
        return self._layouts.common(self._pruning.pruned(self._layouts.common(program), nothing))

    def _for_search(self, program: Term) -> Term:
        """With its resets, and each `var` around as little as it can be, for `SharedDraws`.

        A field that is ignored and never read is as good as local.
        """
        terms, ignored = self._compilation.terms, self._pair.ignored
        program = self._layouts.common(program)
        read = self._compilation.liveness.read(program)
        unread = [(field, field.domain[0]) for field in ignored if not field.bit & read]
        return terms.ignoring(self._layouts.common(terms.local(unread, program)), ignored)

    def _relations_prove(self, claim: Claim) -> bool:
        packets = self._inputs.one_of_each_class(self._step_limit)
        if packets is None:
            raise OutOfSteps
        return self._relations.prove(claim, packets)

    def _search(self, claim: Claim) -> Iterator[tuple[PacketSet, BigStep]]:
        """Each input set, with the cache to run it in.

        Take the first one outside any step limit, as it alone costs steps. If `OutOfSteps` passed
        through this generator, it would look finished, and untried sets would count as checked.
        """
        fresh_until = 0
        for size in count(2):
            is_exhausted = True
            for inputs in self._inputs.sets_of(size):
                if self._budget.spent >= fresh_until:
                    big_step = SharedDraws(self._pair.fields, self._compilation)
                    fresh_until = self._budget.spent + STEPS_BETWEEN_FRESH_STARTS
                is_exhausted = False
                yield inputs, big_step
            if is_exhausted:
                return
            self._finished_size(size, claim)

    def _finished_size(self, size: int, claim: Claim) -> None:
        self._size_done = size
        self._tell(self._known(claim))

    def _known(self, claim: Claim) -> str:
        extent = {1: "every single packet", 2: "every single packet and every pair"}
        sets = extent.get(self._size_done, f"every set of up to {self._size_done} packets")
        return (
            f"`{claim}` holds for {sets}, but larger sets are neither proved nor refuted; "
            "add `per packet` to ask about single packets only"
        )


def _as_written(program: Term) -> Term:
    return program
