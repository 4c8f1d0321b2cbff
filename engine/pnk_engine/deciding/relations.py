"""Step 5: a program is a random relation between packets, so compare the relations themselves.

Both programs run on one packet of each class at once, each tagged with its origin. That is
exponential in the number of classes, and it can only prove: programs may agree on every set
while their relations differ.
"""

from collections.abc import Sequence
from operator import and_, or_

from pnk_engine.budget import Budget
from pnk_engine.deciding.distributions import Claim, can_couple, closure
from pnk_engine.deciding.pair import Pair
from pnk_engine.sets.big_step import BigStep
from pnk_engine.sets.packets import Distribution, Slots
from pnk_engine.terms.fields import Field
from pnk_engine.terms.values import EVERYTHING
from pnk_engine.weights.rational import ZERO

ORIGIN = Field("origin", EVERYTHING, number=-1, bit=0)


class Relations:
    def __init__(self, pair: Pair, budget: Budget) -> None:
        self._pair, self._budget = pair, budget
        self._big_step = BigStep([*pair.fields, ORIGIN], budget)

    def prove(self, claim: Claim, packets: Sequence[Slots]) -> bool:
        tagged = frozenset((*packet, origin) for origin, packet in enumerate(packets))
        left, right = [self._big_step.row(program, tagged) for program in self._pair.with_resets]
        if left == right or claim == "==":
            return left == right
        lower, upper = (left, right) if claim == "<=" else (right, left)
        return self._are_nested(lower, upper) or self._wins_every_event(lower, upper)

    def _are_nested(self, lower: Distribution, upper: Distribution) -> bool:
        self._budget.spend(len(lower) * len(upper))
        allowed = [(i, j) for i, a in enumerate(lower) for j, b in enumerate(upper) if a <= b]
        return can_couple(list(lower.values()), list(upper.values()), allowed)

    def _wins_every_event(self, lower: Distribution, upper: Distribution) -> bool:
        """An output includes a set when, for each of its packets, some origin leads to it.

        An event is the set of relations in which it happens, with a bit for each.
        """
        relations = list(lower.keys() | upper.keys())
        leads = [upper.get(each, ZERO) - lower.get(each, ZERO) for each in relations]
        sources: dict[Slots, dict[int, int]] = {}
        for index, relation in enumerate(relations):
            for packet in relation:
                events = sources.setdefault(packet[:-1], {})
                events[packet[-1]] = events.get(packet[-1], 0) | 1 << index
        reached = [e for by in sources.values() for e in closure(by.values(), or_, self._budget)]
        for event in closure(reached, and_, self._budget):
            self._budget.spend(len(leads))
            if sum([lead for index, lead in enumerate(leads) if event >> index & 1], ZERO) < 0:
                return False
        return True
