"""A big-step matrix as a table, and below it the small-step chain as a graph.

All lengths are in points, with y growing downwards.
"""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from probnetkat.pictures import Format
from probnetkat.pictures.canvas import GREY, INK, Point, label, render
from probnetkat.pictures.chain_layout import Arrangement, Arrow, Box, arrange
from probnetkat.reports.explanation import FILLS
from probnetkat.results import Grid
from probnetkat.results.explanation import Explanation, ReportedState

FONT, SMALL_FONT = 9, 7.5
LINE, PADDING = 14.0, 7.0
LONGEST = 400


def semantics_picture(explanation: Explanation, kind: Format) -> bytes:
    def paint(figure: Figure) -> None:
        sheet = _Sheet(figure.add_axes((0, 0, 1, 1)))
        sheet.heading("Big-step matrix")
        sheet.table(explanation.matrix)
        sheet.notes(explanation.matrix_notes)
        if explanation.states:
            sheet.heading("Small-step chain")
            sheet.chain(explanation.states)
            sheet.key(any(state.kind == "saturated" for state in explanation.states))
            sheet.notes([n for n in explanation.chain_notes if n not in explanation.matrix_notes])
        figure.set_size_inches(sheet.width / 72, sheet.height / 72)
        sheet.axes.set(xlim=(0, sheet.width), ylim=(sheet.height, 0))
        sheet.axes.set_axis_off()

    return render(paint, kind)


def _width(text: str, size: float = FONT) -> float:
    font = FontProperties(size=size)
    return float(text_to_path.get_text_width_height_descent(label(text, LONGEST), font, False)[0])


class _Sheet:
    """Each part goes below the one before."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.width, self.height = 1.0, 0.0

    def heading(self, text: str) -> None:
        self.height += LINE * bool(self.height)
        self._text(0, self.height + LINE / 2, text, fontweight="bold")
        self.height += 1.5 * LINE

    def notes(self, notes: Sequence[str]) -> None:
        for note in notes:
            self._text(0, self.height + LINE / 2, note, SMALL_FONT, color="#555555")
            self.height += 0.8 * LINE

    def table(self, grid: Grid) -> None:
        rows, left = (grid.columns, *grid.rows), 0.0
        for column in zip(*rows, strict=True):
            width = max(map(_width, column)) + 2 * PADDING
            for index, cell in enumerate(column):
                y = self.height + (index + 0.5) * LINE + 3 * bool(index)
                x, align = (left + width / 2, "center") if left else (PADDING / 2, "left")
                self._text(x, y, cell, ha=align, color=GREY if cell == "0" else INK)
            left += width
        for y, weight in ((-2, 0.9), (LINE + 1, 0.5), (len(rows) * LINE + 4, 0.9)):
            self.axes.plot([0, left], [self.height + y] * 2, color=INK, linewidth=weight)
        self.width = max(self.width, left)
        self.height += len(rows) * LINE + PADDING

    def chain(self, states: Sequence[ReportedState]) -> None:
        texts = [(f"a = {state.current}", f"b = {state.accumulated}") for state in states]
        sizes = [(max(map(_width, lines)) + 2 * PADDING, 2.2 * LINE) for lines in texts]
        edges = [
            Arrow(number, target, weight, _width(weight, SMALL_FONT))
            for number, state in enumerate(states)
            for target, weight in state.moves.items()
        ]
        edges += [
            Arrow(n, s.absorbed_by, "", 0)
            for n, s in enumerate(states)
            if s.absorbed_by is not None
        ]
        starts = [number for number, state in enumerate(states) if state.is_start]
        graph = arrange(sizes, edges, starts, (2 * LINE, self.height))
        for state, lines, box in zip(states, texts, graph.boxes, strict=True):
            self._box(box, state.kind)
            for line, y in zip(lines, (-0.42, 0.42), strict=True):
                self._text(box.x - box.width / 2 + PADDING, box.y + y * LINE, line)
            if state.is_start:
                edge = box.x - box.width / 2
                self._arrow([(edge - LINE * share, box.y) for share in (1.3, 1, 0.5, 0)])
        self._edges(edges, graph)
        self.width, self.height = max(self.width, graph.right), graph.bottom + PADDING

    def _edges(self, edges: Sequence[Arrow], graph: Arrangement) -> None:
        for edge, (curve, (x, y)) in zip(edges, graph.curves, strict=True):
            self._arrow(curve, is_dashed=not edge.text)
            if edge.text:
                ground = {"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0}
                self._text(x, y, edge.text, SMALL_FONT, ha="center", bbox=ground)

    def key(self, has_saturated: bool) -> None:
        x, y = 0.0, self.height + LINE / 2
        for kind in ("saturated", "absorbing") if has_saturated else ("absorbing",):
            self._box(Box(x + 10, y, 18, 10), kind)
            self._text(x + 24, y, kind, SMALL_FONT)
            x += 36 + _width(kind, SMALL_FONT)
        if has_saturated:
            self._arrow([(x + step, y) for step in (0, 8, 16, 24)], is_dashed=True)
            self._text(x + 28, y, "a saturated (a, b) is sent to (∅, b)", SMALL_FONT)
        self.height += 1.2 * LINE

    def _box(self, box: Box, kind: str) -> None:
        for inset in (0, 1.8) if kind == "absorbing" else (0,):
            corner = (box.x - box.width / 2 + inset, box.y - box.height / 2 + inset)
            size = (box.width - 2 * inset, box.height - 2 * inset)
            shape = f"round,pad=0,rounding_size={math.sqrt(box.height) - inset}"
            look: dict[str, Any] = {"facecolor": FILLS[kind], "edgecolor": INK, "linewidth": 0.7}
            self.axes.add_artist(
                FancyBboxPatch(corner, *size, shape, zorder=2, clip_on=False, **look)
            )

    def _arrow(self, curve: Sequence[Point], is_dashed: bool = False) -> None:
        path = Path(curve, [Path.MOVETO] + [Path.CURVE4] * (len(curve) - 1))
        look: dict[str, Any] = {
            "color": GREY if is_dashed else INK,
            "linewidth": 0.7,
            "clip_on": False,
        }
        self.axes.add_artist(
            FancyArrowPatch(path=path, arrowstyle="-", linestyle="--" if is_dashed else "-", **look)
        )
        (x0, y0), (x1, y1) = curve[-2:]
        length = math.hypot(x1 - x0, y1 - y0)
        tip = Path([(x1 - 6 * (x1 - x0) / length, y1 - 6 * (y1 - y0) / length), (x1, y1)])
        self.axes.add_artist(FancyArrowPatch(path=tip, arrowstyle="-|>", mutation_scale=9, **look))

    def _text(self, x: float, y: float, text: str, size: float = FONT, **look: Any) -> None:
        self.axes.text(
            x, y, label(text, LONGEST), fontsize=size, va="center_baseline", zorder=3, **look
        )
        self.width = max(self.width, x + _width(text, size))
