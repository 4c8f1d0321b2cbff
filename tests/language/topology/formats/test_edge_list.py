from fractions import Fraction

import networkx
import numpy
import pytest

from tests.language.topology.support import labels, pairs, read, refusal, warning


@pytest.mark.parametrize("delimiter", [" ", "\t"])
@pytest.mark.parametrize("data", [True, ["weight"]])
def test_what_networkx_writes_is_read_back(data, delimiter):
    graph = networkx.gnm_random_graph(12, 30, seed=1)
    networkx.set_edge_attributes(graph, numpy.float64(0.1), "weight")
    net = read("\n".join(networkx.generate_edgelist(graph, delimiter, data)))
    assert (pairs(net), net.warnings) == (sorted(graph.edges()), ())
    assert net.link_attr(0, 1, "weight") == Fraction(1, 10)


@pytest.mark.parametrize(
    "text",
    [
        "# source target loss\n1 2 0.5\n\n  2   3\t0.5  # the old one\n",
        "# source target loss\n1\t2 0.5\n2 3\t0.5",
        "% two links\nsrc dst loss\n1 2 0,5\n2 3 0,5",
        "1 -- 2 loss=0.5\n2 -> 3 loss=0.5\n3 -> 2",
        "1 2 {'loss': 0.5, 'x': [1, 2]}\n2 3 {'loss': 0.5}",
    ],
)
def test_attributes_may_be_named_in_several_ways(text):
    net = read(text, "a.edges")
    assert (pairs(net), net.warnings) == ([(1, 2), (2, 3)], ())
    assert net.link_attr(3, 1, "loss") == Fraction(1, 2)


@pytest.mark.parametrize("text", ['"New York" Boston', "New York\tBoston", "New York,Boston"])
def test_a_name_may_hold_a_space(text):
    assert labels(read(text, "a.txt")) == ["New York", "Boston"]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("r1:e1 r2:e1\nr1:e2 r3:e1", 'line 2: "r1:e1" and "r1:e2" are taken for two nodes'),
        ("1 2\n3", "line 2: the row with"),
        ("1 2\n2 3 4 5", 'line 2: "5" and what follows it are passed over'),
        ("1 2\n2 1", 'line 2: "2" and "1" are listed both ways round'),
        ("5 4\n1 2\n1 3\n1 4\n1 5", "line 1: this line is taken for a link, but may count"),
    ],
)
def test_a_guess_gets_a_warning(text, doubt):
    assert warning(read(text, "a.edges")).startswith(doubt)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b\nNew York Boston", 'line 2: expected two nodes and a weight, but "Boston"'),
        ("a b {'x': open('f')}", "is no dictionary of plain values"),
        ("a b " + "{" * 100_000, "is no dictionary of plain values"),
        ("# nothing", "no row names both ends"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_has_a_cause(text, message):
    assert message in refusal(text, "a.edges")
