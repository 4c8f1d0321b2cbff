"""Draws that are put off until their result is looked at.

A switch may draw 48 links and look at one. A draw that only assigns leaves an `Undrawn` in each
field it may set, so the search branches on that one link and not on 2^48 states.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from pnk_engine.explain.effects import Effect
from pnk_engine.weights.rational import Rational

# What it costs the search to let a draw go each of these ways.
Prices: TypeAlias = Callable[[Sequence[Effect]], list[float]]
# In failures.
ANOTHER_PATH = 1000.0


def by_probability(ways: Sequence[Effect]) -> list[float]:
    """Negative logarithms, also of weights that are too small for a float."""
    weights = [way.weight for way in ways]
    return [math.log(int(w.denominator)) - math.log(int(w.numerator)) for w in weights]


def by_surprises(ways: Sequence[Effect]) -> list[float]:
    """1 for a way that another is plainer than, so that few links fail however often they do."""
    plainest = min(map(_oddity, ways))
    return [float(_oddity(way) != plainest) for way in ways]


def by_first_path(ways: Sequence[Effect]) -> list[float]:
    """Like `by_surprises`, but of equally plain ways all but the first are dear.

    So one path is tried with many failures, rather than hundreds of like paths with a few each.
    """
    surprises = by_surprises(ways)
    first = surprises.index(0)
    return [price or ANOTHER_PATH * (way != first) for way, price in enumerate(surprises)]


def _oddity(way: Effect) -> tuple[Rational, bool]:
    """Of ways that are equally likely, one that does nothing makes the plainest story."""
    return -way.weight, bool(way.changes)


class Odds:
    """The ways in which a draw can fall. Way 0 is the likeliest, and costs `least`.

    Another way costs its regret on top of that.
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
    """One draw that was put off. Two draws of one choice that are both open have two coins."""

    odds: Odds


@dataclass(frozen=True, eq=False, slots=True)
class Undrawn:
    """Stands for `values[way]`, once `coin` has fallen."""

    coin: Coin
    values: tuple[int, ...]


class MustDraw(Exception):
    """Nothing more can be said until `coin` has fallen."""

    def __init__(self, coin: Coin) -> None:
        self.coin = coin


# A number or an `Undrawn` for each field, then a tuple of hidden values for each open `var`.
Slots: TypeAlias = tuple[Any, ...]
Packets: TypeAlias = frozenset[Slots]
# The sets that unfinished unions and loops will need again, and on top the current one.
Stack: TypeAlias = tuple[Packets, ...]
Falls: TypeAlias = Mapping[Coin, int]


def open_coins(sets: Iterable[Packets], slots: Iterable[int]) -> list[Coin]:
    packets = [packet for packets in sets for packet in packets]
    values = [packet[slot] for slot in slots for packet in packets]
    return list({value.coin: None for value in values if type(value) is Undrawn})


def fallen(stack: Stack, falls: Falls) -> Stack:
    def settled(packet: Slots) -> Slots:
        return tuple(
            [
                v.values[falls[v.coin]] if type(v) is Undrawn and v.coin in falls else v
                for v in packet
            ]
        )

    return tuple([frozenset(map(settled, packets)) for packets in stack]) if falls else stack
