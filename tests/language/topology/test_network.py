import pickle

import networkx
import pytest

from pnk_language.topology import TopologyError, abfattree, bcube, graph, jellyfish
from tests.language.topology.support import as_networkx, pairs, read

CITIES = """graph [
  node [ id 1 label "Zürich" Longitude 8.5 Latitude 47.4 ]
  node [ id 2 label "None" ] node [ id 3 label "None" ]
  edge [ source 1 target 2 loss 0.01 ]
]"""


@pytest.mark.parametrize("net", [abfattree(4), bcube(3, 1), jellyfish(20, 3, 5)], ids=str)
def test_next_hops_start_the_shortest_paths_that_networkx_finds(net):
    oracle = as_networkx(net)
    for dst in net.switches:
        for s in set(net.switches) - {dst}:
            expected = {path[1] for path in networkx.all_shortest_paths(oracle, s, dst)}
            assert {net.peer(s, port) for port in net.next_hops(s, dst)} == expected


def test_there_is_no_next_hop_at_the_destination_or_without_a_path():
    net = graph([(1, 2), (1, 2), (3, 4)])
    assert [net.next_hops(s, 1) for s in net.switches] == [(), (1, 2), (), ()]


def test_a_topology_survives_pickling():
    copy = pickle.loads(pickle.dumps(read(CITIES)))
    assert (pairs(copy), copy.switch("Zürich")) == ([(1, 2)], 1)


def test_spaces_around_a_label_do_not_count():
    net = read('graph [ node [ id 4 label "Liege " ] ]')
    assert (net.switch("Liege"), net.switch("Liege ")) == (4, 4)


def test_coordinates_may_be_missing():
    net = read(CITIES)
    assert (net.coordinates(1), net.coordinates(2)) == ((8.5, 47.4), None)


@pytest.mark.parametrize(
    ("method", "arguments", "message"),
    [
        ("ports", [9], "network has no switch 9; its switches are 1..3"),
        ("next_hops", [1, 9], "no switch 9"),
        ("peer", [1, 7], "switch 1 has no port 7; its ports to switches are 1"),
        ("peer_port", [1, 0], "port 0 of switch 1 leads to a host"),
        ("attr", [1, "latitude"], 'no attribute "latitude"; did you mean "Latitude"?'),
        ("link_attr", [2, 1, "speed"], 'no attribute "speed"; it has "loss"'),
        ("switch", ["Zurich"], 'did you mean "Zürich"?'),
        ("switch", ["None"], '2 switches have the label "None": 2, 3'),
        ("switch", ["\x1b[2J"], r'"\x1b[2J"'),
    ],
)
def test_a_bad_lookup_says_what_there_is(method, arguments, message):
    with pytest.raises(TopologyError) as caught:
        getattr(read(CITIES), method)(*arguments)
    assert message in str(caught.value)
