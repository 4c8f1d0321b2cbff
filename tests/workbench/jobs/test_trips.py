"""A run in a network reads as a trip, and every failed check that a run explains has one."""

from fractions import Fraction

import networkx
import pytest

from pnk_engine.runs.likeliest import run_losing_packet
from pnk_engine.runs.steps import Draw
from probnetkat.wording.runs import abridged, run_lines
from tests.workbench.pictures.support import brief, results_of, run_of, session_of
from tests.workbench.support import check, write

DASH = "\N{EN DASH}"
ABILENE = 'import network\nlet net = topology("topohub:topozoo/Abilene")\n'
GERMANY = 'import network\nlet net = topology("topohub:sndlib/germany50")\n'
RING = "import network\nlet net = graph([[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]])\n"
P = Fraction(1, 997)


def graph_of(name):
    edges = pytest.importorskip("topohub").get(name)["edges"]
    return networkx.Graph((int(edge["source"]), int(edge["target"])) for edge in edges)


def test_a_drop_names_the_city_and_the_link():
    run = run_of(ABILENE + "check worst_ingress(net, 0, ecmp_failover, independent(1/997)) = 1")
    assert brief(run)[:3] == [
        f"at Seattle (3): link Seattle{DASH}Denver is down (probability 1/997)",
        "path towards New York (0): Seattle (3)",
        f"dropped at Seattle (3): no working next hop; Seattle{DASH}Denver is down",
    ]
    assert Fraction(run.probability) == P * (1 - P)
    assert run.trip.ending == "dropped" and "loop" not in [step.kind for step in run.steps]


def test_steps_lead_to_the_users_file_and_the_librarys_frames_take_one_line():
    text = RING + "let mine(net, dst, s) = pick(next_hops(net, s, dst))\n"
    run = run_of(text + "check resilient(net, 1, mine, 1)")
    *own, folded = [step for step in abridged(run) if step.place]
    assert [(step.kind, step.place.line) for step in own] == [("draw", 4), ("drop", 3), ("call", 3)]
    assert {step.place.file for step in own} == {own[0].place.file} != {folded.place.file}
    assert folded.text.startswith("in the library (") and folded.place.file.endswith("parts.pnk")


def test_a_packet_that_goes_round_switches_is_in_a_loop():
    run = run_of(
        RING + "check min_prob(sw = 3, model(net, 1, random_walk, cut([[2, 3], [4, 5]]))) = 1"
    )
    assert "caught in a loop: 3 → 4 → 3" in brief(run) and run.trip.ending == "loop"


def test_resilience_fails_with_few_links_and_no_odds():
    (result,) = results_of(session_of(RING + "check resilient(net, 1, lfa, 3)"))
    assert result.answer.reason == "A packet can be lost with at most 3 links down."
    assert len(result.answer.run.trip.down) == 1
    assert "probability" not in "".join(run_lines(result.answer.run))


@pytest.mark.parametrize(
    "claim",
    [
        "not resilient(net, 1, random_walk, 1)",
        "delivery(net, 1, lfa, independent(1/9)) <= 1/2",
        "(delivery(net, 1, lfa, independent(1/9)) <= 1/2) and true",
    ],
)
def test_a_claim_that_fails_because_too_much_arrives_has_no_run(claim):
    assert run_of(f"{RING}check {claim}") is None


def test_the_part_of_an_and_that_fails_is_explained():
    rate = "delivery(net, 1, lfa, independent(1/9))"
    assert run_of(f"{RING}check ({rate} >= 1/2) and ({rate} >= 0.99)").trip.ending == "dropped"


def test_a_missed_waypoint():
    run = run_of(RING + "check via(net, 1, ecmp_failover, no_failures, 3, 4) > 0")
    assert brief(run)[:2] == ["path towards 1: 3 → 2 → 1", "dropped at 1: it did not pass 4"]


