"""`pnk draw`."""

import re
from fractions import Fraction
from pathlib import Path

import networkx
import pytest

from pnk_language.topology import Link, abfattree, bcube, fattree, graph, jellyfish
from pnk_language.topology.graphs import from_networkx
from probnetkat.jobs import maps
from probnetkat.pictures import NoPicture
from probnetkat.pictures.maps.facts import bounds_of
from probnetkat.pictures.maps.layout import layout
from probnetkat.pictures.networks import network_svg
from probnetkat.pictures.routes import FieldNames, Route, route
from tests.workbench.pictures.support import ROOT, run_of, session_of, texts
from tests.workbench.support import pnk, write

LINE = """import network
let net = graph([[1, 2], [2, 3], [3, 4]])
let lossy(p) = model(net, 4, shortest_path, independent(p))
check "arrives": min_prob(sw = 1, lossy(p)) = 1 for p in [0, 1/10]
"""
RING = "import network\nlet net = graph([[s, (s + 1) % SIZE] for s in 0..SIZE - 1])\n"
OWN_NAMES = """field node, wire[]
let step = if node = 1 then node <- 2 else ((wire[2] <- 0 +[1/9] skip); wire[2] = 1; node <- 3)
check min_prob(node = 1, while node != 3 do ((var wire <- 1 in step); hop)) = 1
"""


def on_earth(**cities):
    network = networkx.path_graph(cities)
    for name, place in cities.items():
        network.nodes[name].update(label=name, **dict(zip(("lon", "lat"), place, strict=False)))
    return from_networkx(network)


def test_a_run_is_drawn_from_the_first_binding_that_fails():
    done = pnk("draw", write("a.pnk", LINE), "net", "--run", "arrives", "--out", "run.svg")
    assert (done.returncode, done.stderr) == (0, "")
    assert {"failed link", "start", "dropped"} <= set(texts(Path("run.svg").read_bytes()))


def test_the_route_has_the_path_and_the_failed_links():
    text = "import network\nlet net = abfattree(4)\n"
    run = run_of(text + "check min_prob(sw = 3 and pt = 0, f10(net, 3, 1/16, inf)) = 1")
    net = abfattree(4)
    way = route(net, run, FieldNames())
    (start, middle, _), (also_middle, core, _) = way.hops
    assert way.starts == [start] == [3] and middle == also_middle
    assert way.dropped | way.looping == {core} and net.attr(core, "level") == "core"
    # The way down to pod 0, and both pods of the other type.
    assert {(link.peer, link.peer_port) for link in way.failed} == {(core, 0), (core, 1), (core, 3)}
    assert way.failed <= set(net.links())


def test_field_names_mean_only_what_the_options_say():
    run, net = run_of(OWN_NAMES), graph([(1, 2), (2, 3)])
    assert route(net, run, FieldNames("node", "wire")) == Route(
        [1], [(1, 2, 1)], {Link(2, 2, 3, 1)}, {2}, set()
    )
    assert not route(net, run, FieldNames("node")).failed
    with pytest.raises(NoPicture, match="--switch-field"):
        route(net, run, FieldNames())
    assert "path" not in texts(network_svg(net, run))


def test_each_switch_is_coloured_by_its_delivery():
    session = session_of(LINE)
    request = maps.DrawRequest("net", delivery="lossy(1/2)", inputs="sw != 3")
    net = session.evaluator.lookup("net")
    facts = maps.requested_facts(session, net, request)
    assert (facts.delivery, facts.destination) == ({1: 1 / 8, 2: 1 / 4, 4: 1}, 4)
    assert {"Worst is switch 1: delivery 0.125", "0.75", "0.875", "no input here"} <= set(
        texts(maps.network_picture(session, request))
    )


def test_delivery_that_is_too_dear_to_have_exactly_has_bounds_that_show_the_loss():
    session = session_of(RING.replace("SIZE", "30"))
    program = "model(net, 0, reconverged, lasting(independent(1/997)))"
    request = maps.DrawRequest("net", delivery=program, inputs="sw = 10")
    facts = maps.requested_facts(session, session.evaluator.lookup("net"), request)
    low, high = bounds_of(facts.delivery[10])
    loss = (1 - Fraction(996, 997) ** 10) * (1 - Fraction(996, 997) ** 20)
    assert low <= 1 - loss <= high and high - low < loss / 900


def test_a_failed_survives_marks_its_breaking_set_and_the_destination():
    model = RING.replace("SIZE", "5") + 'check "cut": survives(net, 0, ecmp_failover, 1)'
    assert (
        pnk("draw", write("a.pnk", model), "net", "--run", "cut", "--out", "a.svg").returncode == 0
    )
    shown = texts(Path("a.svg").read_bytes())
    assert {"destination", "failed link", "dropped"} <= set(shown)
    assert "stuck in a loop" not in shown
    assert any(re.fullmatch("Down: \\d\N{EN DASH}\\d", text) for text in shown)


