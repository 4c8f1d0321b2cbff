"""From a query to its words, in this process."""

from textwrap import dedent

import pytest

from pnk_engine import UndecidedError
from pnk_language.loading.loader import Loader
from probnetkat import wording
from probnetkat.jobs import queries
from probnetkat.jobs.session import Session, load
from probnetkat.jobs.statements import queries_of
from probnetkat.results import ModelSource, QueryResult

FIELDS = "field f : 0..3  field sw, dst, mac  field proto : {tcp, udp, icmp}  field up[] : 0..1\n"


def session_of(text):
    return Session(load(ModelSource("a.pnk", files={"a.pnk": FIELDS + text}), Loader()))


def results_in(session):
    query = queries_of(session.program)[-1]
    rows = queries.bindings(session, query.number)
    found = queries.answer_rows(session, query.number, range(len(rows)))
    return [QueryResult(query, row, *each) for row, each in zip(rows, found, strict=True)]


def results(text):
    return results_in(session_of(text))


def message(text):
    return wording.message(results(text))


@pytest.mark.parametrize(
    ("query", "summary"),
    [
        ("check drop < f = 1 <= skip == skip", "holds"),
        ("check 1/3 < 1/2 <= 0.5", "holds"),
        ("check true", "holds"),
        ("check n < 3 for n in 1..2", "holds for all 2"),
        ("check n < 3 for n in 1..4", "fails for 2 of 4, worst at n = 4: 4, needs less than 3"),
        ("check f = n == f = 1 for n in 1..3", "fails for 2 of 3, first at n = 2"),
        ("check prob(skip +[0.99501] drop) >= 0.999", "fails: 0.99501, needs 0.999"),
        ("check 0.999 <= prob(skip +[996/997] drop)", "fails: ≈ 0.998997, needs 0.999"),
        ("check 1/3 == 0.333333", "fails: ≈ 0.33333333, needs exactly 0.333333"),
        ("show (996/997) * (996/997) * (996/997)", "≈ 0.996994"),
        ("show 1/2 for n in 1..5", "5 results, all 0.5"),
        (
            "compare sw = n, sw = 1 for n in 1..5",
            "5 results: incomparable for 4, left == right for 1",
        ),
        ("check 1 / n < 1 for n in 0..2", "error for 1 of 3"),
        ("check false for n in []", "nothing to run: the `for` clauses give no binding"),
        ("compare f = 1, skip", "left < right"),
        ("compare f = 1, f = 2", "incomparable"),
        ("compare f <- 1, f <- 2 ignoring f", "left == right"),
        ("show prob(skip +[0.96] drop)", "0.96 (24/25)"),
        ("show n / 2 for n in 1..2", "0.5, 1"),
        ("plot n for n in 1..9", "9 results, from 1 at n = 1 to 9 at n = 9"),
        ('show [1/2, "a"]', '[1/2, "a"]'),
        ("show 1 = 2", "false"),
        ("show inf", "inf"),
        ("show 1 / 0", "error: division by zero"),
    ],
)
def test_summary(query, summary):
    assert wording.summary(results(query)) == summary


def test_a_counterexample_names_values_as_the_model_does():
    claim = "dst = 10.0.0.1; proto = udp; mac = 00:00:00:00:01:ff; (skip +[1/5] drop) <= drop"
    packet = "{dst = 10.0.0.1, mac = 00:00:00:00:01:ff, proto = udp}"
    assert message(f"check {claim}").splitlines()[:5] == [
        "fails",
        f"On input {packet}",
        f"the output includes {packet}",
        "  left:  with probability 0.2 (1/5)",
        "  right: with probability 0",
    ]


def test_members_of_a_family_are_listed_by_index():
    assert "{sw = 1, up[2] = 1, up[10] = 1}" in message(
        "check up[10] = 1; up[2] = 1; sw = 1 == drop"
    )


def test_a_chain_names_the_relation_that_fails():
    assert message("check drop <= f = 1 < f = 1 <= skip").splitlines() == [
        "fails",
        "The chain fails at relation 2 of 3, `<`. The two programs are equivalent.",
    ]


@pytest.mark.parametrize(("last", "status"), [("drop", "fails"), ("skip", "undecided")])
def test_an_undecided_link_never_lets_a_chain_hold(last, status):
    session = session_of(f"check drop < skip == {last}")
    decide = session.solver.check

    def check(left, relation, right, **options):
        if relation == "<":
            raise UndecidedError("too hard")
        return decide(left, relation, right, **options)

    session.solver.check = check
    assert results_in(session)[0].answer.status == status


def test_a_failed_min_prob_names_its_packet_and_the_run_that_loses_it():
    (result,) = results(
        "check min_prob(f = 1..2, if f = 2 then (skip +[1/4] drop) else skip) > 0.5"
    )
    assert result.answer.reason == "0.25 (1/4) > 0.5 (1/2) is false."
    assert wording.message([result]).splitlines()[:2] == [
        "fails: 0.25, needs more than 0.5",
        "The least likely input to be delivered is {f = 2}.",
    ]
    assert result.answer.run.probability == "3/4"


def test_a_probability_that_is_too_high_is_not_blamed_on_a_loss():
    (result,) = results("check prob(skip +[3/4] drop) < 0.5")
    assert (result.answer.status, result.answer.run) == ("fails", None)


def test_a_distribution_is_a_table():
    assert message("show sw = 1; (f <- 1; sw <- 2 +[3/4] drop)") == dedent("""\
        a program
        input      delivered   output           probability
        ---------  ----------  ---------------  -----------
        sw = 1     0.75 (3/4)  f <- 1; sw <- 2  0.75 (3/4)
                               drop             0.25 (1/4)
        any other  0           drop             1""")


@pytest.mark.parametrize(
    "test", ["sw = 2..9", "sw != 4", "proto = udp", "proto != tcp", "dst = 10.1.0.0/16"]
)
def test_classes_of_input_read_like_tests(test):
    (result,) = results(f"show {test}")
    assert [inputs.condition for inputs in result.answer.distribution.classes] == [test]


def test_a_range_beyond_the_addresses_is_no_prefix():
    (result,) = results("show dst = [10.0.0.0/8, 0..17179869183]")
    (inputs,) = result.answer.distribution.classes
    assert inputs.condition == "dst = 0.0.0.0..17179869183"


def test_a_cut_table_says_so_and_its_probabilities_still_sum_to_one():
    (result,) = results("show sw <- 0; uniform { sw <- n for n in 1..100 }")
    grid = wording.distribution_grid(result.answer.distribution)
    assert grid.rows[-1][2:] == ("…", "0.5 (1/2)")
    assert "further outputs" in grid.note


def test_a_sweep_is_a_table_with_the_first_for_outermost():
    assert message(
        "let a = sw <- 1  let b = a; drop  show n * prob(p) for n in [1/3, 2] for p in [a, b]"
    ) == dedent("""\
        ≈ 0.333333, 0, 2, 0
        n    p  value       fraction
        ---  -  ----------  --------
        1/3  a  ≈ 0.333333  1/3
        1/3  b  0
        2    a  2
        2    b  0""")


def test_a_long_sweep_details_only_its_first_failures():
    text = message("check sw = n == drop for n in 1..10")
    assert text.count("On input") == 3
    assert text.endswith("The details of 7 more rows are left out.")


def test_a_title_is_one_line_without_comments():
    (query,) = queries_of(session_of('check "#" # why\n  = "#"').program)
    assert (query.title, query.line) == ('"#" = "#"', 2)
