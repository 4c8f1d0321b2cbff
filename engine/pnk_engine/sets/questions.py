"""The numbers and tables of programs that copy packets, from one packet of each class."""

from collections.abc import Sequence

from pnk_engine.answers import DependsOnInput, InputClass, Minimum, NoSuchPacket, Outcome, Table
from pnk_engine.budget import Budget
from pnk_engine.sets.classes import SinglePackets
from pnk_engine.sets.packets import Distribution, Slots, delivered
from pnk_engine.sets.saturation import SaturatingBigStep
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import Rational


class SetQuestions:
    def __init__(self, terms: Terms, budget: Budget) -> None:
        self._terms, self._budget = terms, budget

    def prob(self, program: Term) -> Rational:
        classes = self._single(self._delivery(program)).outputs()
        earlier, _, (row,) = next(classes)
        for conditions, _, (other,) in classes:
            if delivered(other) != delivered(row):
                raise DependsOnInput(next(f for f in conditions if conditions[f] != earlier[f]))
            earlier = conditions
        return delivered(row)

    def min_prob(self, inputs: Term, program: Term, fields: Sequence[Field]) -> Minimum:
        classes = self._single(inputs, self._delivery(self._terms.seq([inputs, program]))).outputs()
        found = [
            (delivered(row), where) for where, _, (allowed, row) in classes if delivered(allowed)
        ]
        if not found:
            raise NoSuchPacket
        value, conditions = min(found, key=lambda each: each[0])
        return Minimum(value, {field: conditions.get(field, field.domain)[0] for field in fields})

    def table(self, program: Term, max_classes: int, max_outcomes: int) -> Table:
        fields = self._terms.used_fields(program)
        classes: list[InputClass] = []
        drops_others = False
        for conditions, packet, (row,) in self._single(program).outputs():
            if not delivered(row):
                drops_others = True
            elif len(classes) == max_classes:
                return Table(tuple(classes), True, drops_others)
            else:
                outcomes = _outcomes(fields, packet, row)
                classes.append(
                    InputClass.likeliest(conditions, delivered(row), outcomes, max_outcomes)
                )
        return Table(tuple(classes), False, drops_others)

    def _delivery(self, program: Term) -> Term:
        """With all outputs alike, a star has only one packet to accumulate."""
        return self._terms.ignoring(program, self._terms.used_fields(program))

    def _single(self, *programs: Term) -> SinglePackets:
        fields = self._terms.used_fields(*programs)
        return SinglePackets(SaturatingBigStep(fields, self._budget), programs)


def _outcomes(fields: Sequence[Field], packet: Slots, row: Distribution) -> list[Outcome]:
    return [
        Outcome(
            tuple(
                {f: new for f, old, new in zip(fields, packet, output, strict=True) if new != old}
                for output in sorted(packets)
            ),
            weight,
        )
        for packets, weight in row.items()
    ]
