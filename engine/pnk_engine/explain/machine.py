"""Runs a program on a set of packets up to the next place where runs part or may meet.

A state is a `Point` of the program and a `Stack` of packet sets. Equal states have equal futures,
so the search visits each once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from pnk_engine.analysis.liveness import Liveness
from pnk_engine.budget import Budget
from pnk_engine.explain.coins import (
    Coin,
    MustDraw,
    Odds,
    Packets,
    Prices,
    Slots,
    Stack,
    Undrawn,
    open_coins,
)
from pnk_engine.explain.effects import effects_of
from pnk_engine.explain.predicates import Predicates
from pnk_engine.explain.shapes import Iteration, bare, iteration_at
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.kinds import RANDOM, Assign, Case, Choice, Local, Loop, Seq, Star, Term, Union

FIELDS_FOR_A_STEP = 100
NOTHING: Packets = frozenset()
Action: TypeAlias = Callable[["Point", Stack], tuple["Point", Stack]]


@dataclass(eq=False, slots=True)
class Point:
    """Do `action` with `subject`, then go on at `after`. The machine stops if there is none."""

    action: Action | None
    subject: Any
    after: "Point"


class Stop(NamedTuple):
    """`put_off` are the draws on the way, and `needs` the coin that must fall to go on."""

    point: Point
    stack: Stack
    put_off: list[Coin]
    read: FieldSet
    needs: Coin | None


class Machine:
    """Stops for a coin, at `end`, or at a point whose subject is a `Choice` or an `Iteration`.

    The last is the start of a round. There the stack ends in what the loop has output so far,
    and the packets that enter its body.
    """

    def __init__(self, fields: Sequence[Field], budget: Budget, prices: Prices) -> None:
        self.fields, self.budget, self.prices = fields, budget, prices
        self.slots = {field: slot for slot, field in enumerate(fields)}
        self.end = Point(None, None, None)  # type: ignore[arg-type]
        self._predicates = Predicates(self.slots, budget)
        self._entries: dict[tuple[Term, Point], Point] = {}
        self._points: dict[tuple[Action | None, Any, Point], Point] = {}
        self._odds: dict[Term, Odds | None] = {}
        self._coins: dict[Odds, list[Coin]] = {}
        self._undrawn: dict[tuple[Coin, Field, int], Undrawn] = {}
        # Each step copies its packets, which takes long if they have thousands of fields.
        self._width = len(fields) // FIELDS_FOR_A_STEP
        self._liveness = Liveness()
        self._dead_slots: dict[FieldSet, list[int]] = {}
        self._put_off: list[Coin] = []

    def advance(self, point: Point, stack: Stack) -> Stop:
        self._put_off, self._predicates.read = [], 0
        needs = None
        try:
            while point.action:
                point, stack = point.action(point, stack)
                self.budget.spend(len(stack[-1]) + self._width)
        except MustDraw as need:
            needs = need.coin
        return Stop(point, stack, self._put_off, self._predicates.read, needs)

    def entry(self, term: Term, after: Point) -> Point:
        """The point at which `term` starts."""
        point = self._entries.get((term, after))
        if point is None:
            point = self._entries[term, after] = self._new_entry(bare(term), after)
        return point

    def round(self, iteration: Iteration, after: Point) -> Point:
        return self._point(None, iteration, after)

    def body(self, round_point: Point) -> Point:
        return self.entry(
            round_point.subject.term.body, self._point(self._test_loop, None, round_point)
        )

    def _point(self, action: Action | None, subject: Any, after: Point) -> Point:
        key = (action, subject, after)
        return self._points.get(key) or self._points.setdefault(key, Point(*key))

    def _odds_of(self, term: Term) -> Odds | None:
        if term not in self._odds:
            effects = effects_of(term, self.budget) if term.traits & RANDOM else None
            self._odds[term] = Odds(effects, self.prices) if effects else None
        return self._odds[term]

    def _new_entry(self, term: Term, after: Point) -> Point:
        if term.is_predicate:
            return Point(self._filter, term, after)
        match term:
            case Assign():
                return Point(self._assign, term, after)
            case Seq():
                self.budget.spend(len(term.parts))
                for index in reversed(range(len(term.parts))):
                    star = iteration_at(term.parts, index)
                    after = (
                        self._loop(star, after) if star else self.entry(term.parts[index], after)
                    )
                return after
            case Choice() | Local() if odds := self._odds_of(term):
                return Point(self._put_off_draw, odds, after)
            case Choice():
                return Point(self._unless_empty, Point(None, term, after), after)
            case Case() | Union():
                return Point(self._fork, term, after)
            case Loop() | Star():
                return self._loop(Iteration(term), after)
            case Local():
                leave = Point(self._leave_scope, term, after)
                return Point(self._enter_scope, term, self.entry(term.body, leave))
        return after

    def _filter(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        kept = [packet for packet in stack[-1] if self._predicates.holds(point.subject, packet)]
        return point.after, (*stack[:-1], frozenset(kept))

    def _assign(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        slot, value = self.slots[point.subject.field], point.subject.value
        changed = [(*packet[:slot], value, *packet[slot + 1 :]) for packet in stack[-1]]
        return point.after, (*stack[:-1], frozenset(changed))

    def _unless_empty(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        return point.subject if stack[-1] else point.after, stack

    def _put_off_draw(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        if not stack[-1]:
            return point.after, stack
        odds: Odds = point.subject
        coin = self._free_coin(odds, stack)
        changed = []
        for packet in stack[-1]:
            values = list(packet)
            for field in odds.fields:
                slot = self.slots[field]
                values[slot] = self._undrawn_value(coin, field, values[slot])
            changed.append(tuple(values))
        self._put_off.append(coin)
        return point.after, (*stack[:-1], frozenset(changed))

    def _free_coin(self, odds: Odds, stack: Stack) -> Coin:
        """The first that no packet holds, so that equal states look equal."""
        held = open_coins(stack, [self.slots[field] for field in odds.fields])
        coins = self._coins.setdefault(odds, [])
        for coin in coins:
            if coin not in held:
                return coin
        coins.append(Coin(odds))
        return coins[-1]

    def _undrawn_value(self, coin: Coin, field: Field, old: int | Undrawn) -> Undrawn:
        if field in coin.odds.always_set:
            old = 0
        elif isinstance(old, Undrawn):
            raise MustDraw(old.coin)
        if (coin, field, old) not in self._undrawn:
            values = tuple([way.changes.get(field, old) for way in coin.odds.ways])
            self._undrawn[coin, field, old] = Undrawn(coin, values)
        return self._undrawn[coin, field, old]

    def _fork(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        """Runs the arms one after another. The stack holds their inputs and the output so far."""
        term: Case | Union = point.subject
        bodies = (*term.bodies, term.default) if isinstance(term, Case) else term.parts
        taking: dict[int, list[Slots]] = {}
        for packet in stack[-1]:
            arms = self._predicates.takers(term, packet, first_only=isinstance(term, Case))
            for arm in arms or ([len(bodies) - 1] if isinstance(term, Case) else []):
                taking.setdefault(arm, []).append(packet)
        if not taking:
            return point.after, (*stack[:-1], NOTHING)
        first, *others = sorted(taking)
        following, waiting = point.after, []
        if others:
            following = self._point(self._join, None, following)
            for arm in reversed(others):
                following = self._point(self._next_arm, None, self.entry(bodies[arm], following))
                waiting.append(frozenset(taking[arm]))
            waiting.append(NOTHING)
        stack = (*stack[:-1], *waiting, self._live(bodies[first], taking[first]))
        return self.entry(bodies[first], following), stack

    def _next_arm(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        return point.after, (*stack[:-3], stack[-2] | stack[-1], stack[-3])

    def _join(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        return point.after, (*stack[:-2], stack[-2] | stack[-1])

    def _enter_scope(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        slots = [self.slots[field] for field, _ in point.subject.bindings]
        if coins := open_coins(stack[-1:], slots):
            raise MustDraw(coins[0])
        start = [value for _, value in point.subject.bindings]
        inside = [
            (*_with_values(packet, slots, start), tuple([packet[slot] for slot in slots]))
            for packet in stack[-1]
        ]
        return point.after, (*stack[:-1], frozenset(inside))

    def _leave_scope(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        slots = [self.slots[field] for field, _ in point.subject.bindings]
        outside = [_with_values(packet[:-1], slots, packet[-1]) for packet in stack[-1]]
        return point.after, (*stack[:-1], frozenset(outside))

    def _loop(self, iteration: Iteration, after: Point) -> Point:
        return Point(self._enter_loop, None, self.round(iteration, after))

    def _enter_loop(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        term = point.after.subject.term
        if isinstance(term, Loop) and term.body_first:
            return self._begin_round(point.after, stack[:-1], NOTHING, list(stack[-1]))
        return self._point(self._test_loop, None, point.after), (*stack[:-1], NOTHING, stack[-1])

    def _test_loop(self, point: Point, stack: Stack) -> tuple[Point, Stack]:
        term, then = point.after.subject
        kept, current = stack[-2:]
        if isinstance(term, Loop):
            entering = [packet for packet in current if self._predicates.holds(term.guard, packet)]
            leaving = current.difference(entering)
        else:
            entering = list(current)
            leaving = frozenset([p for p in current if self._predicates.all_hold(then, p)])
        self._tell_apart(leaving - kept, kept)
        self._tell_apart(current, current)
        return self._begin_round(point.after, stack[:-2], kept | leaving, entering)

    def _begin_round(
        self, round_point: Point, below: Stack, kept: Packets, entering: list[Slots]
    ) -> tuple[Point, Stack]:
        if not entering:
            return round_point.after, (*below, kept)
        return round_point, (*below, kept, self._live(round_point.subject.term.body, entering))

    def _live(self, term: Term, packets: list[Slots]) -> Packets:
        """Clears the fields that `term` sets unread, so that more states are equal."""
        dead = self._liveness.dead(term)
        if dead not in self._dead_slots:
            self._dead_slots[dead] = [slot for f, slot in self.slots.items() if f.bit & dead]
        slots = self._dead_slots[dead]
        return frozenset([_with_values(packet, slots, [0] * len(slots)) for packet in packets])

    def _tell_apart(self, packets: Packets, others: Packets) -> None:
        """Draws until it is known which packets are equal, or a loop's sets could grow for ever."""
        if packets is others and len(packets) < 2:
            return
        self.budget.spend(len(packets) * len(others))
        for packet, other in product(packets, others):
            unequal = [(a, b) for a, b in zip(packet, other, strict=True) if a != b]
            undrawn = [[value for value in pair if type(value) is Undrawn] for pair in unequal]
            if undrawn and all(undrawn):
                raise MustDraw(undrawn[0][0].coin)


def _with_values(packet: Slots, slots: Sequence[int], values: Sequence[int]) -> Slots:
    changed = list(packet)
    for slot, value in zip(slots, values, strict=True):
        changed[slot] = value
    return tuple(changed)
