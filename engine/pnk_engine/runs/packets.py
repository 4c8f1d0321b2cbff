"""What the search and the replay both do to packets: test, assign, and enter and leave a `var`."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pnk_engine.analysis.liveness import Liveness
from pnk_engine.analysis.shapes import bare, opening_tests
from pnk_engine.budget import Budget
from pnk_engine.runs.coins import MustDraw, Packets, Slots, Undrawn
from pnk_engine.terms.fields import Field, FieldSet, Packet
from pnk_engine.terms.graph_questions import GraphQuestion
from pnk_engine.terms.kinds import (
    Case,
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
    subterms,
)
from pnk_engine.terms.values import contains, only_member

NOTHING: Packets = frozenset()
LINKS_FOR_A_STEP = 20


class Rounds(NamedTuple):
    """A loop or a star. Of a star's packets, only those that pass the tests `then` need be kept."""

    term: Loop | Star
    then: tuple[Term, ...] = ()

    @property
    def skips_first_test(self) -> bool:
        return isinstance(self.term, Loop) and self.term.body_first


def star_at(parts: Sequence[Term], index: int) -> Rounds | None:
    """The star at `index` of a sequence with the tests that follow it, if it is a star."""
    star = bare(parts[index])
    if not isinstance(star, Star):
        return None
    return Rounds(star, tuple(opening_tests(Seq(tuple(parts[index + 1 :])))))


def body_of(term: Case | Union, arm: int) -> Term:
    if isinstance(term, Union):
        return term.parts[arm]
    return term.bodies[arm] if arm < len(term.bodies) else term.default


class _ArmIndex(dict[int, list[Term]]):
    """The tests that open each arm of a `case` or branch of a union, and the arms by one field."""

    def __init__(self, term: Case | Union) -> None:
        self.starts = term.guards if isinstance(term, Case) else term.parts
        wanted = [_wanted_values(opening_tests(start)) for start in self.starts[:2]]
        shared = [f for f in (wanted[0] if len(wanted) > 1 else ()) if f in wanted[1]]
        self.field = shared[0] if shared else None
        # Under `None` are the arms that ask for no one value of the field.
        self.by_value: dict[int | None, list[int]] = {None: []}
        for arm in range(len(self.starts)):
            self.by_value.setdefault(self._value_for(arm), []).append(arm)

    def __missing__(self, arm: int) -> list[Term]:
        tests = self[arm] = opening_tests(self.starts[arm])
        return tests

    def _value_for(self, arm: int) -> int | None:
        """In a long table the very first step tells, and most arms are never opened further."""
        step = self.starts[arm]
        while type(step) is Located or (type(step) is Seq and step.parts):
            step = step.children[0]
        if type(step) is Test and step.field is self.field:
            return only_member(step.values)
        return _wanted_values(self[arm]).get(self.field) if self.field else None


def _wanted_values(tests: Sequence[Term]) -> Packet:
    members = [(test.field, only_member(test.values)) for test in tests if isinstance(test, Test)]
    return {field: value for field, value in members if value is not None}


class Survey:
    """What is worked out about a program once, for all its searches and replays."""

    def __init__(self, program: Term) -> None:
        self.program, self.liveness = program, Liveness()
        parts = subterms(program)
        self.private = [f for part in parts if type(part) is Local for f, _ in part.bindings]
        self.has_hops = Hop in map(type, parts)
        self.arms: dict[Term, _ArmIndex] = {}


