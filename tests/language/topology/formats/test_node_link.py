import json
from fractions import Fraction

import networkx
import pytest

from pnk_language.topology.graphs import from_networkx
from tests.language.topology.support import labelled_pairs, labels, read, refusal, warning

TWO = '"nodes": [{"id": 1}, {"id": 2}]'


@pytest.mark.parametrize("key", ["links", "edges"])
@pytest.mark.parametrize(
    "kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph]
)
def test_what_networkx_writes_is_the_graph_that_it_held(kind, key):
    graph = kind(
        [("b", (0, 1)), ((0, 1), "b"), ("b", (0, 1)), ("b", "é", {"loss": 0.1, "on": True})]
    )
    graph.add_node("b", pos=(8.5, 47))
    graph.add_edge("h", "é")
    graph.add_node("h", role="host")
    net, held = read(json.dumps(networkx.node_link_data(graph, edges=key))), from_networkx(graph)
    assert (list(net.links()), net.hosts, labels(net)) == (
        list(held.links()),
        held.hosts,
        labels(held),
    )
    assert [net.link_attr(3, 1, name) for name in ("loss", "on")] == [Fraction(1, 10), 1]
    assert (net.coordinates(1), net.warnings) == ((8.5, 47), ())


def test_numbers_are_exact_and_have_no_limit_of_digits():
    link = f'"source": "1", "target": 2.0, "a": 0.30000000000000000001, "b": NaN, "c": {"9" * 5000}'
    found = read(f'{{{TWO}, "links": [{{{link}}}]}}').link_attributes(1, 1)
    assert found == {"a": Fraction(3 * 10**19 + 1, 10**20), "b": "NaN", "c": "9" * 5000}


def test_ends_may_be_positions_as_in_d3():
    net = read('{"nodes": [{"name": "a"}, {"name": "b"}],\n"links": [{"source": 1, "target": 0}]}')
    assert labelled_pairs(net) == ["ab"]
    assert warning(net).startswith("line 2: the ends of the links are no ids")


def test_an_undeclared_parallel_link_is_kept_with_a_warning():
    links = '[{"source": 1, "target": 2, "x": {"s": "}"}},\n{"source": 2, "target": 1}]'
    net = read(f'{{"multigraph": false, {TWO}, "links": {links}}}')
    assert (net.link_count, warning(net)[:7]) == (2, "line 2:")


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ('"links": [\n{"source": 1}]', "line 2: an edge has no target"),
        ('"links": [\n{"source": 1, "target": 0}]', 'line 2: an edge names "0"'),
        ('"links": [[1, 2]]', 'line 1: "links" must be a list of items with keys'),
        ('"links": [{}], "links": []', 'line 1: the key "links" is given twice'),
        ('"links": [{}], "edges": [{}, {}]', 'line 1: "links" and "edges" differ'),
        ('"links": [],\n', "line"),
        ('"links": ' + "[" * 100_000, "line 1: brackets are nested past the limit of 500"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_has_a_cause_and_a_line(rest, message):
    assert refusal(f"{{{TWO}, {rest}}}").startswith(message)
