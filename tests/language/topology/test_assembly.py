"""The rules that all formats share, written in DOT because it is the shortest."""

import networkx
import pytest

from pnk_language.topology import TopologyError
from tests.language.topology.support import (
    assert_wired_both_ways,
    labels,
    pairs,
    read,
    refusal,
    warning,
)


@pytest.mark.parametrize(
    ("nodes", "numbers"),
    [
        ("a [id=7]; b [id=0]", [7, 0]),
        ('7; "0"', [7, 0]),
        ("1 [id=7]; 2 [id=0]", [7, 0]),
        ("b; a", [1, 2]),
        ("a [id=7]; b", [1, 2]),
        ("a [id=7]; b [id=7]", [1, 2]),
        ("7; -1", [1, 2]),
        ("7; 1.5", [1, 2]),
        ("7; 07", [1, 2]),
        ("h [type=host]; a [id=7]; b [id=0]", [7, 0]),
        ("h [type=host]; a; b", [1, 2]),
    ],
)
def test_a_switch_has_its_id_if_all_have_distinct_natural_ones(nodes, numbers):
    net = read(f"graph {{ {nodes} }}")
    names = [node.split()[0].strip('"') for node in nodes.split("; ") if "host" not in node]
    assert [net.switch(name) for name in names] == numbers


def test_ports_count_from_one_by_ascending_peer():
    net = read("graph { 5 -- 9 [n=1]; 5 -- 2; 9 -- 5 [n=2]; 5 -- 5; 4 }")
    assert_wired_both_ways(net)
    assert [(j, net.peer(5, j)) for j in net.ports(5)] == [(1, 2), (2, 9), (3, 9)]
    assert [net.link_attr(5, j, "n") for j in (2, 3)] == [1, 2]
    assert [net.link_attr(9, net.peer_port(5, j), "n") for j in (2, 3)] == [1, 2]
    assert (net.ports(4), net.host_ports(4)) == ((), (0,))


def test_frenetics_hosts_and_ports_are_kept():
    net = read("""strict digraph {
      h1 [type=host]; s1 [type=switch, id=1]; s2 [type=switch, id=2]
      h1 -> s1 [src_port=1, dst_port=4]; s1 -> h1 [src_port=4, dst_port=1]
      s1 -> s2 [src_port=2, dst_port=7]; s2 -> s1 [src_port=7, dst_port=2]
    }""")
    assert list(net.links()) == [(1, 2, 2, 7)]
    assert (net.host_ports(1), net.host_ports(2)) == ((4,), ())


def test_hosts_without_ports_take_those_left_free():
    net = read("graph { 1 -- 2; 1 -- {node [type=host] a b}; a -- b }")
    assert (net.ports(1), net.host_ports(1), net.host_ports(2)) == ((1,), (0, 2), ())


def test_stated_and_unstated_ports_never_clash():
    net = read("graph { 1 -- 2; 1 -- 3 [src_port=1, dst_port=0] }")
    assert list(net.links()) == [(1, 1, 3, 0), (1, 2, 2, 1)]
    assert (net.host_ports(1), net.host_ports(3)) == ((0,), (1,))


def test_an_arc_and_its_reverse_are_one_link_with_attributes_for_each_way():
    net = read("digraph { 1 -> 2 [cost=1, km=5]; 2 -> 1 [cost=9]; 2 -> 3; 2 -> 3; 3 -> 2 }")
    assert pairs(net) == [(1, 2), (2, 3), (2, 3)]
    assert net.link_attributes(1, 1) == {"cost": 1, "km": 5}
    assert net.link_attributes(2, 1) == {"cost": 9, "km": 5}


def test_an_undirected_link_may_be_listed_from_both_its_ports():
    net = read("graph { 1 -- 2 [src_port=3, dst_port=4]; 2 -- 1 [src_port=4, dst_port=3] }")
    assert list(net.links()) == [(1, 3, 2, 4)]


def test_a_label_falls_back_on_the_name():
    assert labels(read("graph { a [label=007]; b [name=Bern]; c }")) == ["007", "Bern", "c"]


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("a -- b [dst_port=eth0]", 'line 1: dst_port must be a natural number, not "eth0"'),
        ("h [type=host]", "the graph has no switches"),
    ],
)
def test_an_impossible_network_is_refused(statements, message):
    assert refusal(f"graph {{ {statements} }}") == message


