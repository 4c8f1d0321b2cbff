"""What a run has seen of the lasting draws.

A *cause* is a draw that is independent of all others, such as one link's coin. It is looked at
through *observations*: just one if it has few outcomes, and otherwise one for each field. Each
outcome of each observation has a bit, and *knowledge* is the integer with the bits that were seen.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import KEEP, Diagram
from pnk_engine.diagrams.reading import count_outcomes, nodes_in, outcomes
from pnk_engine.markov.rows import add_weight
from pnk_engine.terms.fields import Field, Packet, numbers_in
from pnk_engine.weights.kinds import Weight
from pnk_engine.weights.rational import ONE, ZERO, Rational

Knowledge: TypeAlias = int

FEW_OUTCOMES = 16


class Observation:
    """Outcome i has `bits[i]` and sets `writes[i]`. `chances` gives theirs under some knowledge.

    `mask` has the bits of this observation, and `cause` those of all that it is correlated with.
    `usual` is the bit of the likeliest outcome.
    """

    __slots__ = ("bits", "cause", "chances", "mask", "usual", "writes")
    chances: Callable[[Knowledge], Sequence[Weight]]

    def __init__(self, first_bit: int, writes: Sequence[Packet]) -> None:
        self.writes = writes
        self.bits = [1 << first_bit + index for index in range(len(writes))]
        self.mask = self.cause = sum(self.bits)
        self.usual = 0


class Sighting(NamedTuple):
    known: Knowledge
    chance: Weight


def branches(known: Knowledge, observations: Sequence[Observation]) -> list[Sighting]:
    """Looks at each in turn, and stops at the first outcome that is not the usual one.

    So n coins give n + 1 disjoint branches, which cover all that can happen.
    """
    found = []
    so_far: Weight = ONE
    for observation in observations:
        if not known & observation.mask:
            usual: Weight = ZERO
            for bit, chance in zip(observation.bits, observation.chances(known), strict=True):
                if bit == observation.usual:
                    usual = chance
                elif chance:
                    found.append(Sighting(known | bit, so_far * chance))
            if not usual:
                return found
            known, so_far = known | observation.usual, so_far * usual
    return [*found, Sighting(known, so_far)]


class Observations:
    """Hands out the bits of knowledge. `usual` has that of the usual outcome of each."""

    def __init__(self) -> None:
        self.usual: Knowledge = 0
        self._bits_used = 0

    def of(self, diagrams: Diagrams, cause: Diagram) -> list[Observation]:
        """`cause` tests nothing, and its weights sum to 1."""
        if count_outcomes(cause) <= FEW_OUTCOMES:
            return self.listed(*zip(*outcomes(cause), strict=True))
        values: dict[Field, set[int]] = {}
        for node in nodes_in([cause]):
            values.setdefault(node.field, set()).update(node.keys)
        fields = sorted(values, key=diagrams.level)
        made = [self._new([{}, *[{f: v} for v in sorted(values[f] - {KEEP})]]) for f in fields]
        _JointCause(diagrams, cause, dict(zip(made, fields, strict=True)))
        return self._with_usual_outcomes(made)

    def listed(self, chances: Sequence[Weight], writes: Sequence[Packet]) -> list[Observation]:
        """For a cause with these outcomes, which differ and can all happen."""
        observation = self._new(writes)
        observation.chances = lambda _: chances
        return self._with_usual_outcomes([observation])

    def _with_usual_outcomes(self, made: list[Observation]) -> list[Observation]:
        for observation in made:
            observation.usual = observation.bits[_likeliest(observation)]
            self.usual |= observation.usual
        return made

    def _new(self, writes: Sequence[Packet]) -> Observation:
        self._bits_used += len(writes)
        return Observation(self._bits_used - len(writes), writes)


def _likeliest(observation: Observation) -> int:
    """Among equals, and among weights that are not numbers, the outcome that sets least."""
    numbers = [w if isinstance(w, Rational) else ONE for w in observation.chances(0)]
    if ONE in numbers and numbers.count(ZERO) < len(numbers) - 1:
        numbers = [ONE] * len(numbers)
    return max(range(len(numbers)), key=lambda i: (numbers[i], -len(observation.writes[i])))


class _JointCause:
    """A cause with many outcomes, such as "at most k links fail", and its conditional chances."""

    def __init__(
        self, diagrams: Diagrams, cause: Diagram, fields: dict[Observation, Field]
    ) -> None:
        self._diagrams, self._cause = diagrams, cause
        self._mask = sum([observation.mask for observation in fields])
        # For the number of each bit, the write level and the key that it stands for.
        self._meaning = {
            bit.bit_length() - 1: (diagrams.level(field) + 1, writes.get(field, KEEP))
            for observation, field in fields.items()
            for bit, writes in zip(observation.bits, observation.writes, strict=True)
        }
        self._joint: dict[Knowledge, Weight] = {}
        self._reached: dict[tuple[Diagram, int], dict[Diagram, Weight]] = {}
        for observation in fields:
            observation.cause = self._mask
            observation.chances = self._conditional(observation)

    def _conditional(self, observation: Observation) -> Callable[[Knowledge], Sequence[Weight]]:
        def chances(known: Knowledge) -> Sequence[Weight]:
            known &= self._mask
            return [self._chance(known | bit) / self._chance(known) for bit in observation.bits]

        return chances

    def _chance(self, known: Knowledge) -> Weight:
        """The total weight of the paths of the diagram that agree with `known`."""
        if known not in self._joint:
            self._diagrams.budget.spend(known.bit_count())
            layer = {self._cause.base: self._cause.weight}
            for level, key in [self._meaning[number] for number in numbers_in(known)]:
                following: dict[Diagram, Weight] = {}
                for start, weight in layer.items():
                    for node, share in self._skipping_to(start, level).items():
                        if node.level == level and key in node.keys:
                            node = node.children[node.keys.index(key)]
                        elif node.level == level or key != KEEP:
                            continue
                        add_weight(following, node.base, weight * share * node.weight)
                layer = following
            total: Weight = ZERO
            for node, weight in layer.items():
                total = total + weight * self._diagrams.mass(node).weight
            self._joint[known] = total
        return self._joint[known]

    def _skipping_to(self, node: Diagram, level: int) -> dict[Diagram, Weight]:
        """The first nodes at or below `level`, each with the weight of all paths to it."""
        if node.level >= level:
            return {node: ONE}
        if (node, level) not in self._reached:
            self._diagrams.budget.spend()
            reached: dict[Diagram, Weight] = {}
            for child in node.children:
                for end, weight in self._skipping_to(child.base, level).items():
                    add_weight(reached, end, child.weight * weight)
            self._reached[node, level] = reached
        return self._reached[node, level]
