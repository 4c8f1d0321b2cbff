"""Runs in order of falling probability: Dijkstra's algorithm on the machine's states.

A run that never leaves a loop ends where it is certain not to: at a state that the loop's
likeliest rounds lead back to, and from which nothing new can be output. Floats only order the
search; the replay computes the probability that is shown.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count
from typing import NamedTuple, TypeAlias

from pnk_engine.explain.coins import Coin, Falls, Stack, fallen, open_coins
from pnk_engine.explain.effects import Effect
from pnk_engine.explain.machine import Machine, Point
from pnk_engine.explain.runs import STUCK, Script
from pnk_engine.explain.shapes import Iteration
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import Choice

# How far back to look for the round that a retry repeats.
LONGEST_RETRY = 16
State: TypeAlias = tuple[Point, Stack]


class Turn(NamedTuple):
    """A way on from a node. `is_suspicion` only asks if the loop there is stuck, given `falls`."""

    point: Point
    stack: Stack
    falls: Falls
    script: Script = ()
    read: FieldSet = 0
    is_suspicion: bool = False


@dataclass(eq=False, slots=True)
class Node:
    """A stop of the machine, with the turn and the draws that led there from `parent`."""

    point: Point
    stack: Stack
    parent: "Node | None"
    turn: Turn
    put_off: list[Coin]
    read: FieldSet
    needs: Coin | None

    def path(self) -> list["Node"]:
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


class Fate(NamedTuple):
    """The script that goes once round a stuck loop, or else the fields that show it is not."""

    circle: Script | None
    read: FieldSet


class Search:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._fates: dict[State, Fate] = {}
        self._escapes: dict[State, FieldSet] = {}

    def ends(self, start: Point, stack: Stack, shown: list[int]) -> Iterator[Node]:
        """The finished runs, likeliest first, with the output's slots `shown` all drawn."""
        for node in self._explore(Turn(start, stack, {}), None, shown):
            if node.point is self._machine.end:
                yield node

    def _explore(self, start: Turn, loop: Point | None, shown: list[int]) -> Iterator[Node]:
        """Each arrival at the end, or at the start of a round of `loop`, cheapest first."""
        order = count()
        queue: list[tuple[float, int, Node | None, Turn | None]] = [(0, 0, None, start)]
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
            state = (node.point, node.stack, node.turn.is_suspicion)
            if state not in seen and not self._is_retry(node):
                seen.add(state)
                for regret, turn in self._turns(node, loop):
                    heapq.heappush(queue, (spent + regret, next(order), node, turn))

    def _take(self, parent: Node | None, turn: Turn, shown: list[int]) -> Node:
        stop = self._machine.advance(turn.point, fallen(turn.stack, turn.falls))
        needs = stop.needs
        if stop.point is self._machine.end and (coins := open_coins(stop.stack, shown)):
            needs = coins[0]
        read = stop.read | turn.read | (parent.read if parent else 0)
        return Node(stop.point, stop.stack, parent, turn, stop.put_off, read, needs)

    def _turns(self, node: Node, loop: Point | None) -> list[tuple[float, Turn]]:
        point, stack, subject = node.point, node.stack, node.point.subject
        turns = []
        if coin := node.needs:
            turns = [(r, Turn(point, stack, {coin: w})) for w, r in enumerate(coin.odds.regrets)]
        elif isinstance(subject, Choice):
            ways = [Effect((b,), weight, {}) for b, weight in enumerate(subject.weights) if weight]
            for way, price in zip(ways, self._machine.prices(ways), strict=True):
                entry = self._machine.entry(subject.parts[way.script[0]], point.after)
                turns.append((price, Turn(entry, stack, {}, way.script)))
        elif isinstance(subject, Iteration):
            turns = [] if point is loop else self._suspicions(point, stack)
            if not node.turn.is_suspicion:
                turns.append((0, Turn(self._machine.body(point), stack, {})))
        self._machine.budget.spend(len(turns))
        return turns

    def _is_retry(self, node: Node) -> bool:
        """Whether a loop is back where it was, but for coins that could have fallen later.

        Without this, trying links until one works would visit each set of failed links.
        """
        if not isinstance(node.point.subject, Iteration) or node.turn.is_suspicion:
            return False
        falls, earlier = dict[Coin, int](), node
        for _ in range(LONGEST_RETRY):
            falls.update(earlier.turn.falls)
            if not earlier.parent:
                break
            earlier = earlier.parent
            if earlier.point is node.point:
                for coin in open_coins(node.stack, self._machine.slots.values()):
                    falls.pop(coin, None)
                return fallen(earlier.stack, falls) == node.stack
        return False

    def _suspicions(self, point: Point, stack: Stack) -> list[tuple[float, Turn]]:
        """Leaves the loop if it is stuck when each open coin falls the likeliest way.

        Only coins that the answer rests on can change it, so one of those falls otherwise next.
        """
        machine, iteration = self._machine, point.subject
        kept = stack[-2]
        fate = self._fate((machine.round(iteration, machine.end), self._settled(stack[-2:])))
        read = fate.read if fate.circle is None else -1 if kept else iteration.term.fields
        slots = [slot for field, slot in machine.slots.items() if field.bit & read]
        turns, falls = [], dict[Coin, int]()
        for coin in open_coins(stack[-2:], slots):
            for way, regret in enumerate(coin.odds.regrets[1:], 1):
                turns.append((regret, Turn(point, stack, falls | {coin: way}, (), read, True)))
            falls[coin] = 0
        if fate.circle is not None:
            turns.append((0, Turn(point.after, stack[:-1], falls, (*fate.circle, STUCK), read)))
        return turns

    def _settled(self, stack: Stack) -> Stack:
        return fallen(stack, dict.fromkeys(open_coins(stack, self._machine.slots.values()), 0))

    def _fate(self, start: State) -> Fate:
        """Follows the likeliest rounds until the loop ends, or comes to a state met before."""
        loop, stack = start
        rounds: dict[Stack, Node] = {}
        while (loop, stack) not in self._fates and stack not in rounds:
            arrivals = self._explore(Turn(loop, stack, {}), loop, [])
            next(arrivals)
            rounds[stack] = arrival = next(arrivals)
            if arrival.point is not loop:
                break
            stack = self._settled(arrival.stack)
        else:
            if stack in rounds:
                walked = list(rounds)
                circle = {s: rounds.pop(s) for s in walked[walked.index(stack) :]}
                self._judge(loop, circle)
        read = self._fates[loop, stack].read if (loop, stack) in self._fates else 0
        for earlier, arrival in reversed(rounds.items()):
            read |= arrival.read
            self._fates[loop, earlier] = Fate(None, read)
        return self._fates[start]

    def _judge(self, loop: Point, circle: dict[Stack, Node]) -> None:
        read = 0
        for arrival in circle.values():
            read |= arrival.read
        escape = self._escape(loop, next(iter(circle)))
        scripts = [arrival.script() for arrival in circle.values()]
        self._machine.budget.spend(0 if escape is not None else len(scripts) ** 2 // 16)
        for index, stack in enumerate(circle):
            if escape is None:
                script = tuple(chain(*scripts[index:], *scripts[:index]))
                self._fates[loop, stack] = Fate(script, read)
            else:
                self._fates[loop, stack] = Fate(None, escape if len(circle) == 1 else read | escape)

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
