"""The numbers and tables that diagrams give. Each method raises `MayCopy` where they give none."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from pnk_engine.answers import (
    DependsOnInput,
    FractionalHop,
    Minimum,
    NeverDelivered,
    NoSuchPacket,
    Outcome,
    Table,
)
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.input_classes import Tabulator
from pnk_engine.compile.interface import Mode
from pnk_engine.diagrams.cover import Cover
from pnk_engine.diagrams.large_loops import Rounding
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import KEEP, LEAF, Diagram
from pnk_engine.diagrams.reading import bounds
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.values import between
from pnk_engine.weights.rational import Rational, probability

# The first bound on hops that is tried in place of a greater one.
MANY_HOPS = 64


class DiagramQuestions:
    def __init__(
        self, compilation: Compilation, *, shortcuts: bool = True, rounding: Rounding | None = None
    ) -> None:
        """`rounding` makes bounds of `prob` and `min_prob`."""
        self._delivery = Mode(0, is_whole=True, rounding=rounding)
        self._compilation = compilation
        self._compile = compilation.whole if shortcuts else compilation.from_the_back
        self._diagrams, self._terms = compilation.diagrams, compilation.terms

    def prob(self, program: Term) -> Rational:
        return _constant(self._whole(program, self._delivery))

    def prob_within(self, program: Term, hops: int) -> Rational:
        ever, bound = self._whole(program, Mode(0)), MANY_HOPS
        while True:
            hop = CountUpTo(self._diagrams, self._terms.counter, min(bound, hops))
            within = self._counting(program, hop, self._diagrams.one)
            if bound >= hops or within is ever:
                return _constant(within)
            bound *= 2

    def mean_hops(self, program: Term) -> Rational:
        """Lets each run mark one of its hops, in every possible way, weighted by its length.

        A run of h hops is then counted h times, so the marked weight is the sum of hops × chance.
        """
        diagrams, counter = self._diagrams, self._terms.counter
        delivered = self._whole(program, Mode(0))
        if delivered is diagrams.zero:
            raise NeverDelivered
        is_marked = diagrams.test(counter, (1,), (diagrams.zero, diagrams.one))
        marked = self._counting(program, _MarkOnce(diagrams, counter), is_marked)
        if marked is not diagrams.zero and marked.base is not delivered.base:
            raise DependsOnInput(_where_they_part(marked, delivered))
        return probability(marked.weight / delivered.weight)

    def min_prob(self, inputs: Term, program: Term, fields: Sequence[Field]) -> Minimum:
        compilation = self._compilation
        allowed = compilation.predicate(inputs)
        if allowed is self._diagrams.zero:
            raise NoSuchPacket
        facts = compilation.analysis.facts(bounds(allowed))
        delivered = self._compile(program, self._delivery, facts, self._diagrams.one)
        worst = Cover(self._diagrams).worst(allowed, delivered)
        packet = {field: worst.input.get(field, field.domain[0]) for field in fields}
        return Minimum(probability(worst.covering), packet)

    def table(self, program: Term, max_classes: int, max_outcomes: int) -> Table:
        root = self._whole(program, Mode(program.writes, is_whole=True))
        return Tabulator(self._terms, self._diagrams, max_outcomes).table(root, max_classes)

    def outcomes(self, program: Term, packet: Packet) -> Sequence[Outcome]:
        row = self._whole(program, Mode(program.writes))
        for tested in sorted(self._terms.fields_in(row.inputs), key=self._diagrams.level):
            row = self._diagrams.cofactor(row, tested, packet[tested])
        pinned = {field: between(value, value) for field, value in packet.items()}
        return Tabulator(self._terms, self._diagrams, sys.maxsize).describe(pinned, row).outcomes

    def _whole(self, program: Term, mode: Mode) -> Diagram:
        return self._compile(program, mode, self._compilation.analysis.nothing, self._diagrams.one)

    def _counting(
        self, program: Term, hop: Callable[[Rational], Diagram], then: Diagram
    ) -> Diagram:
        start = self._compilation.analysis.facts({self._terms.counter: (0, 1)})
        result = self._compile(program, Mode(0, hop), start, then)
        return self._diagrams.restrict(result, start)


@dataclass(frozen=True)
class CountUpTo:
    """A hop that adds its length to the counter, and drops the packet above `most`."""

    diagrams: Diagrams
    counter: Field
    most: int
    _made: dict[Rational, Diagram] = field(default_factory=dict, compare=False)

    def __call__(self, length: Rational) -> Diagram:
        if length.denominator > 1:
            raise FractionalHop
        if length not in self._made:
            diagrams, totals = self.diagrams, range(int(length), self.most + 1)
            steps = [diagrams.write(self.counter, (total,), (diagrams.one,)) for total in totals]
            cuts = range(1, len(steps) + 1)
            self._made[length] = diagrams.test(self.counter, cuts, [*steps, diagrams.zero])
        return self._made[length]


@dataclass(frozen=True)
class _MarkOnce:
    """A hop that may also set the counter from 0 to 1, with its length as the weight."""

    diagrams: Diagrams
    counter: Field

    def __call__(self, length: Rational) -> Diagram:
        diagrams = self.diagrams
        may_mark = diagrams.write(self.counter, (KEEP, 1), (diagrams.one, diagrams.leaf(length)))
        return diagrams.test(self.counter, (1,), (may_mark, diagrams.one))


def _constant(function: Diagram) -> Rational:
    if function.level != LEAF:
        raise DependsOnInput(function.field)
    return probability(function.weight)


def _where_they_part(left: Diagram, right: Diagram) -> Field:
    """The top field of two functions that are not in proportion."""
    return (left if left.level < right.level else right).field
