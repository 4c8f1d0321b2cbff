from fractions import Fraction

import pytest

from tests.language.topology.support import labels, pairs, read, refusal


def value_of(written):
    return read(f"graph [ node [ id 1 x {written} ] ]").attr(1, "x")


def test_a_file_loads_as_its_author_saved_it():
    net = read("""# exported
    Creator "a tool" Version 2.2
    graph
    [
      label "two [pieces]" # and an island
      edge [ source 0 target 1 id "e0" ]
      node [ id 0 label "None" ] node [ id 1 label "None" geocode_id "2" ]
      node [ id 2 ] node [ id 3 ] node[id 4 label "# no comment"]
      edge [ source 1 target 0 ] edge [ source 2 target 3 ] edge [ source 4 target 4 ]
    ]""")
    assert pairs(net) == [(0, 1), (0, 1), (2, 3)]
    assert labels(net) == ["None", "None", "2", "3", "# no comment"]


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("12", 12),
        ("+3.", 3),
        ("-0.1", Fraction(-1, 10)),
        (".5", Fraction(1, 2)),
        ("1.0E10", 10**10),
        ("1e-9", Fraction(1, 10**9)),
        ("0.30000000000000000000001", Fraction(3 * 10**22 + 1, 10**23)),
        ("1e999999999", "1e999999999"),
        ("NAN", "NAN"),
        ('"12"', "12"),
        ('"S&atilde;o &#80;aulo &#x26; &quot;x&quot;"', 'São Paulo & "x"'),
        ('"AT&T ?a=1&copy=2 &nosuch; &amp;lt;"', "AT&T ?a=1&copy=2 &nosuch; &lt;"),
        ('"C:\\"', "C:\\"),
        ('"two\r\nlines"', "two\nlines"),
    ],
)
def test_values_are_exact(written, value):
    assert value_of(written) == value
    assert isinstance(value_of(written), int) == isinstance(value, int)


def test_inner_lists_do_not_hide_a_nodes_own_keys():
    net = read('graph [ node [ id 1 label "a" graphics [ x 2 label "b" Line [ id 5 ] ] ] ]')
    assert net.attributes(1) == {
        "id": 1,
        "label": "a",
        "graphics.x": 2,
        "graphics.label": "b",
    }


def test_directed_may_come_last():
    edges = "edge [ source 1 target 2 ] edge [ source 2 target 1 ]"
    assert pairs(read(f"graph [ node [ id 1 ] node [ id 2 ] {edges} directed 1 ]")) == [(1, 2)]


def test_an_isolated_node_needs_no_id_and_a_yed_group_is_no_switch():
    net = read('graph [ node [ id 5 label "a" ] node [ label "b" ] node [ id 6 isGroup 1 ] ]')
    assert (net.switches, labels(net)) == ((1, 2), ["a", "b"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [\nnode [ id 1 ]", "line 1: this `[` is never closed"),
        ("graph [\nnode [ id 1 ] ] ]", 'line 2: expected a key, but found "]"'),
        ("graph [\nnode [ id ] ]", 'line 2: expected a value for "id", but found "]"'),
        ('graph [\nnode [ label "a ] ]', "line 2: a string is never closed"),
        ("graph [\nnode [ label “a” ] ]", 'line 2: “ is a curly quote; write "'),
        ("graph [\nnode [ x 0,5 ] ]", 'line 2: "0,5" has a decimal comma; write a point'),
        ("graph [\nnode 1 ]", 'line 2: expected `[`, but found "1"'),
        ("graph [ node [ id 1 ]\rnode [ id 1 ] ]", 'line 2: a second node has the id "1"'),
        ("graph [ node [ id 1 ]\nedge [ source 1 ] ]", "line 2: an edge has no target"),
        (
            "graph [ node [ id 1 ]\r\nedge [ source 1 target 2 ] ]",
            'line 2: an edge names "2", but no node has that id',
        ),
        ("graph [ ]\ngraph [ ]", "line 2: a second graph starts here; keep one in each file"),
        ('Creator "x"', "there is no `graph [ … ]` in this GML file"),
    ],
)
def test_a_mistake_has_a_cause_and_a_line(text, message):
    assert refusal(text, "a.gml") == message


def test_nesting_has_a_limit():
    assert read("graph [ node [ id 1 " + "a [ " * 498 + "]" * 500).switches == (1,)
    assert "limit of 500" in refusal("graph [ " + "a [ " * 100_000)


def test_an_edge_may_say_that_it_is_directed_as_in_gephis_files():
    arcs = "edge [ source 1 target 2 directed 1 ] edge [ source 2 target 1 directed 1 ]"
    assert pairs(read(f"graph [ node [ id 1 ] node [ id 2 ] {arcs} ]")) == [(1, 2)]


def test_a_backslash_escapes_nothing():
    assert value_of('"C:\\"') == "C:\\"
    assert "&quot;" in refusal('graph [ node [ id 1 label "a \\"b\\" c" ] ]')
