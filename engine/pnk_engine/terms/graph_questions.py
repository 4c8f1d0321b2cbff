"""Yes-or-no questions about a graph whose links are fields. A link is down if its field is 0.

Written as ordinary tests, these would have a term for each path of the graph. Each question
answers for one set of links that are down, and names the links that its answer relies on: the
answer stays the same however many *other* links go down too.
"""

import math
from collections.abc import Hashable, Iterable
from heapq import heappop, heappush
from typing import NamedTuple, Protocol

from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.weights.rational import Rational

# Searches are forgotten once a graph has this many, to keep memory level.
MOST_SEARCHES_KEPT = 20_000


class GraphLink(NamedTuple):
    """`cost` is that from `start` to `end`, and `cost_back` the other way. Both are positive."""

    start: int
    end: int
    field: Field
    cost: int | Rational = 1
    cost_back: int | Rational = 1


class LinkGraph:
    """`arcs[s]` lists, for each link at s, its other end, its field's bit and its whole cost."""

    def __init__(self, links: Iterable[GraphLink]) -> None:
        self.links = tuple(links)
        self.fields: FieldSet = sum({link.field.bit for link in self.links})
        costs = [cost for link in self.links for cost in (link.cost, link.cost_back)]
        unit = math.lcm(*[int(cost.denominator) for cost in costs])
        self.arcs: dict[int, list[tuple[int, FieldSet, int]]] = {}
        self._arcs_in: dict[int, list[tuple[int, int]]] = {}
        for start, end, field, cost, cost_back in self.links:
            for s, t, whole in (start, end, int(cost * unit)), (end, start, int(cost_back * unit)):
                self.arcs.setdefault(s, []).append((t, field.bit, whole))
                self._arcs_in.setdefault(t, []).append((s, whole))
        self._distances: dict[int, dict[int, int]] = {}
        self._routes: dict[tuple[int, FieldSet], dict[int, BestPaths]] = {}

    def route(self, source: int, target: int, down: FieldSet) -> "BestPaths":
        routes = self._routes.get((target, down))
        if routes is None:
            if len(self._routes) > MOST_SEARCHES_KEPT:
                self._routes.clear()
            routes = self._routes[target, down] = {target: BestPaths({}, 0)}
        if source not in routes:
            self._search(source, target, down, routes)
        return routes[source]

    def _search(
        self, source: int, target: int, down: FieldSet, routes: dict[int, "BestPaths"]
    ) -> None:
        """A*, guided by the distances with no link down, so that it stays near the best paths.

        It adds the routes of all the nodes on those paths.
        """
        least = self._distances_to(target)
        reached = {source: 0}
        settled = []
        heap = [(least[source], 0, source)] if source in least else []
        best = math.inf
        while heap and heap[0][0] <= best:
            _, so_far, node = heappop(heap)
            if node == target:
                best = so_far
            elif so_far == reached[node]:
                settled.append((so_far, node))
                for peer, bit, cost in self.arcs[node]:
                    cost += so_far
                    if cost < reached.get(peer, math.inf) and not bit & down:
                        reached[peer] = cost
                        heappush(heap, (cost + least[peer], cost, peer))
        on_best = {target}
        for so_far, node in sorted(settled, reverse=True):
            paths = {
                bit: bit | routes[peer].one_path
                for peer, bit, cost in self.arcs[node]
                if peer in on_best and so_far + cost == reached.get(peer) and not bit & down
            }
            if paths:
                on_best.add(node)
                routes[node] = BestPaths(paths, next(iter(paths.values())))
        routes.setdefault(source, BestPaths({}, 0))

    def _distances_to(self, target: int) -> dict[int, int]:
        if target not in self._distances:
            distances: dict[int, int] = {}
            heap = [(0, target)]
            while heap:
                distance, node = heappop(heap)
                if node not in distances:
                    distances[node] = distance
                    for peer, cost in self._arcs_in.get(node, ()):
                        heappush(heap, (distance + cost, peer))
            self._distances[target] = distances
        return self._distances[target]


class BestPaths(NamedTuple):
    """For the bit of each link that starts a least-cost path, the links of one such path."""

    paths: dict[FieldSet, FieldSet]
    one_path: FieldSet


class GraphQuestion(Hashable, Protocol):
    @property
    def graph(self) -> LinkGraph: ...

    def answer(self, down: FieldSet) -> tuple[bool, FieldSet]:
        """The answer if just these links are down, and the working links that it relies on."""


class StartsBestPath(NamedTuple):
    """Is `link` the first of a least-cost path of working links from `source` to `target`?"""

    graph: LinkGraph
    source: int
    link: Field
    target: int

    def answer(self, down: FieldSet) -> tuple[bool, FieldSet]:
        # More cuts make no path cheaper, so one best path that still works settles the answer.
        paths, one_path = self.graph.route(self.source, self.target, down)
        path = paths.get(self.link.bit)
        return (False, one_path) if path is None else (True, path)


class AreConnected(NamedTuple):
    """Do working links join all of `nodes`?"""

    graph: LinkGraph
    nodes: tuple[int, ...]

    def answer(self, down: FieldSet) -> tuple[bool, FieldSet]:
        tree = 0
        for node in self.nodes:
            path = self.graph.route(node, self.nodes[0], down).one_path
            if not path and node != self.nodes[0]:
                return False, 0
            tree |= path
        return True, tree
