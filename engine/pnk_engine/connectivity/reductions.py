"""Makes a graph smaller without changing the chance that its terminals are joined."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from pnk_engine.connectivity.links import FallibleGraph, FallibleLink
from pnk_engine.weights.kinds import Weight
from pnk_engine.weights.rational import RATIONALS, ZERO


def reduced(graph: FallibleGraph) -> FallibleGraph:
    """The result is connected. It has no links if there are not two terminals, or no way."""
    links = [link for link in graph.links if link.start != link.end and _may_work(link)]
    nodes = _nodes_that_matter(links, graph.terminals)
    merger = _LinkMerger(graph, [link for link in links if {link.start, link.end} <= nodes])
    return graph._replace(links=merger.merged())


def _may_work(link: FallibleLink) -> bool:
    return bool(link.chance) and all(link.needs.values())


def _nodes_that_matter(links: Sequence[FallibleLink], terminals: frozenset[int]) -> set[int]:
    """Leaves out each part that has no terminal and hangs on one node, by Tarjan's low points."""
    if len(terminals) < 2:
        return set()
    peers = defaultdict(list)
    for link in links:
        peers[link.start].append(link.end)
        peers[link.end].append(link.start)
    root = min(terminals)
    parents: dict[int, int] = {}
    pending = [(root, root)]
    while pending:
        node, parent = pending.pop()
        if node not in parents:
            parents[node] = parent
            pending += [(peer, node) for peer in peers[node]]
    if not terminals <= parents.keys():
        return set()
    numbers = {node: number for number, node in enumerate(parents)}
    low = {node: min([numbers[peer] for peer in peers[node]]) for node in parents}
    above_terminal = set(terminals)
    for node, parent in reversed(parents.items()):
        low[parent] = min(low[parent], low[node])
        if node in above_terminal:
            above_terminal.add(parent)
    kept: set[int] = set()
    for node, parent in parents.items():
        if node in above_terminal or (parent in kept and low[node] < numbers[parent]):
            kept.add(node)
    return kept


class _LinkMerger:
    def __init__(self, graph: FallibleGraph, links: Sequence[FallibleLink]) -> None:
        self._graph = graph
        self._users = Counter([cause for link in links for cause in link.needs])
        # The links between two nodes are one list, which both ends share.
        self._between: dict[int, dict[int, list[FallibleLink]]] = defaultdict(dict)
        for link in links:
            self._add(link)

    def merged(self) -> list[FallibleLink]:
        between = self._between
        pending = list(between)
        while pending:
            node = pending.pop()
            bundles = between.get(node, {})
            if node not in self._graph.terminals and [*map(len, bundles.values())] == [1, 1]:
                (start, (first,)), (end, (second,)) = between.pop(node).items()
                del between[start][node], between[end][node]
                needs = {**first.needs, **second.needs}
                for cause in first.needs.keys() & second.needs.keys():
                    needs[cause] = first.needs[cause] & second.needs[cause]
                    self._users[cause] -= 1
                self._add(FallibleLink(start, end, first.chance * second.chance, needs))
                pending += [start, end]
        return [
            link
            for node, bundles in between.items()
            for peer, bundle in bundles.items()
            if node < peer
            for link in bundle
        ]

    def _add(self, link: FallibleLink) -> None:
        link = self._with_own_causes_in_its_coin(link)
        bundle = self._between[link.start].setdefault(link.end, [])
        self._between[link.end][link.start] = bundle
        for index, other in enumerate(bundle):
            if other.needs == link.needs:
                del bundle[index]
                self._users.subtract(link.needs.keys())
                either = link.chance + (RATIONALS.one - link.chance) * other.chance
                self._add(link._replace(chance=either))
                return
        bundle.append(link)

    def _with_own_causes_in_its_coin(self, link: FallibleLink) -> FallibleLink:
        chance, shared = link.chance, {}
        for cause, outcomes in link.needs.items():
            if self._users[cause] > 1:
                shared[cause] = outcomes
            else:
                spared: Weight = ZERO
                for outcome in outcomes:
                    spared = spared + self._graph.causes[cause][outcome]
                chance = chance * spared
        return FallibleLink(link.start, link.end, chance, shared)
