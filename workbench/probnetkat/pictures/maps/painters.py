"""From shapes to the bytes of a file.

SVG is written directly: a page needs each switch as a group, and no `style`, which its content
security policy may forbid.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any
from xml.etree import ElementTree

from probnetkat.pictures import Format
from probnetkat.pictures.canvas import BLUE, INK, Point, render
from probnetkat.pictures.maps.shapes import (
    FAINT,
    LINK,
    PAPER,
    Disc,
    MapSheet,
    Shape,
    ShapeOutline,
    Strokes,
    SwitchGroup,
    Writing,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The colours that a page may replace, by the names of their CSS variables.
THEME = {PAPER: "paper", INK: "ink", FAINT: "grid", LINK: "link", BLUE: "path"}
FONTS = "DejaVu Sans, Verdana, Helvetica, Arial, sans-serif"
HALO = 2.5
# More lines than this make a PDF too heavy, so they become one image inside it.
MOST_LINES = 5_000
PIXELS_AN_INCH, POINTS_A_PIXEL = 96, 0.75


def as_file(sheet: MapSheet, kind: Format) -> bytes:
    if kind == "svg":
        return as_svg(sheet, is_themed=False).encode()

    def paint(figure: "Figure") -> None:
        figure.set_size_inches(sheet.width / PIXELS_AN_INCH, sheet.height / PIXELS_AN_INCH)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, sheet.width), ylim=(sheet.bottom, sheet.top))
        axes.set_axis_off()
        _paint(axes, sheet.shapes)

    return render(paint, kind)


def as_svg(sheet: MapSheet, *, is_themed: bool) -> str:
    def add(parent: ElementTree.Element, tag: str, **values: object) -> ElementTree.Element:
        element = ElementTree.SubElement(parent, tag)
        for name, value in values.items():
            if is_themed and name in ("fill", "stroke") and value in THEME:
                value = f"var(--map-{THEME[str(value)]}, {value})"
            if value is not None:
                text = _short(value) if isinstance(value, float) else str(value)
                element.set(name.replace("_", "-"), text)
        return element

    def write(parent: ElementTree.Element, shape: Shape) -> None:
        match shape:
            case Strokes(lines, colour, width, dashes):
                path, gaps = "".join(map(_path, lines)), dashes and "{:g} {:g}".format(*dashes)
                add(
                    parent, "path", d=path, stroke=colour, stroke_width=width, stroke_dasharray=gaps
                )
            case ShapeOutline(corners, fill, colour, width):
                path = _path(corners) + "Z"
                add(parent, "path", d=path, fill=fill, stroke=colour, stroke_width=width)
            case Disc((x, y), radius, fill, colour, width):
                look = {"fill": fill, "stroke": colour, "stroke_width": width}
                add(parent, "circle", cx=x, cy=y, r=radius, **look)
            case Writing(_, text, colour, size, anchor, is_bold, has_halo):
                x, y = shape.baseline
                look = {"font_size": size, "font_weight": "bold" if is_bold else None}
                if has_halo:
                    look |= {"stroke": PAPER, "stroke_width": HALO, "paint_order": "stroke"}
                add(parent, "text", x=x, y=y, fill=colour, text_anchor=anchor, **look).text = text
            case SwitchGroup(switch, hint, shapes):
                group = add(parent, "g", id=f"switch-{switch}", data_switch=switch)
                add(group, "title").text = hint
                for part in shapes:
                    write(group, part)

    size = {"width": round(sheet.width), "height": round(sheet.height)}
    root = add(
        ElementTree.Element("document"),
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        viewBox="0 {top} {width} {height}".format(top=sheet.top, **size),
        font_family=FONTS,
        fill="none",
        stroke_linejoin="round",
        **size,
    )
    add(root, "rect", y=sheet.top, fill=PAPER, **size)
    for shape in sheet.shapes:
        write(root, shape)
        root[-1].tail = "\n"
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def _short(number: float) -> str:
    return f"{round(number, 1 if abs(number) > 1 else 2):g}"


def _path(points: Sequence[Point]) -> str:
    return "M" + " ".join(f"{_short(x)},{_short(y)}" for x, y in points)


def _paint(axes: "Axes", shapes: Sequence[Shape]) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patches import Circle, Polygon
    from matplotlib.patheffects import withStroke
    from matplotlib.text import Text

    def look(shape: Disc | ShapeOutline) -> dict[str, Any]:
        colours = {"facecolor": shape.fill or "none", "edgecolor": shape.colour or "none"}
        return {**colours, "linewidth": shape.width * POINTS_A_PIXEL, "joinstyle": "round"}

    for shape in shapes:
        artist: Any
        match shape:
            case Strokes(lines, colour, width, dashes):
                artist = LineCollection(lines, colors=colour, linewidths=width * POINTS_A_PIXEL)
                artist.set_linestyle((0, [dash / width for dash in dashes]) if dashes else "-")
                artist.set_rasterized(len(lines) > MOST_LINES)
            case ShapeOutline():
                artist = Polygon(shape.corners, **look(shape))
            case Disc():
                artist = Circle(shape.centre, shape.radius, **look(shape))
            case Writing(_, text, colour, size, anchor, is_bold, has_halo):
                artist = Text(*shape.baseline, text, color=colour, size=size * POINTS_A_PIXEL)
                artist.set_ha({"start": "left", "middle": "center", "end": "right"}[anchor])
                artist.set_weight("bold" if is_bold else "normal")
                if has_halo:
                    # An effect turns text into curves, so the halo is a copy beneath the text.
                    halo = Text(*shape.baseline, text)
                    halo.update_from(artist)
                    stroke = withStroke(linewidth=HALO * POINTS_A_PIXEL, foreground=PAPER)
                    halo.set_path_effects([stroke])
                    axes.add_artist(halo).set(zorder=1, in_layout=False)
            case SwitchGroup():
                _paint(axes, shape.shapes)
                continue
        axes.add_artist(artist).set(zorder=1, in_layout=False)
