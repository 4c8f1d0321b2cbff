"""What stands under a map: colour bars, a sample of each mark, and sentences."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from probnetkat.pictures.canvas import INK, Point
from probnetkat.pictures.maps.scales import ColourScale
from probnetkat.pictures.maps.shapes import FONT, Shape, ShapeOutline, Writing, text_width

Sample: TypeAlias = Callable[[Point], Sequence[Shape]]
"""Draws a mark, in small, around a point."""

MARGIN, LINE, SAMPLE_WIDTH = 8, 17, 26
WIDEST_BAR, STEPS_OF_A_BAR = 420, 60


class MapLegend:
    def __init__(self) -> None:
        self.bars: dict[str, ColourScale] = {}
        self.samples: dict[str, Sample] = {}
        self.notes: list[str] = []

    def shapes(self, width: float, top: float) -> tuple[list[Shape], float]:
        """Also gives the height at which they end."""
        shapes: list[Shape] = []
        y = top
        for line in [line for note in self.notes for line in wrapped(note, width)]:
            shapes.append(Writing((MARGIN, y + LINE / 2), line, INK, FONT + 1, "start"))
            y += LINE
        for name, scale in self.bars.items():
            shapes += _bar(name, scale, min(width - 2 * MARGIN, WIDEST_BAR), y)
            y += 42
        x = width
        for name, sample in self.samples.items():
            needed = SAMPLE_WIDTH + text_width(name) + MARGIN
            if x + needed > width:
                x, y = MARGIN, y + LINE + 1
            shapes += sample((x + 11, y - LINE / 2))
            shapes.append(Writing((x + SAMPLE_WIDTH, y - LINE / 2), name, INK, anchor="start"))
            x += needed
        return shapes, y + 4


def wrapped(text: str, width: float, size: float = FONT + 1) -> list[str]:
    lines: list[str] = []
    for word in text.split(" "):
        if lines and text_width(f"{lines[-1]} {word}", size) <= width - 2 * MARGIN:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _bar(name: str, scale: ColourScale, width: float, top: float) -> list[Shape]:
    shapes: list[Shape] = [Writing((MARGIN, top + 9), name, INK, anchor="start")]
    width = width if scale.low < scale.high else 60
    for step in range(STEPS_OF_A_BAR):
        # Each step reaches to the end, beneath the next, so that no seam shows.
        left, right, y = MARGIN + width * step / STEPS_OF_A_BAR, MARGIN + width, top + 17
        corners = [(left, y), (right, y), (right, y + 8), (left, y + 8)]
        shapes.append(ShapeOutline(corners, scale.colour(scale.at(step / (STEPS_OF_A_BAR - 1)))))
    for share, text in scale.ticks():
        place = MARGIN + width * share, top + 33
        anchor = "start" if share == 0 else "end" if share == 1 else "middle"
        shapes.append(Writing(place, text, INK, FONT - 1, anchor))  # type: ignore[arg-type]
    return shapes
