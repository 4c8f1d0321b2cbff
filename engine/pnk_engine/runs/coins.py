"""Random choices that are resolved only when a test reads their result.

A switch may draw 48 links and read one. A choice that only assigns becomes a `Coin`, and leaves an
`Undrawn` in each field that it may set. So the search branches on one link, not on 2^48 states.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from pnk_engine.runs.effects import Effect
from pnk_engine.terms.fields import Packet
from pnk_engine.weights.rational import Rational

# The cost of each way in which a draw can go. The search finds the cheapest run first.
Prices: TypeAlias = Callable[[Sequence[Effect]], list[float]]
# As dear as this many failures.
ANOTHER_PATH, ANOTHER_HOP = 1000.0, 8.0


def by_probability(ways: Sequence[Effect]) -> list[float]:
    """Negative logarithms, also of weights that are too small for a float."""
    weights = [way.weight for way in ways]
    return [math.log(int(w.denominator)) - math.log(int(w.numerator)) for w in weights]


def by_surprises(ways: Sequence[Effect]) -> list[float]:
    """Every way but the plainest costs 1, so the run has few failures whatever their rate."""
    plainest = min(map(_oddity, ways))
    return [float(_oddity(way) != plainest) for way in ways]


def by_first_path(ways: Sequence[Effect]) -> list[float]:
    """Like `by_surprises`, but of equally plain ways all but the first are dear.

    So one path is tried with many failures, rather than hundreds of like paths with a few each.
    """
    surprises = by_surprises(ways)
    first = surprises.index(0)
    return [price or ANOTHER_PATH * (way != first) for way, price in enumerate(surprises)]


def by_shortness(ways: Sequence[Effect]) -> list[float]:
    """Like `by_surprises`, but a choice among equally plain ways costs several failures.

    So the packet is lost near where it starts, before it can wander.
    """
    surprises = by_surprises(ways)
    return [price + ANOTHER_HOP * (surprises.count(0) > 1) for price in surprises]


def by_suspects(suspects: Packet) -> Prices:
    """Like `by_surprises`, but a way that gives a field of `suspects` its value there is free."""

    def prices(ways: Sequence[Effect]) -> list[float]:
        pairs = zip(ways, by_surprises(ways), strict=True)
        return [price * suspects.items().isdisjoint(way.changes.items()) for way, price in pairs]

    return prices


def _oddity(way: Effect) -> tuple[Rational, bool]:
    """Least for the plainest way: the likeliest, and among those one that changes nothing."""
    return -way.weight, bool(way.changes)


class Odds:
    """The ways in which a draw can fall. Way 0 is the likeliest, and costs `least`.

    Another way costs `least` plus its entry in `regrets`.
    """

    def __init__(self, effects: Iterable[Effect], prices: Prices) -> None:
        self.ways = sorted(effects, key=_oddity)
        costs = prices(self.ways)
        self.least, self.regrets = costs[0], [cost - costs[0] for cost in costs]
        counts = Counter(field for way in self.ways for field in way.changes)
        self.fields = list(counts)
        self.always_set = {field for field, count in counts.items() if count == len(self.ways)}


@dataclass(frozen=True, eq=False, slots=True)
class Coin:
    """One unresolved draw. If a choice is met again while its coin is open, it gets another."""

    odds: Odds


@dataclass(frozen=True, eq=False, slots=True)
class Undrawn:
    """Stands for `values[way]`, once `coin` has fallen."""

    coin: Coin
    values: tuple[int, ...]


class MustDraw(Exception):
    """A value is needed that depends on `coin`."""

    def __init__(self, coin: Coin) -> None:
        self.coin = coin


# A packet: a number or an `Undrawn` for each field, then the values that each open `var` hides.
Slots: TypeAlias = tuple[Any, ...]
Packets: TypeAlias = frozenset[Slots]
# The sets that unfinished unions and loops will need again, and on top the current one.
Stack: TypeAlias = tuple[Packets, ...]
# The way in which each of some coins has fallen.
Falls: TypeAlias = Mapping[Coin, int]


def open_coins(sets: Iterable[Packets], slots: Iterable[int]) -> list[Coin]:
    packets = [packet for packets in sets for packet in packets]
    values = [packet[slot] for slot in slots for packet in packets]
    return list({value.coin: None for value in values if type(value) is Undrawn})


def fallen(stack: Stack, falls: Falls) -> Stack:
    """Puts numbers in place of the undrawn values that `falls` decides."""

    def settled(packet: Slots) -> Slots:
        return tuple(
            [
                v.values[falls[v.coin]] if type(v) is Undrawn and v.coin in falls else v
                for v in packet
            ]
        )

    return tuple([frozenset(map(settled, packets)) for packets in stack]) if falls else stack
