"""Queries over `between(a, b)`, from the source to each way of showing them."""

import csv
from fractions import Fraction
from pathlib import Path

import pytest

import probnetkat
from pnk_language.evaluation.errors import EvaluationError
from probnetkat import wording
from probnetkat.results import Limits
from tests.workbench.jobs.support import answer_to, answers_to
from tests.workbench.support import check, pnk, write

START = """import network
field x
let net = fattree(4)
let retry(q) = x <- 0; while x = 0 do (hop; (x <- 1 +[q] skip))
let inverse(q) = 1 / (q - 1/2)
let is_small(q) = q < 1/2
let capped(q) = min([2 * q, 1])
"""
EVERY_P = " for p in between(0, 1)"
GOLDEN = "min([p, 1 - p * p])"


def lines(query):
    answer = answer_to(START + query)
    return [wording.headline(answer), *wording.details(answer)]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("show mean_hops(retry(p))", ["1/p"]),
        ("show (1 - p) ^ 2 / 2 + p / inf", ["1/2 - p + (1/2)p^2"]),
        ("show p / (2 - p) - 0 * p", ["p/(2 - p)"]),
        ("show p - p + 3", ["3"]),
        ("show prob((x <- 0 +[p] drop) & (x <- 1 +[p] drop))", ["2p - p^2"]),
        ("show sum([p, p, 1]) * max([p, 1])", ["1 + 2p"]),
        (
            f"show {GOLDEN}",
            [
                "a formula in 2 pieces",
                "For 0 < p <= ≈0.618034: p",
                "For ≈0.618034 < p < 1: 1 - p^2",
            ],
        ),
        # A remembered call must not carry one cell's side of a `min` into the next.
        (
            "show prob(skip +[capped(p)] drop)",
            ["a formula in 2 pieces", "For 0 < p <= 1/2: 2p", "For 1/2 < p < 1: 1"],
        ),
        # The loop never ends at the one rate where its coin cannot fall.
        (
            "show prob(retry((2 * p * p - 1) ^ 2))",
            [
                "a formula in 3 pieces",
                "For 0 < p < ≈0.707107: 1",
                "For p ≈ 0.707107: 0",
                "For ≈0.707107 < p < 1: 1",
            ],
        ),
        (
            "show [p, max([p, 1/2])]",
            ["depends on p, in 2 pieces", "For 0 < p <= 1/2: [p, 1/2]", "For 1/2 < p < 1: [p, p]"],
        ),
        (
            "show (1 - p) ^ 40",
            [
                "1 - 40p + 780p^2 - 9880p^3 + …",
                "Exactly, with degree 40: 1 - 40p + 780p^2 - 9880p^3 + 91390p^4 + … + p^40",
            ],
        ),
        (
            "compare skip +[p] drop, skip +[1 - p * p] drop",
            [
                "depends on p, in 3 pieces",
                "For 0 < p < ≈0.618034: left < right",
                "For p ≈ 0.618034: left == right",
                "For ≈0.618034 < p < 1: left > right",
            ],
        ),
        ("check (2 * p * p - 1) ^ 2 > 0", ["fails for p ≈ 0.707107"]),
        ("check is_small(p) or is_small(1 - p) or p = 1/2", ["holds"]),
        ("check 0 < p < 1", ["holds"]),
    ],
)
def test_answers_in_words(query, expected):
    assert lines(query + EVERY_P) == expected


@pytest.mark.parametrize(
    ("claim", "headline", "witness"),
    [
        ("p != 1/3", "fails for p = 1/3", "1/3"),
        ("p > 1", "fails for 0 < p < 1", "1/2"),
        ("skip +[p] drop <= skip +[1/2] drop", "fails; holds only for 0 < p <= 1/2", "2/3"),
        ("skip +[p] drop < skip +[1/2] drop", "fails; holds only for 0 < p < 1/2", "1/2"),
        (
            "(x <- 0 +[p] x <- 1) & x <- 2 == (x <- 0 +[1 - p * p] x <- 1) & x <- 2",
            "fails; holds only for p ≈ 0.618034",
            "1/2",
        ),
        # All sets: the two packets share the coin on the left alone.
        (
            "x = 0..1; (skip +[p] drop) == (x = 0; (skip +[p] drop)) & (x = 1; (skip +[p] drop))",
            "fails for 0 < p < 1",
            "1/2",
        ),
    ],
)
def test_a_failed_check_gives_its_regions_and_the_simplest_rate_that_fails(
    claim, headline, witness
):
    assert lines(f"check {claim}{EVERY_P}")[:2] == [headline, f"It fails at p = {witness}:"]


