"""The links: plain, or coloured by a number for each link or each direction."""

from collections.abc import Collection

from pnk_language.topology import Link, Topology
from pnk_language.values.bounds import Bounds
from probnetkat.pictures.canvas import INK, label
from probnetkat.pictures.maps.facts import (
    LinkNumbers,
    bounds_of,
    may_be_least,
    middle,
    number_text,
    ties_text,
)
from probnetkat.pictures.maps.frame import MapFrame
from probnetkat.pictures.maps.legend import MapLegend, Sample
from probnetkat.pictures.maps.scales import WARM, ColourScale
from probnetkat.pictures.maps.shapes import LINK, Shape, Strokes, arrow

NEGATIVE_DASHES = (5, 2)


def link_text(net: Topology, link: Link, between: str = "\N{EN DASH}") -> str:
    return between.join(label(net.own_label(s) or str(s), 24) for s in (link.switch, link.peer))


def from_lower_switch(link: Link) -> Link:
    return link if link.switch < link.peer else Link(*link[2:], *link[:2])


def line_sample(colour: str, width: float, dashes: tuple[float, float] | None = None) -> Sample:
    return lambda at: [Strokes([[(at[0] - 11, at[1]), (at[0] + 11, at[1])]], colour, width, dashes)]


def plain_links(frame: MapFrame, left_out: Collection[Link]) -> Strokes:
    lines = [frame.link_curve(link, 1) for link in frame.net.links() if link not in left_out]
    return Strokes(lines, LINK, min(max(3 * len(frame.places) / (len(lines) + 1), 0.15), 1.1))


def greatest(numbers: LinkNumbers) -> list[Link]:
    """The links that may have the greatest number, the likeliest first. None if all have 0."""
    finite = {link: bounds_of(n) for link, n in numbers.values.items() if n is not None}
    if len(finite) < len(numbers.values):
        return [link for link in numbers.values if link not in finite]
    if not any(low or high for low, high in finite.values()):
        return []
    return may_be_least({link: Bounds(-high, -low) for link, (low, high) in finite.items()})


def coloured_links(frame: MapFrame, numbers: LinkNumbers, legend: MapLegend) -> list[Shape]:
    """A direction takes the half of its link that it starts on. Greater numbers lie on top."""
    finite = {link: middle(n) for link, n in numbers.values.items() if n is not None}
    scale, name = ColourScale.from_zero(finite.values()), label(numbers.name, 40)
    widest, is_directed = min(max(frame.radius_of_most * 0.7, 2.5), 5.5), numbers.is_directed
    shapes: list[Shape] = []

    def draw(link: Link, colour: str, width: float, dashes: tuple[float, float] | None) -> None:
        curve = frame.link_curve(from_lower_switch(link))[:: 1 if link.switch < link.peer else -1]
        half = curve[: len(curve) // 2 + 1]
        shapes.extend(
            arrow(half, colour, width, dashes)
            if is_directed
            else [Strokes([curve], colour, width, dashes)]
        )

    for link in sorted(finite, key=lambda link: abs(finite[link])):
        if value := finite[link]:
            width = 1.3 + (widest - 1.3) * scale.strength(value)
            draw(link, scale.colour(value), width, NEGATIVE_DASHES if value < 0 else None)
            legend.bars[name] = scale
    for link in [link for link in numbers.values if link not in finite]:
        draw(link, INK, widest, None)
        legend.samples["inf"] = line_sample(INK, 4)
    if scale.low < 0:
        legend.samples["negative"] = line_sample(scale.colour(scale.low), 3, NEGATIVE_DASHES)
    if not all(finite.values()):
        legend.samples["0"] = line_sample(LINK, 1.1)
    if is_directed:
        legend.samples["each half is one direction"] = lambda at: arrow(
            [(at[0] - 11, at[1]), (at[0] + 11, at[1])], WARM[2], 3, None
        )
    if top := greatest(numbers):
        number = numbers.values[top[0]]
        where = link_text(frame.net, top[0], " → " if is_directed else "\N{EN DASH}")
        amount = "inf" if number is None else number_text(number)
        rest = ties_text([numbers.values[link] for link in top], "great")
        legend.notes.append(f"Greatest {name}: {where}, {amount}{rest}")
    return shapes
