import random

import networkx

from pnk_engine import Rational, Terms
from pnk_engine.terms.graph_questions import AreConnected, GraphLink, LinkGraph, StartsBestPath
from tests.engine.support import seeds


def by_networkx(question, down):
    graph = networkx.MultiDiGraph()
    graph.add_nodes_from(range(7))
    for start, end, field, cost, cost_back in question.graph.links:
        if not field.bit & down:
            graph.add_edge(start, end, field, weight=cost)
            graph.add_edge(end, start, field, weight=cost_back)
    if isinstance(question, AreConnected):
        return all(networkx.has_path(graph, question.nodes[0], node) for node in question.nodes)
    left = networkx.shortest_path_length(graph, target=question.target, weight="weight")
    return any(
        field is question.link and peer in left and cost + left[peer] == left[question.source]
        for _, peer, field, cost in graph.out_edges(question.source, keys=True, data="weight")
    )


def test_answers_are_those_of_networkx_and_rely_only_on_the_links_they_name():
    for seed in seeds(60):
        rng, terms = random.Random(seed), Terms()
        costs = [1, 1, 2, Rational(1, 2)]
        links = [
            GraphLink(*rng.sample(range(7), 2), terms.field("link"), *rng.choices(costs, k=2))
            for _ in range(rng.randrange(5, 13))
        ]
        graph = LinkGraph(links)
        for link in links * 2:
            down, more = [sum(k.field.bit for k in links if rng.random() < p) for p in (0.2, 0.5)]
            on_path = StartsBestPath(graph, rng.choice(link[:2]), link.field, rng.randrange(2))
            for question in on_path, AreConnected(graph, tuple(rng.sample(range(7), 3))):
                answer, relied_on = question.answer(down)
                assert answer == by_networkx(question, down), seed
                assert answer == by_networkx(question, down | more & ~relied_on), seed
                assert not relied_on & down, seed
