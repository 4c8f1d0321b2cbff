"""Lays a small directed graph out in columns, from left to right, in Sugiyama's way.

Graphviz does this better, but a picture must not need it. Every edge passes through a slot of
its own in each column that it crosses, so no edge runs through a node, and no label hides another.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from pnk_engine.markov.components import components
from probnetkat.pictures.canvas import Point

COLUMN_GAP, NODE_GAP, SLOT_HEIGHT, LOOP_HEIGHT = 24.0, 8.0, 5.0, 20.0
SWEEPS = 12


class Arrow(NamedTuple):
    source: int
    target: int
    text: str
    text_width: float


@dataclass(eq=False)
class Box:
    """By its centre. `above` is room for a loop. `neighbours` are the left and the right ones."""

    x: float
    y: float
    width: float
    height: float
    above: float = 0
    neighbours: tuple[list["Box"], list["Box"]] = field(default_factory=lambda: ([], []))


class Arrangement(NamedTuple):
    """`curves` has, for each edge, the points of its cubic Bézier curve and its label's place."""

    boxes: list[Box]
    curves: list[tuple[list[Point], Point]]
    right: float
    bottom: float


def arrange(
    sizes: Sequence[Point], edges: Sequence[Arrow], first: Sequence[int], corner: Point
) -> Arrangement:
    """Nodes take the even columns, and labels the odd ones."""
    ranks = _ranks(len(sizes), edges, first)
    boxes = [Box(0, 0, *size) for size in sizes]
    columns: list[list[Box]] = [[] for _ in range(2 * max(ranks) + 1)]
    for box, rank in zip(boxes, ranks, strict=True):
        columns[2 * rank].append(box)
    ways = [_way(edge, boxes, ranks, columns) for edge in edges]
    _stack(columns)
    top = min(box.y - box.height / 2 - box.above for column in columns for box in column)
    x, widths = corner[0], {}
    for column in columns:
        width = max([box.width for box in column], default=0)
        for box in column:
            box.x, box.y, widths[box] = x + width / 2, box.y - top + corner[1], width
        x += width + COLUMN_GAP
    bottom = max(box.y + box.height / 2 for column in columns for box in column)
    return Arrangement(boxes, [_curve(way, widths) for way in ways], x - COLUMN_GAP, bottom)


def _ranks(count: int, edges: Sequence[Arrow], first: Sequence[int]) -> list[int]:
    """Longest paths, with each edge that leads back to an earlier node turned round."""
    rows: dict[int, list[int]] = {node: [] for node in range(count)}
    for edge in edges:
        rows[edge.source].append(edge.target)
    order = [node for part in reversed(components(rows, first)) for node in sorted(part)]
    ranks: dict[int, int] = {}
    for node in order:
        before = [other for other in ranks if other in rows[node] or node in rows[other]]
        ranks[node] = max([ranks[other] + 1 for other in before], default=0)
    return [ranks[node] for node in range(count)]


def _way(edge: Arrow, boxes: list[Box], ranks: list[int], columns: list[list[Box]]) -> list[Box]:
    """The edge's ends with its slots between them. The label's slot comes first."""
    if edge.source == edge.target:
        boxes[edge.source].above = LOOP_HEIGHT
        return [boxes[edge.source]]
    start, end = 2 * ranks[edge.source], 2 * ranks[edge.target]
    step = 1 if start < end else -1
    way = [boxes[edge.source]]
    for column in range(start + step, end, step):
        way.append(Box(0, 0, edge.text_width if len(way) == 1 else 0, SLOT_HEIGHT))
        columns[column].append(way[-1])
    way.append(boxes[edge.target])
    for left, right in pairwise(way[::step]):
        left.neighbours[1].append(right)
        right.neighbours[0].append(left)
    return way


def _stack(columns: list[list[Box]]) -> None:
    """Sweeps to and fro, moving each box towards its neighbours: on one side, then on both."""
    for sweep in range(2 * SWEEPS):
        for column in columns[:: -1 if sweep % 2 else 1]:
            for box in column:
                sides = [box.neighbours[sweep % 2]] if sweep < SWEEPS else box.neighbours
                near = [other for side in sides for other in side]
                box.y = sum(other.y for other in near) / len(near) if near else box.y
            column.sort(key=lambda box: box.y)
            _spread(column)


def _spread(column: list[Box]) -> None:
    """The least movement that leaves no overlap: boxes that touch move as one block."""
    offsets, y = [], 0.0
    for box in column:
        offsets.append(y + box.above + box.height / 2)
        y += box.above + box.height + NODE_GAP
    blocks: list[tuple[float, int]] = []
    for box, offset in zip(column, offsets, strict=True):
        total, count = box.y - offset, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            earlier = blocks.pop()
            total, count = total + earlier[0], count + earlier[1]
        blocks.append((total, count))
    shifts = [total / count for total, count in blocks for _ in range(count)]
    for box, offset, shift in zip(column, offsets, shifts, strict=True):
        box.y = offset + shift


def _curve(way: list[Box], widths: dict[Box, float]) -> tuple[list[Point], Point]:
    start, end = way[0], way[-1]
    if len(way) == 1:
        x, y = start.x, start.y - start.height / 2
        loop = [(x - 6, y), (x - 16, y - LOOP_HEIGHT), (x + 16, y - LOOP_HEIGHT), (x + 6, y)]
        return loop, (x, y - 0.75 * LOOP_HEIGHT)
    sign = 1 if start.x < end.x else -1
    leaving, arriving = _port(start, way[1], sign > 0), _port(end, way[-2], sign < 0)
    stops = [
        (start.x + sign * start.width / 2, leaving),
        (start.x + sign * widths[start] / 2, leaving),
    ]
    for slot in way[1:-1]:
        stops += [(slot.x + side * sign * widths[slot] / 2, slot.y) for side in (-1, 1)]
    stops += [
        (end.x - sign * (widths[end] / 2 + 6), arriving),
        (end.x - sign * end.width / 2, arriving),
    ]
    curve = stops[:1]
    for (x0, y0), (x1, y1) in pairwise(stops):
        curve += [((x0 + x1) / 2, y0), ((x0 + x1) / 2, y1), (x1, y1)]
    return curve, (way[1].x, way[1].y)


def _port(box: Box, slot: Box, is_right: bool) -> float:
    """Edges meet a side of a box at places of their own, in the order of their slots."""
    slots = sorted(box.neighbours[is_right], key=lambda other: other.y)
    return box.y + 0.9 * box.height * ((slots.index(slot) + 1) / (len(slots) + 1) - 0.5)
