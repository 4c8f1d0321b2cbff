"""A chain holds only if each relation that it implies does, on the fields of its two programs."""

import pytest

from tests.workbench.jobs.test_answers import results

# `even` and `odd` agree on every set of values of g, and differ once packets also have h.
PROGRAMS = """
field h : 0..1  field g : 0..2
let perm(a, b, c) = case { g = 0 -> g <- a, g = 1 -> g <- b, g = 2 -> g <- c }
let even = uniform { perm(0, 1, 2), perm(1, 2, 0), perm(2, 0, 1) }
let odd = uniform { perm(1, 0, 2), perm(0, 2, 1), perm(2, 1, 0) }
let wide = case { h = 0 -> h <- 0, h = 1 -> h <- 1 }; even
let half = wide +[1/2] drop
"""


def answer(claim):
    return results(f"{PROGRAMS} check {claim}")[0].answer


@pytest.mark.parametrize(
    ("chain", "pair", "part"),
    [
        ("wide == even == odd", "wide == odd", "`==` between programs 1 and 3"),
        ("odd <= even <= wide", "odd <= wide", "`<=` between programs 1 and 3"),
        ("wide >= even == odd", "wide >= odd", "`>=` between programs 1 and 3"),
        ("drop < wide == even <= odd", "wide <= odd", "`<=` between programs 2 and 4"),
        ("odd +[1/2] drop == even +[1/2] drop <= half", "odd +[1/2] drop <= half", "1 and 3"),
        ("odd +[0.99] drop < even == wide", "odd +[0.99] drop < wide", "`<` between"),
    ],
)
def test_a_chain_fails_with_the_counterexample_of_an_implied_relation(chain, pair, part):
    found = answer(chain)
    assert found.status == "fails"
    assert part in found.reason
    assert found.counterexample == answer(pair).counterexample is not None


@pytest.mark.parametrize(
    "chain",
    [
        "even == odd <= (h <- 0 & h <- 1); (g <- 0 & g <- 1 & g <- 2)",
        "wide == even == odd per packet",
        "wide <= even >= odd",
        "skip !== drop !== skip",
        "drop < half < wide == even",
    ],
)
def test_a_chain_says_nothing_more_than_it_implies(chain):
    assert answer(chain).status == "holds"


@pytest.mark.parametrize(
    ("claim", "worst"),
    [
        ("min([good, bad]) >= 1", 2),
        ("min([bad, good]) >= 1", 2),
        ("bad >= good", 2),
        ("good <= bad", 2),
        ("good < 1 <= bad", 2),
        ("bad < 1 <= good", 1),
        ("good * bad >= 1", None),
        ("good + bad >= 2", None),
    ],
)
def test_the_least_likely_input_is_that_of_the_min_prob_that_decides(claim, worst):
    for name, value, loss in (("good", 1, "1/10"), ("bad", 2, "1/2")):
        program = f"if f = {value} then (drop +[{loss}] skip) else skip"
        claim = claim.replace(name, f"min_prob(true, {program})")
    found = answer(claim)
    assert found.status == "fails"
    assert (found.packet and found.packet[0].number) == worst
