"""Fits a layout into pixels, moves switches apart that would touch, and rules the globe."""

import math
from collections.abc import Collection, Iterator

import numpy

from pnk_language.topology import Link, Topology
from probnetkat.pictures.canvas import GREY, Point
from probnetkat.pictures.maps.layout import is_on_earth, layout, stretch
from probnetkat.pictures.maps.shapes import FAINT, Shape, Strokes, Writing

# Radii of a switch. One smaller than `NUMBERED` has no room for its number.
LARGEST, PROMINENT, NUMBERED, SMALLEST = 10.0, 8.5, 7.0, 1.5
# The length of a link that has room for an arrow, a number or a cross between two marked switches.
ROOMY_LINK = 50
# In square pixels for each switch. A map with less names only its prominent switches.
CROWDED = 1500
MOST_MOVED, MOST_CLEARED_LINKS, ROUNDS_OF_MOVING = 800, 60, 40
PIECES_OF_A_CURVE = 24
DEGREES_BETWEEN_RULES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60)


class MapFrame:
    """`prominent` switches are drawn large however dense the map, and `roomy` pairs far apart.

    With `may_zoom`, a crowded map shows only the part around the prominent switches.
    """

    def __init__(
        self,
        net: Topology,
        room: Point | None,
        prominent: Collection[int],
        roomy: Collection[tuple[int, int]],
        may_zoom: bool,
    ) -> None:
        self.net, self.prominent, self.layout = net, prominent, layout(net)
        self._fit(room)
        if may_zoom and self.layout.kind != "layers":
            self._zoom(room[1] if room else self.height)
        self.in_view = [
            switch
            for switch, (x, y) in self.places.items()
            if 0 <= x <= self.width and 0 <= y <= self.height
        ]
        self.radius_of_most = self._roomy_radius()
        if self.layout.kind != "layers" and len(self.in_view) <= MOST_MOVED:
            self._move_apart(roomy)
        self._parallel: dict[tuple[int, int], list[Link]] = {}
        for link in net.links():
            self._parallel.setdefault((link.switch, link.peer), []).append(link)

    def radius(self, switch: int) -> float:
        return (
            max(self.radius_of_most, PROMINENT) if switch in self.prominent else self.radius_of_most
        )

    def links_between(self, one: int, other: int) -> list[Link]:
        return self._parallel.get((min(one, other), max(one, other)), [])

    def link_curve(self, link: Link, least_pieces: int = PIECES_OF_A_CURVE) -> list[Point]:
        """Parallel links bow out."""
        parallel = self.links_between(link.switch, link.peer)
        bow = (parallel.index(link) - (len(parallel) - 1) / 2) * 1.5 / (1 + len(parallel))
        return self.curve(link.switch, link.peer, bow, least_pieces)

    def curve(
        self, start: int, end: int, bow: float, least_pieces: int = PIECES_OF_A_CURVE
    ) -> list[Point]:
        """Within a layer it arches over the switches between its ends."""
        (x0, y0), (x1, y1) = self.places[start], self.places[end]
        bow *= min(1, 120 / (math.hypot(x1 - x0, y1 - y0) or 1))
        dx, dy = bow * (y0 - y1), bow * (x1 - x0)
        if self.layout.kind == "layers" and y0 == y1:
            dy -= 70
        pieces = PIECES_OF_A_CURVE if dx or dy else least_pieces
        return [
            (x0 + t * (x1 - x0 + (1 - t) * dx), y0 + t * (y1 - y0 + (1 - t) * dy))
            for t in [piece / pieces for piece in range(pieces + 1)]
        ]

    def graticule(self) -> tuple[list[Shape], list[Shape]]:
        """Its lines, and their degrees."""
        if self.layout.kind != "map" or not is_on_earth(self.layout.places):
            return [], []
        xs, ys = (
            dict(self._rules(0, self.width, "E", "W")),
            dict(self._rules(1, self.height, "N", "S")),
        )
        lines = [[(x, 0), (x, self.height)] for x in xs] + [[(0, y), (self.width, y)] for y in ys]
        degrees: list[Shape] = [Writing((x, self.height + 6), xs[x], GREY, 8) for x in xs]
        degrees += [Writing((2, y - 5), ys[y], GREY, 8, "start") for y in ys]
        return [Strokes(lines, FAINT, 1)], degrees

    def _rules(
        self, axis: int, pixels: float, positive: str, negative: str
    ) -> Iterator[tuple[float, str]]:
        scale, origin = self._scale[axis], self._origin[axis]
        step = next((s for s in DEGREES_BETWEEN_RULES if s * abs(scale) >= 55), 90)
        low, high = sorted((edge - origin) / scale / step for edge in (14, pixels - 14))
        for count in range(math.ceil(low), math.floor(high) + 1):
            if axis == 0 or abs(count * step) <= 90:
                angle = round((count * step + 180) % 360 - 180, 6)
                side = "" if angle % 180 == 0 else positive if angle > 0 else negative
                yield origin + count * step * scale, f"{abs(angle):g}°{side}"

    def _fit(self, room: Point | None) -> None:
        """With `room` the picture is just that wide, and at most that high."""
        kind, count = self.layout.kind, len(self.layout.places)
        points = numpy.array(list(self.layout.places.values()), float)
        low, span = points.min(axis=0), numpy.ptp(points, axis=0)
        margin = numpy.array((40, 28) if kind == "map" else (22, 28))
        inner = numpy.array(self.layout.size) * (120 if kind == "map" else 96)
        if room:
            most = numpy.array(room) - 2 * margin
            inner = numpy.minimum(inner * (most[0] / inner[0], max(most[0] / inner[0], 1)), most)
        scale = inner / numpy.where(span > 0, span, numpy.inf)
        if kind == "map":
            shape = numpy.array((1, stretch(self.layout.places)))
            true_to_shape = shape * min((scale / shape)[span > 0])
            # A crowded map gives up some of its shape for room.
            scale = numpy.clip(scale, true_to_shape, true_to_shape * min(max(count / 35, 1), 1.7))
            inner[1] = max(span[1] * scale[1], inner[1] / 3)
        self.width, self.height = map(float, inner + 2 * margin)
        self.width = room[0] if room else max(self.width, 360)
        self._scale = scale * (1, -1)
        self._origin = numpy.array((self.width, self.height)) / 2 - (low + span / 2) * self._scale
        self._project()

    def _zoom(self, height: float) -> None:
        if self.width * self.height > CROWDED * len(self.places):
            return
        points = numpy.array([self.places[switch] for switch in self.prominent])
        size, span = numpy.array((self.width, height)), numpy.ptp(points, axis=0)
        factor = min(*((size - 130) / (span + 1)), math.sqrt(len(self.places)) / 1.5)
        if factor > 1.2:
            self.height = min(height, self.height * float(factor))
            middle = numpy.array((self.width, self.height)) / 2
            self._origin = (self._origin - points.min(axis=0) - span / 2) * factor + middle
            self._scale = self._scale * factor
            self._project()

    def _project(self) -> None:
        points = self._origin + numpy.array(list(self.layout.places.values())) * self._scale
        pairs = zip(self.layout.places, points.tolist(), strict=True)
        self.places: dict[int, Point] = {switch: (x, y) for switch, (x, y) in pairs}

    def _roomy_radius(self) -> float:
        if self.layout.kind == "layers":
            heights = [y for _, y in self.places.values()]
            room = 0.42 * (self.width - 44) / max(map(heights.count, set(heights)))
        else:
            room = math.sqrt(self.width * self.height / len(self.in_view)) / 8.2
        return min(room, LARGEST) if room >= NUMBERED else min(max(room * 0.8, SMALLEST), 5)

    def _move_apart(self, roomy: Collection[tuple[int, int]]) -> None:
        index = {switch: number for number, switch in enumerate(self.in_view)}
        reach = numpy.array([self.radius(s) * 1.6 + 8 * (s in self.prominent) for s in index])
        wanted = reach[:, None] + reach
        for start, end in roomy:
            wanted[index[start], index[end]] = wanted[index[end], index[start]] = ROOMY_LINK
        numpy.fill_diagonal(wanted, 0)
        first, second = numpy.indices(wanted.shape).reshape(2, -1)
        # Switches in one spot need a direction in which to part.
        turns = 2.4 * numpy.arange(len(index))
        points = numpy.array([self.places[switch] for switch in index])
        points += 0.01 * numpy.column_stack((numpy.cos(turns), numpy.sin(turns)))
        near = numpy.hypot(*(points[first] - points[second]).T) < wanted.ravel() + 6 * reach[first]
        first, second = first[near], second[near]
        lines = [(index[s], index[t]) for s, t in dict.fromkeys(roomy)][:MOST_CLEARED_LINKS]
        for _ in range(ROUNDS_OF_MOVING):
            apart = points[first] - points[second]
            distance = numpy.maximum(numpy.hypot(*apart.T), 1e-9)
            lacking = numpy.maximum(wanted[first, second] - distance, 0)
            numpy.add.at(points, first, apart * (0.35 * lacking / distance)[:, None])
            for start, end in lines:
                points += _off_the_line(points, reach * 0.6 + 5, start, end)
            points = numpy.clip(points, 18, (self.width - 18, self.height - 18))
        self.places |= {s: (x, y) for s, (x, y) in zip(index, points.tolist(), strict=True)}


def _off_the_line(
    points: numpy.ndarray, reach: numpy.ndarray, start: int, end: int
) -> numpy.ndarray:
    """A step aside for each switch that a marked link would seem to pass through."""
    way = points[end] - points[start]
    length = max(math.hypot(*way), 1e-9)
    normal = numpy.array((-way[1], way[0])) / length
    along, aside = (points - points[start]) @ way / length, (points - points[start]) @ normal
    lacking = numpy.maximum(reach - abs(aside), 0) * ((along > 1) & (along < length - 1))
    return numpy.outer(numpy.copysign(lacking / 2, aside), normal)
