"""What is written over a topology: a run's path, where it began and ended, and switches' names."""

from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch
from matplotlib.transforms import Bbox

from probnetkat.explaining.links import own_label
from probnetkat.pictures.board import Board, dot
from probnetkat.pictures.canvas import BLUE, RED, Point, label
from probnetkat.pictures.routes import Route

MOST_NAMED, MOST_NUMBERED_HOPS = 80, 20
BOW = 0.14
# In points: how much wider a ring is than its switch, and the size of a name's letter.
RING = 7
LETTER = (4.1, 8.0)
SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))


def draw_path(board: Board, way: Route) -> None:
    """A link that is crossed both ways gets two bowed arrows."""
    numbers: dict[tuple[int, int], list[str]] = {}
    for start, end, number in way.hops:
        numbers.setdefault((start, end), []).append(str(number))
    for (start, end), times in numbers.items():
        bow = BOW * ((end, start) in numbers)
        arrow = FancyArrowPatch(
            board.places[start],
            board.places[end],
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={bow}",
            shrinkA=board.size(start) / 2,
            shrinkB=(board.size(end) + RING * (end in way.dropped | way.looping)) / 2,
            mutation_scale=11,
            linewidth=1.9,
            color=BLUE,
            zorder=3,
        )
        board.axes.add_artist(arrow)
        board.key["path"] = Line2D([], [], color=BLUE, linewidth=1.9)
        if 1 < len(numbers) <= MOST_NUMBERED_HOPS:
            _number_hop(board, start, end, bow, label(", ".join(times), 9))


def _number_hop(board: Board, start: int, end: int, bow: float, text: str) -> None:
    (x0, y0), (x1, y1) = board.on_paper(start), board.on_paper(end)
    board.axes.annotate(
        text,
        board.places[start],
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


def draw_rings(board: Board, way: Route) -> None:
    for name, switches, colour, marker in (
        ("start", way.starts, BLUE, "s"),
        ("dropped", way.dropped, RED, "o"),
        ("stuck in a loop", way.looping, RED, "8"),
    ):
        style = {"marker": marker, "markerfacecolor": "none", "markeredgecolor": colour}
        for switch in switches:
            size = board.size(switch) + RING + 2 * (marker == "8")
            ring = dot(markersize=size, markeredgewidth=1.6, zorder=9, **style)
            ring.set_data(*zip(board.places[switch], strict=True))
            board.axes.add_artist(ring)
            board.key[name] = dot(markeredgewidth=1.6, **style)


def write_names(board: Board) -> None:
    """Each on the first side of its switch where it covers no other, or else left out."""
    names = {s: name for s in board.places if (name := own_label(board.net, s))}
    if len(names) > MOST_NAMED:
        names = {s: name for s, name in names.items() if s in board.visited}
    sizes = {s: board.size(s) + RING * (s in board.visited) for s in board.places}
    taken = [_box(board.on_paper(switch), size, size) for switch, size in sizes.items()]
    for switch in sorted(names, key=lambda s: s not in board.visited):
        text = label(names[switch], 24)
        width, height = LETTER[0] * len(text), LETTER[1]
        x, y = board.on_paper(switch)
        for right, up in SIDES:
            offset = (
                right * (sizes[switch] + width + 3) / 2,
                up * (sizes[switch] + height + 3) / 2,
            )
            box = _box((x + offset[0], y + offset[1]), width, height)
            if not box.count_overlaps(taken):
                taken.append(box)
                _write_name(board, switch, text, offset)
                break


def _write_name(board: Board, switch: int, text: str, offset: Point) -> None:
    board.axes.annotate(
        text,
        board.places[switch],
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
