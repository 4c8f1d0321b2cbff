"""Takes the links in turn, and keeps one weight for each way in which the open nodes are joined.

A *partition* is a string with a letter for each open node, in the order in which they will close.
The letter names the node of its block that closes last, and is odd if the block has a terminal.
So equal partitions are equal strings, and a block ends just when the node that names it closes.
"""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from gmpy2 import mpz

from pnk_engine.budget import Budget
from pnk_engine.connectivity.links import FallibleGraph, FallibleLink
from pnk_engine.connectivity.node_order import OrderSearch
from pnk_engine.connectivity.reductions import reduced
from pnk_engine.weights.kinds import Weight
from pnk_engine.weights.rational import ONE, RATIONALS, ZERO, Rational

# A weight, or the whole numerator of a rational over a denominator that all of them share.
Amount = Any
Partitions = dict[str, Amount]


class ChanceBounds(NamedTuple):
    low: Weight
    high: Weight


class FrontierSweep:
    def __init__(self, graph: FallibleGraph, budget: Budget) -> None:
        self._graph, self._budget = reduced(graph), budget
        pairs = [(link.start, link.end) for link in self._graph.links]
        self._search = OrderSearch(pairs, budget) if pairs else None

    def exact(self) -> Weight:
        return self.bounds(math.inf).low

    def bounds(self, most_partitions: float) -> ChanceBounds:
        """Gives up the lightest partitions when there are too many, for which weights must be
        numbers. The bounds are equal if there never were."""
        graph = self._graph
        if self._search is None:
            chance = ONE if len(graph.terminals) < 2 else ZERO
            return ChanceBounds(chance, chance)
        links = _in_order(graph.links, self._search.order(most_partitions))
        return _Pass(graph._replace(links=links), self._budget).run(most_partitions)


def _in_order(links: Sequence[FallibleLink], order: Sequence[int]) -> list[FallibleLink]:
    """Each node brings its links to earlier nodes, first to those that close soonest."""
    turns = {node: turn for turn, node in enumerate(order)}
    closes = dict(turns)
    for start, end, *_ in links:
        closes[start], closes[end] = max(closes[start], turns[end]), max(closes[end], turns[start])

    def key(link: FallibleLink) -> tuple[int, int]:
        earlier, later = sorted([link.start, link.end], key=turns.__getitem__)
        return turns[later], closes[earlier]

    return sorted(links, key=key)


