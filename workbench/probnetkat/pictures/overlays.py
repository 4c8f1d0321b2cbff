"""What is written over a topology: a run's path, where it began and ended, and switches' names."""

from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.transforms import Bbox

from probnetkat.pictures.canvas import BLUE, RED, Point, label
from probnetkat.pictures.network_axes import NetworkAxes, dot
from probnetkat.pictures.routes import Route
from probnetkat.wording.runs import own_label

MOST_NAMED, MOST_NUMBERED_HOPS = 80, 20
BOW = 0.14
# In points: how much wider a ring is than its switch, and the size of a name's letter.
RING = 7
LETTER = (4.1, 8.0)
SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))


def draw_path(view: NetworkAxes, way: Route) -> None:
    """A link that is crossed both ways gets two bowed arrows."""
    numbers: dict[tuple[int, int], list[str]] = {}
    for start, end, number in way.hops:
        numbers.setdefault((start, end), []).append(str(number))
    for (start, end), times in numbers.items():
        bow = BOW * ((end, start) in numbers)
        arrow = FancyArrowPatch(
            view.places[start],
            view.places[end],
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={bow}",
            shrinkA=view.size(start) / 2,
            shrinkB=(view.size(end) + RING * (end in way.dropped | way.looping)) / 2,
            mutation_scale=11,
            linewidth=1.9,
            color=BLUE,
            zorder=3,
        )
        view.axes.add_artist(arrow)
        view.legend["path"] = Line2D([], [], color=BLUE, linewidth=1.9)
        if 1 < len(numbers) <= MOST_NUMBERED_HOPS:
            _number_hop(view, start, end, bow, label(", ".join(times), 9))


def _number_hop(view: NetworkAxes, start: int, end: int, bow: float, text: str) -> None:
    (x0, y0), (x1, y1) = view.on_paper(start), view.on_paper(end)
    view.axes.annotate(
        text,
        view.places[start],
        ((x1 - x0 + bow * (y1 - y0)) / 2, (y1 - y0 + bow * (x0 - x1)) / 2),
        textcoords="offset points",
        bbox={"boxstyle": "round,pad=0.2", "facecolor": BLUE, "linewidth": 0},
        color="white",
        fontsize=6.5,
        fontweight="bold",
        ha="center",
        va="center_baseline",
        zorder=4,
    )


def draw_rings(view: NetworkAxes, way: Route) -> None:
    for name, switches, colour, marker in (
        ("start", way.starts, BLUE, "s"),
        ("dropped", way.dropped, RED, "o"),
        ("stuck in a loop", way.looping, RED, "8"),
    ):
        style = {"marker": marker, "markerfacecolor": "none", "markeredgecolor": colour}
        for switch in switches:
            size = view.size(switch) + RING + 2 * (marker == "8")
            ring = dot(markersize=size, markeredgewidth=1.6, zorder=9, **style)
            ring.set_data(*zip(view.places[switch], strict=True))
            view.axes.add_artist(ring)
            view.legend[name] = dot(markeredgewidth=1.6, **style)


def write_names(view: NetworkAxes) -> None:
    """A name goes on the first side of its switch where it covers nothing, or is left out."""
    names = {s: name for s in view.places if (name := own_label(view.net, s))}
    if len(names) > MOST_NAMED:
        names = {s: name for s, name in names.items() if s in view.visited}
    sizes = {s: view.size(s) + RING * (s in view.visited) for s in view.places}
    taken = [_box(view.on_paper(switch), size, size) for switch, size in sizes.items()]
    for switch in sorted(names, key=lambda s: s not in view.visited):
        text = label(names[switch], 24)
        width, height = LETTER[0] * len(text), LETTER[1]
        x, y = view.on_paper(switch)
        for right, up in SIDES:
            offset = (
                right * (sizes[switch] + width + 3) / 2,
                up * (sizes[switch] + height + 3) / 2,
            )
            box = _box((x + offset[0], y + offset[1]), width, height)
            if not box.count_overlaps(taken):
                taken.append(box)
                _write_name(view, switch, text, offset)
                break


def _write_name(view: NetworkAxes, switch: int, text: str, offset: Point) -> None:
    view.axes.annotate(
        text,
        view.places[switch],
        offset,
        textcoords="offset points",
        bbox={"boxstyle": "square,pad=0.05", "facecolor": "white", "alpha": 0.75, "linewidth": 0},
        fontsize=7,
        ha="center",
        va="center_baseline",
        zorder=3.5,
    )


def _box(centre: Point, width: float, height: float) -> Bbox:
    return Bbox.from_bounds(centre[0] - width / 2, centre[1] - height / 2, width, height)
