"""A backbone's questions by listing the settings of its links: the oracle for `test_backbones`.

An arc is `(s, t, j, link)`: one direction of the link with that index, from port j of s.
"""

import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import inf

import networkx
from flint import fmpq, fmpq_mat

from tests.language.library.reference import survivors


class Backbone:
    """Connected, perhaps with parallel links, and with other costs in the two directions."""

    def __init__(self, seed, size, link_count):
        rng = random.Random(seed)
        self.switches = list(range(size))
        pairs = [(rng.randrange(s), s) for s in range(1, size)]
        pairs += [tuple(sorted(rng.sample(range(size), 2))) for _ in range(link_count - size + 1)]
        self.pairs = sorted(pairs)
        self.arcs = []
        for s in self.switches:
            ends = sorted((sum(pair) - s, n) for n, pair in enumerate(self.pairs) if s in pair)
            self.arcs += [(s, t, j, link) for j, (t, link) in enumerate(ends, 1)]
        self.costs = {arc: Fraction(rng.choice([2, 2, 3, 4]), 2) for arc in self.arcs}
        self.lengths = {arc: Fraction(rng.randrange(9), 4) for arc in self.arcs}
        self.links = [arc for arc in self.arcs if arc[0] < arc[1]]
        self.distances, self.visits = cache(self._distances), cache(self._visits)

    def source(self):
        def table(values):
            rows = [[0, *[values[a] for a in self.arcs if a[0] == s]] for s in self.switches]
            return str([list(map(str, row)) for row in rows]).replace("'", "")

        return f"""import network
let costs = {table(self.costs)}
let lengths = {table(self.lengths)}
let net = weighted(graph({[list(pair) for pair in self.pairs]}), \\n, s, j -> costs[s][j])
let deflect(net, dst, s) =
  if some_up(next_hops(net, s, dst)) then pick(next_hops(net, s, dst)) else pick(ports(net, s))
"""

    def _distances(self, down):
        graph = networkx.MultiDiGraph()
        graph.add_nodes_from(self.switches)
        graph.add_weighted_edges_from(
            (*a[:2], self.costs[a]) for a in self.arcs if a[3] not in down
        )
        return dict(networkx.all_pairs_dijkstra_path_length(graph))

    def choices(self, scheme, s, dst, down, working):
        """The arcs that the scheme picks among, whether they work or not."""
        far = self.distances(down if scheme == "reconverged" else frozenset())
        own = [arc for arc in self.arcs if arc[0] == s]
        best = [a for a in own if far[a[1]].get(dst, inf) + self.costs[a] == far[s].get(dst)]
        if scheme in ("shortest_path", "ecmp_plain"):
            return best[:1] if scheme == "shortest_path" else best
        others = []
        if scheme == "lfa":
            others = [a for a in own if far[a[1]][dst] < far[a[1]][s] + far[s][dst]]
        elif scheme == "deflect":
            others = own
        return [a for a in best if a in working] or [a for a in others if a in working]

    def crossings(self, scheme, dst, down, rate, spared):
        """The chance that a packet at an arc's start takes it."""
        chances = Counter()
        for s in set(self.switches) - {dst}:
            own = [arc for arc in self.arcs if arc[0] == s and arc[3] not in down]
            for working, chance in survivors(own, lambda arc: 0 if arc[3] == spared else rate):
                picked = self.choices(scheme, s, dst, down, working)
                chances.update({arc: chance / len(picked) for arc in picked if arc in working})
        return chances

    def _visits(self, scheme, dst, down, rate=0, spared=None, avoiding=None):
        """The crossings, and `visits[s][t]`: how often a packet from s is expected at t."""
        chances = self.crossings(scheme, dst, down, rate, spared)
        chances = {arc: chance for arc, chance in chances.items() if arc[0] != avoiding}
        chain = networkx.DiGraph([arc[:2] for arc in chances])
        chain.add_nodes_from(self.switches)
        kept = {s: sum(c for arc, c in chances.items() if arc[0] == s) for s in self.switches}
        groups = networkx.attracting_components(chain)
        endless = {s for group in groups if all(kept[s] == 1 for s in group) for s in group}
        size = len(self.switches)
        system = fmpq_mat(size, size, [int(s == t) for s in range(size) for t in range(size)])
        for (s, t, _, _), chance in chances.items():
            if s not in endless:
                system[s, t] -= fmpq(chance.numerator, chance.denominator)
        visits = [[Fraction(int(x.p), int(x.q)) for x in row] for row in system.inv().tolist()]
        for s in self.switches:
            for t in endless & {s, *networkx.descendants(chain, s)}:
                visits[s][t] = inf
        return chances, visits

    def delivery(self, scheme, dst, settings, rate, spared=None):
        sources = set(self.switches) - {dst}
        return sum(
            chance
            * self.visits(scheme, dst, down - {spared}, rate, spared if rate else None)[1][s][dst]
            for down, chance in settings
            for s in sources
        ) / len(sources)

    def via(self, scheme, dst, settings, rate, src, waypoint):
        """What arrives, less what would arrive if the waypoint dropped every packet."""
        total = 0
        for down, chance in settings:
            total += chance * self.visits(scheme, dst, down, rate, None)[1][src][dst]
            if waypoint != dst:
                total -= chance * self.visits(scheme, dst, down, rate, None, waypoint)[1][src][dst]
        return total

    def delay(self, scheme, dst, settings, rate):
        sources, total = set(self.switches) - {dst}, 0
        for down, chance in settings:
            chances, visits = self.visits(scheme, dst, down, rate, None)
            for arc, taken in chances.items():
                if arrives := visits[arc[1]][dst]:
                    there = sum(visits[s][arc[0]] for s in sources)
                    total += chance * there * taken * arrives * self.lengths[arc]
        return total / len(sources) / self.delivery(scheme, dst, settings, rate)

    def loads(self, scheme, settings, rate, demands):
        loads = dict.fromkeys(self.arcs, 0)
        for src, dst, amount in demands:
            for down, chance in settings if amount else ():
                chances, visits = self.visits(scheme, dst, down, rate, None)
                for arc, taken in chances.items():
                    loads[arc] += amount * chance * visits[src][arc[0]] * taken
        return loads

    def availability(self, ends, settings):
        return sum(c for down, c in settings if set(ends) <= self.distances(down)[ends[0]].keys())

    def breaks(self, scheme, dst, down):
        visits = self.visits(scheme, dst, down, 0, None)[1]
        return any(visits[s][dst] < 1 for s in self.distances(down)[dst])

    def fewest_cuts(self, scheme, dst, most):
        sizes = range(most + 1)
        sets = (frozenset(c) for n in sizes for c in combinations(range(len(self.pairs)), n))
        return next((len(down) for down in sets if self.breaks(scheme, dst, down)), None)

    def settings(self, groups, rate, bound=inf):
        """Each group of links fails in turn at `rate`, until `bound` have failed."""
        found = Counter({(frozenset(), 0): Fraction(1)})
        for group in groups:
            earlier, found = found, Counter()
            for (down, count), chance in earlier.items():
                fails = rate if count < bound else 0
                found[down, count] += chance * (1 - fails)
                found[down | set(group), count + 1] += chance * fails
        return [(down, chance) for (down, _), chance in found.items() if chance]