def test_the_evidence_is_that_of_the_failing_rate_on_its_own():
    claim = f"{START}check worst_ingress(net, 1, ecmp_failover, independent(p)) >= 0.99"
    everywhere, there = answer_to(claim + EVERY_P), answer_to(claim + " for p in [1/2]")
    assert there.run and there.packet and everywhere.shortfall == there.shortfall
    assert wording.details(everywhere)[2:] == wording.details(there)


@pytest.mark.parametrize(
    "number",
    [
        "delivery(net, 1, ecmp_failover, independent(p))",
        "delivery(net, 1, ecmp_plain, lasting(bounded(p, 2)))",
        "delivery_within(abfattree(4), 1, f10_35, core_links(p, 2), 6)",
        "latency(abfattree(4), 1, f10_3, core_links(p, inf))",
        "worst_ingress(net, 1, ecmp_plain, lasting(link_failures(\\n, s, j -> "
        "if s < 9 then p else 1 - 2 * p * (1 - p), inf)))",
        "availability(net, [1, 3], shared_risk([[[1, 9], [1, 10]]], p) + switch_failures(p / 2))",
        "link_loads(net, ecmp_plain, independent(p), [[3, 1, 1]])[2][3]",
        "critical_links(net, 1, ecmp_plain, independent(p))[5][3]",
    ],
)
def test_the_library_takes_a_formula_wherever_it_takes_a_rate(number):
    rates = [Fraction(1, 997), Fraction(1, 2), Fraction(6, 7)]
    text = f"{START}show {number}{EVERY_P}\nshow {number} for p in [{', '.join(map(str, rates))}]"
    everywhere, *single = probnetkat.loads(text).run()
    assert list(map(everywhere.formula, rates)) == [result.value for result in single]


@pytest.mark.parametrize(
    ("query", "code", "place", "words"),
    [
        ("show prob(skip +[2 * p] drop)", "bad-probability", "2 * p", "for p = 2/3: "),
        ("show ecmp(net, 1, p - 1/9)", "bad-probability", "p - 1/9", "for p = 1/10: "),
        ("show prob(choice { skip @ p, drop @ 1/2 })", "weights-sum", "choice", "for p = 1/3: "),
        ("show (p - 1/2) / (p - 1/2)", "division-by-zero", "(p - 1/2)", "for p = 1/2: "),
        ("show 0 * (2 * p * p - 1) ^ -2", "division-by-zero", None, "for p ≈ 0.707107: "),
        ("show mean_hops(retry((2 * p - 1) ^ 2))", "never-delivered", None, "for p = 1/2: "),
        (
            "show mean_hops(retry((2 * p * p - 1) ^ 2))",
            "never-delivered",
            None,
            "for p ≈ 0.707107: ",
        ),
        ("show prob(x <- p)", "depends-on-rate", "p", "shape of a program"),
        ("show sum(1..p)", "depends-on-rate", "p", "shape of a program"),
        ("show p % 2", "depends-on-rate", "p % 2", "remainder"),
        ("show prob(if is_small(p) then skip else drop)", "depends-on-rate", "is_small(p)", "cond"),
        ("show prob(while p > 2 do skip)", "depends-on-rate", "p > 2", "condition"),
        ("check p = [1/2, 1/3]", "depends-on-rate", "p = [1/2, 1/3]", "plain number"),
        ("show skip +[p] drop", "wrong-kind", "skip +[p] drop", "prob(…)"),
        ("show p ^ 10001", "number-too-large", "p ^ 10001", "degree"),
        ("show [q for q in between(0, 1)]", "wrong-kind", "between(0, 1)", "query itself"),
    ],
)
def test_errors_have_their_place_and_name_a_rate(query, code, place, words):
    text = START + query + EVERY_P
    (error,) = answer_to(text).diagnostics
    assert (error.code, words in error.message) == (code, True)
    assert place in (None, text[error.span.start : error.span.end])


@pytest.mark.parametrize(
    ("clauses", "code"),
    [
        (EVERY_P + " for q in between(0, 1)", "bad-interval"),
        (" for p in between(1, 1)", "bad-interval"),
        (" for p in between(0, inf)", "bad-interval"),
        (EVERY_P + " if p < 1/2", "depends-on-rate"),
        (EVERY_P + " for k in 1..p", "depends-on-rate"),
    ],
)
def test_errors_in_the_clauses(clauses, code):
    with pytest.raises(EvaluationError) as raised:
        answers_to("show p" + clauses)
    assert raised.value.diagnostic.code == code


def test_what_one_interval_allows_is_not_remembered_for_another():
    queries = "".join(f"show inverse(p) for p in between(0, {end})\n" for end in ("1/2", 1, 1))
    assert [answer.status for answer in answers_to(START + queries)] == ["done", "error", "error"]


