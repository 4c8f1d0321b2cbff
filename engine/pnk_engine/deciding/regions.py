"""Step 1 for programs with few coins or none, from the relations that each may turn out to be.

A *region* is the pairs of input and output that lie in some of those relations and in no other.
Which regions have an output for an input is all that a claim on that input depends on.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from pnk_engine.answers import EngineCounterexample
from pnk_engine.boolean.algebra import PacketRelation, RelationAlgebra
from pnk_engine.boolean.questions import RandomRelation
from pnk_engine.boolean.reading import least_packet, outputs
from pnk_engine.deciding.distributions import Claim, Gap, can_couple, find_gap
from pnk_engine.deciding.pair import Pair
from pnk_engine.sets.packets import gather
from pnk_engine.terms.fields import Packet
from pnk_engine.weights.rational import Rational

# A counterexample names a whole output only up to this size, and otherwise a part of one.
MOST_PACKETS_SHOWN = 12


def reported(
    pair: Pair,
    packet: Packet,
    event: Literal["exactly", "includes"],
    output: Sequence[Packet],
    left: Rational,
    right: Rational,
) -> EngineCounterexample:
    shown = tuple({field: each[field] for field in pair.shown} for each in output)
    return EngineCounterexample((pair.completed(packet),), event, shown, left, right)


class ByRegions:
    def __init__(
        self, pair: Pair, algebra: RelationAlgebra, left: RandomRelation, right: RandomRelation
    ) -> None:
        self._pair, self._algebra, self._left, self._right = pair, algebra, left, right
        self._relations = [*(left | right)]

    def refute(self, claim: Claim) -> EngineCounterexample | None:
        if self._left == self._right:
            return None
        algebra = self._algebra
        found = [
            (gap, least_packet(algebra, inputs), regions)
            for inputs, regions in self._inputs
            if (gap := self._gap(regions, claim))
        ]
        if not found:
            return None
        gap, packet, regions = min(found, key=lambda f: (len(f[0].output), [*f[1].values()]))
        if claim == "==":
            whole = algebra.union([self._regions[index][0] for (index,) in gap.output])
            output = outputs(algebra, whole, packet, MOST_PACKETS_SHOWN + 1)
            if len(output) <= MOST_PACKETS_SHOWN:
                return reported(self._pair, packet, "exactly", output, gap.left, gap.right)
            gap = self._gap(regions, "<=") or self._gap(regions, ">=") or gap
        output = [
            outputs(algebra, self._regions[i][0], packet, 1)[0] for (i,) in sorted(gap.output)
        ]
        return reported(self._pair, packet, "includes", output, gap.left, gap.right)

    def is_nested(self, claim: Claim) -> bool:
        """Whether the sides can be drawn together so that the claim holds of their relations."""
        if claim == "==" or self._left == self._right:
            return self._left == self._right
        lower, upper = (self._left, self._right)[:: 1 if claim == "<=" else -1]
        allowed = [
            (i, j)
            for i, inner in enumerate(lower)
            for j, outer in enumerate(upper)
            if self._algebra.difference(inner, outer) is self._algebra.zero
        ]
        return can_couple([*lower.values()], [*upper.values()], allowed, self._algebra.budget)

    @cached_property
    def _regions(self) -> list[tuple[PacketRelation, frozenset[int]]]:
        return self._divided(self._algebra.union(self._relations), self._relations)

    @cached_property
    def _inputs(self) -> list[tuple[PacketRelation, frozenset[int]]]:
        """Predicates, each with the regions in which its packets have outputs."""
        domains = [self._algebra.domain(region) for region, _ in self._regions]
        return self._divided(self._algebra.one, domains)

    def _divided(
        self, whole: PacketRelation, dividers: Sequence[PacketRelation]
    ) -> list[tuple[PacketRelation, frozenset[int]]]:
        """The parts into which `dividers` cut `whole`, each with the dividers that hold it."""
        algebra, parts = self._algebra, [(whole, frozenset[int]())]
        for index, divider in enumerate(dividers):
            algebra.budget.spend(len(parts))
            earlier, parts = parts, []
            for part, holders in earlier:
                outside = algebra.difference(part, divider)
                halves = (algebra.difference(part, outside), holders | {index}), (outside, holders)
                parts += [half for half in halves if half[0] is not algebra.zero]
        return parts

    def _gap(self, regions: frozenset[int], claim: Claim) -> Gap | None:
        """Each region stands as one packet, whose only value is the region's number."""
        contents = {
            node: frozenset([(region,) for region in regions if index in self._regions[region][1]])
            for index, node in enumerate(self._relations)
        }
        left, right = [
            gather((contents[node], weight) for node, weight in side.items())
            for side in (self._left, self._right)
        ]
        return find_gap(left, right, claim, self._algebra.budget)
