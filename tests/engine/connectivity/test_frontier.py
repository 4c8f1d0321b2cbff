"""The sweep gives the chance that enumerating all coins and causes does."""

import math
import random
from dataclasses import dataclass
from itertools import combinations, product

import networkx
import pytest

from pnk_engine import Rational
from pnk_engine.budget import Budget, OutOfSteps
from pnk_engine.connectivity.frontier import FrontierSweep
from pnk_engine.connectivity.links import FallibleGraph, FallibleLink
from pnk_engine.connectivity.reductions import reduced
from tests.engine.support import seeds

CHANCES = [Rational(n, d) for n, d in [(0, 1), (1, 1), (1, 2), (9, 10), (2, 7), (996, 997)]]


def random_graph(seed):
    rng = random.Random(seed)
    nodes = range(rng.randrange(2, 8))
    shares = [[rng.randrange(3), 1, 2][: rng.choice([2, 3])] for _ in range(rng.randrange(4))]
    causes = [[Rational(share, sum(each)) for share in each] for each in shares]

    def needs():
        chosen = [(c, len(each)) for c, each in enumerate(causes) if rng.random() < 0.3]
        return {c: frozenset(rng.sample(range(n), rng.choice([1, n - 1]))) for c, n in chosen}

    pairs = [(node, rng.randrange(node)) for node in nodes[1:]]
    pairs += [rng.choices(nodes, k=2) for _ in range(rng.randrange(10 - len(pairs)))]
    links = [FallibleLink(*pair, rng.choice(CHANCES + CHANCES[1:]), needs()) for pair in pairs]
    terminals = rng.sample(nodes, min(len(nodes), rng.choice([1, 2, 2, 2, 3, 3, 4, 7])))
    return FallibleGraph(links, causes, frozenset(terminals))


def enumerated(graph):
    total = 0
    for outcomes in product(*[range(len(cause)) for cause in graph.causes]):
        drawn = math.prod(cause[o] for cause, o in zip(graph.causes, outcomes, strict=True))
        spared = [k for k in graph.links if all(outcomes[c] in k.needs[c] for c in k.needs)]
        for coins in product(*[[(k, k.chance), (None, 1 - k.chance)] for k in spared]):
            reached = {min(graph.terminals)}
            working = [{link.start, link.end} for link, _ in coins if link]
            for _ in working:
                reached = reached.union(*[ends for ends in working if ends & reached])
            if graph.terminals <= reached:
                total += drawn * math.prod(chance for _, chance in coins)
    return total


def plain(pairs, terminals, chance=CHANCES[3]):
    return FallibleGraph([FallibleLink(*p, chance, {}) for p in pairs], [], frozenset(terminals))


def test_the_answer_is_that_of_enumeration_and_bounds_hold_it():
    loose = 0
    for seed in seeds(400):
        graph = random_graph(seed)
        expected, sweep = enumerated(graph), FrontierSweep(graph, Budget())
        for most in 1, 2, 4:
            low, high = sweep.bounds(most)
            assert low <= expected <= high, seed
            loose += low < high
        assert sweep.exact() == expected, seed
    assert loose > 100


@dataclass(frozen=True)
class Opaque:
    """A weight with sums, products and 1 − w, and nothing else."""

    number: Rational

    def __add__(self, other):
        return Opaque(self.number + getattr(other, "number", other))

    def __mul__(self, other):
        return Opaque(self.number * getattr(other, "number", other))

    def __rsub__(self, other):
        return Opaque(other - self.number)

    def __bool__(self):
        return bool(self.number)

    __radd__, __rmul__ = __add__, __mul__


def test_weights_need_not_be_numbers():
    for seed in seeds(100):
        graph = random_graph(seed)
        links = [link._replace(chance=Opaque(link.chance)) for link in graph.links]
        causes = [[Opaque(chance) for chance in cause] for cause in graph.causes]
        answer = FrontierSweep(FallibleGraph(links, causes, graph.terminals), Budget()).exact()
        assert getattr(answer, "number", answer) == FrontierSweep(graph, Budget()).exact(), seed


def test_a_complete_graph_is_connected_as_often_as_is_known():
    # There are 251,548,592 connected graphs on 8 named nodes (OEIS A001187).
    graph = plain(combinations(range(8), 2), range(8), Rational(1, 2))
    assert FrontierSweep(graph, Budget()).exact() == Rational(251_548_592, 2**28)


def test_a_self_dual_grid_is_crossed_half_of_the_time_whatever_the_nodes_are_called():
    n = 7
    names = random.Random(0).sample(range(2, 1000), n * (n + 1))

    def name(x, y):
        return 0 if x == 0 else 1 if x == n else names[x * n + y]

    pairs = [(name(*a), name(*b)) for a, b in networkx.grid_2d_graph(n + 1, n).edges]
    sweep = FrontierSweep(plain(pairs, [0, 1], Rational(1, 2)), budget := Budget())
    with pytest.raises(OutOfSteps), budget.step_limit(500):
        sweep.exact()
    with budget.step_limit(500_000):
        assert sweep.exact() == Rational(1, 2)


def test_a_ring_with_a_clique_hanging_on_it_becomes_one_link():
    ring = [(node, (node + 1) % 5) for node in range(5)]
    (link,) = reduced(plain([*ring, *combinations(range(4, 9), 2)], [0, 2])).links
    assert link.chance == 1 - (1 - CHANCES[3] ** 2) * (1 - CHANCES[3] ** 3)