@pytest.mark.parametrize("mark", ["type=Server", "role=HOST", "function=host", "Kind=server"])
def test_a_host_by_another_attribute_changes_no_number_of_a_switch_or_a_port(mark):
    net = read(f"graph {{ web [{mark}]; a -- web; a -- b }}")
    assert (net.switches, list(net.links())) == ((2, 3), [(2, 2, 3, 1)])
    assert (net.hosts, net.warnings) == ((((2, 1),),), ())
    with pytest.raises(TopologyError, match='"web" is a host'):
        net.switch("web")


def test_a_host_with_two_cables_is_one_host():
    net = read("graph { node [type=host] a b; node [type=switch] a -- {1 2}; b -- 2 }")
    assert net.hosts == (((1, 0), (2, 0)), ((2, 1),))


def test_a_port_used_twice_stays_with_the_first_link():
    net = read("graph { edge [src_port=1] 1 -- 4 \n 1 -- 3 \n 1 -- 2 }")
    assert_wired_both_ways(net)
    assert [net.peer(1, j) for j in net.ports(1)] == [4, 2, 3]
    assert warning(net) == (
        'line 2: port 1 of "1" is used by two links, so the later one gets a free port '
        "(the first of 2 cases)"
    )


@pytest.mark.parametrize(
    ("text", "links", "doubt"),
    [
        ("graph { a:p -- b:q; b:q -- a:p }", 1, ""),
        ('graph { a:p:n -- b:q; b -- a [tailport=q, headport="p:sw"] }', 1, ""),
        ("graph { a:p -- b; b -- a:p }", 1, ""),
        ("graph { a:n -- b:s; b:s -- a:n }", 2, ""),
        ("graph { a:p -- b:q; a:q -- b:p }", 2, ""),
        ("digraph { a:p -> b:p; b:q -> a:q }", 2, ""),
        ("digraph { a:p -> b:p; a:q -> b:q; b:q -> a:q; b:p -> a:p }", 2, ""),
        ("digraph { a:p -> b; b:q -> a }", 1, ""),
        ("digraph { a:p -> b:q; b -> a }", 1, ""),
        ("digraph { b -> a; a:p -> b:p; a:q -> b:q; b:p -> a:p }", 2, ""),
        ("digraph { a:e -> b:w; b:south -> a:_ }", 1, ""),
        ("graph { a:p -- b:q; a:p -- b:q }", 1, "use the same port"),
        ("graph { a:p -- b:q; a:p -- c:q }", 2, 'port "p" of "a" is used by two links'),
        ("strict graph { a:p -- b:p; a:q -- b:q }", 1, "`strict`"),
        ("digraph { edge [src_port=1, dst_port=1] a -> {b c} -> a }", 2, 'port 1 of "a"'),
        ("digraph { edge [src_port=1] a -> b [dst_port=1]; b -> a [dst_port=2] }", 1, "only one"),
        ("graph { a -- b -- b }", 1, "to itself"),
        ("graph { a -- b; node [type=host] h -- i -- a }", 1, "both are hosts"),
    ],
)
def test_ports_say_which_edges_are_one_cable(text, links, doubt):
    net = read(text)
    assert_wired_both_ways(net)
    assert net.link_count == links
    assert doubt in warning(net) if doubt else not net.warnings


def test_arcs_are_paired_by_their_named_ports():
    net = read("digraph { 1:p -> 2:x [n=1]; 1:q -> 2:y; 2:y -> 1:q [n=2]; 2:x -> 1:p }")
    ends = [net.link_attributes(s, j) for s in (1, 2) for j in (1, 2)]
    assert [(end["port_name"], end["n"]) for end in ends] == [
        ("p", 1),
        ("q", 2),
        ("x", 1),
        ("y", 2),
    ]


def test_a_name_finds_a_switch_when_no_label_does():
    net = read("graph { a [label=b]; b [label=Bern]; c [label=Chur, name=r3] }")
    assert [net.switch(text) for text in ("a", "b", "Bern", "c", "r3")] == [1, 1, 2, 3, 3]


def test_labels_that_are_other_numbers_get_a_warning():
    net = read("\n".join(networkx.generate_gml(networkx.path_graph([1, 2, 3]))))
    assert warning(net) == (
        'line 2: the node labelled "1" is switch 0; to go by labels, write `switch(net, "1")` '
        "(the first of 3 cases)"
    )
    assert not read("\n".join(networkx.generate_gml(networkx.path_graph(3)))).warnings
    assert not read("graph { a [label=1999]; b }").warnings


def test_ids_that_cannot_number_the_switches_get_a_warning():
    assert warning(read("graph { 10 -- 20 -- x }")).startswith('line 1: node "10" is switch 1')


def test_a_place_may_be_saved_as_text():
    assert read('graph [ node [ id 1 lon "8.5" lat "47" ] ]').coordinates(1) == (8.5, 47)
