"""What a map is made of. Later shapes lie on top of earlier ones."""

import math
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from probnetkat.pictures.canvas import Point

PAPER, FAINT, LINK = "#ffffff", "#ededed", "#adadad"
FONT = 10.0
# The widths of DejaVu Sans, as shares of the font's size. Most other fonts are narrower.
_WIDTHS = {
    **dict.fromkeys("iljI.,:;'|!/ ", 0.31),
    **dict.fromkeys("ftr()-", 0.4),
    **dict.fromkeys("cszk", 0.55),
    **dict.fromkeys("mwMW@%…+=<>≈", 0.96),
}


class Strokes(NamedTuple):
    """Lines of one look, each through its points."""

    lines: Sequence[Sequence[Point]]
    colour: str
    width: float
    dashes: tuple[float, float] | None = None


class ShapeOutline(NamedTuple):
    """A polygon through `corners`, filled or not."""

    corners: Sequence[Point]
    fill: str | None
    colour: str | None = None
    width: float = 1


class Disc(NamedTuple):
    centre: Point
    radius: float
    fill: str | None
    colour: str | None = None
    width: float = 1


class Writing(NamedTuple):
    """One line, whose middle is at the height of `place`. A halo keeps it clear of lines."""

    place: Point
    text: str
    colour: str
    size: float = FONT
    anchor: Literal["start", "middle", "end"] = "middle"
    is_bold: bool = False
    has_halo: bool = False

    @property
    def baseline(self) -> Point:
        return self.place[0], self.place[1] + 0.35 * self.size


class SwitchGroup(NamedTuple):
    """All that belongs to one switch. A viewer shows `hint` under the pointer."""

    switch: int
    hint: str
    shapes: Sequence["Shape"]


Shape: TypeAlias = Strokes | ShapeOutline | Disc | Writing | SwitchGroup


class MapSheet(NamedTuple):
    """A title stands above the map's corner, so `top` may be negative."""

    width: float
    top: float
    bottom: float
    shapes: Sequence[Shape]

    @property
    def height(self) -> float:
        return self.bottom - self.top


def text_width(text: str, size: float = FONT, is_bold: bool = False) -> float:
    def share(letter: str) -> float:
        if unicodedata.east_asian_width(letter) in "WF":
            return 1.05
        return _WIDTHS.get(letter, 0.73 if letter.isupper() else 0.635)

    return sum(map(share, text)) * size * (1.14 if is_bold else 1)


def polygon(centre: Point, radius: float, sides: int, turn: float = 0.5) -> list[Point]:
    """A regular one. It stands on a side, or with a `turn` of 0 on a corner."""
    angles = [2 * math.pi * (corner + turn) / sides for corner in range(sides)]
    return [(centre[0] + radius * math.sin(a), centre[1] + radius * math.cos(a)) for a in angles]


def cut_short(line: Sequence[Point], length: float) -> list[Point]:
    """The line without this much of its end. Nothing but its start is left of a shorter one."""
    points = list(line)
    while len(points) > 1:
        end, piece = points.pop(), math.dist(line[len(points)], points[-1])
        if piece > length:
            (x, y), share = points[-1], length / piece
            return [*points, (end[0] + (x - end[0]) * share, end[1] + (y - end[1]) * share)]
        length -= piece
    return points


def arrow(
    line: Sequence[Point], colour: str, width: float, dashes: tuple[float, float] | None = None
) -> list[Shape]:
    shaft, tip = cut_short(line, 3 + 1.4 * width), line[-1]
    x, y = shaft[-1]
    dx, dy = (tip[0] - x) / 2, (tip[1] - y) / 2
    head = ShapeOutline([tip, (x + dy, y - dx), (x - dy, y + dx)], colour)
    return [Strokes([cut_short(line, 2 + 1.4 * width)], colour, width, dashes), head]
