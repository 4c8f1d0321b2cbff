"""Every sample runs, and gives the answers of the paper, a closed form or brute force."""

import json
import subprocess
import sys
from collections import defaultdict
from fractions import Fraction
from functools import cache
from pathlib import Path

import networkx
import pytest
import topohub

from tests.language.library import reference

SAMPLES = Path(__file__).parents[2] / "samples"


@cache
def report(sample):
    command = [sys.executable, "-m", "probnetkat", "check", "--json", "--timeout=0"]
    run = subprocess.run([*command, SAMPLES / f"{sample}.pnk"], capture_output=True, check=False)
    assert run.returncode == 0, run.stdout
    return json.loads(run.stdout)


def answers(sample):
    """Each label's numbers or relations, in order."""
    found = defaultdict(list)
    for result in report(sample)["results"]:
        number = result.get("value")
        found[result["label"]].append(Fraction(number) if number else result.get("relation"))
    return found


@pytest.mark.parametrize("sample", sorted(file.stem for file in SAMPLES.glob("*.pnk")))
def test_every_check_holds_and_nothing_is_warned_about(sample):
    assert report(sample)["diagnostics"] == []
    assert {result["status"] for result in report(sample)["results"]} in (
        {"holds", "done"},
        {"done"},
    )


def test_tutorial():
    found, q = answers("tutorial"), Fraction(9, 10)
    assert found["three lossy links"] == [q**3]
    assert found["two ports"] == ["incomparable"]
    assert found["attempts"] == [4]
    assert found["done within n attempts"] == [1 - Fraction(3, 4) ** n for n in (1, 2, 3)]
    assert found["across the square"] == [q * q, (1 - (1 - q) ** 2) * q]


def test_the_running_example_delivers_what_the_paper_says():
    assert answers("running_example")["delivery under f2"] == [Fraction("0.8"), Fraction("0.96")]


def test_the_case_study_gives_both_tables_of_the_paper():
    found = {label: " ".join(map(str, row)) for label, row in answers("f10_case_study").items()}
    table_1 = ["== == ==", "< == ==", "< == ==", "< < ==", "< < <", "< < <"]
    assert found["Table 1: each scheme against teleportation"] == " ".join(table_1)
    table_2 = ["== == ==", "< == ==", "< == ==", "< < ==", "< < <", "< < <"]
    assert found["Table 2: each scheme against the next"] == " ".join(table_2)
    assert found["without the flag, 5-hop rerouting is no refinement"] == "incomparable"


def detours(design, p):
    """A core switch's chances of a detour that adds two hops, and of one that adds four."""
    chances = [(0, 0), (p - p**3, 0), (p - p**3, p**3 - p**4), (0, p - p**4)][design]
    return tuple(map(Fraction, chances))


def from_the_core(design, p, spare_hops):
    short, long = detours(design, p)
    if spare_hops < 0:
        return 0
    further = [from_the_core(design, p, spare_hops - extra) for extra in (2, 4)]
    return 1 - p + short * further[0] + long * further[1]


def test_the_figures_follow_their_closed_forms():
    """One source in seven is two hops away. The rest take four, and any detours."""
    delivery, hops = [], []
    for p in (Fraction(1, 2**n) for n in range(7, 1, -1)):
        for short, long in (detours(design, p) for design in range(4)):
            arrives, extra = (
                (1 - p) / (1 - short - long),
                (2 * short + 4 * long) / (1 - short - long),
            )
            delivery.append((1 + 6 * arrives) / 7)
            hops.append((2 + 6 * arrives * (4 + extra)) / (1 + 6 * arrives))
    within = [
        Fraction(1 + 6 * from_the_core(design, Fraction(1, 4), n - 4), 7)
        for n in range(2, 15, 2)
        for design in range(4)
    ]
    assert answers("f10_figures") == {
        "Probability of delivery": delivery,
        "Delivery within a number of hops": within,
        "Expected hops of a delivered packet": hops,
    }
    # The right-hand ends of the curves in the paper.
    assert list(map(float, delivery[-4:])) == pytest.approx([0.7857, 0.9825, 0.9956, 0.9956], 1e-4)
    assert list(map(float, hops[-4:])) == pytest.approx([3.636, 4.232, 4.299, 4.831], 1e-3)


def test_abilene():
    ring = [0, 1, 10, 7, 6, 3, 4, 5, 8, 9, 2]
    graph = networkx.cycle_graph(ring)
    graph.add_edges_from([(4, 6), (7, 8), (9, 10)])
    arrival = reference.arrival(graph, 1, "ecmp_failover", lambda s, t: Fraction(1, 10))
    found = answers("abilene")
    assert found["failover against blind ECMP"] == ["<"]
    assert found["delivery to Chicago"] == [Fraction(779481, 1000000)]
    assert found["from the worst city"] == [min(arrival.values())]
    assert found["hops to Chicago"] == [
        reference.latency(graph, 1, scheme, lambda s, t: 0)
        for scheme in ("shortest_path", "random_walk")
    ]
    # By enumeration of the 2^14 sets of links.
    assert found["Seattle can reach New York"] == [Fraction(22984336863387, 25000000000000)]


def test_own_network_takes_ten_lines():
    assert len((SAMPLES / "own_network.pnk").read_text(encoding="utf-8").splitlines()) <= 10
    graph = networkx.parse_gml((SAMPLES / "alpine.gml").read_text(encoding="utf-8"), label="id")
    assert answers("own_network")["Delivery to Zürich"] == [
        reference.delivery(graph, 1, scheme, lambda s, t, i=i: Fraction(i, 100))
        for i in range(11)
        for scheme in ("shortest_path", "ecmp_failover", "random_walk")
    ]


def test_multicast():
    p = Fraction(1, 10)
    half_is_missed, one_is_missed = p + (1 - p) * p**2, 1 - (1 - p) ** 2
    assert answers("multicast")["someone is reached"] == [
        1 - half_is_missed**2,
        1 - one_is_missed**4,
    ]


def test_load_balancer():
    weights = {0: 2, 1: 1, 2: 1}
    shares = dict.fromkeys(weights, 0)
    for healthy, chance in reference.survivors(list(weights), lambda _: Fraction(1, 100)):
        for server in healthy:
            shares[server] += chance * weights[server] / sum(map(weights.get, healthy))
    assert answers("load_balancer")["each server's share"] == list(shares.values())


def test_germany50():
    """Each city has one shortest path to Frankfurt, and needs every link of it."""
    data = topohub.get("sndlib/germany50")
    names = {node["id"]: node["name"] for node in data["nodes"]}
    graph = networkx.Graph((names[e["source"]], names[e["target"]], e) for e in data["edges"])
    paths = networkx.shortest_path(graph, target="Frankfurt", weight="dist")
    del paths["Frankfurt"]
    assert answers("germany50")["before and after"] == [
        sum(Fraction(999, 1000) ** (len(p) - 1 - (p[-2] == spared)) for p in paths.values()) / 49
        for spared in (None, "Giessen")
    ]
