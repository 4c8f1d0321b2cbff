"""A topology, with a run's path and failed links, and with switches coloured by delivery."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import groupby
from typing import Any

import numpy
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from pnk_language.topology import Link, Topology
from probnetkat.pictures import Format, NoPicture
from probnetkat.pictures.canvas import BLUE, GREY, INK, ORANGE, RED, Point, label, render
from probnetkat.pictures.network_axes import SMALLEST_NUMBERED, NetworkAxes, dot
from probnetkat.pictures.overlays import draw_path, draw_rings, write_names
from probnetkat.pictures.routes import FieldNames, Route, route
from probnetkat.results.runs import ReportedRun

MOST_SWITCHES, MOST_LINKS = 6_000, 150_000
# More lines than this make a vector file too heavy, so they become one image inside it.
MOST_LINES = 5_000
PIECES_OF_A_CURVE = 24
WHITE = (1, 1, 1, 1)
# Floats cannot tell probabilities apart that are closer than this.
LEAST_RANGE = 1e-12


def network_svg(net: Topology, run: ReportedRun | None = None) -> str:
    """The run is left out unless it uses the usual fields and fits the topology."""
    way = None
    with suppress(NoPicture):
        way = route(net, run, FieldNames()) if run else None
    return network(net, way, {}, "", "svg").decode()


def network(
    net: Topology, way: Route | None, delivery: Mapping[int, float], title: str, kind: Format
) -> bytes:
    require_drawable(net)
    way = way or Route([], [], set(), set(), set())

    def paint(figure: Figure) -> None:
        view = NetworkAxes(figure, net, {*way.starts, *(end for _, end, _ in way.hops)})
        draw_path(view, way)
        _draw_links(view, way)
        draw_rings(view, way)
        _draw_switches(view, _colours(view, delivery) if delivery else {})
        write_names(view)
        view.write_legend()
        view.axes.set_title(label(title))

    return render(paint, kind)


def require_drawable(net: Topology) -> None:
    if not net.switches:
        raise NoPicture(f"{net.name} has no switches")
    if len(net.switches) > MOST_SWITCHES or net.link_count > MOST_LINKS:
        raise NoPicture(
            f"{net.name} is too large to draw: the limits are {MOST_SWITCHES:,} switches "
            f"and {MOST_LINKS:,} links"
        )


def _draw_links(view: NetworkAxes, way: Route) -> None:
    working = []
    crossed = {(min(start, end), max(start, end)) for start, end, _ in way.hops}
    links = sorted(view.net.links(), key=lambda link: (link.switch, link.peer))
    for ends, group in groupby(links, lambda link: (link.switch, link.peer)):
        parallel = list(group)
        recovers = ends in crossed and way.failed.issuperset(parallel)
        for index, link in enumerate(parallel):
            bow = (index - (len(parallel) - 1) / 2) / (2 + 2 * len(parallel))
            if link in way.failed:
                _draw_failed(view, _curve(view, link, bow, PIECES_OF_A_CURVE), recovers)
            else:
                working.append(_curve(view, link, bow, 1))
    width = min(max(2.4 * len(view.places) / (len(working) + 1), 0.1), 0.9, view.diameter / 5)
    is_pale = view.visited or width < 0.5
    lines = LineCollection(working, colors="#b5b5b5" if is_pale else GREY, linewidths=width)
    lines.set(rasterized=len(working) > MOST_LINES, zorder=1)
    view.axes.add_collection(lines, autolim=False)


def _draw_failed(view: NetworkAxes, curve: list[Point], recovers: bool) -> None:
    """The cross is off the middle, to leave room for the number of a hop over the same link."""
    name = "link down at another hop" if recovers else "failed link"
    (view.legend[name],) = view.axes.plot(
        *zip(*curve, strict=True),
        ":x" if recovers else "--x",
        color=ORANGE if recovers else RED,
        linewidth=1.3,
        markevery=[len(curve) * 3 // 8],
        markeredgewidth=1.8,
        markersize=7,
        zorder=3.2,
    )


def _curve(view: NetworkAxes, link: Link, bow: float, least_pieces: int) -> list[Point]:
    """Points along a link. Parallel links, and those within a layer, bow out."""
    (x0, y0), (x1, y1) = view.places[link.switch], view.places[link.peer]
    dx, dy = bow * (y0 - y1), bow * (x1 - x0)
    if view.layout.kind == "layers":
        dx, dy = (bow / 4, 0) if y0 != y1 else (0, bow + 0.4)
    pieces = PIECES_OF_A_CURVE if dx or dy else least_pieces
    return [
        (x0 + t * (x1 - x0 + (1 - t) * dx), y0 + t * (y1 - y0 + (1 - t) * dy))
        for t in [piece / pieces for piece in range(pieces + 1)]
    ]


def _colours(view: NetworkAxes, delivery: Mapping[int, float]) -> dict[int, Any]:
    """Each switch's colour, on a scale that is drawn beside the picture."""
    low, high = min(delivery.values()), max(delivery.values())
    scale = ScalarMappable(Normalize(*((low, high) if high - low > LEAST_RANGE else (0, 1))))
    bar = view.figure.colorbar(
        scale,
        view.figure.add_axes((1 + 0.15 / view.width, 0.1, 0.13 / view.width, 0.8)),
        format=ScalarFormatter(useOffset=False),
        label="delivery probability",
    )
    bar.ax.tick_params(labelsize=8)
    if len(delivery) < len(view.places):
        view.legend["no input here"] = dot(markerfacecolor="white", markeredgecolor=INK)
    return dict(zip(delivery, scale.to_rgba(numpy.array([*delivery.values()])), strict=True))


def _draw_switches(view: NetworkAxes, colours: Mapping[int, Any]) -> None:
    """Those of the run lie on top. A switch without coordinates is a diamond."""
    groups: dict[tuple[bool, bool], list[int]] = {}
    for switch in view.places:
        group = switch in view.visited, switch in view.layout.guessed
        groups.setdefault(group, []).append(switch)
    for (is_visited, is_guessed), switches in groups.items():
        view.axes.scatter(
            [view.places[switch][0] for switch in switches],
            [view.places[switch][1] for switch in switches],
            s=(view.size(switches[0]) * (0.85 if is_guessed else 1)) ** 2,
            marker="D" if is_guessed else "o",
            facecolors=[colours.get(switch, WHITE) for switch in switches],
            edgecolors=BLUE if is_visited else INK,
            linewidths=1.4 if is_visited else min(0.8, view.diameter / 12),
            zorder=5 + 2 * is_visited,
        )
        if is_guessed:
            style = {"markerfacecolor": "white", "markeredgecolor": INK, "markersize": 5}
            view.legend["no coordinates"] = dot(marker="D", **style)
    for switch in view.places:
        if view.size(switch) >= SMALLEST_NUMBERED:
            _write_number(view, switch, colours.get(switch, WHITE))


def _write_number(view: NetworkAxes, switch: int, ground: Any) -> None:
    red, green, blue, _ = ground
    text = label(str(switch), 6)
    view.axes.text(
        *view.places[switch],
        text,
        color=INK if 0.3 * red + 0.6 * green + 0.1 * blue > 0.5 else "white",
        fontsize=min(0.48, 1.25 / len(text)) * view.size(switch),
        ha="center",
        va="center_baseline",
        zorder=6 + 2 * (switch in view.visited),
    )
