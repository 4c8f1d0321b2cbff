"""Orders the nodes of a connected graph so that few are open at once.

A node is *open* from its own turn to that of its last neighbour. The search is a beam search, as
in Inoue and Minato, "Acceleration of ZDD Construction for Subgraph Enumeration via Path-width
Optimization" (2016). Sets of nodes are integers, with a bit for each.
"""

from collections.abc import Iterator, Sequence
from heapq import nsmallest
from typing import NamedTuple

from pnk_engine.budget import Budget

# One more open node makes about this many times as many partitions.
GROWTH = 3
# A wider beam is tried while the sweep would cost this many times as much as the search.
SWEEP_PER_SEARCH = 6
WIDEST_BEAM = 256


class _Prefix(NamedTuple):
    """The start of an order. `fringe` are the neighbours of `placed` that are not in it."""

    rank: tuple[int, int, int]
    cost: int
    placed: int
    open: int
    fringe: int
    last: int
    before: "_Prefix | None"


class OrderSearch:
    def __init__(self, pairs: Sequence[tuple[int, int]], budget: Budget) -> None:
        self._budget = budget
        self._nodes = sorted({node for pair in pairs for node in pair})
        numbers = {node: number for number, node in enumerate(self._nodes)}
        self._peers = [0] * len(numbers)
        for start, end in pairs:
            self._peers[numbers[start]] |= 1 << numbers[end]
            self._peers[numbers[end]] |= 1 << numbers[start]
        self._starts = _far_apart(self._peers)
        self._best: _Prefix | None = None
        self._beam, self._spent = 1, 0

    def order(self, most_partitions: float) -> list[int]:
        """Searches on for as long as that pays, in a sweep that keeps so many partitions."""
        budget, peers = self._budget, self._peers
        before = budget.spent - self._spent
        best = self._best or _search(peers, self._starts[0], 1, budget)
        while self._beam <= WIDEST_BEAM:
            self._spent = budget.spent - before
            if min(best.cost, most_partitions * len(peers)) <= SWEEP_PER_SEARCH * self._spent:
                break
            found = [_search(peers, start, self._beam, budget) for start in self._starts]
            self._best = best = min([best, *found], key=lambda prefix: prefix.cost)
            self._beam *= 4
        self._best, order = best, []
        while best.before:
            order.append(self._nodes[best.last])
            best = best.before
        return order[::-1]


def _far_apart(peers: Sequence[int], count: int = 4) -> list[int]:
    """Each is the farthest from those before it, so they lie on the rim."""
    found: list[int] = []
    for _ in range(count):
        seen = ring = sum({1 << node for node in found}) or 1
        while ring:
            farthest, around = ring, 0
            for node in _members(ring):
                around |= peers[node]
            ring, seen = around & ~seen, seen | around
        found.append(farthest.bit_length() - 1)
    return found


def _search(peers: Sequence[int], start: int, beam: int, budget: Budget) -> _Prefix:
    kept = [_Prefix((0, 0, 0), 0, 0, 0, 1 << start, -1, None)]
    for _ in peers:
        longer: dict[int, _Prefix] = {}
        for prefix in kept:
            budget.spend(prefix.fringe.bit_count())
            cost = prefix.cost + GROWTH ** prefix.open.bit_count()
            for node in _members(prefix.fringe):
                placed = prefix.placed | 1 << node
                if placed in longer and longer[placed].cost <= cost:
                    continue
                still_open = prefix.open | 1 << node
                for other in _members(peers[node] & prefix.open | 1 << node):
                    if not peers[other] & ~placed:
                        still_open ^= 1 << other
                fringe = (prefix.fringe | peers[node]) & ~placed
                rank = (still_open.bit_count(), fringe.bit_count(), cost)
                longer[placed] = _Prefix(rank, cost, placed, still_open, fringe, node, prefix)
        kept = nsmallest(beam, longer.values(), key=lambda prefix: prefix.rank)
    return kept[0]


def _members(nodes: int) -> Iterator[int]:
    while nodes:
        node = nodes.bit_length() - 1
        nodes ^= 1 << node
        yield node
