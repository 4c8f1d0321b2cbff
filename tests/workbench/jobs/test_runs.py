"""What a failed check says about the run behind it."""

import time
from fractions import Fraction
from pathlib import Path

import pytest

from pnk_engine.runs import likeliest
from probnetkat.jobs import runs
from probnetkat.wording.runs import run_lines
from tests.workbench.pictures.support import F10, results_of, run_of, session_of
from tests.workbench.support import check, pnk, write

UNFLAGGED = f"""import "{F10}"
let ab = abfattree(4)
check unflagged(ab, 3, 1/16, inf) <= unflagged(ab, 5, 1/16, inf) ignoring pt, default per packet
"""


def told(run, *kinds):
    return [step.text for step in run.steps if step.kind in kinds]


def line_with(text, file=F10):
    return next(n for n, line in enumerate(Path(file).read_text().splitlines(), 1) if text in line)


def test_the_output_alone_explains_the_bug_in_the_papers_model():
    done = pnk("check", write("bug.pnk", UNFLAGGED))
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    start = next(n for n, line in enumerate(lines) if line.startswith("The most likely run"))
    title, given, dropped, call, cause = lines[start : start + 5]
    assert "of the right side" in title and "(probability 1)" in title
    assert given.startswith("input: {sw = ") and given.endswith("default = 0}")
    assert dropped.startswith("dropped by `uniform { pt <- j for j in js }`")
    there = f"f10.pnk:{line_with('pick(downward(net, s))')}"
    assert call == f"in pick(js = []) {there}"
    assert cause == f"in the branch taken because default = 0 {there}"


def test_the_json_has_draws_hops_and_places():
    text = "import network\nlet net = graph([[1, 2], [2, 3]])\n"
    text += "check min_prob(sw = 1, model(net, 3, shortest_path, independent(1/10))) = 1"
    _, report = check(write("line.pnk", text))
    run = report["results"][0]["run"]
    assert {key: run[key] for key in ("side", "probability", "most_likely", "routine_draws")} == {
        "side": None,
        "probability": "1/10",
        "most_likely": True,
        "routine_draws": 0,
    }
    start, draw, drop, *context = run["steps"]
    assert (start["kind"], start["packets"]) == ("start", [{"sw": 1, "pt": 0}])
    assert (draw["kind"], draw["assigned"], draw["probability"]) == ("draw", {"up[1]": 0}, "1/10")
    assert (drop["kind"], drop["packets"]) == ("drop", [{"sw": 1, "pt": 1}])
    assert [(step["file"], step["line"]) for step in (draw, drop, context[0])] == [
        ("line.pnk", 3)
    ] * 3
    origin = next(step for step in context if step.get("folded"))
    source = Path(origin["file"]).read_text(encoding="utf-8").splitlines()[origin["line"] - 1]
    assert source[origin["column"] - 1 :].startswith("up[j] = 1")
    assert run["trip"] == {
        "place": "sw",
        "destination": 3,
        "down": [{"switch": 1, "port": 1, "peer": 2, "peer_port": 1}],
        "path": [1],
        "ending": "dropped",
        "route": "path towards 3: 1",
    }


def test_links_that_stay_up_do_not_drown_the_one_that_fails():
    text = f'import "{F10}"\nlet net = abfattree(16)\n'
    run = run_of(text + "check min_prob(ingress(net, 1), f10(net, 0, 1/1000, inf)) = 1")
    p = Fraction(1, 1000)
    assert Fraction(run.probability) == p * (1 - p) ** 15 / 64
    assert run.routine_draws == 15
    assert [step.kind for step in run.steps[:7]] == [
        "start",
        *["draw", "hop"] * 2,
        "draw",
        "drop",
    ]
    assert told(run, "draw")[-1] == "draws up[0] <- 0 (1/1000)"
    assert told(run, "drop") == ["dropped: no arm of the `case` takes up[0] = 0"]


def test_many_failures_read_as_one_line():
    text = f'import "{F10}"\nlet net = abfattree(8)\n'
    run = run_of(text + "check min_prob(ingress(net, 1), f10(net, 5, 1/10, inf)) = 1")
    assert Fraction(run.probability) == Fraction(1, 10**8 * 16)
    assert told(run, "draw")[-1] == "draws up[0..7] <- 0 (8 draws, each 1/10)"


def test_a_forwarding_loop_is_shown_once_round():
    run = run_of("""field sw
let step = case { sw = 1 -> sw <- 2, sw = 2 -> sw <- 3, sw = 3 -> sw <- 2 }
let net = while sw != 4 do (step; hop)
check sw = 1; net == sw = 1; sw <- 4""")
    assert told(run, "hop") == ["hop 1: {sw = 2}", "hop 2: {sw = 3}", "hop 3: {sw = 2}"]
    (loop,) = [step for step in run.steps if step.kind == "loop"]
    assert loop.text.endswith("the last 2 hops can repeat for ever")
    assert (loop.place.line, loop.place.column) == (3, 11)


