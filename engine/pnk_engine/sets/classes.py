"""Classes of packets that programs cannot tell apart, so that one packet stands for each."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

from pnk_engine.sets.big_step import UNKNOWN, BigStep, NeedsValue
from pnk_engine.sets.packets import Distribution, Slots
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Assign, GraphTest, Term, Test, subterms
from pnk_engine.terms.values import Values, intersection

# A class, its packet, and each program's output on that packet.
ClassOutputs: TypeAlias = tuple[dict[Field, Values], Slots, list[Distribution]]


def atoms(programs: Sequence[Term], fields: Sequence[Field]) -> dict[Field, list[Values]]:
    """Each field's domain, cut into intervals on which every test is constant.

    A value that is assigned is an interval of its own.
    """
    flips = {field: set(field.domain) for field in fields}
    for term in subterms(*programs):
        if isinstance(term, Test) and term.field in flips:
            flips[term.field].update(term.values)
        elif isinstance(term, GraphTest):
            for field in flips.keys() & {link.field for link in term.question.graph.links}:
                flips[field].update(intersection((0, 1), field.domain))
        elif isinstance(term, Assign) and term.field in flips:
            flips[term.field].update((term.value, term.value + 1))
    result: dict[Field, list[Values]] = {}
    for field in fields:
        ordered = sorted(flips[field])
        result[field] = list(pairwise(ordered))
        if len(field.domain) == 1:
            result[field].append((ordered[-1],))
    return result


class SinglePackets:
    """Runs programs on one packet of each class, splitting on a field only when it matters."""

    def __init__(self, big_step: BigStep, programs: Sequence[Term]) -> None:
        self._big_step, self._programs = big_step, programs
        self.atoms = atoms(programs, big_step.fields)

    def outputs(
        self, also_needs: Callable[[Slots, list[Distribution]], None] | None = None
    ) -> Iterator[ClassOutputs]:
        """A field that a class leaves open is `UNKNOWN` in its packet, and in the outputs that
        keep it. `also_needs` may raise `NeedsValue` to split further.
        """
        fields = self._big_step.fields
        pending: list[dict[Field, Values]] = [{}]
        while pending:
            conditions = pending.pop()
            packet = tuple(conditions[f][0] if f in conditions else UNKNOWN for f in fields)
            try:
                rows = [self._big_step.row(p, frozenset([packet])) for p in self._programs]
                if also_needs:
                    also_needs(packet, rows)
            except NeedsValue as need:
                pending += [conditions | {need.field: a} for a in reversed(self.atoms[need.field])]
            else:
                yield conditions, packet, rows

    def distinct_outputs(self, packet: Slots, rows: list[Distribution]) -> None:
        """Splits where a kept value might equal an assigned one and so merge two outputs."""
        outputs = {output for row in rows for packets in row for output in packets}
        for slot, value in enumerate(packet):
            if value == UNKNOWN and len({output[slot] == UNKNOWN for output in outputs}) == 2:
                raise NeedsValue(self._big_step.fields[slot])
