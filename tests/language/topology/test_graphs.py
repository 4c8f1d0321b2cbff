import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx
import numpy
import pytest
import topohub

from pnk_language.topology import TopologyError
from pnk_language.topology.graphs import from_networkx, load_topohub
from tests.language.topology.support import assert_wired_both_ways, labels, pairs


@pytest.mark.parametrize(
    ("kind", "links"),
    [
        (networkx.Graph, 1),
        (networkx.DiGraph, 1),
        (networkx.MultiGraph, 3),
        (networkx.MultiDiGraph, 2),
    ],
)
def test_each_kind_of_networkx_graph(kind, links):
    assert pairs(from_networkx(kind([(0, 4), (4, 0), (0, 4)]))) == [(0, 4)] * links


def test_any_hashable_is_a_node():
    net = from_networkx(networkx.grid_2d_graph(1, 2))
    assert (net.switches, labels(net)) == ((1, 2), ["(0, 0)", "(0, 1)"])
    assert pairs(from_networkx(networkx.Graph([(1, "1")]))) == [(1, 2)]


def test_numbers_of_every_type_are_exact():
    tenths = {"a": 0.1, "b": Fraction(1, 10), "c": Decimal("0.1"), "d": numpy.float32(0.1)}
    others = {"e": numpy.int64(3), "f": True, "g": float("inf"), "h": [1], "i": None}
    net = from_networkx(networkx.Graph([(1, 2, tenths | others)]))
    expected = dict.fromkeys(tenths, Fraction(1, 10)) | {"e": 3, "f": 1, "g": "inf"}
    assert net.link_attributes(1, 1) == expected


def test_ports_need_a_directed_graph():
    edges = [(2, 1, {"src_port": 5, "dst_port": 6})]
    assert list(from_networkx(networkx.DiGraph(edges)).links()) == [(1, 6, 2, 5)]
    with pytest.raises(TopologyError, match="need a DiGraph"):
        from_networkx(networkx.Graph(edges))


@pytest.mark.parametrize("key", ["topozoo/Geant2012", "sndlib/polska", "gabriel/25/0"])
def test_topohub_networks_have_the_sizes_that_topohub_states(key):
    net, stats = load_topohub(f"topohub:{key}"), topohub.get(key)["graph"]["stats"]
    assert_wired_both_ways(net)
    assert (len(net.switches), net.link_count) == (stats["nodes"], stats["links"])
    assert max(max(net.distances(s).values()) for s in net.switches) == stats["diameter_hops"]


def test_topohub_networks_have_labels_places_and_lengths():
    net = load_topohub("topohub:topozoo/Abilene")
    assert net.coordinates(net.switch("New York")) == (-74.01, 40.71)
    assert net.link_attr(net.switch("New York"), 1, "dist") == Fraction("1146.16")
    assert load_topohub("topohub:gabriel/25/0").coordinates(0) is None


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        ("Abilene", 'did you mean "topozoo/Abilene"'),
        ("topozoo/Abilen", 'did you mean "topozoo/Abilene"'),
        ("../data/topozoo/Abilene", "has no network"),
        ("", "names look like"),
    ],
)
def test_an_unknown_topohub_name_gets_a_hint(key, hint):
    with pytest.raises(TopologyError, match=hint):
        load_topohub(f"topohub:{key}")


def test_the_missing_extra_is_named_with_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "topohub", None)
    with pytest.raises(TopologyError, match=r"probnetkat\[topohub\].*`pip install topohub`"):
        load_topohub("topohub:topozoo/Abilene")


def test_numpy_booleans_and_matrices_are_read():
    data = {
        "on": numpy.True_,
        "off": numpy.array(False),
        "one": numpy.array([[0.1]]).view(numpy.matrix),
    }
    graph = networkx.Graph([(1, 2, data | {"many": numpy.eye(2).view(numpy.matrix)})])
    graph.nodes[1]["pos"] = numpy.array([[8.5, 47]]).view(numpy.matrix)
    net = from_networkx(graph)
    assert net.link_attributes(1, 1) == {"on": 1, "off": 0, "one": Fraction(1, 10)}
    assert net.coordinates(1) == (8.5, 47)


def test_the_sndlib_networks_that_are_drawings_are_known():
    files = Path(topohub.__file__).with_name("data").glob("sndlib/*.json")
    doubted = [f.stem for f in files if load_topohub(f"topohub:sndlib/{f.stem}").origin.caveats]
    assert " ".join(sorted(doubted)) == (
        "atlanta di-yuan france giul39 india35 newyork norway pioro40 sun ta1 ta2 zib54"
    )