def test_only_a_packet_that_goes_round_switches_is_in_a_loop():
    run = run_of("""import network
let net = graph([[1, 2], [2, 3]])
check min_prob(sw = 1, model(net, 3, random_walk, cut([[2, 3]]))) = 1""")
    way = route(graph([(1, 2), (2, 3)]), run, FieldNames())
    assert way.looping and not way.dropped
    assert {"stuck in a loop", "destination"} <= set(
        texts(network_svg(graph([(1, 2), (2, 3)]), run))
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            "link_loads(net, shortest_path, independent(1/2), [[1, 3, 8], [3, 2, 2]])",
            {"load", "Greatest load: 1 → 2, 4", "each half is one direction", "0"},
        ),
        (
            # The last link doubles the delivery, which is (1/2 + 1/4 + 1/8) / 3.
            "critical_links(net, 4, shortest_path, independent(1/2))",
            {"gain", "Greatest gain: 3\N{EN DASH}4, ≈ 0.291667"},
        ),
        (
            "[[1, 2, 1, -3], [2, 3, 2, inf], [3, 4, 2, 1]]",
            {"-3", "negative", "inf", "Greatest value: 2\N{EN DASH}3, inf"},
        ),
        ("[[1, 2, 1, 0]]", {"0"}),
        ("[[1, 2, 1, 10^-400]]", {"1e-400"}),
        ("[]", set()),
    ],
)
def test_links_are_coloured_by_rows(rows, expected):
    request = maps.DrawRequest("net", links=rows, within="1e-9")
    assert expected <= set(texts(maps.network_picture(session_of(LINE), request)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"links": "3"}, "must give rows"),
        ({"links": "links(net)"}, "row 1 is none"),
        ({"links": "[[1, 3, 1, 5]]"}, "no port 1 of switch 1 leads to switch 3"),
        ({"links": '[[1, 2, 1, "x"]]'}, "does not end in a number"),
        ({"links": "[[1, 2, 1, 5], [1, 2, 1, 6]]"}, "two rows"),
        ({"links": "[]", "within": "0"}, "positive number"),
        ({"destination": "9"}, "number of a switch"),
    ],
)
def test_rows_and_destinations_that_do_not_fit(options, message):
    with pytest.raises(NoPicture, match=message):
        maps.network_picture(session_of(LINE), maps.DrawRequest("net", **options))


def test_fat_trees_are_drawn_in_layers():
    net = fattree(4)
    found = layout(net)
    heights = {net.attr(switch, "level"): y for switch, (_, y) in found.places.items()}
    assert found.kind == "layers" and heights == {"edge": 0, "aggregation": 1, "core": 2}
    assert len(set(found.places.values())) == 20


def test_a_map_keeps_the_pacific_whole_and_guesses_missing_places():
    net = on_earth(Tokyo=(140, 36), Guam=(), Hawaii=(-158, 21), Seattle=(-122, 48))
    found = layout(net)
    xs = [found.places[net.switch(name)][0] for name in ("Tokyo", "Guam", "Hawaii", "Seattle")]
    assert found.kind == "map" and xs == sorted(xs) and xs[-1] - xs[0] == 98
    assert found.guessed == {net.switch("Guam")}
    assert {"Tokyo", "no coordinates", "180°", "30°N"} <= set(texts(network_svg(net)))


@pytest.mark.parametrize(
    "net",
    [
        graph([(7, 7)]),
        graph([(1, 2), (1, 2), (3, 4), (5, 5)]),
        jellyfish(12, 3, 0),
        bcube(2, 1),
        on_earth(**{"$a$": (1, 1), "<b>": (1, 2)}),
    ],
    ids=["one switch", "pieces", "jellyfish", "bcube", "odd names on a meridian"],
)
def test_any_shape_is_drawn_with_each_switch(net):
    expected = {text for s in net.switches for text in (str(s), net.label(s)) if text}
    assert expected <= set(texts(network_svg(net)))


def test_too_large_a_network_is_refused():
    with pytest.raises(NoPicture, match="too large to draw"):
        network_svg(graph([(s, s + 1) for s in range(7000)]))


def test_a_topology_file_is_drawn_by_itself():
    assert pnk("draw", ROOT / "samples/alpine.gml", "--out", "alps.pdf").returncode == 0
    assert Path("alps.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "TOPOLOGY"),
        (["net", "--run", "arives"], '"arrives"'),
        (["net", "--run", "arrives", "--for", "p=0"], "the check holds"),
        (["net", "--run", "arrives", "--for", "p=2"], "it has p = 0; p = 1/10"),
        (["net", "--input", "pt = 0"], "--input with --delivery"),
        (["net", "--within", "1e-9"], "--within goes with --links"),
        (["net", "--links", "lnks"], "--links:1"),
        (["lossy(0)"], "TOPOLOGY must be a topology"),
    ],
)
def test_mistakes(arguments, message):
    done = pnk("draw", write("a.pnk", LINE), *arguments, "--out", "net.svg")
    assert done.returncode == 2 and message in done.stderr
    assert not Path("net.svg").exists()
