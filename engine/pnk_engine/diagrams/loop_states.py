"""Packs a loop's state into an integer, a few bits for each field, and reads diagrams as moves."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import KEEP, Diagram
from pnk_engine.diagrams.reading import nodes_in
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.values import Values, only_member

# From `state` to `state & kept | bits`, with a weight: (kept, bits, weight).
Move: TypeAlias = tuple[int, int, Diagram]
ALL_BITS = -1


class Alphabet:
    """Where some diagrams cut each field, and the values that they write to it."""

    def __init__(self, roots: Iterable[Diagram]) -> None:
        self.tested: dict[Field, set[int]] = {}
        self.written: dict[Field, set[int]] = {}
        for node in nodes_in(roots):
            keys = self.written if node.is_write else self.tested
            keys.setdefault(node.field, set()).update(node.keys)

    def cuts(self, field: Field) -> list[int]:
        return sorted(self.tested.get(field, ()))

    def piece_count(self, field: Field) -> int:
        return len(self.tested.get(field, ())) + 1


class FieldBits:
    """The bits of one field in a state.

    Each code stands for one value, or for "still the input's value, which lies in this piece".
    """

    def __init__(self, field: Field, shift: int, alphabet: Alphabet) -> None:
        self.field, self.shift = field, shift
        self.values = sorted(alphabet.written.get(field, set()) - {KEEP})
        self.width = (len(self.values) + alphabet.piece_count(field)).bit_length()
        self.mask = ((1 << self.width) - 1) << shift
        self.bits = {value: code << shift for code, value in enumerate(self.values)}
        self.classes: dict[int, int] = {}

    def bits_for_input(self, values: Values) -> int:
        """`values` lie in one piece of the alphabet."""
        table = self.classes if only_member(values) is None else self.bits
        if values[0] not in table:
            table[values[0]] = len(self.values) << self.shift
            self.values.append(values[0])
        return table[values[0]]


class StateEncoding:
    def __init__(self, diagrams: Diagrams, fields: Sequence[Field], alphabet: Alphabet) -> None:
        self._diagrams = diagrams
        self.slots: list[FieldBits] = []
        shift = 0
        for field in sorted(fields, key=diagrams.level):
            self.slots.append(FieldBits(field, shift, alphabet))
            shift += self.slots[-1].width
        self._slot_of = {slot.field: slot for slot in self.slots}
        self._moves: dict[Diagram, list[Move]] = {}
        self._kept: dict[Diagram, int] = {diagrams.zero: 0}

    def bits_of(self, fields: FieldSet) -> int:
        return sum(slot.mask for slot in self.slots if slot.field.bit & fields)

    def at(self, node: Diagram, state: int) -> Diagram:
        """`node`, on the inputs that `state` stands for."""
        for slot in self.slots:
            if node.inputs & slot.field.bit:
                value = slot.values[(state & slot.mask) >> slot.shift]
                node = self._diagrams.cofactor(node, slot.field, value)
        return node

    def as_output(self, state: int, fields: FieldSet) -> Diagram:
        """The diagram that writes the values of `fields` in `state`."""
        node = self._diagrams.one
        for slot in reversed(self.slots):
            if slot.field.bit & fields:
                value = slot.values[(state & slot.mask) >> slot.shift]
                if slot.bits.get(value) == state & slot.mask:
                    node = self._diagrams.write(slot.field, (value,), (node,))
        return node

    def kept_bits(self, node: Diagram) -> int:
        """The bits of the fields that `node` leaves alone on some path."""
        node = node.base
        kept = self._kept.get(node)
        if kept is None:
            kept = 0 if node.outputs else ALL_BITS
            if node.outputs:
                known = self._kept.get
                for bits in {known(child) or self.kept_bits(child) for child in node.children}:
                    kept |= bits
                if node.is_write and node.keys[0] != KEEP:
                    kept &= ~self._slot_of[node.field].mask
            self._kept[node] = kept
        return kept

    def moves(self, node: Diagram) -> list[Move]:
        """A move's weight is a function of whatever `node` tests."""
        if not node.outputs:
            return [] if node is self._diagrams.zero else [(ALL_BITS, 0, node)]
        known = self._moves
        branches = self._diagrams.branches(node)
        for branch in branches:
            if branch not in known:
                known[branch] = self.moves(branch)
        if not node.is_write:
            return self._moves_under_test(node, [known[branch] for branch in branches])
        slot = self._slot_of[node.field]
        others, written = ~slot.mask, slot.bits
        return [
            (kept, bits, weight)
            if value == KEEP
            else (kept & others, bits | written[value], weight)
            for value, branch in zip(node.keys, branches, strict=True)
            for kept, bits, weight in known[branch]
        ]

    def _moves_under_test(self, node: Diagram, by_piece: list[list[Move]]) -> list[Move]:
        weights: dict[tuple[int, int], list[Diagram]] = {}
        for piece, moves in enumerate(by_piece):
            for kept, bits, weight in moves:
                column = weights.setdefault((kept, bits), [self._diagrams.zero] * len(by_piece))
                column[piece] = weight
        return [
            (kept, bits, self._diagrams.test(node.field, node.keys, column))
            for (kept, bits), column in weights.items()
        ]
