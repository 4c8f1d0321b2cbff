from fractions import Fraction

import pytest

from tests.language.topology.support import labelled_pairs, labels, read, refusal


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("graph { a -- b -- c }", "ab bc"),
        ("graph G { a--b; b--a }", "ab ab"),
        ("strict graph { a -- b; b -- a }", "ab"),
        ("graph { a -- b [key=0]; a -- b [key=1]; b -- a [key=0] }", "ab ab"),
        ('STRICT DiGraph "a name" { a -> b a -> b b -> a };', "ab"),
        ("graph { a -- { b c } -- d }", "ab ac bd cd"),
        ("graph { subgraph s { a } subgraph s { b } -- c }", "ac bc"),
        ("graph { { { a } b -- c } -- subgraph { d } }", "ad bc bd cd"),
        ("graph { a, b -- c }", "ac bc"),
        ('graph { a:p:n -- "b":sw }', "ab"),
        ("graph { 1--2 2 -- 3 }", "12 23"),
        ("/* graph [ */ graph { // a -- c\n# a -- d\n a /* -- e */ -- b }", "ab"),
        ('graph { rankdir = LR; graph [a=b] a [x=1; y=2][z="]"] a -- b [] }', "ab"),
        ('graph { "" + "a" -- <b> -- "\\\nc" }', "ab bc"),
    ],
)
def test_every_form_of_the_grammar(text, links):
    assert labelled_pairs(read(text)) == links.split()


def test_names_may_be_quoted_numeric_or_accented():
    net = read('graph { "New York" -- Zürich -- -1.5 -- "node" -- "say \\"hi\\"" nodes; "Zürich" }')
    assert labels(net) == ["New York", "Zürich", "-1.5", "node", 'say "hi"', "nodes"]


def test_defaults_apply_to_what_comes_later_in_their_subgraph():
    net = read('graph { 1 node [x=1] 2 { node [x=2] edge [y=3] 1 -- 3 } 4 -- 2; 5 [x=""] }')
    assert [net.attributes(s).get("x") for s in net.switches] == [None, 1, 2, 1, None]
    assert (net.link_attributes(1, 1), net.link_attributes(4, 1)) == ({"y": 3}, {})


def test_a_strict_graph_merges_the_attributes_of_a_repeated_edge():
    net = read("strict graph { 1 -- 2 [a=1, b=1]; edge [a=5] 2 -- 1 [b=2] }")
    assert net.link_attributes(1, 1) == {"a": 1, "b": 2}


def test_numbers_are_exact_with_or_without_quotes():
    net = read('graph { 1 -- 2 [a=.1, b="0.1", c=1e-1, d="1Gbps", e=10Gbps] }')
    assert list(net.link_attributes(1, 1).values()) == [*[Fraction(1, 10)] * 3, "1Gbps", "10Gbps"]


@pytest.mark.parametrize(
    ("written", "label"),
    [
        (r'"\N"', "a"),
        (r'"rack\n\N\l"', "rack a"),
        (r'"C:\\new"', r"C:\new"),
        ('"S&atilde;o Paulo"', "São Paulo"),
        ("<<b>New</b><br/>York &amp; co>", "New York & co"),
        ('"http://example.org/#a /* b */"', "http://example.org/#a /* b */"),
    ],
)
def test_a_label_is_the_text_that_graphviz_shows(written, label):
    assert labels(read(f"graph {{ a [label={written}] }}")) == [label]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph {\na -> b }", "line 2: the edges of a `graph` are written `--`"),
        ("digraph {\na -- b }", "line 2: the edges of a `digraph` are written `->`"),
        ("graph {\na -- }", 'line 2: expected a node, but found "}"'),
        ("graph {\na -- b", "line 1: this `{` is never closed"),
        ("graph {\na [x=1", "line 2: expected an attribute or `]`, but the file ends"),
        ("graph {\na [x=0,5] }", 'line 2: expected `=` after "5"; a comma or a space needs quotes'),
        ('graph {\n"a }', "line 2: a string is never closed"),
        ("graph {\n/* a }", "line 2: a comment is never closed"),
        ("graph {\n<<b> }", "line 2: an HTML string is never closed"),
        ("graph {\n“a” }", 'line 2: “ is a curly quote; write "'),
        ("graph {\nnode -- a }", 'line 2: expected `[` after `node`, but found "--"'),
        ("graph { a }\ngraph { b }", "line 2: a second graph starts here; keep one in each file"),
        ("grpah { a }", 'line 1: expected `graph` or `digraph`, but found "grpah"'),
    ],
)
def test_a_mistake_has_a_cause_and_a_line(text, message):
    assert refusal(text, "a.dot") == message


def test_nesting_has_a_limit():
    assert read("graph " + "{" * 500 + "a" + "}" * 500).switches == (1,)
    assert "limit of 500" in refusal("graph " + "{" * 100_000)


def test_a_short_file_cannot_expand_without_bound():
    nodes = " ".join(map(str, range(4000)))
    assert "ten million" in refusal(f"graph {{ {{ {nodes} }} -- {{ {nodes} }} }}")
    assert "ten million" in refusal(f"graph {{ node [label={'x' * 1_000_000}] {nodes} }}")


@pytest.mark.parametrize("name", ["10.0.0.1", "core-1", "r1.nyc", "pod-a-2"])
def test_a_name_that_graphviz_would_split_is_refused(name):
    assert f'line 2: put quotes around "{name}"' in refusal(f"graph {{\n a -- {name} }}")
    assert labels(read(f'graph {{ a--"{name}" }}')) == ["a", name]


def test_the_stray_node_that_pydot_writes_is_no_switch():
    assert read('strict graph "" { 5 -- 7; "\\n"; }').switches == (5, 7)
