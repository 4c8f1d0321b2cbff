"""The results of a `plot` query as curves, or as bars if the x axis is not made of numbers."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import cycle, pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from pnk_language.values.bounds import Bounds
from probnetkat.pictures import Format, NoPicture
from probnetkat.pictures.canvas import BLUE, GREEN, INK, ORANGE, PINK, RED, SKY, label, render
from probnetkat.pictures.captions import Captions
from probnetkat.pictures.sampling import Samples, sampled
from probnetkat.results import QueryResult

# Seven colours against five markers and four dashes: curves differ in grey print too.
COLOURS = (BLUE, RED, GREEN, PINK, ORANGE, SKY, INK)
MARKERS = ("o", "s", "^", "D", "v")
DASHES = ("-", "--", "-.", ":")
MOST_CURVES = 35
MOST_TICKS = 12
LONGEST_TICK = 7
MOST_MARKERS = 25
LARGEST = 1e300
# How many characters fit along the x axis.
AXIS_LENGTH = 56

# The least and greatest y of each x, by its text. A result without a value leaves a gap.
Curve = dict[str, tuple[float, float]]


def plot_svg(results: Sequence[QueryResult], y_label: str | None = None) -> str:
    return plot(results, Captions(y=y_label), "svg").decode()


def plot(results: Sequence[QueryResult], captions: Captions, kind: Format) -> bytes:
    """`results` are those of one query."""
    rates = next((result.answer.rates for result in results if result.answer.rates), None)
    if rates:
        formulas = _formula_curves(results)
        names, x_name, others = list(formulas), rates.variable, list(results[0].bindings)
    else:
        curves = _curves(results)
        names, ((x_name, _), *others) = list(curves), results[0].bindings
    title = results[0].query.label if captions.title is None else captions.title

    def paint(figure: Figure) -> None:
        figure.set_size_inches(4.8, 3.2)
        axes = figure.add_subplot()
        marks = _smooth_lines(axes, formulas) if rates else _points(axes, results, curves)
        axes.set_title(textwrap.fill(label(title or "", 180), 60))
        axes.set_xlabel(label(captions.x or x_name.replace("_", " "), 60))
        axes.set_ylabel(textwrap.fill(label(captions.y or "value", 120), 42))
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.grid(axis="y")
        axes.set_axisbelow(True)
        if others:
            _legend(axes, marks, names, ", ".join(name.replace("_", " ") for name, _ in others))

    return render(paint, kind)


def _curves(results: Sequence[QueryResult]) -> dict[str, Curve]:
    curves: dict[str, Curve] = {}
    for result in results:
        answer = result.answer
        ends = answer.bounds if answer.value is None else Bounds(answer.value, answer.value)
        if result.bindings and answer.status == "done" and ends:
            if max(map(abs, ends)) > int(LARGEST):
                raise NoPicture("a value is too large to plot")
            (_, x), *others = result.bindings
            curve = curves.setdefault(", ".join(text for _, text in others), {})
            curve[x] = float(ends.low), float(ends.high)
    _require_few(len(curves))
    return curves


def _formula_curves(results: Sequence[QueryResult]) -> dict[str, Samples]:
    formulas = {
        ", ".join(text for _, text in result.bindings): result.answer.rates.formula
        for result in results
        if result.answer.rates
    }
    _require_few(sum(map(bool, formulas.values())))
    curves = {name: sampled(formula) for name, formula in formulas.items() if formula}
    if any(
        abs(each) > int(LARGEST)
        for curve in curves.values()
        for point in curve
        for each in point or ()
    ):
        raise NoPicture("a value is too large to plot")
    return curves


def _require_few(curves: int) -> None:
    if not curves:
        raise NoPicture("there is no value to plot")
    if curves > MOST_CURVES:
        raise NoPicture(
            f"{curves:,} curves are more than the {MOST_CURVES} that can be told apart; "
            "the first `for` is the x axis, and each binding of the others is a curve"
        )


def _smooth_lines(axes: Axes, curves: dict[str, Samples]) -> list[Any]:
    lines = []
    for curve, colour, dash in zip(curves.values(), cycle(COLOURS), cycle(DASHES), strict=False):
        points = [tuple(map(float, point or (math.nan, math.nan))) for point in curve]
        lines += axes.plot(*zip(*points, strict=True), color=colour, linestyle=dash, linewidth=1.3)
    axes.margins(x=0)
    return lines


def _points(axes: Axes, results: Sequence[QueryResult], curves: dict[str, Curve]) -> list[Any]:
    texts = list(dict.fromkeys(result.bindings[0][1] for result in results))
    xs = [_number(text) for text in texts]
    if all(map(math.isfinite, xs)):
        return _lines(axes, dict(sorted(zip(texts, xs, strict=True), key=lambda x: x[1])), curves)
    return _bars(axes, texts, curves)


def _middles(curve: Curve, texts: Iterable[str]) -> list[float]:
    return [sum(curve.get(text, (math.nan,))) / 2 for text in texts]


def _error_bars(axes: Axes, places: dict[str, float], curve: Curve, colour: str) -> None:
    """From the lower to the upper bound of each point that is not exact."""
    if wide := {text: high - low for text, (low, high) in curve.items() if low < high}:
        xs, reach = [places[text] for text in wide], [width / 2 for width in wide.values()]
        axes.errorbar(xs, _middles(curve, wide), reach, fmt="none", ecolor=colour, capsize=3)


def _number(text: str) -> float:
    """Not finite unless `text` is a number that can stand on an axis."""
    try:
        number = float(Fraction(text))
    except (ValueError, OverflowError):
        return math.nan
    return number if abs(number) < LARGEST else math.nan


def _lines(axes: Axes, xs: dict[str, float], curves: dict[str, Curve]) -> list[Any]:
    lines = []
    styles = zip(curves.values(), cycle(COLOURS), cycle(MARKERS), cycle(DASHES), strict=False)
    for curve, colour, marker, dash in styles:
        lines += axes.plot(
            list(xs.values()),
            _middles(curve, xs),
            color=colour,
            linestyle=dash,
            linewidth=1.3,
            marker=marker,
            markersize=4.5,
            markerfacecolor="none",
            markevery=-(-len(xs) // MOST_MARKERS),
        )
        _error_bars(axes, xs, curve, colour)
    _number_axis(axes, xs)
    return lines


def _number_axis(axes: Axes, xs: dict[str, float]) -> None:
    """Logarithmic if that spreads the points more evenly. Few points each get their own tick."""
    places = list(xs.values())
    if len(places) > 2 and places[0] > 0 and places[-1] >= 8 * places[0]:
        logarithms = [math.log(x) for x in places]
        if _evenness(logarithms) > _evenness(places):
            places = logarithms
            axes.set_xscale("log")
            axes.xaxis.set_minor_locator(NullLocator())
            axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
    ticks = [text if len(text) <= LONGEST_TICK else f"{x:.4g}" for text, x in xs.items()]
    longest = max(map(len, ticks))
    if len(xs) == 1 or (len(xs) <= MOST_TICKS and _evenness(places) * AXIS_LENGTH > longest + 1):
        axes.set_xticks(list(xs.values()), ticks)
    elif axes.get_xscale() == "linear" and all(x.is_integer() for x in xs.values()):
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))


def _evenness(places: Sequence[float]) -> float:
    """The narrowest gap, as a share of the whole axis."""
    return min(b - a for a, b in pairwise(places)) / (places[-1] - places[0] or 1)


def _bars(axes: Axes, texts: list[str], curves: dict[str, Curve]) -> list[Any]:
    width = 0.8 / len(curves)
    places = [
        {text: place - 0.4 + (number + 0.5) * width for place, text in enumerate(texts)}
        for number in range(len(curves))
    ]
    bars = [
        axes.bar(
            list(places[number].values()),
            _middles(curve, texts),
            width * 0.92,
            color=COLOURS[number % len(COLOURS)],
            hatch=("", "///", "...", "xxx", "\\\\\\")[number // len(COLOURS)],
        )
        for number, curve in enumerate(curves.values())
    ]
    for xs, curve in zip(places, curves.values(), strict=True):
        _error_bars(axes, xs, curve, INK)
    # The middle of bounds is no value to print.
    are_exact = all(low == high for curve in curves.values() for low, high in curve.values())
    if are_exact and len(texts) * len(curves) <= MOST_TICKS:
        for group in bars:
            axes.bar_label(group, fmt=_bar_text, fontsize=7, padding=2)
    axes.margins(y=0.09)
    every = -(-len(texts) // (3 * MOST_TICKS))
    names = [label(text.removeprefix('"').removesuffix('"'), 24) for text in texts[::every]]
    axes.set_xticks(range(0, len(texts), every), names)
    if len(names) * (max(map(len, names)) + 1) > AXIS_LENGTH:
        axes.tick_params("x", labelrotation=45)
        for tick in axes.get_xticklabels():
            tick.set(horizontalalignment="right", rotation_mode="anchor")
    return bars


def _bar_text(value: float) -> str:
    text = f"{value:.4g}"
    return f"≈ {text}" if text == "1" and value != 1 else text


def _legend(axes: Axes, marks: list[Any], names: list[str], title: str) -> None:
    """Beside the plot, where it hides no point."""
    legend = axes.legend(
        marks,
        ["-"] * len(marks),
        title=label(title, 48),
        loc="center left",
        bbox_to_anchor=(1.01, 0.5),
        ncols=-(-len(marks) // 14),
        handlelength=3,
        alignment="left",
    )
    # Given to `legend`, a name that starts with an underscore would be left out.
    for entry, name in zip(legend.get_texts(), names, strict=True):
        entry.set_text(label(name.replace('"', ""), 48))
