"""The big-step matrix B[p] of the paper's section 4, one row at a time.

A row is built only for a set that is reached. Its size can be exponential in the number of
coins, so this serves small programs, programs that copy packets, and tests.
"""

from collections.abc import Callable, Sequence

from pnk_engine.analysis.arms import ArmTable, arm_table
from pnk_engine.budget import Budget
from pnk_engine.sets.packets import NO_PACKETS, Distribution, PacketSet, Slots, gather
from pnk_engine.sets.small_step import SmallStep
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import (
    RANDOM,
    Assign,
    Case,
    Choice,
    GraphTest,
    Hop,
    Local,
    Located,
    Loop,
    Not,
    Seq,
    Star,
    Term,
    Test,
    Union,
)
from pnk_engine.terms.values import contains
from pnk_engine.weights.rational import ONE

# Stands in a packet for a value that has not been chosen yet.
UNKNOWN = -1
FEW_ARMS = 8


class NeedsValue(Exception):
    """A test met `UNKNOWN`."""

    def __init__(self, field: Field) -> None:
        super().__init__(field.name)
        self.field = field


class BigStep:
    """Packets are tuples of the values of `fields`, which must hold those of each term."""

    def __init__(self, fields: Sequence[Field], budget: Budget | None = None) -> None:
        self.fields = tuple(fields)
        self._budget = budget or Budget()
        # A local field is appended, so it hides an outer one and leaves its value alone.
        self._slot = {field: slot for slot, field in enumerate(fields)}
        self._rows: dict[tuple[Term, PacketSet], Distribution] = {}
        self._scopes: dict[int, BigStep] = {}
        self._arm_tables: dict[Case, ArmTable | None] = {}

    def row(self, term: Term, packets: PacketSet) -> Distribution:
        """The output distribution of `term` on `packets`. It is shared: do not change it."""
        if not packets:
            return {NO_PACKETS: ONE}
        row = self._rows.get((term, packets))
        if row is None:
            self._budget.spend(len(packets))
            row = self._rows[term, packets] = self._new_row(term, packets)
        return row

    def image(self, term: Term, packets: PacketSet) -> PacketSet:
        """The one output of a term without choices, such as a predicate."""
        (output,) = self.row(term, packets)
        return output

    def chain(self, term: Star | Loop, packets: PacketSet, then: Sequence[Term] = ()) -> SmallStep:
        """The small-step chain of a star, or of a loop from its first test on.

        It accumulates the image under `then`: terms without choices that follow the star.
        """
        guard = term.guard if isinstance(term, Loop) else None

        def step(current: PacketSet) -> Distribution:
            return self.row(term.body, self.image(guard, current) if guard else current)

        def image(current: PacketSet) -> PacketSet:
            if guard:
                current -= self.image(guard, current)
            for part in then:
                current = self.image(part, current)
            return current

        return self._explore(packets, step, image)

    def _explore(
        self,
        start: PacketSet,
        step: Callable[[PacketSet], Distribution],
        image: Callable[[PacketSet], PacketSet],
    ) -> SmallStep:
        return SmallStep.explore(start, step, image, self._budget)

    def _with_fields(self, fields: Sequence[Field]) -> "BigStep":
        return BigStep(fields, self._budget)

    def _new_row(self, term: Term, packets: PacketSet) -> Distribution:
        match term:
            case Test():
                kept = [p for p in packets if contains(term.values, self._value(term.field, p))]
                return {frozenset(kept): ONE}
            case GraphTest():
                return {frozenset([p for p in packets if self._passes(term, p)]): ONE}
            case Not():
                return {packets - self.image(term.body, packets): ONE}
            case Assign():
                slot = self._slot[term.field]
                return {frozenset([(*p[:slot], term.value, *p[slot + 1 :]) for p in packets]): ONE}
            case Hop():
                return {packets: ONE}
            case Located():
                return self.row(term.body, packets)
            case Seq():
                return self._product(term.parts, packets)
            case Union():
                return self._convolution([self.row(part, packets) for part in term.parts])
            case Choice():
                drawn = zip(term.parts, term.weights, strict=True)
                rows = [(weight, self.row(part, packets)) for part, weight in drawn if weight]
                return gather((out, weight * w) for weight, row in rows for out, w in row.items())
            case Case():
                return self._convolution([self.row(p, a) for p, a in self._arms(term, packets)])
            case Loop(body_first=True):
                first = self.row(term.body, packets).items()
                rows = [(weight, self.chain(term, start).limit()) for start, weight in first]
                return gather((out, weight * w) for weight, row in rows for out, w in row.items())
            case Star() | Loop():
                return self.chain(term, packets).limit()
            case Local():
                return self._local(term, packets)
        raise TypeError(term)

    def _value(self, field: Field, packet: Slots) -> int:
        value = packet[self._slot[field]]
        if value == UNKNOWN:
            raise NeedsValue(field)
        return value

    def _passes(self, term: GraphTest, packet: Slots) -> bool:
        links = term.question.graph.links
        down = sum({link.field.bit for link in links if not self._value(link.field, packet)})
        return term.question.answer(down)[0]

    def _product(self, parts: Sequence[Term], packets: PacketSet) -> Distribution:
        current = {packets: ONE}
        index = 0
        while index < len(parts):
            part = parts[index]
            start = index = index + 1
            if isinstance(part, Star):
                while index < len(parts) and not parts[index].traits & RANDOM:
                    index += 1
                rows = [self.chain(part, a, parts[start:index]).limit() for a in current]
            else:
                rows = [self.row(part, a) for a in current]
            self._budget.spend(sum(map(len, rows)))
            weighted = zip(current.values(), rows, strict=True)
            current = gather((b, weight * w) for weight, row in weighted for b, w in row.items())
        return current

    def _convolution(self, rows: Sequence[Distribution]) -> Distribution:
        certain = [packets for row in rows if len(row) == 1 for packets in row]
        total = {NO_PACKETS.union(*certain): ONE}
        for row in rows:
            if len(row) > 1:
                self._budget.spend(len(total) * len(row))
                total = gather((a | b, v * w) for a, v in total.items() for b, w in row.items())
        return total

    def _arms(self, term: Case, packets: PacketSet) -> list[tuple[Term, PacketSet]]:
        """Each arm's body with the packets that take it."""
        if term not in self._arm_tables:
            self._arm_tables[term] = arm_table(term.guards) if len(term.guards) > FEW_ARMS else None
        if table := self._arm_tables[term]:
            taking: dict[int, list[Slots]] = {}
            for packet in packets:
                arm = table.arm_for(self._value(table.field, packet))
                taking.setdefault(arm, []).append(packet)
            return [
                (term.bodies[arm] if arm < len(term.bodies) else term.default, frozenset(taken))
                for arm, taken in taking.items()
            ]
        arms = []
        for guard, body in zip(term.guards, term.bodies, strict=True):
            arms.append((body, self.image(guard, packets)))
            packets -= arms[-1][1]
        return [*arms, (term.default, packets)]

    def _local(self, term: Local, packets: PacketSet) -> Distribution:
        if term.bound not in self._scopes:
            fields = self.fields + tuple(field for field, _ in term.bindings)
            self._scopes[term.bound] = self._with_fields(fields)
        start, width = tuple(value for _, value in term.bindings), len(self.fields)
        inner = self._scopes[term.bound].row(term.body, frozenset([p + start for p in packets]))
        return gather((frozenset([p[:width] for p in out]), w) for out, w in inner.items())
