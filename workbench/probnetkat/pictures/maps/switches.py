"""Each switch: its colour, its number, the rings that mark it, and its name."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from pnk_language.topology import Topology
from probnetkat.pictures.canvas import BLUE, GREEN, INK, RED, Point, label
from probnetkat.pictures.maps import labels
from probnetkat.pictures.maps.facts import (
    MapFacts,
    MapNumber,
    may_be_least,
    middle,
    number_text,
    ties_text,
)
from probnetkat.pictures.maps.frame import CROWDED, NUMBERED, MapFrame
from probnetkat.pictures.maps.legend import MapLegend
from probnetkat.pictures.maps.scales import ColourScale, is_dark
from probnetkat.pictures.maps.shapes import (
    FONT,
    PAPER,
    Disc,
    Shape,
    ShapeOutline,
    Strokes,
    SwitchGroup,
    Writing,
    polygon,
    text_width,
)

LOSSLESS = "#c5ebdc"
LONGEST_NAME, ATTEMPTS_AT_NAMES = 24, 4
# In square pixels for each switch. With less, only prominent switches get leaders.
ROOM_FOR_LEADERS = 3000
RING = 4.0
RINGS: dict[str, Callable[[Point, float], list[Shape]]] = {
    "destination": lambda at, r: [Disc(at, r - 0.8, None, GREEN, 3.6)],
    "worst": lambda at, r: [ShapeOutline(polygon(at, r * 1.1, 6, 0), None, INK, 2)],
    "dropped": lambda at, r: [Disc(at, r, None, RED, 2)],
    "stuck in a loop": lambda at, r: [ShapeOutline(polygon(at, r * 1.06, 8), None, RED, 2)],
    "start": lambda at, r: [ShapeOutline(polygon(at, r * 1.3, 4), None, BLUE, 1.8)],
}


def switch_name(net: Topology, switch: int) -> str:
    name = net.own_label(switch)
    return f"{label(name, LONGEST_NAME)} ({switch})" if name else f"switch {switch}"


def rings_by_switch(facts: MapFacts) -> dict[int, list[str]]:
    """The names of the rings around each switch that has any, innermost first."""
    marked: dict[str, Sequence[int]] = {
        "destination": [] if facts.destination is None else [facts.destination],
        "worst": _worst(facts.delivery or {})[:1],
    }
    if way := facts.route:
        marked["dropped"], marked["stuck in a loop"] = sorted(way.dropped), sorted(way.looping)
        marked["start"] = way.starts
    rings: dict[int, list[str]] = {}
    for name, switches in marked.items():
        for switch in switches:
            rings.setdefault(switch, []).append(name)
    return rings


def _worst(delivery: Mapping[int, MapNumber]) -> list[int]:
    is_lossy = any(middle(number) < 1 for number in delivery.values())
    return may_be_least(delivery) if is_lossy else []


class SwitchMarks:
    """`reach` is the radius of each switch with its rings."""

    def __init__(self, frame: MapFrame, facts: MapFacts, legend: MapLegend) -> None:
        self._frame, self._legend = frame, legend
        self._rings, self._delivery = rings_by_switch(facts), facts.delivery or {}
        self.reach = {s: frame.radius(s) + RING * len(self._rings.get(s, ())) for s in frame.places}
        self._fills = self._colours() if self._delivery else {}
        for name in [name for names in self._rings.values() for name in names]:
            legend.samples[name] = partial(lambda name, at: RINGS[name](at, 6), name)
        if frame.layout.guessed.intersection(frame.in_view):
            legend.samples["no coordinates"] = lambda at: [
                ShapeOutline(polygon(at, 5, 4, 0), PAPER, INK)
            ]

    def groups(self, placer: labels.LabelPlacer) -> list[Shape]:
        """Prominent switches lie on top."""
        frame, names = self._frame, self._names(placer)
        return [
            SwitchGroup(switch, self._hint(switch), [*self._body(switch), *names.get(switch, ())])
            for switch in sorted(frame.in_view, key=lambda s: s in frame.prominent)
        ]

    def _hint(self, switch: int) -> str:
        name, chance = switch_name(self._frame.net, switch), self._delivery.get(switch)
        return name if chance is None else f"{name}: delivery {number_text(chance)}"

    def _colours(self) -> dict[int, str]:
        legend, fills = self._legend, dict.fromkeys(self._delivery, LOSSLESS)
        losses = {s: loss for s, chance in self._delivery.items() if (loss := 1 - middle(chance))}
        if losses:
            scale = ColourScale(min(losses.values()), max(losses.values()))
            legend.bars["loss (1 \N{MINUS SIGN} delivery probability)"] = scale
            worst = _worst(self._delivery)
            rest = ties_text([self._delivery[switch] for switch in worst], "bad")
            legend.notes.append(f"Worst is {self._hint(worst[0])}{rest}")
            fills |= {switch: scale.colour(loss) for switch, loss in losses.items()}
        if len(losses) < len(fills):
            legend.samples["no loss"] = lambda at: [Disc(at, 5, LOSSLESS, INK)]
        if len(fills) < len(self._frame.places):
            legend.samples["no input here"] = lambda at: [Disc(at, 5, PAPER, INK)]
        return fills

    def _body(self, switch: int) -> list[Shape]:
        frame, fill = self._frame, self._fills.get(switch, PAPER)
        at, radius = frame.places[switch], frame.radius(switch)
        edge = min(radius / 5, 1)
        shapes: list[Shape] = [Disc(at, radius, fill, INK, edge)]
        if switch in frame.layout.guessed:
            shapes = [ShapeOutline(polygon(at, radius * 1.2, 4, 0), fill, INK, edge)]
        for count, name in enumerate(self._rings.get(switch, ()), 1):
            shapes += RINGS[name](at, radius + RING * count - 1)
        if radius >= NUMBERED:
            # A fill is the same in every theme, so the colour of a number on it must be too.
            colour = INK if fill == PAPER else "white" if is_dark(fill) else "black"
            text = label(str(switch), 6)
            shapes.append(Writing(at, text, colour, radius * min(1.12, 2.6 / len(text))))
        return shapes

    def _names(self, placer: labels.LabelPlacer) -> dict[int, list[Shape]]:
        frame = self._frame
        room = frame.width * frame.height / len(frame.in_view)
        names = {
            switch: label(name, LONGEST_NAME)
            for switch in frame.in_view
            if (name := frame.net.own_label(switch))
            and (room >= CROWDED or switch in frame.prominent)
        }
        found: dict[int, list[Shape]] = {}

        def write(switch: int, gaps: Sequence[float]) -> None:
            is_bold = switch in frame.prominent
            width = text_width(names[switch], FONT, is_bold)
            if switch not in found and (spot := placer.place(switch, width, gaps)):
                name = Writing(spot.centre, names[switch], INK, is_bold=is_bold, has_halo=True)
                found[switch] = [name, *([Strokes([spot.leader], INK, 0.7)] if spot.leader else [])]

        # Those in a crowd have the fewest places to choose from, so they choose first.
        order, best = sorted(names, key=placer.crowding, reverse=True), found.copy()
        has_room = room >= ROOM_FOR_LEADERS
        for _ in range(ATTEMPTS_AT_NAMES if has_room else 1):
            for switch in [switch for switch in frame.prominent if switch in names]:
                write(switch, labels.BESIDE + labels.NEAR)
                write(switch, labels.FAR)
            for switch in order:
                write(switch, labels.BESIDE + labels.NEAR * has_room)
            best = max(best, found.copy(), key=len)
            if len(best) == len(names):
                break
            order.sort(key=found.__contains__)
            found.clear()
            placer.start_again()
        return best
