"""The axes of a topology's picture, with the place and the size of each switch."""

import math
from collections.abc import Collection
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator
from scipy.spatial import KDTree

from pnk_language.topology import Topology
from probnetkat.pictures.canvas import GREY, PALE, Point
from probnetkat.pictures.network_layout import is_on_earth, layout, stretch

# Diameters in points. A smaller switch has no room for its number.
LARGEST, VISITED, SMALLEST_NUMBERED, SMALLEST = 17.0, 15.0, 11.0, 2.5
# Inches around the outermost switches.
MARGINS = {"layers": (0.25, 0.25), "springs": (0.3, 0.3), "map": (0.5, 0.38)}


class NetworkAxes:
    """`legend` gathers a sample of each mark that is drawn, by its name."""

    def __init__(self, figure: Figure, net: Topology, visited: Collection[int]) -> None:
        self.figure, self.net, self.visited = figure, net, visited
        self.layout = layout(net)
        self.places = self.layout.places
        self.legend: dict[str, Any] = {}
        margins = MARGINS[self.layout.kind]
        self.width, self.height = (
            a + 2 * b for a, b in zip(self.layout.size, margins, strict=True)
        )
        figure.set_size_inches(self.width, self.height)
        self.axes = figure.add_axes((0, 0, 1, 1))
        self.axes.update_datalim(list(self.places.values()))
        self.axes.margins(*(b / a for a, b in zip(self.layout.size, margins, strict=True)))
        self.axes.autoscale_view()
        self._frame()
        self.diameter = self._roomy_diameter()

    def size(self, switch: int) -> float:
        return max(self.diameter, VISITED) if switch in self.visited else self.diameter

    def on_paper(self, switch: int) -> Point:
        """In points."""
        x, y = self.axes.transData.transform(self.places[switch]) * 72 / self.figure.dpi
        return float(x), float(y)

    def write_legend(self) -> None:
        if self.legend:
            self.axes.legend(
                list(self.legend.values()),
                list(self.legend),
                loc="upper center",
                bbox_to_anchor=(0.5, -0.18 * self.axes.axison / self.height),
                ncols=5 if self.width > 5 else 2,
                handlelength=2.6,
            )

    def _frame(self) -> None:
        axes, is_map = self.axes, self.layout.kind == "map"
        if is_map:
            axes.set_aspect(stretch(self.places), adjustable="datalim")
            axes.apply_aspect()
        if not (is_map and is_on_earth(self.places)):
            axes.set_axis_off()
            return
        axes.grid(color="#f0f0f0")
        axes.set_axisbelow(True)
        axes.spines[:].set(visible=True, color=PALE)
        axes.tick_params(length=0, labelsize=7, labelcolor=GREY)
        for axis, inches in ((axes.xaxis, self.width), (axes.yaxis, self.height)):
            low, high = axis.get_view_interval()
            steps = [1, 3, 6, 10] if high - low > 90 else [1, 2, 5, 10]
            axis.set_major_locator(MaxNLocator(round(inches) + 3, steps=steps))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: _degrees(x, "E", "W")))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: _degrees(y, "N", "S")))

    def _roomy_diameter(self) -> float:
        """The diameter at which most switches do not touch."""
        points = [self.on_paper(switch) for switch in self.places]
        gaps = sorted(KDTree(points).query(points, k=2)[0][:, 1])
        room = float(min(0.85 * gaps[len(gaps) // 5], LARGEST))
        floor = SMALLEST if self.layout.kind == "layers" else 65 / math.sqrt(len(points) + 50)
        return room if room >= SMALLEST_NUMBERED else max(min(room, 8), floor, SMALLEST)


def dot(**style: Any) -> Line2D:
    look: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 8}
    return Line2D([], [], **(look | style))


def _degrees(angle: float, positive: str, negative: str) -> str:
    angle = round((angle + 180) % 360 - 180, 6)
    return f"{abs(angle):g}°" + ("" if angle % 180 == 0 else positive if angle > 0 else negative)
