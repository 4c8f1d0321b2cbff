"""Laws of failure models on random networks, and models of a user's own."""

import random
from fractions import Fraction
from itertools import combinations

import networkx
import pytest

from tests.language.library import reference
from tests.language.support import shown

SEEDS = range(6)


def value(expression, dot=""):
    return shown(expression, 'import network\nlet net = topology("net.dot")', {"net.dot": dot})


def random_rates(rng):
    """A rate for each direction of each link of a connected network on 1..5."""
    pairs = {(rng.randrange(1, s), s) for s in range(2, 6)}
    pairs |= set(rng.sample(list(combinations(range(1, 6), 2)), 2))
    ends = [end for s, t in sorted(pairs) for end in ((s, t), (t, s))]
    return {end: Fraction(rng.randrange(10), 10) for end in ends}


def drawing(rates, cores=(), number=lambda s: s):
    switches = sorted({s for s, _ in rates})
    lines = [f"{number(s)} [level={'core' if s in cores else 'leaf'}]" for s in switches]
    lines += [f"{number(s)} -> {number(t)} [loss={float(p)}]" for (s, t), p in rates.items()]
    return "digraph {\n" + "\n".join(lines) + "\n}"


def delivery(faults, dot, dst=1, scheme="random_walk"):
    return Fraction(value(f"delivery(net, {dst}, {scheme}, {faults})", dot))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_lasting_link_fails_at_the_greater_of_its_two_rates(seed):
    rates = random_rates(random.Random(seed))
    graph = networkx.Graph(list(rates))
    greater = {frozenset((s, t)): max(p, rates[t, s]) for (s, t), p in rates.items()}
    expected = sum(
        chance
        * reference.delivery_without(graph, 1, "ecmp_failover", (greater.keys() - up).__contains__)
        for up, chance in reference.survivors(list(greater), greater.get)
    )
    assert delivery('lasting(by_attribute("loss"))', drawing(rates), 1, "ecmp_failover") == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_renumbering_the_switches_and_mirroring_the_file_change_no_answer(seed):
    rng = random.Random(seed)
    rates, cores = random_rates(rng), rng.sample(range(1, 6), 2)
    number = dict(zip(range(1, 6), rng.sample(range(1, 20), 5), strict=True))
    mirrored = {(t, s): p for (s, t), p in reversed(rates.items())}
    faults = 'lasting(by_attribute("loss") + core_links(1/7, inf))'
    found = delivery(faults, drawing(rates, cores))
    assert delivery(faults, drawing(rates, cores, number.get), number[1]) == found
    assert delivery(faults, drawing(mirrored, cores)) == found


@pytest.mark.parametrize("seed", SEEDS)
def test_regrouping_a_sum_changes_no_answer(seed):
    rng = random.Random(seed)
    dot = drawing(random_rates(rng), cores=[2])
    a, b = rng.sample(["bounded(1/3, 1)", "bounded(1/5, 2)", "core_links(1/2, 1)"], 2)
    c = rng.choice(['by_attribute("loss")', "switch_failures(1/9)"])
    sums = [
        f"lasting({a} + {b} + {c})",
        f"lasting({a}) + (lasting({b}) + lasting({c}))",
        f"lasting({c}) + lasting(lasting({a}) + {b}) + no_failures",
    ]
    assert len({delivery(faults, dot, scheme="ecmp_failover") for faults in sums}) == 1


@pytest.mark.parametrize(
    ("faults", "arrives"),
    [
        (r"link_failures(\net, s, j -> 1 / (s + 1), inf)", "2/3"),
        (r"lasting(link_failures(\net, s, j -> 1 / (s + 1), inf))", "1/2"),
        (r"at_each_hop(\net, s -> fail(ports(net, s), 1/4, inf))", "3/4"),
        (r"at_the_start(\net -> take_down(net, links(net)) +[1/5] skip)", "4/5"),
        (r"at_the_start(\net -> may_fail(take_down(net, [[2, 1]]), 1/5, 0))", "1"),
        # Lasting causes share one count, and those drawn at each hop another.
        ("lasting(bounded(1/2, 1)) + bounded(1/2, 1)", "1/4"),
    ],
)
def test_one_link_under_a_model_of_ones_own(faults, arrives):
    assert value(f"delivery(graph([[1, 2]]), 1, shortest_path, {faults})") == arrives


@pytest.mark.parametrize(
    "text",
    [
        "no_failures",
        "lasting(independent(1/997))",
        'bounded(1/2, 1) + lasting(by_attribute("loss") + switch_failures(1/9))',
        "[ecmp_failover, shared_risk([[[1, 2]]], 1/9)]",
    ],
)
def test_a_model_prints_as_it_is_written(text):
    assert value(text) == text


def test_hosts_are_equally_likely_and_so_are_the_cables_of_one():
    dot = "graph { a [type=host]; b [type=host]; c [type=host]; 1 -- 2 -- 3 -- 4;"
    dot += " a -- 2; a -- 3; b -- 4; c -- 1; c -- 2 }"
    half = Fraction(1, 2)
    from_each = [(half + half**2) / 2, half**3, half]
    assert delivery("independent(1/2)", dot, scheme="shortest_path") == sum(from_each) / 3
