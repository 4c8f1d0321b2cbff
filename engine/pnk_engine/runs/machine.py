"""Runs a program on a set of packets, up to the next draw or the next round of a loop.

A state is a `Point` of the program and a `Stack` of packet sets. Equal states have equal futures,
so the search visits each once.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, TypeAlias

from pnk_engine.analysis.shapes import bare
from pnk_engine.budget import Budget
from pnk_engine.runs.coins import Coin, MustDraw, Odds, Packets, Prices, Stack, Undrawn, open_coins
from pnk_engine.runs.effects import effects_of
from pnk_engine.runs.packets import NOTHING, PacketOperations, Rounds, body_of, star_at
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import RANDOM, Assign, Case, Choice, Local, Loop, Seq, Star, Term, Union

# A step copies its packets, so wide ones count as one more step for each this many fields.
FIELDS_FOR_A_STEP = 100
State: TypeAlias = tuple["Point", Stack]
Action: TypeAlias = Callable[["Point", Stack], State]


@dataclass(eq=False, slots=True)
class Point:
    """Do `action` with `subject`, then go on at `after`. The machine stops if there is none."""

    action: Action | None
    subject: Any
    after: "Point"


class Machine:
    """Stops for a coin, at `end`, or at a point whose subject is a `Choice` or a `Rounds`.

    The last is the start of a round. There the stack ends in what the loop has output so far,
    and the packets that enter its body.

    If it `forgets`, it clears the fields that will be overwritten, so more states are equal.
    """

    def __init__(
        self, packets: PacketOperations, budget: Budget, prices: Prices, *, forgets: bool
    ) -> None:
        self.packets, self.budget, self.prices = packets, budget, prices
        self._forgets = forgets
        self.end = Point(None, None, None)  # type: ignore[arg-type]
        self._entries: dict[tuple[Term, Point], Point] = {}
        self._points: dict[tuple[Action | None, Any, Point], Point] = {}
        self._odds: dict[Term, Odds | None] = {}
        self._coins: dict[Odds, list[Coin]] = {}
        self._undrawn: dict[tuple[Coin, Field, int], Undrawn] = {}
        # The coins of the latest `advance`, in order.
        self.put_off: list[Coin] = []

    def advance(self, point: Point, stack: Stack) -> tuple[Point, Stack, Coin | None]:
        """Where it stops, and the coin that must fall to go on, if that is why."""
        self.put_off, self.packets.tested = [], {}
        width = len(self.packets.slots) // FIELDS_FOR_A_STEP
        try:
            while point.action:
                point, stack = point.action(point, stack)
                self.budget.spend(len(stack[-1]) + width)
        except MustDraw as need:
            return point, stack, need.coin
        return point, stack, None

    def entry(self, term: Term, after: Point) -> Point:
        """The point at which `term` starts."""
        point = self._entries.get((term, after))
        if point is None:
            point = self._entries[term, after] = self._new_entry(bare(term), after)
        return point

    def round(self, rounds: Rounds, after: Point) -> Point:
        return self._point(None, rounds, after)

    def body(self, start: Point) -> Point:
        return self.entry(start.subject.term.body, self._point(self._test_loop, None, start))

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
            return Point(self._apply, partial(self._filter, term), after)
        match term:
            case Assign():
                assign = partial(self.packets.assign, [(term.field, term.value)])
                return Point(self._apply, assign, after)
            case Seq():
                self.budget.spend(len(term.parts))
                for index, part in reversed(list(enumerate(term.parts))):
                    star = star_at(term.parts, index)
                    after = self._loop(star, after) if star else self.entry(part, after)
                return after
            case Choice() | Local() if odds := self._odds_of(term):
                return Point(self._put_off_draw, odds, after)
            case Choice():
                return Point(self._unless_empty, Point(None, term, after), after)
            case Case() | Union():
                return Point(self._fork, term, after)
            case Loop() | Star():
                return self._loop(Rounds(term), after)
            case Local():
                leave = Point(self._apply, partial(self.packets.leave, term), after)
                enter = partial(self.packets.enter, term)
                return Point(self._apply, enter, self.entry(term.body, leave))
        return after

    def _apply(self, point: Point, stack: Stack) -> State:
        """The subject is a function of the current set."""
        return point.after, (*stack[:-1], point.subject(stack[-1]))

    def _unless_empty(self, point: Point, stack: Stack) -> State:
        """No draw is made for an empty set."""
        return point.subject if stack[-1] else point.after, stack

    def _filter(self, predicate: Term, packets: Packets) -> Packets:
        return frozenset([packet for packet in packets if self.packets.holds(predicate, packet)])

    def _put_off_draw(self, point: Point, stack: Stack) -> State:
        if not stack[-1]:
            return point.after, stack
        coin, changed = self._free_coin(point.subject, stack), []
        for packet in stack[-1]:
            values = list(packet)
            for field in coin.odds.fields:
                slot = self.packets.slots[field]
                values[slot] = self._undrawn_value(coin, field, values[slot])
            changed.append(tuple(values))
        self.put_off.append(coin)
        return point.after, (*stack[:-1], frozenset(changed))

    def _free_coin(self, odds: Odds, stack: Stack) -> Coin:
        """Reuses the first coin that no packet holds, so that equal states compare equal."""
        held = open_coins(stack, [self.packets.slots[field] for field in odds.fields])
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

    def _fork(self, point: Point, stack: Stack) -> State:
        """Runs the arms one after another. The stack holds their inputs and the output so far."""
        term: Case | Union = point.subject
        taking: dict[int, list[Any]] = {}
        for packet in stack[-1]:
            if isinstance(term, Case):
                arms = [self.packets.arm(term, packet)]
            else:
                arms = self.packets.candidates(term, packet)
                arms = [arm for arm in arms if self.packets.opens(term, arm, packet)]
            for arm in arms:
                taking.setdefault(arm, []).append(packet)
        if not taking:
            return point.after, (*stack[:-1], NOTHING)
        first, *others = sorted(taking)
        following, waiting = point.after, []
        if others:
            following = self._point(self._join, None, following)
            for arm in reversed(others):
                arm_start = self.entry(body_of(term, arm), following)
                following = self._point(self._next_arm, None, arm_start)
                waiting.append(frozenset(taking[arm]))
            waiting.append(NOTHING)
        body = body_of(term, first)
        stack = (*stack[:-1], *waiting, self._entering(body, taking[first]))
        return self.entry(body, following), stack

    def _next_arm(self, point: Point, stack: Stack) -> State:
        """Adds an arm's output to the output so far, and brings up the next arm's input."""
        return point.after, (*stack[:-3], stack[-2] | stack[-1], stack[-3])

    def _join(self, point: Point, stack: Stack) -> State:
        return point.after, (*stack[:-2], stack[-2] | stack[-1])

    def _loop(self, rounds: Rounds, after: Point) -> Point:
        return Point(self._enter_loop, None, self.round(rounds, after))

    def _enter_loop(self, point: Point, stack: Stack) -> State:
        if point.after.subject.skips_first_test:
            return self._begin_round(point.after, stack[:-1], NOTHING, stack[-1])
        return self._point(self._test_loop, None, point.after), (*stack[:-1], NOTHING, stack[-1])

    def _test_loop(self, point: Point, stack: Stack) -> State:
        kept, current = stack[-2:]
        leaving, entering = self.packets.split(point.after.subject, current)
        self._tell_apart(leaving - kept, kept)
        self._tell_apart(current, current)
        return self._begin_round(point.after, stack[:-2], kept | leaving, entering)

    def _begin_round(self, start: Point, below: Stack, kept: Packets, entering: Packets) -> State:
        if not entering:
            return start.after, (*below, kept)
        return start, (*below, kept, self._entering(start.subject.term.body, entering))

    def _entering(self, term: Term, packets: Iterable[Any]) -> Packets:
        return self.packets.without_dead(term, packets) if self._forgets else frozenset(packets)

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
