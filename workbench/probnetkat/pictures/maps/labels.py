"""Finds room for each switch's name: beside it, or else at the end of a leader line.

A name without a leader is nearer to its own switch than to any other. No name covers a switch,
a mark, another name or its leader.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy
from numpy import ndarray

from probnetkat.pictures.canvas import Point

HEIGHT = 11.0
# Gaps between a switch and its name. All but the first take a leader.
BESIDE, NEAR, FAR = (1.5,), (9, 15, 23, 33, 45), range(60, 330, 15)
# How much further than from its own switch a name keeps from all others.
CLEARLY_FURTHER = 3.5
DIRECTIONS = numpy.array([(math.cos(a), math.sin(a)) for a in numpy.arange(24) * math.pi / 12])
STEP_ALONG_A_LINE = 3


class LabelSpot(NamedTuple):
    centre: Point
    leader: tuple[Point, Point] | None


class LabelPlacer:
    """`reach` is each switch's radius with its marks. A name never covers the lines in `marks`,
    and covers `links` as little as it can."""

    def __init__(
        self,
        size: Point,
        places: Mapping[int, Point],
        reach: Mapping[int, float],
        marks: Sequence[Sequence[Point]],
        links: Sequence[Sequence[Point]],
    ) -> None:
        self._size, self._places, self._reach = size, places, reach
        self._switches = numpy.array([(*places[s], reach[s]) for s in places])
        self._first_marks, self._links = _dots_along(marks), _dots_along(links)
        self.start_again()

    def start_again(self) -> None:
        self._marks = self._first_marks
        # Each name so far, as its centre and half its width and height.
        self._names = numpy.empty((0, 4))

    def crowding(self, switch: int) -> float:
        distances = numpy.hypot(*(self._switches[:, :2] - self._places[switch]).T)
        return float(numpy.maximum(80 - distances, 0).sum())

    def place(self, switch: int, width: float, gaps: Sequence[float]) -> LabelSpot | None:
        here, reach = numpy.array(self._places[switch]), self._reach[switch]
        half = numpy.array((width, HEIGHT)) / 2
        others, marks, links = (
            points[(abs(points[:, :2] - here) < 2 * half + reach + max(gaps) + 25).all(axis=1)]
            for points in (self._switches, self._marks, self._links)
        )
        others = others[(others[:, :2] != here).any(axis=1)]
        # A candidate for each direction and gap.
        ways, gap = numpy.tile(DIRECTIONS, (len(gaps), 1)), numpy.repeat(gaps, len(DIRECTIONS))
        starts, ends = here + ways * reach, here + ways * (reach + gap)[:, None]
        centres, has_leader = ends + half * numpy.clip(ways * (1.6, 3), -1, 1), gap > BESIDE[0]

        to_own, to_others = _gaps(centres, half, here[None])[:, 0], _gaps(centres, half, others)
        clearance = (to_others - others[:, 2]).min(axis=1, initial=99)
        is_nearest = to_others.min(axis=1, initial=999) > to_own
        is_clear = is_nearest & (clearance > to_own - reach + CLEARLY_FURTHER)
        fits = ((centres >= half + 1) & (centres <= self._size - half - 1)).all(axis=1)
        fits &= numpy.where(has_leader, clearance > CLEARLY_FURTHER, is_clear) & (to_own >= reach)
        fits &= (_gaps(centres, half + self._names[:, 2:] + (3, 0), self._names) > 0.5).all(axis=1)
        fits[fits] = (_gaps(centres[fits], half, marks) > 2.5).all(axis=1)

        # Readers also judge by the middle of a name, so that had better be nearest too.
        misleads = _gaps(centres, 0, others).min(axis=1, initial=999) < numpy.hypot(
            *(centres - here).T
        )
        cost = gap + 8.0 * has_leader + 9 * misleads + 6 * ~is_nearest
        cost += 2 * abs(ways[:, 0] * ways[:, 1]) + numpy.maximum(9 - clearance, 0)
        cost[fits] += 0.6 * (_gaps(centres[fits], half, links) == 0).sum(axis=1)
        # A leader along a link would pass for that link.
        led = fits & has_leader
        cost[led] += 10 * (_gaps(starts[led] + 8 * ways[led], 0, links) < 2.5).any(axis=1)

        for best in sorted(numpy.flatnonzero(fits), key=cost.__getitem__):
            leader = (_point(starts[best]), _point(ends[best])) if has_leader[best] else None
            dots = _dots_along([leader] if leader else [])
            # A far leader may pass over switches: there is no other way out of a crowd.
            if self._is_free(dots, others if max(gaps) <= NEAR[-1] else others[:0]):
                self._marks = numpy.vstack((self._marks, dots))
                self._names = numpy.vstack((self._names, (*centres[best], *half)))
                return LabelSpot(_point(centres[best]), leader)
        return None

    def _is_free(self, dots: ndarray, switches: ndarray) -> bool:
        in_name = (abs(dots[:, None] - self._names[:, :2]) < self._names[:, 2:] + 1).all(axis=2)
        to_switch = numpy.linalg.norm(dots[:, None] - switches[:, :2], axis=2)
        return not in_name.any() and bool((to_switch > switches[:, 2] + 1).all())


def _gaps(centres: ndarray, half: ndarray | float, points: ndarray) -> ndarray:
    """A row for the box around each centre, with its distance to each point."""
    outside = numpy.maximum(abs(points[:, :2] - centres[:, None]) - half, 0)
    return numpy.asarray(numpy.hypot(outside[..., 0], outside[..., 1]))


def _point(pair: ndarray) -> Point:
    return float(pair[0]), float(pair[1])


def _dots_along(lines: Sequence[Sequence[Point]]) -> ndarray:
    pieces = [
        numpy.linspace(start, end, 1 + int(math.dist(start, end) / STEP_ALONG_A_LINE), False)
        for line in lines
        for start, end in pairwise(line)
    ]
    return numpy.vstack([numpy.empty((0, 2)), *pieces])
