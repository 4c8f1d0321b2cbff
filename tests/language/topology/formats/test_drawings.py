"""A drawing means what it shows."""

import pytest

from pnk_language.topology.files import read_topology
from tests.language.topology.support import labels, pairs, read, warning


def yed(*styles, shared=""):
    edges = [
        f'<edge source="{s}" target="{3 - s}"><data key="g">{style}</data></edge>'
        for s, style in enumerate(styles, 1)
    ]
    return read(
        f'<graphml><data key="s">{shared}</data><graph edgedefault="directed">'
        f'<node id="1"/><node id="2"/>{"".join(edges)}</graph></graphml>'
    )


@pytest.mark.parametrize(
    "hidden", ["style=invis", 'style="bold, invisible"', "color=transparent", "penwidth=0"]
)
def test_an_invisible_edge_is_no_link(hidden):
    net = read(f"graph {{ 1 -- 2 -- 3 \n edge [{hidden}] 1 -- 3 }}")
    assert pairs(net) == [(1, 2), (2, 3)]
    assert (
        warning(net)
        == 'line 2: the edge between "1" and "3" is invisible, so it is no link (1 case)'
    )


def test_an_invisible_node_is_a_switch_only_if_a_link_ends_at_it():
    net = read("graph { gap, joint [style=invis]; a -- joint -- b; gap -- a [style=invis] }")
    assert (net.switches, labels(net)) == ((2, 3, 4), ["joint", "a", "b"])


def test_an_edge_with_no_colour_in_yed_is_no_link():
    assert pairs(yed('<y:Arc><y:LineStyle hasColor="false"/></y:Arc>')) == []


@pytest.mark.parametrize(
    ("style", "links"),
    [
        ("", 1),
        ("dir=none", 2),
        ("arrowhead=none", 2),
        ("dir=both", 2),
        ("dir=back", 1),
        ("dir=back, arrowtail=none", 2),
        ("dir=both, arrowtail=none", 1),
    ],
)
def test_only_lines_with_one_arrowhead_pair_up_in_dot(style, links):
    net = read(f"digraph {{ 1 -> 2 -> 1 [{style}] }}")
    assert (net.link_count, net.warnings) == (links, ())


@pytest.mark.parametrize(
    ("style", "links"),
    [
        ('<y:Arc><y:Arrows source="none" target="none"/></y:Arc>', 2),
        ('<y:Arc><y:Arrows source="none" target="standard"/></y:Arc>', 1),
        ("<yjs:PolylineEdgeStyle/>", 2),
        ('<yjs:PolylineEdgeStyle targetArrow="TRIANGLE"/>', 1),
        (
            "<ArcEdgeStyle><ArcEdgeStyle.targetArrow><Arrow/></ArcEdgeStyle.targetArrow></ArcEdgeStyle>",
            1,
        ),
        ("{y:GraphMLReference 4}", 2),
    ],
)
def test_only_lines_with_one_arrowhead_pair_up_in_yed(style, links):
    assert yed(style, style, shared='<yjs:PolylineEdgeStyle x:Key="4"/>').link_count == links


@pytest.mark.parametrize(
    ("creator", "graphics", "links"),
    [
        ("yFiles", "width 1", 2),
        ("yFiles", 'targetArrow "standard"', 1),
        ("", 'arrow "none"', 2),
        ("", "", 1),
    ],
)
def test_only_lines_with_one_arrowhead_pair_up_in_gml(creator, graphics, links):
    edges = "".join(f"edge [ source {s} target {3 - s} graphics [ {graphics} ] ]" for s in (1, 2))
    net = read(f'Creator "{creator}" graph [ directed 1 node [ id 1 ] node [ id 2 ] {edges} ]')
    assert net.link_count == links


@pytest.mark.parametrize(
    ("ports", "links"), [("p q q p", 1), ("p p q q", 2), ("North South South North", 2)]
)
def test_graphml_names_ports_too(ports, links):
    edge = '<edge source="{}" target="{}" sourceport="{}" targetport="{}"/>'
    edges = edge.format(1, 2, *ports.split()[:2]) + edge.format(2, 1, *ports.split()[2:])
    net = read(f'<graphml><graph><node id="1"/><node id="2"/>{edges}</graph></graphml>')
    assert net.link_count == links


@pytest.mark.parametrize(
    "text",
    [
        "graph { a [label=<<b>R</b><sub>1</sub><BR/>Bern>] }",
        "graph { a [label=<<table><tr><td>R<i>1</i></td><td>Bern</td></tr></table>>] }",
        'graph [ node [ id 1 label "<html><b>R</b>1<br>Bern</html>" ] ]',
        '<graphml><graph><node id="a"><data key="g"><y:NodeLabel>'
        "&lt;html>&lt;b>R&lt;/b>1&lt;br>Bern</y:NodeLabel></data></node></graph></graphml>",
    ],
)
def test_an_inline_tag_adds_no_space(text):
    assert labels(read(text)) == ["R1 Bern"]


XML = '<?xml version="1.0" encoding="{}"?><graphml><graph><node id="{}"/></graph></graphml>'
DOT = 'graph {{ /* charset=koi8-r */ charset="{}"; "{}" }}'


@pytest.mark.parametrize("template", [XML, DOT])
@pytest.mark.parametrize(
    ("encoding", "label"),
    [("iso-8859-2", "ÓŁ"), ("latin1", "Ã©"), ("big5", "台北"), ("iso-2022-jp", "東京")],
)
def test_a_declared_encoding_wins_even_if_the_bytes_could_be_utf8(template, encoding, label):
    net = read_topology(template.format(encoding, label).encode(encoding), "a")
    assert (labels(net), net.warnings) == ([label], ())


def test_an_encoding_that_the_bytes_deny_gets_a_warning():
    net = read_topology(XML.format("UTF-8", "Zürich").encode("cp1252"), "a")
    assert warning(net).startswith('line 1: the file is not in "UTF-8"')


@pytest.mark.parametrize(
    "text",
    [
        "graph [ node [ id 1 ] node [ id 2 ]\nEdge [ source 1 target 2 ] ]",
        "graph [ node [ id 1 ] node [ id 2\nedge [ source 1 target 2 ] ] ]",
        '<graphml><graph><node id="1"/>\n<link source="1" target="2"/></graph></graphml>',
    ],
)
def test_a_misplaced_edge_gets_a_warning(text):
    assert warning(read(text)).startswith("line 2: th")
