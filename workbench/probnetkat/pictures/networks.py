"""A topology, with a run, with switches coloured by delivery, and with links by a number."""

from contextlib import suppress

from pnk_language.topology import Topology
from probnetkat.pictures import Format, NoPicture
from probnetkat.pictures.canvas import INK, Point, label
from probnetkat.pictures.maps.facts import MapFacts
from probnetkat.pictures.maps.frame import MapFrame
from probnetkat.pictures.maps.labels import LabelPlacer
from probnetkat.pictures.maps.legend import MapLegend, wrapped
from probnetkat.pictures.maps.links import coloured_links, greatest, plain_links
from probnetkat.pictures.maps.painters import as_file, as_svg
from probnetkat.pictures.maps.run_marks import RunMarks
from probnetkat.pictures.maps.shapes import PAPER, MapSheet, Shape, ShapeOutline, Writing
from probnetkat.pictures.maps.switches import SwitchMarks, rings_by_switch
from probnetkat.pictures.routes import FieldNames, Route, route
from probnetkat.results.runs import ReportedRun

MOST_SWITCHES, MOST_LINKS = 6_000, 150_000
# Among more links than this, a name covers some wherever it stands.
MOST_LINKS_TO_AVOID = 1_000
TITLE_SIZE = 13
PANEL: Point = (450, 430)


def map_svg(net: Topology, facts: MapFacts, room: Point = PANEL) -> str:
    """A map for a page: as wide as `room`, and without its legend at most as high.

    Switch 7 is `<g id="switch-7" data-switch="7">`. Inline, the map takes its colours from the CSS
    variables `--map-paper`, `--map-ink`, `--map-grid`, `--map-link` and `--map-path`, where the
    page sets them. It has no script, link or `style`. Raises `NoPicture`.
    """
    return as_svg(sheet(net, facts, room), is_themed=True)


def network_svg(
    net: Topology, run: ReportedRun | None = None, destination: int | None = None
) -> str:
    """`map_svg` for a run, which is left out unless it uses the usual fields and fits `net`."""
    way = None
    with suppress(NoPicture):
        way = route(net, run, FieldNames()) if run else None
    if destination is None and way and run and run.trip:
        destination = run.trip.destination
    return map_svg(net, MapFacts(destination, way))


def network(net: Topology, facts: MapFacts, kind: Format) -> bytes:
    """A map for a file, as large as the network needs."""
    return as_file(sheet(net, facts), kind)


def require_drawable(net: Topology) -> None:
    if not net.switches:
        raise NoPicture(f"{net.name} has no switches")
    if len(net.switches) > MOST_SWITCHES or net.link_count > MOST_LINKS:
        raise NoPicture(
            f"{net.name} is too large to draw: the limits are {MOST_SWITCHES:,} switches "
            f"and {MOST_LINKS:,} links"
        )


def sheet(net: Topology, facts: MapFacts, room: Point | None = None) -> MapSheet:
    require_drawable(net)
    facts = facts if facts.destination in net else facts._replace(destination=None)
    way = facts.route or Route([], [], set(), set(), set())
    top = greatest(facts.links)[:1] if facts.links else []
    pairs = [hop[:2] for hop in way.hops] + [(k.switch, k.peer) for k in sorted(way.failed) + top]
    prominent = dict.fromkeys([*rings_by_switch(facts), *(s for pair in pairs for s in pair)])
    may_zoom = bool(room and facts.route and not facts.delivery and not facts.links)
    frame, legend = MapFrame(net, room, prominent, pairs, may_zoom), MapLegend()
    switches = SwitchMarks(frame, facts, legend)
    run = RunMarks(frame, way, switches.reach, legend)
    links = plain_links(frame, way.failed)
    coloured = coloured_links(frame, facts.links, legend) if facts.links else []
    avoided = links.lines if len(links.lines) <= MOST_LINKS_TO_AVOID else []
    # A name must not hide the link that the legend speaks of.
    taken = run.taken + [frame.curve(link.switch, link.peer, 0) for link in top]
    placer = LabelPlacer((frame.width, frame.height), frame.places, switches.reach, taken, avoided)
    if len(frame.in_view) < len(frame.places):
        legend.notes.append(f"In view: {len(frame.in_view)} of {len(frame.places):,} switches")
    below, bottom = legend.shapes(frame.width, frame.height + 14)
    title = wrapped(label(facts.title), frame.width, TITLE_SIZE) if facts.title else []
    above: list[Shape] = [
        Writing((frame.width / 2, 18 * (number - len(title)) + 6), line, INK, TITLE_SIZE)
        for number, line in enumerate(title)
    ]
    top_edge = -22 * len(title)
    # These hide the links that leave a zoomed map.
    edges = [
        ShapeOutline([(0, y0), (frame.width, y0), (frame.width, y1), (0, y1)], PAPER)
        for y0, y1 in ((top_edge, 0), (frame.height, bottom))
    ]
    rules, degrees = frame.graticule()
    lines = [*rules, links, *coloured, *run.lines, *edges, *degrees]
    shapes = [*lines, *switches.groups(placer), *run.signs, *above, *below]
    return MapSheet(frame.width, top_edge, bottom, shapes)
