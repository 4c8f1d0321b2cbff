"""The benchmark at tiny sizes: its models give the right answers. Nothing here is timed."""

from dataclasses import replace

import pytest
from click.testing import CliRunner
from gmpy2 import mpq

from benchmarks import answers, expected, measuring, page
from benchmarks.__main__ import main
from benchmarks.measuring import Measurement, pnk, run_once
from benchmarks.outcomes import Outcome
from benchmarks.rows import Row
from benchmarks.sections import sections
from pnk_language.topology import fattree, graph

ROWS = {row.name: row for rows in sections(quick=True).values() for row in rows}
# The other rows repeat these models at another size.
MODELS = [
    *["ecmp-16", "f10-16", "chain-16384", "small", "two-jobs"],
    *["f10-48-by-hand", "grid-60", "counter", "ecmp-lasting"],
    *[row.name for row in sections(quick=True)["variants"]],
    *["else-if", "sequence", "definitions", "doubling", "table"],
]


@pytest.mark.parametrize("name", MODELS)
def test_each_model_gives_the_independent_answer(name):
    assert run_once(ROWS[name].job).problem is None


@pytest.mark.parametrize(
    "name", ["ecmp-16", "ecmp-16-shared", "ecmp-48", "chain-16384", "grid-60", "formula-16"]
)
def test_storm_gives_the_same_answer(name):
    pytest.importorskip("stormpy")
    assert run_once(ROWS[name].against).problem is None


def test_availability_is_what_graphillion_finds():
    pytest.importorskip("graphillion")
    pytest.importorskip("topohub")
    assert run_once(ROWS["zoo"].job).problem is None


def test_a_wrong_answer_is_noticed():
    job = pnk("", "chain", lambda: [expected.chain(8)], n=4)
    assert measuring.measure(job).problem == "wrong answer"


@pytest.mark.parametrize(
    ("answer", "is_right"),
    [
        ("1/2", True),
        ("45/100..1/2", True),
        ("6/10..7/10", True),
        ("4/10..6/10", False),
        ("61/100..62/100", False),
        ("49/100", False),
        ("undecided", False),
        ("", False),
    ],
)
def test_bounds_must_reach_the_known_range_and_be_narrow(answer, is_right):
    assert answers.are_right([answer], [answers.between("0.5", "0.6", "0.1")]) == is_right


def test_a_row_without_its_network_is_skipped_and_says_so(tmp_path):
    result = CliRunner().invoke(main, ["kdl", f"--topologies={tmp_path}"])
    assert (result.exit_code, "**skipped: no Kdl.gml" in result.output) == (0, True)


def test_the_oracles_agree_with_known_values():
    p = mpq(1, 1000)
    # McNetKAT's published result for k = 16.
    published = mpq(3168827999999999999999993837169000000000000000002994003, 3175 * 10**51)
    assert expected.ecmp_on_a_fat_tree(16, p) == published
    assert expected.ecmp(fattree(6), 1, lambda _: p) == expected.ecmp_on_a_fat_tree(6, p)
    # A corner of a 2 by 2 grid: x = q y and y = q (1 + x) / 2.
    assert expected.across_a_grid(2) == pytest.approx(0.999**2 / (2 - 0.999**2), abs=1e-14)
    # On a cycle of n, a walk from distance d takes d (n - d) hops: n (n + 1) / 6 on average.
    assert expected.hitting_time(graph((i, (i + 1) % 8) for i in range(8)), 0) == 12


@pytest.mark.parametrize(
    ("target", "is_met"),
    [
        ({"seconds": 2}, True),
        ({"seconds": 1.9}, False),
        ({"megabytes": 400}, False),
        ({"faster": 3}, True),
        ({"faster": 3.1}, False),
        ({"within": 0.3}, False),
        ({"growth": 5}, True),
        ({"growth": 4}, False),
    ],
)
def test_a_target_is_met_or_not(target, is_met):
    job = ROWS["small"].job
    outcome = Outcome(Row("row", job, job, **target), Measurement(2, 500), Measurement(6, 100))
    assert outcome.cells()[-1] == ("yes" if is_met else "**no**")
    wrong = replace(outcome, other=Measurement(6, 100, "wrong answer"))
    assert (wrong.is_good, wrong.cells()[-1]) == (False, "**wrong answer**")


def test_a_peer_that_is_stopped_gives_a_least_ratio_and_a_baseline_gives_none():
    job, runs = ROWS["small"].job, (Measurement(2, 500), Measurement(60, 100, "over 60 s"))
    beside_a_peer = Outcome(Row("row", job, job, faster=20), *runs)
    assert beside_a_peer.cells()[-3:] == ["at least 30.00× faster", "20× faster", "yes"]
    assert not Outcome(Row("row", job, job, within=10), *runs).is_good


def test_the_page_has_a_place_for_each_table():
    text = page.PAGE.read_text(encoding="utf-8")
    for name in {"machine", "editor", *sections()} - {"growth"}:
        written = page.with_part(page.with_part(text, name, "OLD"), name, "NEW")
        assert ("OLD" in written, written.count("NEW")) == (False, 1)


def test_write_fills_in_the_table_and_draws_the_plot(tmp_path, monkeypatch):
    pytest.importorskip("stormpy")
    (tmp_path / "page.md").write_bytes(page.PAGE.read_bytes())
    monkeypatch.setattr(page, "PAGE", tmp_path / "page.md")
    monkeypatch.setattr(page, "PLOT", tmp_path / "growth.svg")
    monkeypatch.setattr("benchmarks.outcomes.measure", lambda job: Measurement(1.25, 777))
    result = CliRunner().invoke(main, ["--write", "jobs", "growth", "small"])
    assert result.exit_code == 1
    written = page.PAGE.read_text(encoding="utf-8")
    assert "| 1.25 s | 777 MB |" in written.split("<!-- jobs -->")[1]
    assert "777 MB" not in written.split("<!-- scale -->")[1]
    assert "Storm, collapsed" in page.PLOT.read_text(encoding="utf-8")
