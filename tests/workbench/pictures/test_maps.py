"""Where a map puts things, measured on its SVG with the real widths of the font."""

import math
from itertools import combinations
from xml.etree import ElementTree

import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from pnk_engine import Rational
from pnk_language.topology import Link, graph
from probnetkat.pictures.maps.facts import MapFacts
from probnetkat.pictures.networks import map_svg, network
from probnetkat.pictures.routes import Route
from tests.workbench.pictures.support import session_of, texts
from tests.workbench.pictures.test_draw import on_earth


def backbone(name):
    return session_of(f'let net = topology("topohub:{name}")').evaluator.lookup("net")


def groups(svg):
    found = ElementTree.fromstring(svg).findall("{*}g")
    assert all(group.get("id") == f"switch-{group.get('data-switch')}" for group in found)
    return {int(group.get("data-switch")): group for group in found}


def discs(svg):
    circles = {switch: group.find("{*}circle") for switch, group in groups(svg).items()}
    return {s: [float(c.get(key)) for key in ("cx", "cy", "r")] for s, c in circles.items()}


def name_boxes(svg):
    boxes = {}
    for switch, group in groups(svg).items():
        for text in group.findall("{*}text[@paint-order]"):
            x, y, size = (float(text.get(key)) for key in ("x", "y", "font-size"))
            font = FontProperties(family="DejaVu Sans", size=size, weight=text.get("font-weight"))
            width = TextToPath().get_text_width_height_descent(text.text, font, False)[0]
            boxes[switch] = x - width / 2, y - 0.75 * size, x + width / 2, y + 0.15 * size
    return boxes


def distance(box, x, y):
    return math.hypot(max(box[0] - x, 0, x - box[2]), max(box[1] - y, 0, y - box[3]))


def trip(net, start, end):
    """The shortest path, whose last link is down."""
    hops, here = [], start
    while (peer := net.peer(here, port := net.next_hops(here, end)[0])) != end:
        hops.append((here, peer, len(hops) + 1))
        here = peer
    low, high = sorted([(here, port), (end, net.peer_port(here, port))])
    return MapFacts(end, Route([start], hops, {Link(*low, *high)}, {here}, set()))


@pytest.mark.parametrize("name", ["topozoo/Abilene", "sndlib/germany50"])
def test_each_name_is_by_its_own_switch_or_has_a_leader(name):
    net = backbone(name)
    svg = map_svg(net, MapFacts())
    boxes, places = name_boxes(svg), discs(svg)
    assert set(boxes) == set(places) == set(net.switches)
    for switch, box in boxes.items():
        away = {s: distance(box, x, y) - radius for s, (x, y, radius) in places.items()}
        has_leader = groups(svg)[switch].find("{*}path") is not None
        assert min(away.values()) > 0 and (has_leader or min(away, key=away.get) == switch)
        assert box[0] >= 0 and box[2] <= 450
    for a, b in combinations(boxes.values(), 2):
        assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1]


@pytest.mark.parametrize("in_panel", [True, False])
def test_a_dense_map_names_the_run_and_keeps_its_failed_link_clear(in_panel):
    net = backbone("topozoo/TataNld")
    facts = trip(net, net.switches[0], net.switches[40])
    svg = map_svg(net, facts) if in_panel else network(net, facts, "svg")
    assert {facts.destination, *(s for hop in facts.route.hops for s in hop[:2])} <= set(
        name_boxes(svg)
    )
    (link,), places = facts.route.failed, discs(svg)
    assert math.dist(places[link.switch][:2], places[link.peer][:2]) > 40


@pytest.mark.parametrize("least", [Rational(1, 997), Rational(1, 10**400)])
def test_losses_near_zero_get_colours_of_their_own(least):
    net = graph([(1, 2), (2, 3), (3, 4)])
    svg = map_svg(net, MapFacts(1, delivery={s: 1 - (s - 1) * least for s in net.switches}))
    assert len({group.find("{*}circle").get("fill") for group in groups(svg).values()}) == 4
    assert any(text.startswith("Worst is switch 4:") for text in texts(svg))


def test_a_map_for_a_page_has_no_style_and_labels_stay_text():
    name = '</text><a href="x">&'
    svg = map_svg(on_earth(**{name: (1, 1), "b\0": (1, 1), "c": (2, 2)}), MapFacts(title=name))
    assert texts(svg).count(name) == 2
    assert "style" not in svg and "var(--map-paper, #ffffff)" in svg
    assert ElementTree.fromstring(svg).get("width") == "450"


def test_the_worst_switch_is_named_in_the_middle_of_a_crowd():
    net = on_earth(**{f"city {n}": (n % 20, n // 20) for n in range(400)})
    middle = net.switch("city 210")
    assert set(name_boxes(map_svg(net, MapFacts(delivery={middle: Rational(1, 2)})))) == {middle}
