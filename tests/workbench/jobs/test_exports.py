"""`pnk export`, judged by Storm and SciPy."""

import math
import re
from fractions import Fraction
from pathlib import Path

import numpy
import pytest
import scipy.io

from tests.workbench.pictures.support import F10
from tests.workbench.support import pnk, write

P = Fraction(1, 1000)
SWEEP = """import network
show "sweep": prob(sw <- 1; ecmp(graph([[1, 2], [2, 3]]), 3, p)) for p in [1/2, 1/10]
show "twice": 1
show "twice": 2
show "hops": mean_hops(hop)
show "loss": 1 - prob(skip +[1/3] drop)
show "open": prob(sw = 1)
let net = topology("net.dot")
"""


def by_storm(path):
    stormpy = pytest.importorskip("stormpy")
    program = stormpy.parse_prism_program(path)
    formulas = stormpy.parse_properties('P=? [F "delivered"]', program)
    model = stormpy.build_model[stormpy.Rational](program, formulas)
    value = stormpy.model_checking(model, formulas[0])[model.initial_states[0]]
    return Fraction(str(value).split()[0])


def f10_delivery(k):
    a, b = k // 2 - 1, k * (k - 1) // 2
    return (a + b * (1 - P) / (1 - P + P**k)) / (a + b)


LONG = 'show "it": prob(seq { skip +[996/997] drop for n in 1..400 })'
MODELS = {
    "F10 with 12 ports": (
        f'import "{F10}"\nlet net = abfattree(12)\n'
        'show "it": prob(traffic(net, 1); f10(net, 5, 1/1000, inf))',
        f10_delivery(12),
    ),
    "a chain of diamonds": (
        """field sw
        let step(s) = if s % 4 = 0 then sw <- s + 1 +[1/2] sw <- s + 2
          else if s % 4 = 1 then sw <- s + 2
          else if s % 4 = 2 then drop +[1/1000] sw <- s + 1 else sw <- s + 1
        show "it": prob(sw <- 0; while sw != 400 do case { sw = s -> step(s) for s in 0..399 })""",
        Fraction(1999, 2000) ** 100,
    ),
    "the paper's style": (
        """field sw
        field up[] : 0..1
        let draw = seq { up[j] <- 1 +[0.8] up[j] <- 0 for j in 2..3 }
        let step = (sw = 1; up[2] = 1; sw <- 2) & (sw = 1; up[2] = 0; up[3] = 1; sw <- 3)
          & (sw = 3; sw <- 2)
        check "it": prob(sw <- 1; (var up <- 1 in ((draw; step)*; draw)); sw = 2) > 0.9""",
        Fraction(24, 25),
    ),
    "links that outlive their hop": (
        """import network
        let net = graph([[0, s] for s in 1..24])
        let redraw(s) = seq { up[j] <- 0 +[1/10] up[j] <- 1 for j in ports(net, s) }
        let step(s) = redraw(s); pick(next_hops(net, s, 2)); wire(net, s)
        let trip = while sw != 2 do case { sw = s -> step(s) for s in switches(net) }
        show "it": prob(sw <- 1; var up <- 1 in trip)""",
        Fraction(81, 100),
    ),
    "within three hops": (
        'field f\nshow "it": prob(f <- 0; while f = 0 do ((f <- 1 +[1/3] skip); hop), 3)',
        1 - Fraction(2, 3) ** 3,
    ),
    "copies": (
        "field f\nlet fork = f = 0; union { f <- n +[1/3] drop for n in 1..2 }\n"
        'show "it": prob(f <- 0; fork*; f != 0)',
        1 - Fraction(2, 3) ** 2,
    ),
    "numbers beyond a double": (
        'show "it": prob(skip +[1e-400] drop)',
        Fraction(1, 10**400),
    ),
    "long fractions": (LONG, Fraction(996, 997) ** 400),
}


@pytest.mark.parametrize("name", MODELS)
def test_storm_solves_the_export_to_the_known_fraction(name):
    text, expected = MODELS[name]
    arguments = ("--only", "it", "--format", "prism", "--out", "chain")
    assert pnk("export", write("a.pnk", text), *arguments).returncode == 0
    assert by_storm("chain") == expected


@pytest.mark.parametrize("name", ["numbers beyond a double", "long fractions"])
def test_every_literal_is_finite_as_a_double(name):
    text, expected = MODELS[name]
    pnk("export", write("a.pnk", text), "--only", "it", "--out", "a.prism")
    quotients = re.findall(r"([\d.]+)/([\d.]+):", Path("a.prism").read_text())
    assert all(math.isfinite(float(literal)) for pair in quotients for literal in pair)
    weights = [float(above) / float(below) for above, below in quotients]
    assert weights == pytest.approx([float(expected), float(1 - expected)], rel=1e-14)


def test_long_comments_are_continued_within_the_limit_of_matrix_market():
    label = "é" * 700
    file = write("a.pnk", LONG.replace('"it"', f'"{label}"'))
    pnk("export", file, "--only", label, "--out", "a.mtx")
    text = Path("a.mtx").read_text("ascii")
    assert max(map(len, text.splitlines(keepends=True))) <= 1024
    assert f"stands for {Fraction(996, 997) ** 400}\n" in text.replace("\n%+", "")
    assert scipy.io.mmread("a.mtx").toarray()[0, 1] == pytest.approx((996 / 997) ** 400)


def test_scipy_reads_the_matrix():
    write("net.dot", "graph { 1 -- 2 }")
    done = pnk(
        "export", write("a.pnk", SWEEP), "--only", "sweep", "--for", "p = 1/10", "--out", "a.mtx"
    )
    assert "81/100" in done.stderr
    matrix = scipy.io.mmread("a.mtx").toarray()
    assert matrix.sum(axis=1) == pytest.approx(1)
    assert numpy.linalg.matrix_power(matrix, 9)[0, 1] == pytest.approx(0.81)
    assert "% state 4: {sw = 1, " in Path("a.mtx").read_text()


def test_a_rounded_entry_has_its_fraction_and_a_label_stays_a_comment():
    label = "é\u2028 endmodule"
    file = write("a.pnk", f'show "{label}": prob(skip +[1/3] drop)')
    pnk("export", file, "--only", label, "--out", "a.mtx")
    assert "% 0.33333333333333333 stands for 1/3" in Path("a.mtx").read_text("ascii")
    pnk("export", file, "--only", label, "--out", "a.prism")
    assert by_storm("a.prism") == Fraction(1, 3)


@pytest.mark.parametrize(
    ("label", "out", "message"),
    [
        ("sweep", "a.prism", "choose one binding with --for NAME=VALUE; it has p = 1/2; p = 1/10"),
        ("twice", "a.prism", "lines 3, 4 have the same label"),
        ("hops", "a.prism", "only a query for the value of `prob(…)`"),
        ("loss", "a.prism", "only a query for the value of `prob(…)`"),
        ("open", "a.prism", "a.pnk:7"),
        ("hops", "net.dot", "would overwrite net.dot"),
    ],
)
def test_mistakes(label, out, message):
    write("net.dot", "graph { 1 -- 2 }")
    done = pnk("export", write("a.pnk", SWEEP), "--only", label, "--out", out)
    assert done.returncode == 2 and message in done.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["a.pnk", "net.dot"]
