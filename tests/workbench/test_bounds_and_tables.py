"""Bounds and tables, from source text to each report. Expected values are closed forms."""

import csv
import io
from fractions import Fraction

import pytest

import probnetkat
from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import Bounds
from probnetkat.wording.bounds import between, nines_and_downtime
from tests.workbench.support import check, pnk, write

# The packet tries doors in turn, and comes back to each: only all of them shut stop it.
DOORS = """field at, round
field door[] : 0..1
let draws(n, p) = seq { door[i] <- 0 +[p] skip for i in 1..n }
let step(n) = case {
  at = i -> (if door[i] = 1 then at <- 0 else at <- i % n + 1) for i in 1..n
}
let trip(n, p) = at <- 1; var door <- 1 in (draws(n, p); while at != 0 do step(n))
let x = prob(trip(12, 1/7))
let y = prob(trip(10, 1/5))
"""
X, Y = 1 - Fraction(1, 7**12), 1 - Fraction(1, 5**10)
# Far too large for an exact answer.
BACKBONE = """import network
let net = weighted(topology("topohub:sndlib/germany50"), "dist")
let trip = sw <- 49; model(net, 0, lfa, lasting(independent(1/997)))
"""


def results(text):
    return probnetkat.loads(DOORS + text).run()


def test_within_is_about_the_final_number():
    expected = {
        "x": X,
        "1000 * (1 - x) - y / 3": 1000 * (1 - X) - Y / 3,
        "-min([x, y, inf]) ^ 2 / max([x, 1/2])": -(Y**2) / X,
        "sum([x * y, x, 2])": X * Y + X + 2,
        "sorted([x, 1/2, y])[1]": Y,
    }
    found = results("\n".join(f"show {text} within 1e-3" for text in expected))
    for result, value in zip(found, expected.values(), strict=True):
        low, high = result.bounds
        assert low <= value <= high <= low + Fraction(1, 1000)
    assert found[0].value is None


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 / (1 - x)", 7**12),
        ("[4, 5][7 ^ 12 * (1 - x)]", 5),
        ("prob(skip +[x] drop)", X),
        ("x % (1/2)", X - Fraction(1, 2)),
        ("prob(at <- 7 ^ 12 * (1 - x); at = 1)", 1),
        ("len(1..5 ^ 10 * (1 - y))", 1),
        ("if ([[x]] == [[1 - 7 ^ -12]]) and x = [0, 1 - 7 ^ -12] then 1 else 0", 1),
        ('sorted([[x, "a", 1], [y, "b", 2]])[0][2]', 2),
    ],
)
def test_other_uses_get_the_exact_number(text, value):
    assert probnetkat.loads(DOORS)[text] == value


def test_a_check_ends_when_bounds_decide_it_and_a_tie_is_exact():
    holds, fails, tie = results("check x > 0.9\ncheck y < 0.9\ncheck x = 1 - 7 ^ -12")
    assert holds.status == "holds" and Fraction(9, 10) < holds.bounds[0] < X
    low, high = fails.bounds or (fails.shortfall[0],) * 2
    # A failure is worth a figure: its loss is known to a few per cent.
    assert fails.status == "fails" and low <= Y <= high and high - low < (1 - Y) / 50
    assert (tie.status, tie.bounds) == ("holds", None)


def test_mistakes_are_errors_in_their_place():
    mistakes = {
        "show x within 0": "bad-width",
        "show skip within 1": "wrong-kind",
        "show 1 / (x - 1 + 7 ^ -12) within 1": "division-by-zero",
        "show prob(round = 1; trip(12, 1/7)) within 1": "depends-on-input",
        'show table([[1, 2]], ["a"])': "wrong-kind",
        "show table([[1]], [1])": "wrong-kind",
        'show table([[0]], [["a", \\n -> 1 / n]])': "division-by-zero",
    }
    found = [result.diagnostics[0] for result in results("\n".join(mistakes))]
    assert [(d.line, d.code) for d in found] == list(enumerate(mistakes.values(), 10))


def test_a_table_shows_a_tie_as_an_open_order():
    top, exact, same = results("""
let rows = table([[1, x], [2, 1/2], [3, prob(round <- 0; trip(12, 1/7))]], ["n", "chance"])
let ranked = sorted(rows, \\row -> row[1])
show [ranked[i] for i in 0..1] within 1e-3
show ranked
check rows[1] = [[2, 1/2]]""")
    assert (top.columns, top.open_places) == (["n", "chance"], [1])
    assert top.rows[0] == [2, Fraction(1, 2)]
    assert top.rows[1][1][0] <= X <= top.rows[1][1][1]
    assert "another row may belong" in repr(top)
    assert (exact.rows, exact.open_places) == ([[2, Fraction(1, 2)], [1, X], [3, X]], [])
    assert same


def test_labels_stay_text_in_every_report(tmp_path):
    write(tmp_path / "net.csv", "source,target\n=1+1,<b>\x1b[2J\n")
    text = 'let net = topology("net.csv")\nshow table(links(net), [["s", net], ["t", net], "j"])'
    model, sheet = write(tmp_path / "m.pnk", text), tmp_path / "out.csv"
    printed = pnk("check", model, "--csv", sheet).stdout
    assert "=1+1 (" in printed and "\x1b" not in printed
    (row,) = csv.DictReader(io.StringIO(sheet.read_text()))
    assert "'=1+1" in (row["column s: label"], row["column t: label"])
    (result,) = probnetkat.load(model).run()
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert result.to_json()["rows"] == [[str(cell) for cell in result.rows[0]]]


def test_a_query_that_runs_out_of_time_keeps_its_bounds(tmp_path):
    status, report = check(
        write(tmp_path / "m.pnk", BACKBONE + "show 1 - prob(trip)"), "--timeout", 4
    )
    (result,) = report["results"]
    low, high = map(Fraction, result["bounds"])
    assert (status, result["status"]) == (3, "undecided") and "value" not in result
    assert 0 <= low < high < 1


def test_a_sweep_of_bounds_is_spread_and_plotted(tmp_path):
    model = write(
        tmp_path / "m.pnk", DOORS + 'plot "p": prob(trip(9, 1/n)) within 1e-2 for n in 2..7'
    )
    _, report = check(model, "--jobs", 2)
    for n, result in enumerate(report["results"], 2):
        low, high = map(Fraction, result["bounds"])
        assert low <= 1 - Fraction(1, n**9) <= high
    assert pnk("plot", model, "--out", tmp_path).returncode == 0
    assert "LineCollection" in (tmp_path / "p.svg").read_text()


def test_programs_give_bounds_in_python():
    trip = probnetkat.loads(DOORS)["trip(12, 1/7)"]
    low, high = trip.bounds(1e-3)
    assert low <= X <= high <= low + Fraction(1, 1000)
    assert trip.prob() == X


def test_people_read_shared_digits_nines_and_downtime():
    def bounds(low, high):
        return Bounds(Rational(low), Rational(high))

    assert between(bounds("0.99912", "0.9993")) == "0.999… (0.99912 to 0.99930)"
    assert between(bounds("-0.01", "0.02")) == "-0.01 to 0.02"
    assert nines_and_downtime(bounds("0.9999", "0.9999")) == ("4.0", "≈ 52.6 min")
    assert nines_and_downtime(bounds("0.999", "1")) == ("at least 3.0", "0 to 8.8 h")
    assert repr(results("show uptime(0.999)")[0]).endswith("3.0 nines, down ≈ 8.77 h a year")
