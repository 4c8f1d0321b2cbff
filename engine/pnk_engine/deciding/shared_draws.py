"""Runs the input sets of step 6 without listing the settings of a switch's links."""

from collections.abc import Sequence

from pnk_engine.compile.compiler import Compilation
from pnk_engine.deciding.parts import Parts
from pnk_engine.diagrams.reading import count_outcomes, outcomes
from pnk_engine.sets.big_step import BigStep
from pnk_engine.sets.packets import NO_PACKETS, Distribution, PacketSet, gather
from pnk_engine.sets.saturation import SaturatingBigStep
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import RANDOM, Local, Term
from pnk_engine.terms.values import between
from pnk_engine.weights.rational import ONE, ZERO, probability


class SharedDraws(SaturatingBigStep):
    """Packets that agree on all that a `var` reads take one action, which its diagram gives."""

    def __init__(self, fields: Sequence[Field], compilation: Compilation) -> None:
        super().__init__(fields, compilation.diagrams.budget)
        self._compilation, self._parts = compilation, Parts(compilation)

    def _with_fields(self, fields: Sequence[Field]) -> BigStep:
        return SharedDraws(fields, self._compilation)

    def _local(self, term: Local, packets: PacketSet) -> Distribution:
        row = self._by_actions(term, packets) if term.traits & RANDOM else None
        return row or super()._local(term, packets)

    def _by_actions(self, term: Term, packets: PacketSet) -> Distribution | None:
        terms, known = self._compilation.terms, {}
        for field in terms.fields_in(self._compilation.liveness.read(term)):
            value, *others = {packet[self._slot[field]] for packet in packets}
            if others:
                return None
            known[field] = between(value, value)
        facts = self._compilation.analysis.facts(known)
        actions = self._parts.actions(term, facts, term.writes & ~terms.counter.bit)
        if actions is None:
            return None
        self._budget.spend(count_outcomes(actions))
        taken = []
        for weight, changes in outcomes(actions):
            written = {self._slot[field]: value for field, value in changes.items()}
            moved = [tuple([written.get(slot, v) for slot, v in enumerate(p)]) for p in packets]
            taken.append((frozenset(moved), probability(weight)))
        taken.append((NO_PACKETS, ONE - sum([weight for _, weight in taken], ZERO)))
        return gather([(output, weight) for output, weight in taken if weight])