class _Pass:
    """`_layers` has the partitions for each set of coming links that causes have already cut."""

    def __init__(self, graph: FallibleGraph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        weights = [link.chance for link in graph.links] + [w for c in graph.causes for w in c]
        self._is_rational = all(isinstance(weight, Rational) for weight in weights)
        one, zero = (mpz(1), mpz(0)) if self._is_rational else (ONE, ZERO)
        self._layers: dict[int, Partitions] = {0: {"": one}}
        self._denominator: Amount = one
        self._joined: Amount = zero
        self._given_up: Amount = zero
        self._last_link = {
            node: index for index, link in enumerate(graph.links) for node in (link.start, link.end)
        }
        closing = sorted(self._last_link, key=self._last_link.__getitem__)
        self._letters = {n: chr(2 * i + (n in graph.terminals)) for i, n in enumerate(closing)}
        self._open: list[int] = []
        self._terminals_to_come = len(graph.terminals)
        # For each cause that is not yet drawn, the links that each outcome cuts.
        self._cuts: dict[int, list[int]] = {}
        for index, link in enumerate(graph.links):
            for cause, spared in link.needs.items():
                cuts = self._cuts.setdefault(cause, [0] * len(graph.causes[cause]))
                for outcome in set(range(len(cuts))) - spared:
                    cuts[outcome] |= 1 << index

    def run(self, most_partitions: float) -> ChanceBounds:
        for index, link in enumerate(self._graph.links):
            for cause in link.needs:
                if cause in self._cuts:
                    self._draw(self._graph.causes[cause], self._cuts.pop(cause))
                    self._keep_heaviest(most_partitions)
            for node in link.start, link.end:
                if node not in self._open:
                    self._enter(node)
            self._take(link, 1 << index)
            while self._open and self._last_link[self._open[0]] == index:
                self._close(self._letters[self._open.pop(0)])
            self._keep_heaviest(most_partitions)
        low, high = self._joined, self._joined + self._given_up
        if self._is_rational:
            low, high = Rational(low, self._denominator), Rational(high, self._denominator)
        return ChanceBounds(low, high)

    def _shares(self, chances: Sequence[Amount]) -> Sequence[Amount]:
        """Rationals become whole numbers, which spares a greatest common divisor at each sum."""
        if not self._is_rational:
            return chances
        unit = mpz(math.lcm(*[chance.denominator for chance in chances]))
        self._denominator *= unit
        self._joined *= unit
        self._given_up *= unit
        return [(chance * unit).numerator for chance in chances]

    def _draw(self, chances: Sequence[Weight], cuts: Sequence[int]) -> None:
        layers: dict[int, Partitions] = defaultdict(dict)
        for share, newly_cut in zip(self._shares(chances), cuts, strict=True):
            for cut, partitions in self._layers.items() if share else ():
                self._add_all(layers[cut | newly_cut], partitions, share)
        self._layers = layers

    def _add_all(self, into: Partitions, partitions: Partitions, share: Amount) -> None:
        self._budget.spend(len(partitions))
        for partition, amount in partitions.items():
            amount = amount * share
            into[partition] = into[partition] + amount if partition in into else amount

    def _enter(self, node: int) -> None:
        letter = self._letters[node]
        at = bisect(self._open, letter, key=self._letters.__getitem__)
        self._open.insert(at, node)
        self._terminals_to_come -= node in self._graph.terminals
        self._layers = {
            cut: {p[:at] + letter + p[at:]: amount for p, amount in partitions.items()}
            for cut, partitions in self._layers.items()
        }

    def _take(self, link: FallibleLink, bit: int) -> None:
        up, down = self._shares([link.chance, RATIONALS.one - link.chance])
        either = up + down
        start, end = self._open.index(link.start), self._open.index(link.end)
        may_finish = not self._terminals_to_come
        layers: dict[int, Partitions] = defaultdict(dict)
        for cut, partitions in self._layers.items():
            into = layers[cut & ~bit]
            if cut & bit:
                self._add_all(into, partitions, either)
                continue
            self._budget.spend(len(partitions))
            for partition, amount in partitions.items():
                first, second = partition[start], partition[end]
                if first == second:
                    amount = amount * either
                else:
                    if down:
                        part = amount * down
                        into[partition] = into[partition] + part if partition in into else part
                    amount = amount * up
                    if first > second:
                        first, second = second, first
                    if ord(first) & 1:
                        if not ord(second) & 1:
                            plain, second = second, chr(ord(second) + 1)
                            partition = partition.replace(plain, second)
                        elif may_finish and sum([ord(each) & 1 for each in set(partition)]) == 2:
                            self._joined = self._joined + amount
                            continue
                    partition = partition.replace(first, second)
                into[partition] = into[partition] + amount if partition in into else amount
        self._layers = layers

    def _close(self, letter: str) -> None:
        """A block that ends with a terminal in it can never meet the other terminals."""
        stranded = chr(ord(letter) | 1)
        for cut, partitions in self._layers.items():
            into: Partitions = {}
            for partition, amount in partitions.items():
                if partition[0] != stranded:
                    rest = partition[1:]
                    into[rest] = into[rest] + amount if rest in into else amount
            self._layers[cut] = into

    def _keep_heaviest(self, most: float) -> None:
        layers = self._layers
        if sum([len(partitions) for partitions in layers.values()]) <= most:
            return
        amounts = sorted([amount for each in layers.values() for amount in each.values()])
        too_light = amounts[-int(most) - 1]
        self._given_up += sum([amount for amount in amounts if amount <= too_light])
        self._layers = {
            cut: kept
            for cut, partitions in layers.items()
            if (kept := {p: amount for p, amount in partitions.items() if amount > too_light})
        }