def test_each_side_of_a_compare_has_its_run():
    text = RING + "let trip(link) = end_to_end(net, 1, shortest_path, cut([link]))\n"
    file = write("ring.pnk", text + "compare trip([1, 2]), trip([1, 5]) ignoring pt per packet")
    (result,) = check(file)[1]["results"]
    assert result["relation"] == "incomparable"
    for key, side, last in (("left_ahead", "right", 5), ("right_ahead", "left", 2)):
        run = result[key]["run"]
        assert (run["side"], run["trip"]["path"][-1]) == (side, last)


def test_availability_is_explained_by_a_smallest_cut():
    run = run_of(GERMANY + "check availability(net, [3, 22], lasting(independent(1/997))) = 1")
    rest = graph_of("sndlib/germany50")
    assert len(run.trip.down) == networkx.edge_connectivity(rest, 3, 22)
    rest.remove_edges_from((link.switch, link.peer) for link in run.trip.down)
    assert not networkx.has_path(rest, 3, 22)
    assert "no working path joins Berlin (3) and Hannover (22)" in brief(run)


@pytest.mark.parametrize("scheme", ["shortest_path", "lfa", "reconverged"])
def test_a_bound_that_bounds_decide_has_a_run_along_working_links(scheme, monkeypatch):
    monkeypatch.setattr("probnetkat.jobs.checks.SECONDS_FOR_A_RUN_AFTER_BOUNDS", 600)
    run = run_of(
        GERMANY + f"check worst_ingress(net, 0, {scheme}, lasting(independent(1/997))) = 1"
    )
    rest, trip = graph_of("sndlib/germany50"), run.trip
    rest.remove_edges_from((link.switch, link.peer) for link in trip.down)
    assert networkx.is_path(rest, trip.path) and trip.ending == "dropped"
    assert all(trip.path[-1] in (link.switch, link.peer) for link in trip.down)


def test_a_random_walk_under_lasting_failures_has_a_run():
    session = session_of(GERMANY)
    walk = "sw <- 3; model(net, 0, random_walk, lasting(independent(1/997)))"
    run = run_losing_packet(session.solver, session.evaluator.evaluate_text(walk), {})
    cuts = [step for step in run.steps if type(step) is Draw and step.probability == P]
    assert len(cuts) == graph_of("sndlib/germany50").degree(3) and not run.output


def test_tracing_does_not_ask_the_solver_again():
    session = session_of(RING + "check worst_ingress(net, 1, lfa, independent(1/9)) = 1")
    solve, calls = session.solver.min_prob, []
    session.solver.min_prob = lambda *arguments: calls.append(1) or solve(*arguments)
    assert results_of(session)[0].answer.run and len(calls) == 1


def test_a_packet_that_arrives_too_late_has_a_run():
    run = run_of(RING + "check delivery_within(net, 1, shortest_path, independent(1/997), 1) > 0.9")
    assert run.title.startswith("The most likely run that takes more than 1 hop (")
    assert run.trip.ending == "delivered" and run.trip.path in [(3, 2, 1), (4, 5, 1)]
    # One sender of four, and both links work at each of the two switches that it leaves.
    assert Fraction(run.probability) == (1 - P) ** 4 / 4


def test_where_no_packet_is_late_a_bound_on_hops_has_the_run_of_a_loss():
    run = run_of(RING + "check delivery_within(net, 1, shortest_path, independent(1/997), 2) = 1")
    assert run.trip.ending == "dropped"
    assert Fraction(run.probability) == P * (1 - P) / 4


def test_availability_has_a_run_however_long_its_bounds_are():
    side, rate = 9, Fraction(1, 10**6 + 3)
    grid = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(side, side))
    net = f"import network\nlet net = graph({[list(link) for link in grid.edges]})\n"
    asked = f"availability(net, [0, 40], lasting(independent({rate})))"
    run = run_of(f"{net}check {asked} >= 1 - 1e-15")
    # The likeliest cut is that of the two links of the corner.
    assert sorted((link.switch, link.peer) for link in run.trip.down) == [(0, 1), (0, side)]
