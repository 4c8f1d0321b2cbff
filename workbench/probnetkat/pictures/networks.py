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
from probnetkat.pictures.board import SMALLEST_NUMBERED, Board, dot
from probnetkat.pictures.canvas import BLUE, GREY, INK, ORANGE, RED, Point, label, render
from probnetkat.pictures.overlays import draw_path, draw_rings, write_names
from probnetkat.pictures.routes import FieldNames, Route, route
from probnetkat.story import Story

MOST_SWITCHES, MOST_LINKS = 6_000, 150_000
# More lines than this make a vector file too heavy, so they become one image inside it.
MOST_LINES = 5_000
PIECES_OF_A_CURVE = 24
WHITE = (1, 1, 1, 1)
# Floats cannot tell probabilities apart that are closer than this.
LEAST_RANGE = 1e-12


def network_svg(net: Topology, story: Story | None = None) -> str:
    """The run is left out unless it uses the usual fields and fits the topology."""
    way = None
    with suppress(NoPicture):
        way = route(net, story, FieldNames()) if story else None
    return network(net, way, {}, "", "svg").decode()


def network(
    net: Topology, way: Route | None, delivery: Mapping[int, float], title: str, kind: Format
) -> bytes:
    require_drawable(net)
    run = way or Route([], [], set(), set(), set())

    def paint(figure: Figure) -> None:
        board = Board(figure, net, {*run.starts, *(end for _, end, _ in run.hops)})
        draw_path(board, run)
        _draw_links(board, run)
        draw_rings(board, run)
        _draw_switches(board, _colours(board, delivery) if delivery else {})
        write_names(board)
        board.write_key()
        board.axes.set_title(label(title))

    return render(paint, kind)


def require_drawable(net: Topology) -> None:
    if not net.switches:
        raise NoPicture(f"{net.name} has no switches")
    if len(net.switches) > MOST_SWITCHES or net.link_count > MOST_LINKS:
        raise NoPicture(
            f"{net.name} is too large to draw: the limits are {MOST_SWITCHES:,} switches "
            f"and {MOST_LINKS:,} links"
        )


def _draw_links(board: Board, run: Route) -> None:
    working = []
    crossed = {(min(start, end), max(start, end)) for start, end, _ in run.hops}
    links = sorted(board.net.links(), key=lambda link: (link.switch, link.peer))
    for ends, group in groupby(links, lambda link: (link.switch, link.peer)):
        parallel = list(group)
        recovers = ends in crossed and run.failed.issuperset(parallel)
        for index, link in enumerate(parallel):
            bow = (index - (len(parallel) - 1) / 2) / (2 + 2 * len(parallel))
            if link in run.failed:
                _draw_failed(board, _curve(board, link, bow, PIECES_OF_A_CURVE), recovers)
            else:
                working.append(_curve(board, link, bow, 1))
    width = min(max(2.4 * len(board.places) / (len(working) + 1), 0.1), 0.9, board.diameter / 5)
    is_pale = board.visited or width < 0.5
    lines = LineCollection(working, colors="#b5b5b5" if is_pale else GREY, linewidths=width)
    lines.set(rasterized=len(working) > MOST_LINES, zorder=1)
    board.axes.add_collection(lines, autolim=False)


def _draw_failed(board: Board, curve: list[Point], recovers: bool) -> None:
    """The cross is off the middle, where the number of a hop over the same link would be."""
    name = "link down at another hop" if recovers else "failed link"
    (board.key[name],) = board.axes.plot(
        *zip(*curve, strict=True),
        ":x" if recovers else "--x",
        color=ORANGE if recovers else RED,
        linewidth=1.3,
        markevery=[len(curve) * 3 // 8],
        markeredgewidth=1.8,
        markersize=7,
        zorder=3.2,
    )


def _curve(board: Board, link: Link, bow: float, least_pieces: int) -> list[Point]:
    """Points along a link. Parallel links, and those within a layer, bow out."""
    (x0, y0), (x1, y1) = board.places[link.switch], board.places[link.peer]
    dx, dy = bow * (y0 - y1), bow * (x1 - x0)
    if board.layout.kind == "layers":
        dx, dy = (bow / 4, 0) if y0 != y1 else (0, bow + 0.4)
    pieces = PIECES_OF_A_CURVE if dx or dy else least_pieces
    return [
        (x0 + t * (x1 - x0 + (1 - t) * dx), y0 + t * (y1 - y0 + (1 - t) * dy))
        for t in [piece / pieces for piece in range(pieces + 1)]
    ]


def _colours(board: Board, delivery: Mapping[int, float]) -> dict[int, Any]:
    """Each switch's colour, on a scale that is drawn beside the picture."""
    low, high = min(delivery.values()), max(delivery.values())
    scale = ScalarMappable(Normalize(*((low, high) if high - low > LEAST_RANGE else (0, 1))))
    bar = board.figure.colorbar(
        scale,
        board.figure.add_axes((1 + 0.15 / board.width, 0.1, 0.13 / board.width, 0.8)),
        format=ScalarFormatter(useOffset=False),
        label="delivery probability",
    )
    bar.ax.tick_params(labelsize=8)
    if len(delivery) < len(board.places):
        board.key["no input here"] = dot(markerfacecolor="white", markeredgecolor=INK)
    return dict(zip(delivery, scale.to_rgba(numpy.array([*delivery.values()])), strict=True))


def _draw_switches(board: Board, colours: Mapping[int, Any]) -> None:
    """Those of the run lie on top. A diamond stands where the map had to guess."""
    groups: dict[tuple[bool, bool], list[int]] = {}
    for switch in board.places:
        groups.setdefault((switch in board.visited, switch in board.layout.guessed), []).append(
            switch
        )
    for (is_visited, is_guessed), switches in groups.items():
        board.axes.scatter(
            [board.places[switch][0] for switch in switches],
            [board.places[switch][1] for switch in switches],
            s=(board.size(switches[0]) * (0.85 if is_guessed else 1)) ** 2,
            marker="D" if is_guessed else "o",
            facecolors=[colours.get(switch, WHITE) for switch in switches],
            edgecolors=BLUE if is_visited else INK,
            linewidths=1.4 if is_visited else min(0.8, board.diameter / 12),
            zorder=5 + 2 * is_visited,
        )
        if is_guessed:
            style = {"markerfacecolor": "white", "markeredgecolor": INK, "markersize": 5}
            board.key["no coordinates"] = dot(marker="D", **style)
    for switch in board.places:
        if board.size(switch) >= SMALLEST_NUMBERED:
            _write_number(board, switch, colours.get(switch, WHITE))


def _write_number(board: Board, switch: int, ground: Any) -> None:
    red, green, blue, _ = ground
    text = label(str(switch), 6)
    board.axes.text(
        *board.places[switch],
        text,
        color=INK if 0.3 * red + 0.6 * green + 0.1 * blue > 0.5 else "white",
        fontsize=min(0.48, 1.25 / len(text)) * board.size(switch),
        ha="center",
        va="center_baseline",
        zorder=6 + 2 * (switch in board.visited),
    )
