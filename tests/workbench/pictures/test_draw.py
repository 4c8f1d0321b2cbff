"""`pnk draw`."""

from pathlib import Path

import networkx
import pytest

from pnk_language.topology import Link, abfattree, bcube, fattree, from_networkx, graph, jellyfish
from probnetkat.jobs import commands
from probnetkat.pictures import NoPicture
from probnetkat.pictures.network_layout import layout
from probnetkat.pictures.networks import network_svg
from probnetkat.pictures.routes import FieldNames, Route, route
from tests.workbench.pictures.support import ROOT, run_of, session_of, texts
from tests.workbench.support import pnk, write

LINE = """import network
let net = graph([[1, 2], [2, 3], [3, 4]])
let lossy(p) = model(net, 4, shortest_path, independent(p))
check "arrives": min_prob(sw = 1, lossy(p)) = 1 for p in [0, 1/10]
"""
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
    request = commands.DrawRequest("net", None, "lossy(1/2)", "sw != 3", FieldNames(), "", "svg")
    net = session.evaluator.lookup("net")
    assert commands.delivery_by_switch(session, net, request) == {1: 1 / 8, 2: 1 / 4, 4: 1}
    assert {"delivery probability", "no input here"} <= set(
        texts(commands.network_picture(session, request))
    )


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
        (["lossy(0)"], "TOPOLOGY must be a topology"),
    ],
)
def test_mistakes(arguments, message):
    done = pnk("draw", write("a.pnk", LINE), *arguments, "--out", "net.svg")
    assert done.returncode == 2 and message in done.stderr
    assert not Path("net.svg").exists()
