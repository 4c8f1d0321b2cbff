"""Hovers, the panel and Compare with… on models of networks."""

from fractions import Fraction

import pytest
from pygls.exceptions import JsonRpcException

from tests.server.features.test_hover import cells
from tests.server.features.test_results import pictures, results, sections

# A line, on which a packet crosses one link from Bonn and two from Aachen. Dover has no link.
LINE = """graph [
  node [ id 1 label "Aachen" ] node [ id 2 label "Bonn" ] node [ id 3 label "Celle" ] {}
  edge [ source 1 target 2 ] edge [ source 2 target 3 ]
]"""
MODEL = """import network
let net = topology("line.gml")
let faults = independent(1/997)
let m = model(net, 3, ecmp_failover, faults)
"""
TWO_LINKS = Fraction(996, 997) ** 2


@pytest.fixture
def model(editor):
    editor.configure(run="manual")

    def open_with(text, more=""):
        editor.write("line.gml", LINE.format(more))
        return editor.open(MODEL + text)

    return open_with


def test_a_hover_opens_with_the_worst_and_the_best_input(model):
    text = model("let again = ‸m").hover()
    assert [line.strip() for line in text.splitlines()[:2]] == [
        "Worst delivery ≈ 0.997995: sw = Aachen (1)",
        "Best ≈ 0.998997 (996/997): sw = Bonn (2); 3 classes of input",
    ]
    assert cells(text)[0][:2] == ["sw = Aachen (1)", "≈ 0.997995"]


def test_a_switch_that_is_cut_off_is_the_worst(model):
    text = model("let again = ‸m", 'node [ id 4 label "Dover" ]').hover()
    assert text.startswith("Worst delivery 0: sw = Dover (4)")


def test_a_switch_that_a_program_does_not_admit_is_not_the_worst(model):
    assert "Aachen" not in model("let ‸near = sw = [2, 3]; m").hover()


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("show prob(sw <- ‸2; m)", "switch Bonn (2)"),
        ("let start = sw = [1, ‸2]", "switch Bonn (2)"),
        ("show delivery(net, ‸1, lfa, faults)", "switch Aachen (1)"),
        ("let ‸end = 1\nshow delivery(net, end, lfa, faults)", "switch Aachen (1)"),
        ("show delivery(net, 3, lfa, cut([[1, ‸2]]))", "switch Bonn (2)"),
        ('let ‸b = switch(net, "Bonn")', "switch Bonn (2)"),
        ("show ‸faults", "a failure model in which links fail afresh at each hop"),
        ("show ‸faults", "Each link fails with probability p"),
        ("show las‸ting(faults)", "links stay down for the whole trip"),
        ("let ‸s = lfa", "lfa(net, dst, s): a routing scheme"),
    ],
)
def test_a_hover_says_what_it_is(model, source, shown):
    assert shown in model(source).hover()


@pytest.mark.parametrize(
    "source",
    [
        "show resilient(net, 3, lfa, ‸1)",
        "show prob(sw <- 1; pt <- ‸2; m)",
        "show delivery(net, 3, lfa, cut([[1, 2, ‸1]]))",
        "let f(net, t) = t\nshow f(net, ‸1)",
    ],
)
def test_another_number_is_no_switch(model, source):
    assert "switch" not in model(source).hover()


def test_an_editor_without_a_panel_gets_the_long_fraction(model):
    assert str(TWO_LINKS) in model("show pr‸ob(sw <- 1; m)").hover()


@pytest.mark.parametrize(
    "query",
    [
        "‸show m",
        "‸check delivery(net, 3, ecmp_failover, faults) >= 0.999",
        "‸show worst_ingress(net, 3, ecmp_failover, faults)",
    ],
)
def test_the_panel_says_how_likely_where_and_why(model, query):
    found = results(model(query))
    lead, picture, *_ = found.sections
    assert "Aachen (1)" in lead.text
    assert "no working next hop" in lead.text
    assert (picture.title, picture.map) == ("Delivery from each switch", True)
    table = sections(found, "table")[0]
    assert (table.rows[0], table.switches[0]) == (["Aachen (1)", "≈ 0.997995", "≈ 0.00201"], [1])
    assert table.exact[0] == [0, 1, str(TWO_LINKS)]


def test_a_table_of_links_has_its_map(model):
    found = results(model("‸show critical_links(net, 3, ecmp_failover, faults)"))
    assert pictures(found) == ["Links"]


def test_a_comparison_offers_to_ignore_the_only_difference(editor):
    buffer = editor.open("field f, g\nlet a = f <- 1; g <- 1\nlet b = f <- 1; g <- 2")
    asked = {"name": "a", "other": "b"}
    (plain,) = sections(results(buffer, compare=asked), "comparison")
    assert (plain.check, plain.fields) == ("check a !== b", ["f", "g"])
    assert plain.offer.text == "Only g differs: a == b ignoring g"
    found = results(buffer, compare=asked | {"ignoring": plain.offer.ignoring})
    (closer,) = sections(found, "comparison")
    assert (closer.check, closer.offer) == ("check a == b ignoring g", None)
    with pytest.raises(JsonRpcException, match="not a field"):
        results(buffer, compare=asked | {"ignoring": ["a"]})
