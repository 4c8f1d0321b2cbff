"""Step 5: a program is a random relation between packets, so compare the relations themselves.

Both programs run on one packet of each class at once, each tagged with its origin. That is
exponential in the number of classes, and it can only prove: programs may agree on every set
while their relations differ.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod
from operator import and_, or_

from pnk_engine.analysis.facts import Facts
from pnk_engine.budget import Budget
from pnk_engine.compile.compiler import Compilation
from pnk_engine.deciding.distributions import Claim, can_couple, closure
from pnk_engine.deciding.pair import Pair
from pnk_engine.sets.big_step import UNKNOWN
from pnk_engine.sets.classes import atoms
from pnk_engine.sets.packets import Distribution, PacketSet, Slots
from pnk_engine.sets.saturation import SaturatingBigStep
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.values import EVERYTHING, intersection, only_member
from pnk_engine.weights.rational import ZERO

ORIGIN = Field("origin", EVERYTHING, number=-1, bit=0)
# The relation of a part is listed only if it tells no more classes of packets apart than this.
FEW_CLASSES = 32


class Relations:
    def __init__(self, pair: Pair, budget: Budget) -> None:
        self._pair, self._budget = pair, budget
        self._big_step = SaturatingBigStep([*pair.fields, ORIGIN], budget)

    def prove(self, claim: Claim, packets: Sequence[Slots]) -> bool:
        tagged = _tagged(packets)
        left, right = [self._big_step.row(program, tagged) for program in self._pair.with_resets]
        if left == right or claim == "==":
            return left == right
        lower, upper = (left, right) if claim == "<=" else (right, left)
        return _are_nested(lower, upper, self._budget) or self._wins_every_event(lower, upper)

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


def parts_are_nested(
    compilation: Compilation, lower: Term, upper: Term, facts: Facts, dead: FieldSet
) -> bool:
    """Lists the relations of two parts that read few fields, such as a port and a counter."""
    terms, budget = compilation.terms, compilation.diagrams.budget
    fields, read = terms.used_fields(lower, upper), compilation.liveness.use([lower, upper]).read
    programs = [terms.ignoring(p, [f for f in fields if f.bit & dead]) for p in (lower, upper)]
    options = []
    for field, pieces in atoms(programs, fields).items():
        known = facts.known.get(field, field.domain)
        if (value := only_member(known)) is not None:
            options.append([value])
        elif field.bit & read:
            options.append([atom[0] for atom in pieces if intersection(atom, known)])
        else:
            options.append([UNKNOWN])
    if prod(map(len, options)) > FEW_CLASSES:
        return False
    big_step, tagged = SaturatingBigStep([*fields, ORIGIN], budget), _tagged(product(*options))
    low, high = [big_step.row(program, tagged) for program in programs]
    return _are_nested(low, high, budget)


def _tagged(packets: Iterable[Slots]) -> PacketSet:
    return frozenset((*packet, origin) for origin, packet in enumerate(packets))


def _are_nested(lower: Distribution, upper: Distribution, budget: Budget) -> bool:
    budget.spend(len(lower) * len(upper))
    allowed = [(i, j) for i, a in enumerate(lower) for j, b in enumerate(upper) if a <= b]
    return can_couple(list(lower.values()), list(upper.values()), allowed, budget)
