"""Steps 4 and 6: the input sets that can tell two programs apart, by growing size.

Packets that both always drop are left out. The others fall into classes, with one atom (an
interval that no test or assignment divides) for each field. Two packets of a class behave alike,
but outputs that keep their different values stay apart, so a set may need several of one class.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, product
from typing import TypeAlias

from pnk_engine.analysis.liveness import Liveness
from pnk_engine.deciding.pair import Pair
from pnk_engine.sets.classes import atoms
from pnk_engine.sets.packets import PacketSet, Slots
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.values import Values, contains

# An atom for each field. Where its values cannot be told apart in any output, it is cut to one.
PacketClass: TypeAlias = tuple[Values, ...]


class InputSets:
    def __init__(
        self, pair: Pair, live: Iterable[dict[Field, Values]], programs: Sequence[Term] = ()
    ) -> None:
        """`programs` are `with_resets` in a layout that may show more fields to be unread."""
        self._fields = pair.fields
        self._atoms = atoms(pair.with_resets, pair.fields)
        read, kept = Liveness().use(programs or pair.with_resets)
        for field, pieces in self._atoms.items():
            if not kept & field.bit:
                telling = pieces if read & field.bit else pieces[:1]
                self._atoms[field] = [(atom[0], atom[0] + 1) for atom in telling]
        self._unseen = (each for box in live for each in self._classes_in(box))
        self._classes: list[PacketClass] = []

    def one_of_each_class(self, most: int) -> list[Slots] | None:
        """`None` if there are more than `most` classes."""
        if self._class(most) is not None:
            return None
        return [tuple(atom[0] for atom in each) for each in self._classes]

    def sets_of(self, size: int) -> Iterator[PacketSet]:
        """Every set of this size, up to renaming values within atoms."""
        for last in count():
            if self._class(last) is None:
                return
            yield from self._extended([], last, last, size)

    def _classes_in(self, box: dict[Field, Values]) -> Iterator[PacketClass]:
        return product(
            *[
                [atom for atom in self._atoms[f] if f not in box or contains(box[f], atom[0])]
                for f in self._fields
            ]
        )

    def _class(self, index: int) -> PacketClass | None:
        while len(self._classes) <= index:
            if (found := next(self._unseen, None)) is None:
                return None
            self._classes.append(found)
        return self._classes[index]

    def _extended(
        self, chosen: list[Slots], lowest: int, highest: int, size: int
    ) -> Iterator[PacketSet]:
        """Classes descend, and within a class packets ascend, so few sets come twice."""
        if len(chosen) == size:
            yield frozenset(chosen)
            return
        for index in range(lowest, highest + 1):
            options = [
                _values_to_try(atom, [packet[slot] for packet in chosen])
                for slot, atom in enumerate(self._classes[index])
            ]
            for packet in product(*options):
                if not chosen or index < highest or packet > chosen[-1]:
                    yield from self._extended([*chosen, packet], 0, index, size)


def _values_to_try(atom: Values, used: Sequence[int]) -> range:
    """Those of the atom that are in use, and one more."""
    fresh = max([value + 1 for value in used if contains(atom, value)], default=atom[0])
    return range(atom[0], fresh + contains(atom, fresh))
