"""Predicates on plain packets, for the replay. It notes the values that each answer rests on."""

from collections.abc import Sequence

from pnk_engine.budget import Budget
from pnk_engine.explain.shapes import Arms
from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import Case, Located, Not, Term, Test, Union
from pnk_engine.terms.values import contains


class Reasons:
    """Each method adds the values that it looks at to `tested`."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._arms: dict[Term, Arms] = {}

    def holds(self, term: Term, packet: Packet, tested: Packet) -> bool:
        self._budget.spend()
        match term:
            case Test():
                tested[term.field] = packet[term.field]
                return contains(term.values, packet[term.field])
            case Not():
                return not self.holds(term.body, packet, tested)
            case Located():
                return self.holds(term.body, packet, tested)
            case Case():
                arm = self.arm(term, packet, tested)
                return self.holds(term.default if arm is None else term.bodies[arm], packet, tested)
            case Union():
                return self._first(term, term.parts, packet, tested) is not None
        return self.all_hold(term.children, packet, tested)

    def all_hold(self, tests: Sequence[Term], packet: Packet, tested: Packet) -> bool:
        passed = 0
        while passed < len(tests) and self.holds(tests[passed], packet, tested):
            passed += 1
        return passed == len(tests)

    def arm(self, term: Case, packet: Packet, tested: Packet) -> int | None:
        return self._first(term, term.guards, packet, tested)

    def candidates(self, term: Case | Union, packet: Packet, tested: Packet) -> list[int]:
        """The arms or branches that are not ruled out by one look at the packet."""
        arms = self._arms.get(term) or self._arms.setdefault(term, Arms(term))
        if arms.field is None:
            return arms.candidates(None)
        tested[arms.field] = packet[arms.field]
        return arms.candidates(packet[arms.field])

    def _first(
        self, term: Case | Union, tests: Sequence[Term], packet: Packet, tested: Packet
    ) -> int | None:
        for arm in self.candidates(term, packet, tested):
            if self.holds(tests[arm], packet, tested):
                return arm
        return None