def test_a_forwarding_loop_is_not_blamed_on_a_link_that_fails_in_the_end():
    run = run_of("""import network
let net = graph([[1, 2], [2, 3], [3, 4]])
let back(net, s, dst) = pick([1])
check min_prob(sw = 1, model(net, 4, back, independent(1/100))) > 0""")
    assert not told(run, "drop", "draw")
    assert told(run, "loop") == ["caught in a loop: 1 → 2 → 1"]


def test_a_branch_of_a_union_that_refuses_a_packet_has_not_dropped_it():
    run = run_of("""field sw, up
let links = (sw = 1; sw <- 2) & (sw = 2; up = 1; sw <- 3) & (sw = 3; sw <- 4)
check prob(sw <- 1; (up <- 1 +[9/10] up <- 0); links; links) = 1""")
    (drop,) = told(run, "drop")
    assert drop.startswith("dropped: no branch of") and drop.endswith("takes sw = 2, up = 0")
    assert told(run, "start") == ["input: any packet"]


def test_an_input_of_several_packets():
    run = run_of("""field f : 0..1
let lossy = skip +[1/2] drop
check (f = 0 +[1/2] f = 1) == (f = 0; lossy) & (f = 1; lossy)""")
    assert run.steps[0].packets == ((("f", 0),), (("f", 1),))
    assert (run.side, run.probability) == ("right", "1/4")
    assert told(run, "drop") == ["{f = 0} dropped by `drop`", "{f = 1} dropped by `drop`"]


def test_a_multicast_tells_of_the_lost_copy_and_not_of_those_that_arrive():
    run = run_of("""field sw
let copy = case { sw = 1 -> (sw <- 2 +[2/3] drop) & sw <- 3, sw = 3 -> drop }
check sw = 1; copy*; sw = 2..3 >= sw = 1; (sw <- 2 & sw <- 3)""")
    assert told(run, "drop", "end") == ["{sw = 1} dropped by `drop`", "output: {sw = 3}"]


def test_a_wrong_output_is_told_with_named_values():
    run = run_of(
        "field proto : {tcp, udp}\ncheck proto <- tcp <= (proto <- tcp +[1/4] proto <- udp)"
    )
    assert told(run, "draw", "end") == ["draws proto <- udp (3/4)", "output: {proto = udp}"]
    assert (run.side, run.probability, run.routine_draws) == ("right", "3/4", 0)


def test_a_long_run_is_abridged_in_text_only():
    run = run_of("""field sw
check prob(sw <- 0; while true do (case { sw = s -> sw <- s + 1 for s in 0..99 }; hop)) = 1""")
    assert len(told(run, "hop")) == 100
    lines = run_lines(run)
    assert len(lines) == 41 and "more steps" in "".join(lines) and "sw = 100" in lines[-1]


def test_a_program_too_long_to_run_keeps_its_verdict(monkeypatch):
    monkeypatch.setattr(
        likeliest, "SEARCHES", [(prices, 50_000) for prices, _ in likeliest.SEARCHES]
    )
    doubling = "".join(f"let a{n + 1} = a{n}; a{n}\n" for n in range(60))
    assert run_of(f"field f\nlet a0 = f <- 1\n{doubling}check prob(a60; drop) = 1") is None


@pytest.mark.parametrize(
    "query", ["check skip == (skip +[1/2] drop)", "check prob(drop +[1/2] skip) = 1"]
)
def test_a_run_that_runs_out_of_time_does_not_cost_the_verdict(query, monkeypatch):
    def late(find):
        def search(solver, *arguments, **options):
            solver.deadline = time.monotonic() - 1
            return find(solver, *arguments, **options)

        return search

    monkeypatch.setattr(runs, "run_showing_difference", late(runs.run_showing_difference))
    monkeypatch.setattr(runs, "run_losing_packet", late(runs.run_losing_packet))
    assert run_of(query) is None


def test_a_network_with_too_many_like_paths_still_gets_a_run(monkeypatch):
    monkeypatch.setattr(
        likeliest, "SEARCHES", [(prices, 10_000) for prices, _ in likeliest.SEARCHES]
    )
    text = f'import "{F10}"\nlet net = abfattree(12)\n'
    run = run_of(text + "check min_prob(ingress(net, 1), f10(net, 5, 1/10, inf)) = 1")
    assert not run.most_likely
    assert Fraction(run.probability) == Fraction(1, 10**12 * 36)


SWEEP = "check prob(drop +[n % 3 / 4] skip) = 1 for n in 0..59"


def test_a_sweep_seeks_runs_for_its_first_failures_only():
    results = results_of(session_of(SWEEP))
    assert [row for row, result in enumerate(results) if result.answer.run] == [1, 2, 4]


def test_more_jobs_give_the_same_runs():
    _, report = check(write("sweep.pnk", SWEEP), "--jobs", 3)
    runs = {n: r["run"]["probability"] for n, r in enumerate(report["results"]) if "run" in r}
    assert runs == {1: "1/4", 2: "1/2", 4: "1/4"}
