"""`pnk plot`."""

from pathlib import Path

import matplotlib
import pytest
from matplotlib.figure import Figure

from probnetkat.cli.plot import file_names
from probnetkat.jobs.statements import queries_of
from probnetkat.pictures import NoPicture, plots
from probnetkat.pictures.captions import Captions
from tests.workbench.pictures.support import ROOT, results_of, session_of, texts
from tests.workbench.support import pnk, write

LOSSY = "let lossy(p, n) = seq { drop +[p] skip for i in 1..n }\n"
SWEEP = (
    LOSSY
    + 'plot "Two links": prob(lossy(loss_rate, n)) for loss_rate in [1/2, 0, 1/4] for n in 1..2'
)


@pytest.fixture
def axes_of(monkeypatch):
    def axes(text):
        figure = Figure()
        monkeypatch.setattr(plots, "render", lambda paint, _: paint(figure))
        plots.plot(results_of(session_of(text)), Captions(), "svg")
        return figure.axes[0]

    return axes


def test_the_sample_draws_the_papers_three_figures():
    done = pnk("plot", ROOT / "samples/f10_figures.pnk", "--out", "new/figures")
    files = sorted(Path("new/figures").iterdir())
    assert done.returncode == 0 and len(files) == 3
    assert sorted(map(Path, done.stdout.splitlines())) == files
    shown = [set(texts(file.read_bytes())) for file in files]
    assert all("AB FatTree, no rerouting" in words for words in shown)
    assert any({"hops", "delivery probability"} <= words for words in shown)
    assert any(
        {"failure rate", "1/128", "expected hops, given delivery"} <= words for words in shown
    )


def test_each_later_for_is_a_curve_through_the_values(axes_of):
    axes = axes_of(SWEEP)
    assert [line.get_xydata().tolist() for line in axes.lines] == [
        [[0, 1], [0.25, 0.75], [0.5, 0.5]],
        [[0, 1], [0.25, 0.5625], [0.5, 0.25]],
    ]
    assert [entry.get_text() for entry in axes.get_legend().get_texts()] == ["1", "2"]
    assert (axes.get_title(), axes.get_xlabel()) == ("Two links", "loss rate")


@pytest.mark.parametrize(
    ("xs", "scale"), [("[1/1000, 1/100, 1/10]", "log"), ("1..20", "linear"), ("[5]", "linear")]
)
def test_the_axis_is_logarithmic_when_the_points_are(axes_of, xs, scale):
    assert axes_of(f"plot x for x in {xs}").get_xscale() == scale


def test_names_on_the_x_axis_give_bars(axes_of):
    axes = axes_of("let a = skip +[1/4] drop\nlet b = a & a\nplot prob(p) for p in [a, b]")
    assert [bar.get_height() for bar in axes.patches] == [1 / 4, 7 / 16]
    assert [tick.get_text() for tick in axes.get_xticklabels()] == ["a", "b"]


def test_users_text_stays_text():
    odd = ["$x^2$", "_first", "<script>&", "\\frac{", "日本語"]
    listed = ", ".join(f'"{text}"' for text in odd)
    results = results_of(session_of(f'plot "$a$ \x1b": x for x in 1..2 for name in [{listed}]'))
    with matplotlib.rc_context({"text.usetex": True}):
        svg = plots.plot_svg(results, "$y")
    assert {"$a$ \\x1b", "$y", "$x^2$", "_first", "<script>&", "日本語"} <= set(texts(svg))
    assert plots.plot(results, Captions(), "png").startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("kind", "mark"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_the_same_plot_is_the_same_file(kind, mark):
    results = results_of(session_of(SWEEP))
    first, second = (plots.plot(results, Captions(), kind) for _ in range(2))
    assert first == second and first.startswith(mark) and b"Type3" not in first


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("plot x for x in []", "no value"),
        ("plot 1e400 for x in 1..2", "too large"),
        ("plot x for x in 1..2 for y in 1..99", "99 curves"),
    ],
)
def test_what_cannot_be_plotted_is_refused(query, message):
    with pytest.raises(NoPicture, match=message):
        plots.plot_svg(results_of(session_of(query)))


def test_file_names_are_safe_and_distinct():
    labels = [
        "../../etc/passwd",
        "A b",
        "a/B",
        "a b 2",
        "NUL",
        "",
        "-rf *",
        "Zürich",
        "Zu\u0308rich",
        "é" * 300,
    ]
    text = "".join(f'plot "{label}": x for x in 1..2\n' for label in labels)
    assert list(file_names(queries_of(session_of(text).program)).values()) == [
        *("etc-passwd", "a-b", "a-b-2", "a-b-2-2", "nul-2", "plot", "rf", "zürich", "zürich-2"),
        "é" * 60,
    ]


def test_a_point_with_an_error_leaves_a_gap_and_the_other_plots_are_drawn():
    text = (
        'plot "gap": 1 / x for x in 0..2\nplot "broken": y for x in 0..2\nplot x + 1 for x in 0..2'
    )
    done = pnk("plot", write("a.pnk", text), "--out", "out", "--x-label", "how many")
    assert done.returncode == 2 and "a.pnk:1" in done.stderr and done.stderr.count("a.pnk:2") == 1
    assert sorted(path.name for path in Path("out").iterdir()) == ["gap.svg", "plot.svg"]
    assert {"how many", "x + 1"} <= set(texts(Path("out/plot.svg").read_bytes()))


@pytest.mark.parametrize(
    ("text", "out", "message"),
    [("show 1", "out", "no `plot` query"), (SWEEP, "a.pnk/out", "cannot write a.pnk/out")],
)
def test_mistakes(text, out, message):
    done = pnk("plot", write("a.pnk", text), "--out", out)
    assert done.returncode == 2 and message in done.stderr
    assert [path.name for path in Path().iterdir()] == ["a.pnk"]
