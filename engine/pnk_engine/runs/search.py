"""Runs in order of falling probability: Dijkstra's algorithm on the machine's states.

A run that never leaves a loop ends where it is certain not to: at a state that the loop's
likeliest rounds lead back to, and from which nothing new can be output. Floats only order the
search; the replay computes the probability that is shown.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count
from typing import NamedTuple

from pnk_engine.runs.coins import Coin, Falls, Stack, fallen, open_coins
from pnk_engine.runs.effects import Effect
from pnk_engine.runs.machine import Machine, Point, State
from pnk_engine.runs.packets import Rounds
from pnk_engine.runs.steps import STUCK, Script
from pnk_engine.terms.fields import EVERY_FIELD, FieldSet
from pnk_engine.terms.kinds import LOOPS, Choice

# How far back to look for the round that a retry repeats.
LONGEST_RETRY = 16


class Turn(NamedTuple):
    """A way on from a node: let `falls` happen, add `script`, and run from `point`."""

    point: Point
    stack: Stack
    falls: Falls
    script: Script = ()
    read: FieldSet = 0
    only_asks_if_stuck: bool = False


@dataclass(eq=False, slots=True)
class SearchNode:
    """Where the machine stopped, with the turn and the coins that led there from `parent`.

    `read` are the fields tested since the start, and `needs` is the coin that must fall to go on.
    """

    point: Point
    stack: Stack
    parent: "SearchNode | None"
    turn: Turn
    put_off: list[Coin]
    read: FieldSet
    needs: Coin | None

    def path(self) -> list["SearchNode"]:
        nodes = [self]
        while nodes[-1].parent:
            nodes.append(nodes[-1].parent)
        return nodes[::-1]

    def script(self) -> Script:
        """A coin that nothing has looked at falls the likeliest way."""
        parts: list[Script] = []
        places: dict[Coin, int] = {}
        for node in self.path():
            for coin, way in node.turn.falls.items():
                parts[places[coin]] = coin.odds.ways[way].script
            parts.append(node.turn.script)
            for coin in node.put_off:
                places[coin] = len(parts)
                parts.append(coin.odds.ways[0].script)
        return tuple(chain(*parts))


class LoopFate(NamedTuple):
    """`circle` is the script that goes once round a stuck loop, and `None` if it can leave.

    `read` are the fields on which that answer depends.
    """

    circle: Script | None
    read: FieldSet


class Search:
    """Unless it `seeks_circles`, it never asks if a loop around other loops is stuck."""

    def __init__(self, machine: Machine, seeks_circles: bool = True) -> None:
        self._seeks_circles = seeks_circles
        self._machine, self._slots = machine, machine.packets.slots
        self._fates: dict[State, LoopFate] = {}
        # For states known to lead to new output: the fields read on the way.
        self._escapes: dict[State, FieldSet] = {}

    def ends(self, start: Point, stack: Stack, shown: list[int]) -> Iterator[SearchNode]:
        """The finished runs, likeliest first, with the output's slots `shown` all drawn."""
        for node in self._explore(Turn(start, stack, {}), None, shown):
            if node.point is self._machine.end:
                yield node

    def _explore(self, start: Turn, loop: Point | None, shown: list[int]) -> Iterator[SearchNode]:
        """Each arrival at the end, or at the start of a round of `loop`, cheapest first."""
        order = count()
        queue: list[tuple[float, int, SearchNode | None, Turn | None]] = [(0, 0, None, start)]
        seen: set[tuple[Point, Stack, bool]] = set()
        while queue:
            spent, _, node, turn = heapq.heappop(queue)
            if turn:
                node = self._take(node, turn, shown)
                spent += sum([coin.odds.least for coin in node.put_off])
                if queue and spent > queue[0][0]:
                    heapq.heappush(queue, (spent, next(order), node, None))
                    continue
            assert node
            if not node.needs and node.point in (self._machine.end, loop):
                yield node
            state = (node.point, node.stack, node.turn.only_asks_if_stuck)
            if state not in seen and not self._is_retry(node):
                seen.add(state)
                for regret, turn in self._turns(node, loop):
                    heapq.heappush(queue, (spent + regret, next(order), node, turn))

    def _take(self, parent: SearchNode | None, turn: Turn, shown: list[int]) -> SearchNode:
        machine = self._machine
        point, stack, needs = machine.advance(turn.point, fallen(turn.stack, turn.falls))
        if point is machine.end and (coins := open_coins(stack, shown)):
            needs = coins[0]
        read = sum(f.bit for f in machine.packets.tested) | turn.read
        read |= parent.read if parent else 0
        return SearchNode(point, stack, parent, turn, machine.put_off, read, needs)

    def _turns(self, node: SearchNode, loop: Point | None) -> list[tuple[float, Turn]]:
        point, stack, subject = node.point, node.stack, node.point.subject
        turns = []
        if coin := node.needs:
            turns = [(r, Turn(point, stack, {coin: w})) for w, r in enumerate(coin.odds.regrets)]
        elif isinstance(subject, Choice):
            ways = [Effect((b,), weight, {}) for b, weight in enumerate(subject.weights) if weight]
            for way, price in zip(ways, self._machine.prices(ways), strict=True):
                entry = self._machine.entry(subject.parts[way.script[0]], point.after)
                turns.append((price, Turn(entry, stack, {}, way.script)))
        elif isinstance(subject, Rounds):
            if point is not loop and (self._seeks_circles or not subject.term.body.traits & LOOPS):
                turns = self._turns_if_stuck(point, stack)
            if not node.turn.only_asks_if_stuck:
                turns.append((0, Turn(self._machine.body(point), stack, {})))
        self._machine.budget.spend(len(turns))
        return turns

    def _is_retry(self, node: SearchNode) -> bool:
        """Whether a loop is back where it was, but for coins that could have fallen later.

        Without this, trying links until one works would visit each set of failed links.
        """
        if not isinstance(node.point.subject, Rounds) or node.turn.only_asks_if_stuck:
            return False
        falls, earlier = dict[Coin, int](), node
        for _ in range(LONGEST_RETRY):
            falls.update(earlier.turn.falls)
            if not earlier.parent:
                break
            earlier = earlier.parent
            if earlier.point is node.point:
                for coin in open_coins(node.stack, self._slots.values()):
                    falls.pop(coin, None)
                return fallen(earlier.stack, falls) == node.stack
        return False

    def _turns_if_stuck(self, point: Point, stack: Stack) -> list[tuple[float, Turn]]:
        """A turn out of the loop, if it is stuck when each open coin falls the likeliest way.

        The other turns ask again, with one of the coins that decided this fallen another way.
        """
        machine, repeated, kept = self._machine, point.subject, stack[-2]
        fate = self._fate((machine.round(repeated, machine.end), self._all_likeliest(stack[-2:])))
        read = fate.read if fate.circle is None else EVERY_FIELD if kept else repeated.term.fields
        slots = [slot for field, slot in self._slots.items() if field.bit & read]
        turns, falls = [], dict[Coin, int]()
        for coin in open_coins(stack[-2:], slots):
            for way, regret in enumerate(coin.odds.regrets[1:], 1):
                turns.append((regret, Turn(point, stack, falls | {coin: way}, (), read, True)))
            falls[coin] = 0
        if fate.circle is not None:
            turns.append((0, Turn(point.after, stack[:-1], falls, (*fate.circle, STUCK), read)))
        return turns

    def _all_likeliest(self, stack: Stack) -> Stack:
        return fallen(stack, dict.fromkeys(open_coins(stack, self._slots.values()), 0))

    def _fate(self, start: State) -> LoopFate:
        """Follows the likeliest rounds until the loop ends, or comes to a state met before."""
        loop, stack = start
        rounds: dict[Stack, SearchNode] = {}
        while (loop, stack) not in self._fates and stack not in rounds:
            arrivals = self._explore(Turn(loop, stack, {}), loop, [])
            next(arrivals)
            rounds[stack] = arrival = next(arrivals)
            if arrival.point is not loop:
                break
            stack = self._all_likeliest(arrival.stack)
        else:
            if stack in rounds:
                walked = list(rounds)
                circle = {s: rounds.pop(s) for s in walked[walked.index(stack) :]}
                self._judge(loop, circle)
        read = self._fates[loop, stack].read if (loop, stack) in self._fates else 0
        for earlier, arrival in reversed(rounds.items()):
            read |= arrival.read
            self._fates[loop, earlier] = LoopFate(None, read)
        return self._fates[start]

    def _judge(self, loop: Point, circle: dict[Stack, SearchNode]) -> None:
        """Records the fate of each state on a circle of likeliest rounds."""
        read = 0
        for arrival in circle.values():
            read |= arrival.read
        escape = self._escape(loop, next(iter(circle)))
        scripts = [arrival.script() for arrival in circle.values()]
        if escape is None:  # each state gets a copy of every script
            self._machine.budget.spend(len(scripts) ** 2 // 16)
        for index, stack in enumerate(circle):
            if escape is None:
                script = tuple(chain(*scripts[index:], *scripts[:index]))
                self._fates[loop, stack] = LoopFate(script, read)
            else:
                self._fates[loop, stack] = LoopFate(None, escape | (read if len(circle) > 1 else 0))

    def _escape(self, loop: Point, stack: Stack) -> FieldSet | None:
        """The fields looked at by some run on which the loop outputs something new."""
        for node in self._explore(Turn(loop, stack, {}), loop, []):
            known = self._escapes.get((node.point, node.stack))
            if known is not None or node.stack[0] != stack[0]:
                read = node.read | (known or 0)
                on_the_way = [step for step in node.path()[:-1] if step.point is loop]
                self._escapes.update({(loop, step.stack): read for step in on_the_way})
                return read
        return None
