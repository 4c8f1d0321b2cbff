"""The rows of a large chain whose state is a place, such as a switch, and a few more fields.

A place can have a different row for each arrival port. A diagram for each of those would be most
of the work. Instead, a place lists its moves once, each with a weight that is a function of the
other fields. Places that are alike have the same functions, so those are evaluated only once.
"""

from itertools import compress
from typing import NamedTuple

from pnk_engine.diagrams.loop_states import StateEncoding
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.weights.kinds import Weight


class MoveWeights:
    """Which moves of a place are possible, and the weights of those that are."""

    def __init__(self, leaves: tuple[Diagram, ...]) -> None:
        self.possible = [bool(leaf.weight) for leaf in leaves]
        self.weights: list[Weight] = [leaf.weight for leaf in compress(leaves, self.possible)]


class _Place(NamedTuple):
    """`weights` are by the bits `read` of a state, and `kept` are those that a move may keep."""

    node: Diagram
    functions: tuple[Diagram, ...]
    read: int
    kept: int
    weights: dict[int, MoveWeights]


# The step at a place, the bits that it may keep of the state, and the weights of its moves.
PlaceRow = tuple[Diagram, int, MoveWeights]


class Places:
    def __init__(self, diagrams: Diagrams, encoding: StateEncoding, step: Diagram) -> None:
        self._diagrams, self._encoding, self._step = diagrams, encoding, step
        self._top = encoding.slots[0]
        self._places: dict[int, _Place | Diagram] = {}
        self._by_functions: dict[tuple[Diagram, ...], dict[int, MoveWeights]] = {}
        self._by_leaves: dict[tuple[Diagram, ...], MoveWeights] = {}
        self._next_states: dict[tuple[Diagram, int], list[int]] = {}

    def row(self, state: int) -> PlaceRow | Diagram:
        """A diagram if the place reads no other field."""
        place = self._places.get(state & self._top.mask) or self._new_place(state)
        if isinstance(place, Diagram):
            return place
        node, functions, read, kept, by_state = place
        weights = by_state.get(state & read)
        if weights is None:
            leaves = tuple([self._encoding.at(function, state) for function in functions])
            weights = self._by_leaves.get(leaves) or MoveWeights(leaves)
            by_state[state & read] = self._by_leaves[leaves] = weights
        return node, state & kept, weights

    def next_states(self, row: PlaceRow) -> list[int]:
        """One for each of the row's weights."""
        node, state, weights = row
        states = self._next_states.get((node, state))
        if states is None:
            moves = self._encoding.moves(node)
            states = self._next_states[node, state] = [state & k | bits for k, bits, _ in moves]
        return [*compress(states, weights.possible)]

    def _new_place(self, state: int) -> _Place | Diagram:
        encoding, top = self._encoding, self._top
        value = top.values[(state & top.mask) >> top.shift]
        place: _Place | Diagram
        place = node = self._diagrams.cofactor(self._step, top.field, value)
        if node.inputs:
            functions = tuple([function for _, _, function in encoding.moves(node)])
            weights = self._by_functions.setdefault(functions, {})
            read, kept = encoding.bits_of(node.inputs), encoding.kept_bits(node)
            place = _Place(node, functions, read, kept, weights)
        self._places[state & top.mask] = place
        return place
