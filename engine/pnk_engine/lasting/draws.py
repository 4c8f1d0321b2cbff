"""Finds the parts of a sequence that only draw fields which the other parts only read."""

from collections.abc import Sequence
from typing import NamedTuple

from pnk_engine.analysis.liveness import Liveness
from pnk_engine.terms.fields import Field, FieldSet, Packet, numbers_in
from pnk_engine.terms.kinds import (
    Assign,
    Case,
    Choice,
    Local,
    Located,
    Seq,
    Term,
    subterms,
)

# A field that may get more values is a place or a header, and is better kept in the state.
MOST_VALUES = 3


class Draws(NamedTuple):
    """A sequence that is the same, on one packet, as `initial`, the `causes` and then `rest`.

    The causes are independent and may run in any order: if two set one field, they set it to the
    same value and neither tests it. `fields` are all that they and `initial` set.
    """

    initial: Packet
    causes: list[list[Term]]
    fields: FieldSet
    rest: list[Term]


class DrawFinder:
    def __init__(self, liveness: Liveness) -> None:
        self._liveness = liveness
        self._total: dict[Term, bool] = {}

    def split(self, items: Sequence[Term], needed_later: FieldSet) -> Draws:
        """No field of `needed_later` counts as drawn."""
        possible = [bool(item.writes) and self._always_delivers(item) for item in items]
        fields = 0
        for item, is_possible in zip(items, possible, strict=True):
            fields |= item.writes if is_possible else 0
        fields &= ~needed_later
        while True:
            is_draw = [p and not i.fields & ~fields for i, p in zip(items, possible, strict=True)]
            unfit = self._unfit(items, is_draw)
            drawing = [item for item, flag in zip(items, is_draw, strict=True) if flag]
            rest = [item for item, flag in zip(items, is_draw, strict=True) if not flag]
            if not unfit & fields:
                initial, parts = _with_initial_values(drawing)
                values = _assigned_values(parts)
                read = self._liveness.use(rest).read
                unfit = sum([f.bit for f, seen in values.items() if len(seen) > MOST_VALUES]) & read
                if not unfit & fields:
                    return Draws(initial, self._grouped(parts, values), fields, rest)
            fields &= ~unfit

    def _unfit(self, items: Sequence[Term], is_draw: Sequence[bool]) -> FieldSet:
        """The fields that depend on the input or on other parts, or are used before their draw."""
        unfit = used = settled = 0
        for item, flag in zip(items, is_draw, strict=True):
            if flag:
                read, kept = self._liveness.use([item])
                unfit |= item.writes & used | read & ~settled
                settled |= item.writes & ~kept
            else:
                unfit |= item.writes
                used |= item.fields
        return unfit | ~settled

    def _always_delivers(self, term: Term) -> bool:
        if type(term) is Assign:
            return True
        if term not in self._total:
            is_total = isinstance(term, Seq | Choice | Local | Located | Case)
            for part in (*term.bodies, term.default) if isinstance(term, Case) else term.children:
                is_total = is_total and self._always_delivers(part)
            self._total[term] = is_total
        return self._total[term]

    def _grouped(self, parts: Sequence[Term], values: dict[Field, set[int]]) -> list[list[Term]]:
        """Parts belong together if they share a field that is tested or gets several values."""
        binding = self._liveness.use(parts).read
        binding |= sum([field.bit for field, seen in values.items() if len(seen) > 1])
        leaders = list(range(len(parts)))

        def leader(index: int) -> int:
            while leaders[index] != index:
                leaders[index] = leaders[leaders[index]]
                index = leaders[index]
            return index

        first_user: dict[int, int] = {}
        for index, part in enumerate(parts):
            for number in numbers_in(part.fields & binding):
                leaders[leader(index)] = leader(first_user.setdefault(number, index))
        groups: dict[int, list[Term]] = {}
        for index, part in enumerate(parts):
            groups.setdefault(leader(index), []).append(part)
        return list(groups.values())


def _with_initial_values(drawing: Sequence[Term]) -> tuple[Packet, list[Term]]:
    """Takes out each assignment that is the first use of its field."""
    initial, parts, used = {}, [], 0
    for item in drawing:
        if type(item) is Assign and not item.fields & used:
            initial[item.field] = item.value
        else:
            parts.append(item)
        used |= item.fields
    return initial, parts


def _assigned_values(parts: Sequence[Term]) -> dict[Field, set[int]]:
    values: dict[Field, set[int]] = {}
    for term in subterms(*parts):
        if type(term) is Assign:
            values.setdefault(term.field, set()).add(term.value)
    return values
