"""The order in which a step reads its slots, as a tree that grows only where trips go.

Reading a slot that does not matter would split a trip for nothing, so each node asks for one that
does: a router whose first choice works never looks at its alternatives.
"""

from bisect import bisect_right

from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import LEAF, Diagram
from pnk_engine.lasting.readers import FieldReader
from pnk_engine.lasting.steps import Readers
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.weights.kinds import Weight


class Decision:
    """Asks for `slot`. At a leaf that is `None`, and `weights` numbers the targets that it has."""

    __slots__ = ("branches", "functions", "slot", "weights")

    def __init__(self, functions: tuple[Diagram, ...], slot: Field | None) -> None:
        self.functions, self.slot = functions, slot
        self.branches: dict[int, Decision] = {}
        self.weights = [(index, f.weight) for index, f in enumerate(functions) if f.weight]


class Decisions:
    def __init__(self, diagrams: Diagrams) -> None:
        self._diagrams = diagrams
        self._trees: dict[tuple[Diagram, ...], Decision] = {}
        self._averages: dict[tuple[Diagram, Field, tuple[tuple[int, Diagram], ...]], Diagram] = {}

    def tree(self, functions: tuple[Diagram, ...], readers: Readers) -> Decision:
        """`readers` only guide the order, so states with the same functions share a tree."""
        if functions not in self._trees:
            self._diagrams.budget.spend(len(functions))
            self._trees[functions] = Decision(functions, _first_to_read(functions, readers))
        return self._trees[functions]

    def branch(self, decision: Decision, value: int, readers: Readers) -> Decision:
        assert decision.slot
        rest = [self._diagrams.cofactor(f, decision.slot, value) for f in decision.functions]
        decision.branches[value] = self.tree(tuple(rest), readers)
        return decision.branches[value]

    def averaged(
        self, functions: tuple[Diagram, ...], slot: Field, chances: dict[int, Weight]
    ) -> tuple[Diagram, ...]:
        """The functions, with `slot` drawn on the spot and then forgotten."""
        diagrams, averages = self._diagrams, []
        shares = tuple([(value, diagrams.leaf(chance)) for value, chance in chances.items()])
        for function in functions:
            key = (function, slot, shares)
            if key not in self._averages:
                parts = [diagrams.scale(diagrams.cofactor(function, slot, v), w) for v, w in shares]
                self._averages[key] = diagrams.total(parts)
            averages.append(self._averages[key])
        return tuple(averages)


def _first_to_read(functions: tuple[Diagram, ...], readers: Readers) -> Field | None:
    """A graph test, as it settles links too; else a slot that matters when all others are usual."""
    tested = 0
    for function in functions:
        tested |= function.inputs
    fields = {}
    for slot, reader in readers.items():
        if slot.bit & tested:
            if not isinstance(reader, FieldReader):
                return slot
            fields[slot] = reader
    usual = {slot: reader.usual_value for slot, reader in fields.items()}
    expected = [_weight_at(function, usual) for function in functions]
    for slot, reader in fields.items():
        for value in {reader.initial, *reader.values.values()} - {usual[slot]}:
            if expected != [_weight_at(function, usual | {slot: value}) for function in functions]:
                return slot
    return next(iter(fields), None)


def _weight_at(function: Diagram, values: Packet) -> Weight:
    weight = function.weight
    while function.level != LEAF:
        function = function.children[bisect_right(function.keys, values[function.field])]
        weight = weight * function.weight
    return weight
