"""The numbers and tables of programs that have few coins or none."""

from collections.abc import Sequence
from itertools import islice
from typing import TypeAlias

from pnk_engine.answers import DependsOnInput, InputClass, Minimum, NoSuchPacket, Outcome, Table
from pnk_engine.boolean.algebra import PacketRelation
from pnk_engine.boolean.compiler import RelationCompiler
from pnk_engine.boolean.few_coins import variants
from pnk_engine.boolean.reading import (
    AlikeInputs,
    count_outputs,
    input_classes,
    least_packet,
    on_packet,
    outputs,
)
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.rational import ONE, ZERO, Rational

RandomRelation: TypeAlias = dict[PacketRelation, Rational]


def random_relation(compiler: RelationCompiler, program: Term) -> RandomRelation:
    chances: RandomRelation = {}
    for variant, weight in variants(compiler.terms, program):
        node = compiler.relation(variant)
        chances[node] = chances.get(node, ZERO) + weight
    return chances


class RelationQuestions:
    def __init__(self, compiler: RelationCompiler) -> None:
        self._compiler, self._algebra = compiler, compiler.algebra

    def prob(self, program: Term) -> Rational:
        inputs = self._by_delivery(self._algebra.one, program)
        if len(inputs) > 1:
            level = min(predicate.level for predicate in inputs.values())
            raise DependsOnInput(self._algebra.alphabets[level].field)
        return min(inputs)

    def min_prob(self, inputs: Term, program: Term, fields: Sequence[Field]) -> Minimum:
        if (allowed := self._compiler.relation(inputs)) is self._algebra.zero:
            raise NoSuchPacket
        chances = self._by_delivery(allowed, program)
        packet = least_packet(self._algebra, chances[min(chances)])
        return Minimum(min(chances), {field: packet[field] for field in fields})

    def table(self, program: Term, max_classes: int, max_outcomes: int) -> Table:
        """`max_outcomes` also limits the packets listed in one outcome."""
        algebra, chances = self._algebra, random_relation(self._compiler, program)
        found = list(islice(input_classes(algebra, list(chances)), max_classes + 1))
        delivered = algebra.union([algebra.domain(node) for node in chances])
        classes = tuple(self._describe(each, chances, max_outcomes) for each in found[:max_classes])
        return Table(classes, len(found) > max_classes, delivered is not algebra.one)

    def _by_delivery(
        self, allowed: PacketRelation, program: Term
    ) -> dict[Rational, PacketRelation]:
        """For each chance of delivery, the predicate of the allowed inputs that have it."""
        algebra, inputs = self._algebra, {ZERO: allowed}
        for node, weight in random_relation(self._compiler, program).items():
            domain, earlier, inputs = algebra.domain(node), inputs, {}
            for chance, predicate in earlier.items():
                inside = algebra.compose(predicate, domain)
                outside = algebra.difference(predicate, inside)
                for total, part in (chance + weight, inside), (chance, outside):
                    if part is not algebra.zero:
                        inputs[total] = algebra.union([part, inputs.get(total, part)])
        return inputs

    def _describe(self, inputs: AlikeInputs, chances: RandomRelation, most: int) -> InputClass:
        algebra, packet = self._algebra, inputs.packet
        results: RandomRelation = {}
        for node, weight in chances.items():
            result = on_packet(algebra, node, packet)
            results[result] = results.get(result, ZERO) + weight
        outcomes = []
        for result, weight in results.items():
            changes = tuple(
                {f: v for f, v in output.items() if v != packet[f] or f in inputs.overwritten}
                for output in outputs(algebra, result, packet, most)
            )
            count = count_outputs(result, {algebra.zero: 0, algebra.one: 1})
            outcomes.append(Outcome(changes, weight, count - len(changes)))
        delivered = ONE - results.get(algebra.zero, ZERO)
        return InputClass.likeliest(inputs.conditions, delivered, outcomes, most)
