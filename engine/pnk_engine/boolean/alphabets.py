"""The atoms of each field that some programs use, and the order of those fields."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from pnk_engine.analysis.tables import TableFinder
from pnk_engine.compile.field_order import field_order
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Assign, GraphTest, Local, Loop, Seq, Star, Term, Test
from pnk_engine.terms.values import Values, intersection, intervals, union

# A field with more atoms than this says where a packet is, or where it is going.
FEW_ATOMS = 8
# A field is still steady if loops assign it, but only one in this many of its atoms.
ATOMS_FOR_EACH_ASSIGNED = 8


class FieldAtoms:
    """Numbers a field's atoms: the intervals that no test or assignment divides.

    The values that are assigned come first, and each has its own bit in a set of outputs. Any
    other atom can be reached only from itself, so all of those share the bit `stays`.
    """

    def __init__(self, field: Field, cuts: Iterable[int], assigned: set[int]) -> None:
        self.field = field
        flips = {*field.domain, *cuts, *assigned, *[value + 1 for value in assigned]}
        self._ascending = sorted(flips.difference(field.domain[1:]))
        self.starts = sorted(self._ascending, key=lambda start: start not in assigned)
        self.size, self.assigned, self.stays = len(self.starts), len(assigned), 1 << len(assigned)
        numbers = {start: atom for atom, start in enumerate(self.starts)}
        self._atoms = [numbers[start] for start in self._ascending]

    def own_bit(self, atom: int) -> int:
        return 1 << atom if atom < self.assigned else self.stays

    def atom_of(self, value: int) -> int:
        return self._atoms[bisect_right(self._ascending, value) - 1]

    def atoms_in(self, values: Values) -> list[int]:
        atoms = []
        for low, high in intervals(values):
            stop = None if high is None else bisect_right(self._ascending, high)
            atoms += self._atoms[bisect_left(self._ascending, low) : stop]
        return atoms

    def values_of(self, atoms: Iterable[int]) -> Values:
        ends = [*self._ascending, *self.field.domain[1:]]
        places = [bisect_left(ends, self.starts[atom]) for atom in atoms]
        return union([tuple(ends[place : place + 2]) for place in places])


class Census:
    """One pass over some programs. `size` is the number of their distinct subterms."""

    def __init__(self, programs: Sequence[Term]) -> None:
        self._programs = programs
        self._cuts: dict[Field, set[int]] = defaultdict(set)
        self._assigned: dict[Field, set[int]] = defaultdict(set)
        self._written_in_loops = 0
        seen, layer = set(programs), list(programs)
        while layer:
            for term in layer:
                if type(term) is not Seq:
                    self._note(term)
            below = dict.fromkeys(chain.from_iterable([term.children for term in layer]))
            layer = [term for term in below if term not in seen]
            seen.update(layer)
        self.size = len(seen)

    @property
    def most_assigned(self) -> int:
        """The bits in the widest set of outputs."""
        return max(map(len, self._assigned.values()), default=0)

    def alphabets(self, counter: Field, table_finder: TableFinder) -> list[FieldAtoms]:
        """From the top down. Steady fields go first, as a star splits into one for each atom."""
        usual = field_order(self._programs, counter, table_finder)
        fields = dict.fromkeys([*usual, *self._cuts, *self._assigned])
        del fields[counter]
        return sorted(
            [FieldAtoms(f, self._cuts[f], self._assigned[f]) for f in fields], key=self._rank
        )

    def _rank(self, alphabet: FieldAtoms) -> tuple[int, int]:
        field = alphabet.field
        if alphabet.size <= FEW_ATOMS or field.family:
            return 2, 0
        is_often_assigned = alphabet.assigned * ATOMS_FOR_EACH_ASSIGNED > alphabet.size
        moves = is_often_assigned and bool(field.bit & self._written_in_loops)
        return moves, -alphabet.size

    def _note(self, term: Term) -> None:
        match term:
            case Test():
                self._cuts[term.field].update(term.values)
            case Assign():
                self._assigned[term.field].add(term.value)
            case Star() | Loop():
                self._written_in_loops |= term.writes
            case Local():
                for field, value in term.bindings:
                    self._cuts[field].update((value, value + 1))
            case GraphTest():
                for link in term.question.graph.links:
                    self._cuts[link.field].update(intersection((0, 1), link.field.domain))