class PacketOperations:
    """Packets have a slot for each of `fields`, and for each private field of the program.

    A test adds the values that it reads to `tested`, and raises `MustDraw` if one is undrawn.
    """

    def __init__(self, survey: Survey, fields: Iterable[Field], budget: Budget) -> None:
        ordered = dict.fromkeys([*survey.private, *fields])
        self.slots = {field: slot for slot, field in enumerate(ordered)}
        self.tested: Packet = {}
        self._budget, self._liveness, self._arms = budget, survey.liveness, survey.arms
        self._dead: dict[FieldSet, list[tuple[Field, int]]] = {}

    def encode(self, packets: Iterable[Packet]) -> Packets:
        return frozenset(tuple(packet.get(field, 0) for field in self.slots) for packet in packets)

    def holds(self, predicate: Term, packet: Slots) -> bool:
        self._budget.spend()
        term = bare(predicate)
        if isinstance(term, Test):
            return contains(term.values, self._value(term.field, packet))
        if isinstance(term, GraphTest):
            return self._graph_answer(term.question, packet)
        if isinstance(term, Not):
            return not self.holds(term.body, packet)
        if isinstance(term, Case):
            return self.holds(body_of(term, self.arm(term, packet)), packet)
        if isinstance(term, Union):
            return self.arm(term, packet) < len(term.parts)
        return self._all_hold(term.children, packet)

    def arm(self, term: Case | Union, packet: Slots) -> int:
        """The first whose opening tests `packet` passes, or else the number after the last."""
        for arm in self.candidates(term, packet):
            if self.opens(term, arm, packet):
                return arm
        return len(self._arms[term].starts)

    def candidates(self, term: Case | Union, packet: Slots) -> list[int]:
        """The arms or branches, ascending, that one look at the packet does not rule out."""
        if (arms := self._arms.get(term)) is None:
            arms = self._arms[term] = _ArmIndex(term)
        matching = arms.by_value.get(self._value(arms.field, packet), []) if arms.field else []
        return sorted(matching + arms.by_value[None])

    def opens(self, term: Case | Union, arm: int, packet: Slots) -> bool:
        """Whether `packet` passes the opening tests of one of its candidates."""
        return self._all_hold(self._arms[term][arm], packet)

    def split(self, rounds: Rounds, packets: Packets) -> tuple[Packets, Packets]:
        """At the start of a round: the packets that are output, and those that enter the body."""
        term, then = rounds
        tests = then if isinstance(term, Star) else [term.guard]
        passing = frozenset([packet for packet in packets if self._all_hold(tests, packet)])
        return (passing, packets) if isinstance(term, Star) else (packets - passing, passing)

    def assign(self, changes: Sequence[tuple[Field, int]], packets: Iterable[Slots]) -> Packets:
        return frozenset([self._changed(packet, changes) for packet in packets])

    def enter(self, scope: Local, packets: Packets) -> Packets:
        """Appends the values that `scope` hides to each packet, for `leave` to restore."""
        hidden = [tuple([self._drawn(f, p) for f, _ in scope.bindings]) for p in packets]
        inside = [self._changed(packet, scope.bindings) for packet in packets]
        return frozenset([(*packet, own) for packet, own in zip(inside, hidden, strict=True)])

    def leave(self, scope: Local, packets: Iterable[Slots]) -> Packets:
        fields = [field for field, _ in scope.bindings]
        return frozenset([self._changed(p[:-1], zip(fields, p[-1], strict=True)) for p in packets])

    def without_dead(self, term: Term, packets: Iterable[Slots]) -> Packets:
        """Clears the fields that `term` sets before it reads them, so more states are equal."""
        dead = self._liveness.dead(term)
        if dead not in self._dead:
            self._dead[dead] = [(field, 0) for field in self.slots if field.bit & dead]
        return self.assign(self._dead[dead], packets)

    def _graph_answer(self, question: GraphQuestion, packet: Slots) -> bool:
        """An undrawn link counts as working, and is drawn only if the answer relies on it."""
        fields = [link.field for link in question.graph.links]
        down = sum({field.bit for field in fields if packet[self.slots[field]] == 0})
        answer, relied_on = question.answer(down)
        self._budget.spend(len(fields) // LINKS_FOR_A_STEP)
        for field in fields:
            if field.bit & (down | relied_on):
                self._value(field, packet)
        return answer

    def _all_hold(self, tests: Sequence[Term], packet: Slots) -> bool:
        """One test that fails is enough, so no coin is drawn for the others."""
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

    def _value(self, field: Field, packet: Slots) -> int:
        self.tested[field] = packet[self.slots[field]]
        return self._drawn(field, packet)

    def _drawn(self, field: Field, packet: Slots) -> int:
        value: int | Undrawn = packet[self.slots[field]]
        if isinstance(value, Undrawn):
            raise MustDraw(value.coin)
        return value

    def _changed(self, packet: Slots, changes: Iterable[tuple[Field, int]]) -> Slots:
        values = list(packet)
        for field, value in changes:
            values[self.slots[field]] = value
        return tuple(values)
