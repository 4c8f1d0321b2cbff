from fractions import Fraction

import pytest

from pnk_language.topology.files import read_topology
from tests.language.topology.support import labelled_pairs, labels, pairs, read, refusal


def document(graph, keys="", default="undirected"):
    return (
        f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}'
        f'<graph edgedefault="{default}">{graph}</graph></graphml>'
    )


def test_data_has_the_type_and_the_default_of_its_key():
    keys = """
      <key id="d0" for="node" attr.name="x" attr.type="double"><default>0.1</default></key>
      <key id="d1" attr.name="on" attr.type="boolean"><desc>?</desc><default>true</default></key>
      <key id="d2" for="node" attr.name="zip"/>"""
    graph = """
      <data key="d2">the graph's own</data>
      <edge source="4" target="7"><data key="d1">False</data></edge>
      <node id="4"><data key="d0"> 1E3 </data><data key="d2">007</data></node>
      <node id="7"><!-- - --><data key="label"><![CDATA[<a>]]> &amp; &#233;</data></node>"""
    net = read(document(graph, keys))
    assert net.attributes(4) == {"x": 1000, "on": 1, "zip": "007", "label": "4"}
    assert net.attributes(7) == {"x": Fraction(1, 10), "on": 1, "label": "<a> & é"}
    assert net.link_attributes(4, 1) == {"on": 0}


@pytest.mark.parametrize(
    ("default", "own", "links"),
    [
        ("undirected", "", 2),
        ("directed", "", 1),
        ("undirected", 'directed="true"', 1),
        ("directed", 'directed="false"', 2),
    ],
)
def test_an_edge_is_directed_by_default_or_by_itself(default, own, links):
    edges = f'<edge source="a" target="b" {own}/><edge source="b" target="a" {own}/>'
    net = read(document(f'<node id="a"/><node id="b"/>{edges}', default=default))
    assert pairs(net) == [(1, 2)] * links


def test_a_drawing_from_yed_keeps_its_labels_and_loses_its_groups():
    def shape(label):
        return f'<data key="d6"><y:Shape><y:NodeLabel>{label}<y:M/></y:NodeLabel></y:Shape></data>'

    graph = f"""
      <node id="n0">{shape("site")}<graph><node id="n0::n0">{shape("a")}</node></graph></node>
      <node id="n1">{shape("b")}<port name="north"/><data key="d7"><node id="art"/></data></node>
      <edge source="n0::n0" target="n1" targetport="north"/>"""
    net = read(document(graph, '<key id="d6" for="node" yfiles.type="nodegraphics"/>'))
    assert (labels(net), labelled_pairs(net)) == (["a", "b"], ["ab"])


def test_elements_may_have_a_prefix():
    text = '<g:graphml xmlns:g="urn:g"><g:graph><g:node id="3"/></g:graph></g:graphml>'
    assert read(text).switches == (3,)


@pytest.mark.parametrize(
    ("declared", "saved", "label"),
    [
        ("ISO-8859-2", "iso-8859-2", "Łódź"),
        ("Shift_JIS", "shift-jis", "東京"),
        ("ISO-8859-1", "cp1252", "Cœur"),
        ("ISO-8859-1", "utf-8", "Łódź"),
        ("UTF-8", "utf-16", "Łódź"),
        ("UTF-8", "cp1252", "Zürich"),
        ("UTF-16", "cp1252", "Zürich"),
        ("no-such", "cp1252", "Zürich"),
    ],
)
def test_the_declared_encoding_counts_unless_the_bytes_deny_it(declared, saved, label):
    text = f'<?xml version="1.0" encoding="{declared}"?>' + document(f'<node id="{label}"/>')
    assert labels(read_topology(text.encode(saved), "a.graphml")) == [label]


def test_entity_expansion_is_refused():
    laughs = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    text = f'<!DOCTYPE graphml [\n<!ENTITY e0 "ha">{laughs}]>' + document('<node id="&e9;"/>')
    assert refusal(text).startswith('line 2: the XML entity "e0" is refused')


@pytest.mark.parametrize(
    "doctype",
    ['[<!ENTITY e SYSTEM "{}">]', '[<!ENTITY % e SYSTEM "{}"> %e;]', 'SYSTEM "{}"'],
)
def test_no_other_file_is_read(tmp_path, doctype):
    other = tmp_path / "other.dtd"
    other.write_text('<!ENTITY e "private">')
    graph = document('<node id="1"><data key="label">&e;</data></node>')
    message = refusal(f"<!DOCTYPE graphml {doctype.format(other.as_uri())}>{graph}")
    assert 'the XML entity "e" is refused' in message


def test_a_long_default_cannot_expand_without_bound():
    key = f'<key id="d"><default>{"x" * 1_000_000}</default></key>'
    nodes = "".join(f'<node id="{i}"/>' for i in range(4000))
    assert "ten million" in refusal(document(nodes, key))


def test_a_document_type_that_declares_nothing_is_harmless():
    text = '<!DOCTYPE graphml SYSTEM "graphml.dtd">' + document('<node id="1"/>')
    assert read(text).switches == (1,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document('\n<node id="1">'), "line 2: bad XML: mismatched tag, near"),
        (document('\n<node id="AT&T"/>'), "line 2: bad XML: not well-formed (invalid token), near"),
        ('\n\n<?xml version="1.0"?>' + document("<node/>"), "line 3: this <node> has no id"),
        (document('\n<edge source="1"/>'), "line 2: this <edge> has no target"),
        (document('<node id="1"/>\n<node id="1"/>'), 'line 2: a second node has the id "1"'),
        (document("\n<hyperedge/>"), "line 2: a hyperedge is not a link"),
        (document("\n<locator/>"), "line 2: a locator points to another file"),
        (document("</graph>\n<graph>"), "line 2: a second graph starts here"),
        (document("<a>" * 600), "line 1: elements are nested past the limit of 500"),
        ('<!DOCTYPE g [<!ATTLIST node id CDATA "1">]><g/>', "line 1: an ATTLIST is refused"),
        ("<html></html>", 'line 1: this XML file starts with "html", not with <graphml>'),
        ("<graphml/>", "there is no <graph> in this GraphML file"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_mistake_has_a_cause_and_a_line(text, message):
    assert refusal(text).startswith(message)


@pytest.mark.parametrize(
    "label",
    [
        "<y:ShapeNode><y:NodeLabel>New\nYork<y:LabelModel/></y:NodeLabel></y:ShapeNode>",
        "<x:List><y:Label><y:Label.Text>New York</y:Label.Text></y:Label></x:List>",
        '<x:List><y:Label Text="New&#10;York"/></x:List>',
    ],
)
def test_a_switch_is_found_by_the_label_that_yed_shows(label):
    net = read(document(f'<node id="n0"/><node id="n1"><data key="d4">{label}</data></node>'))
    assert net.switch("New York") == 2