def test_other_clauses_may_come_before_and_after_and_use_the_rate():
    text = "let rates(k) = between(0, 1/k)\n"
    text += "show q for k in 1..2 for rate in rates(k) for q in [k * rate, min([rate, 1/2])]"
    assert [(r.bindings, repr(r.formula)) for r in probnetkat.loads(text).run()] == [
        ({"k": 1, "q": "k * rate"}, "rate for 0 < rate < 1"),
        ({"k": 1, "q": "min([rate, 1/2])"}, "rate for 0 < rate <= 1/2\n1/2 for 1/2 < rate < 1"),
        ({"k": 2, "q": "k * rate"}, "2*rate for 0 < rate < 1/2"),
        ({"k": 2, "q": "min([rate, 1/2])"}, "rate for 0 < rate < 1/2"),
    ]


def test_a_definition_of_between_is_the_users_own():
    found = answers_to("let between(a, b) = [a, b]\nshow p for p in between(0, 1)")
    assert [(answer.value, answer.rates) for answer in found] == [(0, None), (1, None)]


def test_a_query_that_runs_out_of_time_is_undecided():
    text = START + "check delivery(fattree(8), 1, ecmp_failover, independent(p)) > 0" + EVERY_P
    answer = answer_to(text, Limits(1e-9, 0))
    assert (answer.status, answer.reason.partition(": ")[0]) == ("undecided", "for p just above 0")


def test_the_json_the_csv_and_python_give_the_same_regions():
    queries = [f"show {GOLDEN}", "check p <= 1/2", "compare skip +[p] drop, skip +[1/2] drop"]
    path = write("a.pnk", "".join(f"{query}{EVERY_P}\n" for query in queries))
    status, report = check(path, "--csv", "a.csv")
    shown, checked, compared = report["results"]
    first, second = shown["formula"]
    low, high = map(Fraction, first["to"])
    assert low**2 + low < 1 < high**2 + high and high - low < 1e-15
    assert (first["from"], first["closed"], second["from"]) == (
        ["0"] * 2,
        [False, True],
        first["to"],
    )
    assert (second["numerator"], second["denominator"]) == (["1", "0", "-1"], ["1"])
    assert checked["holds_on"] == [{"from": ["0"] * 2, "to": ["1/2"] * 2, "closed": [False, True]}]
    assert (status, checked["witness"], checked["variable"]) == (1, "2/3", "p")
    assert [piece["relation"] for piece in compared["relations"]] == ["<", "==", ">"]

    with Path("a.csv").open(encoding="utf-8", newline="") as file:
        cells = [row["rate: answer"] for row in csv.DictReader(file)]
    assert cells == ["p", "1 - p^2", "holds", "fails", "<", "equivalent", ">"]

    results = probnetkat.load(path).run()
    for ours, theirs in zip(results, report["results"], strict=True):
        assert all(getattr(ours, key) is not None for key in theirs.keys() - {"label"})
    formula, (region,) = results[0].formula, results[1].holds_on
    assert (formula(Fraction(3, 4)), formula(0.5)) == (Fraction(7, 16), 0.5)
    assert [rate in region for rate in (0, 0.25, 0.5, 0.75)] == [False, True, True, False]
    with pytest.raises(ValueError, match="strictly between 0 and 1"):
        formula(1)
    with pytest.raises(probnetkat.Undecided):
        formula((low + high) / 2)


def test_a_plot_is_labelled_with_what_it_measures_and_an_export_needs_one_rate():
    write("a.pnk", f'plot "d": prob(skip +[p] drop){EVERY_P}')
    assert pnk("plot", "a.pnk", "--out", ".").returncode == 0
    assert "delivery probability" in Path("d.svg").read_text(encoding="utf-8")
    done = pnk("export", "a.pnk", "--only", "d", "--out", "-")
    assert (done.returncode, "needs one value" in done.stderr) == (2, True)


def test_the_run_at_the_failing_rate_can_be_drawn():
    write(
        "a.pnk", f'{START}check "goal": delivery(net, 1, ecmp_plain, independent(p)) > 0.9{EVERY_P}'
    )
    assert pnk("draw", "a.pnk", "net", "--run", "goal", "--out", "run.svg").returncode == 0
    assert Path("run.svg").stat().st_size


def test_a_plot_has_a_curve_for_each_other_binding_even_beside_a_pole():
    write("a.pnk", 'plot "cost": k / p for k in [1, 2] for p in between(0, 1)')
    assert pnk("plot", "a.pnk", "--out", ".").returncode == 0
    paths = Path("cost.svg").read_text(encoding="utf-8").split("<path")
    assert sum(path.count("\nL ") > 15 for path in paths) == 2
