"""The Markov chain of a loop, explored from the inputs that can reach it.

A state packs the values of the fields that the loop changes into one integer. States with the
same row share an unknown, so `do pick while down` has just one. Fields that the loop only reads
may stay symbolic: a weight is then a function of them, and the chain is solved pointwise.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

from pnk_engine.analysis.facts import Facts
from pnk_engine.diagrams.loop_places import PlaceRow, Places
from pnk_engine.diagrams.loop_states import Alphabet, FieldBits, StateEncoding
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import Diagram, pieces
from pnk_engine.diagrams.reading import cuts_on
from pnk_engine.markov import Absorption, Row
from pnk_engine.markov.rows import add_weight
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.values import half_open, intersection
from pnk_engine.weights.kinds import Weight

# With so many values of the top field, and at most so many fields, `Places` makes the rows.
MANY_PLACES = 32
FEW_FIELDS = 4


class Repetition(NamedTuple):
    """`do step while guard`, where `step` writes only `state` and the result shows `needed`."""

    step: Diagram
    guard: Diagram
    state: Sequence[Field]
    needed: FieldSet


class _InputSplit(NamedTuple):
    field: Field
    cuts: Sequence[int]
    branches: list["_Starts"]


# The unknown that each class of input starts in.
_Starts: TypeAlias = _InputSplit | int | None


@dataclass(frozen=True)
class _Function:
    """A weight that depends on the fields which the loop only reads."""

    diagrams: Diagrams
    node: Diagram

    def __add__(self, other: "_Function") -> "_Function":
        return _Function(self.diagrams, self.diagrams.total([self.node, other.node]))

    def __mul__(self, other: "_Function") -> "_Function":
        return _Function(self.diagrams, self.diagrams.multiply(self.node, other.node))

    def repeated(self) -> "_Function":
        return _Function(self.diagrams, self.diagrams.repeat(self.node))


class _Memo(dict[int, int]):
    """A function as a dictionary, so that `map` can look up a whole row without running Python."""

    def __init__(self, function: Callable[[int], int]) -> None:
        self._function = function

    def __missing__(self, key: int) -> int:
        value = self[key] = self._function(key)
        return value


class LoopChain:
    """Its diagrams are right on the inputs that satisfy `facts`."""

    def __init__(
        self, diagrams: Diagrams, loop: Repetition, alphabet: Alphabet, facts: Facts
    ) -> None:
        self._diagrams, self._loop, self._alphabet = diagrams, loop, alphabet
        self._encoding = StateEncoding(diagrams, loop.state, alphabet)
        self._needed_bits = self._encoding.bits_of(loop.needed)
        self._unknowns: list[tuple[Diagram | PlaceRow, int]] = []
        self._numbers: dict[tuple[Diagram | PlaceRow, int], int] = {}
        self._exits: dict[int, int] = {}
        self._wanted: set[int] = set()
        self._inputs = self._starts(self._encoding.slots, loop.step, 0, facts)
        state = sum(field.bit for field in loop.state)
        self._is_symbolic = bool((loop.step.inputs | loop.guard.inputs) & ~state)
        self.absorption: Absorption[Any] = (
            self._pointwise() if self._is_symbolic else self._numeric()
        )

    def solve(self) -> Diagram:
        return self.diagram(self.absorption.exactly())

    def diagram(self, solved: dict[int, Row[Any]]) -> Diagram:
        """The loop, given the weight of each exit from each start."""
        diagrams, needed = self._diagrams, self._loop.needed
        exits = {t: self._encoding.as_output(bits, needed) for bits, t in self._exits.items()}
        as_node = attrgetter("node") if self._is_symbolic else diagrams.leaf
        results = {
            start: diagrams.total([diagrams.multiply(exits[t], as_node(w)) for t, w in row.items()])
            for start, row in solved.items()
        }
        return self._assemble(self._inputs, results)

    def _starts(
        self, slots: Sequence[FieldBits], row: Diagram, state: int, facts: Facts
    ) -> _Starts:
        if row is self._diagrams.zero:
            return None
        if not slots:
            unknown = self._unknown(row, state)
            self._wanted.add(unknown)
            return unknown
        slot, field = slots[0], slots[0].field
        # A value that survives the first step may meet any test of the loop later.
        survives = self._encoding.kept_bits(row) & slot.mask
        cuts = self._alphabet.cuts(field) if survives else cuts_on(field, row)
        allowed = facts.known.get(field, field.domain)
        # The pieces beyond the allowed values do not matter, so they join their neighbours.
        stop_at = len(cuts) if len(allowed) % 2 else bisect_left(cuts, allowed[-1])
        cuts = cuts[bisect_right(cuts, allowed[0]) : stop_at]
        self._diagrams.budget.spend(len(cuts) + 1)
        branches: list[_Starts] = []
        for start, stop in pieces(field, cuts):
            if values := intersection(half_open(start, stop), allowed):
                bits = slot.bits_for_input(values) if survives else 0
                fixed = self._diagrams.cofactor(row, field, values[0])
                branches.append(self._starts(slots[1:], fixed, state | bits, facts))
            else:
                branches.append(None)
        return _InputSplit(field, cuts, branches)

    def _assemble(self, starts: _Starts, results: dict[int, Diagram]) -> Diagram:
        if starts is None:
            return self._diagrams.zero
        if isinstance(starts, int):
            return results[starts]
        branches = [self._assemble(branch, results) for branch in starts.branches]
        return self._diagrams.select(starts.field, starts.cuts, branches)

    def _unknown(self, row: Diagram | PlaceRow, state: int) -> int:
        key = (row, state & self._encoding.kept_bits(row) if isinstance(row, Diagram) else 0)
        number = self._numbers.setdefault(key, len(self._unknowns))
        if number == len(self._unknowns):
            self._unknowns.append(key)
        return number

    def _again(self, state: int) -> int:
        return self._unknown(self._encoding.at(self._loop.step, state), state)

    def _exit(self, state: int) -> int:
        return self._exits.setdefault(state & self._needed_bits, ~len(self._exits))

    def _numeric(self) -> Absorption[Weight]:
        diagrams, encoding, slots = self._diagrams, self._encoding, self._encoding.slots
        has_places = 1 < len(slots) <= FEW_FIELDS and len(slots[0].values) >= MANY_PLACES
        places = Places(diagrams, encoding, self._loop.step) if has_places else None
        guard, guard_bits = self._loop.guard, encoding.bits_of(self._loop.guard.inputs)
        goes_on = _Memo(lambda state: encoding.at(guard, state) is diagrams.one)

        def target(state: int) -> int:
            if not goes_on[state & guard_bits]:
                return self._exit(state)
            row = places.row(state) if places else encoding.at(self._loop.step, state)
            return self._unknown(row, state)

        target_of = _Memo(target).__getitem__
        rows = []
        for node, state in self._unknowns:
            if isinstance(node, Diagram):
                moves = encoding.moves(node)
                targets = [target_of(state & kept | bits) for kept, bits, _ in moves]
                weights = [leaf.weight for _, _, leaf in moves]
            else:
                assert places
                targets, weights = [*map(target_of, places.next_states(node))], node[2].weights
            row: Row[Weight] = dict(zip(targets, weights, strict=True))
            if len(row) < len(targets):
                row = {}
                for to, weight in zip(targets, weights, strict=True):
                    add_weight(row, to, weight)
            diagrams.budget.spend(len(row))
            rows.append(row)
        return Absorption(rows, self._wanted, diagrams.budget, diagrams.kind.repeat)

    def _pointwise(self) -> Absorption[_Function]:
        diagrams, encoding = self._diagrams, self._encoding
        rows = []
        for node, state in self._unknowns:
            assert isinstance(node, Diagram)
            row: dict[int, list[Diagram]] = {}
            for kept, bits, weight in encoding.moves(node):
                following = state & kept | bits
                guard = encoding.at(self._loop.guard, following)
                for condition, go in (guard, self._again), (diagrams.complement(guard), self._exit):
                    if (share := diagrams.multiply(weight, condition)) is not diagrams.zero:
                        row.setdefault(go(following), []).append(share)
            diagrams.budget.spend(len(row))
            rows.append({t: _Function(diagrams, diagrams.total(parts)) for t, parts in row.items()})
        return Absorption(rows, self._wanted, diagrams.budget, _Function.repeated)
