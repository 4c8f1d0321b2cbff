"""Predicates on packets that have undrawn fields. A coin falls only if the answer needs it."""

from collections.abc import Mapping, Sequence

from pnk_engine.budget import Budget
from pnk_engine.explain.coins import MustDraw, Slots, Undrawn
from pnk_engine.explain.shapes import Arms, bare
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.kinds import Case, Not, Seq, Term, Test, Union
from pnk_engine.terms.values import contains


class Predicates:
    """Each method may raise `MustDraw`. `read` gathers the fields that were looked at."""

    def __init__(self, slots: Mapping[Field, int], budget: Budget) -> None:
        self._slots, self._budget = slots, budget
        self._arms: dict[Term, Arms] = {}
        self.read: FieldSet = 0

    def all_hold(self, tests: Sequence[Term], packet: Slots) -> bool:
        doubt = None
        for test in tests:
            try:
                if not self.holds(test, packet):
                    return False
            except MustDraw as need:
                doubt = doubt or need.coin
        if doubt:
            raise MustDraw(doubt)
        return True

    def holds(self, predicate: Term, packet: Slots) -> bool:
        self._budget.spend()
        term = bare(predicate)
        if isinstance(term, Test):
            return contains(term.values, self._value(term.field, packet))
        if isinstance(term, Not):
            return not self.holds(term.body, packet)
        if isinstance(term, Seq):
            return self.all_hold(term.parts, packet)
        if isinstance(term, Union):
            return bool(self.takers(term, packet, first_only=True))
        assert isinstance(term, Case)
        taken = self.takers(term, packet, first_only=True)
        return self.holds(term.bodies[taken[0]] if taken else term.default, packet)

    def takers(self, term: Case | Union, packet: Slots, first_only: bool) -> list[int]:
        """The arms or branches whose opening tests `packet` passes."""
        arms = self._arms.get(term) or self._arms.setdefault(term, Arms(term))
        candidates = arms.candidates(self._value(arms.field, packet) if arms.field else None)
        taken = []
        for arm in candidates:
            if self.all_hold(arms.tests[arm], packet):
                taken.append(arm)
                if first_only:
                    break
        return taken

    def _value(self, field: Field, packet: Slots) -> int:
        value: int | Undrawn = packet[self._slots[field]]
        self.read |= field.bit
        if isinstance(value, Undrawn):
            raise MustDraw(value.coin)
        return value
