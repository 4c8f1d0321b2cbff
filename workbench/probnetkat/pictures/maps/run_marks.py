"""A run on a map: its path with the hops numbered, and a cross on each link that failed."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

from probnetkat.pictures.canvas import BLUE, ORANGE, RED, Point, label
from probnetkat.pictures.maps.frame import MapFrame
from probnetkat.pictures.maps.legend import MapLegend
from probnetkat.pictures.maps.links import line_sample, link_text
from probnetkat.pictures.maps.shapes import (
    PAPER,
    Disc,
    Shape,
    ShapeOutline,
    Strokes,
    Writing,
    arrow,
    cut_short,
    polygon,
    text_width,
)
from probnetkat.pictures.routes import Route

MOST_NUMBERED_HOPS, MOST_LISTED_LINKS = 20, 6
BOW = 0.45
CROSS, BADGE = 4.5, 6.5
# A cross or a number moves along its link, away from the middle, until it has this much room.
ENOUGH_ROOM = 12


class RunMarks:
    """`lines` lie beneath the switches and `signs` above. Names keep off all that is `taken`."""

    def __init__(
        self, frame: MapFrame, way: Route, reach: Mapping[int, float], legend: MapLegend
    ) -> None:
        self._frame, self._way, self._reach, self._legend = frame, way, reach, legend
        self.lines: list[Shape] = []
        self.signs: list[Shape] = []
        self.taken: list[Sequence[Point]] = []
        self._obstacles = [(frame.places[switch], radius) for switch, radius in reach.items()]
        self._failed = {link: frame.link_curve(link) for link in sorted(way.failed)}
        hops = self._path()
        self._failures()
        self._obstacles += [(point, 0) for curve in self._failed.values() for point in curve]
        if 1 < len(hops) <= MOST_NUMBERED_HOPS:
            for curve, text in hops:
                self._number(self._roomiest(curve), text)

    def _path(self) -> list[tuple[list[Point], str]]:
        """An arrow bows out if its link is crossed both ways, or if it would hide a failed one."""
        numbers: dict[tuple[int, int], list[str]] = {}
        for start, end, number in self._way.hops:
            numbers.setdefault((start, end), []).append(str(number))
        hops = []
        for (start, end), times in numbers.items():
            hides = not self._way.failed.isdisjoint(self._frame.links_between(start, end))
            curve = self._frame.curve(
                start, end, 2 * BOW if hides else BOW * ((end, start) in numbers)
            )
            curve = cut_short(curve, self._reach[end] + 1)
            self.lines += arrow(curve, BLUE, 2.6)
            self.taken.append(curve)
            self._legend.samples["path"] = line_sample(BLUE, 2.6)
            hops.append((curve, label(", ".join(times), 9)))
        return hops

    def _failures(self) -> None:
        frame = self._frame
        crossed = {frozenset(hop[:2]) for hop in self._way.hops}
        for link, curve in self._failed.items():
            ends = link.switch, link.peer
            all_down = self._way.failed.issuperset(frame.links_between(*ends))
            name, colour, dashes = "failed link", RED, (5, 3)
            if all_down and frozenset(ends) in crossed:
                name, colour, dashes = "link down at another hop", ORANGE, (2, 2)
            # It starts outside the rings at its ends.
            line = cut_short(cut_short(curve, self._reach[ends[1]])[::-1], self._reach[ends[0]])
            self.lines.append(Strokes([line], colour, 2, dashes))
            self.taken.append(curve)
            self.signs += _cross(self._roomiest(curve), colour)
            self._legend.samples[name] = partial(_failure_sample, colour, dashes)
        if names := [link_text(frame.net, link) for link in self._failed]:
            rest = len(names) - MOST_LISTED_LINKS
            more = f" and {rest} more" * (rest > 0)
            self._legend.notes.append(f"Down: {', '.join(names[:MOST_LISTED_LINKS])}{more}")

    def _roomiest(self, curve: Sequence[Point]) -> Point:
        length = math.dist(curve[0], curve[-1]) + 30
        near = [(at, radius) for at, radius in self._obstacles if math.dist(at, curve[0]) < length]

        def room(point: Point) -> float:
            return min([ENOUGH_ROOM] + [math.dist(point, at) - radius for at, radius in near])

        from_middle = sorted(curve, key=partial(math.dist, curve[len(curve) // 2]))
        best = max(from_middle, key=room)
        self._obstacles.append((best, BADGE))
        self.taken.append(polygon(best, BADGE, 4) * 2)
        return best

    def _number(self, at: Point, text: str) -> None:
        (x, y), reach = at, max(text_width(text, 8.5, True) / 2 - 3.5, 0)
        corners = [(x - reach, y), (x + reach, y)]
        badge = ShapeOutline(corners, None, BLUE, 2 * BADGE) if reach else Disc(at, BADGE, BLUE)
        self.signs += [badge, Writing(at, text, PAPER, 8.5, is_bold=True)]


def _cross(at: Point, colour: str) -> list[Shape]:
    corners = polygon(at, CROSS * math.sqrt(2), 4)
    lines = [corners[::2], corners[1::2]]
    return [Strokes(lines, PAPER, 4.6), Strokes(lines, colour, 2.4)]


def _failure_sample(colour: str, dashes: tuple[float, float], at: Point) -> list[Shape]:
    return [*line_sample(colour, 2, dashes)(at), *_cross(at, colour)]
