"""The links that a run blames are the ones that lose the packet."""

import random
from pathlib import Path

import networkx
import pytest

from pnk_engine.runs.likeliest import run_losing_packet
from pnk_engine.runs.steps import Draw
from pnk_language.topology import Link, graph
from probnetkat.pictures.networks import network_svg
from probnetkat.pictures.routes import FieldNames, route
from probnetkat.reports import as_json
from probnetkat.wording.runs import run_lines
from tests.language.library.enumeration import Backbone
from tests.language.support import evaluator
from tests.workbench.pictures.support import run_of, texts
from tests.workbench.support import check, pnk, write

LASTING = [
    "lasting(independent(1/10))",
    "lasting(independent(9/10))",
    "lasting(independent(1))",
    "lasting(bounded(1/1000, 9))",
    "switch_failures(1/7)",
    "shared_risk([[e, EDGES[0]] for e in EDGES], 1/5)",
    "lasting(bounded(1/10, 9)) + switch_failures(1/200)",
]
AT_EACH_HOP = ["independent(1/10)", "independent(3/4)", "independent(1)", "bounded(1/100, 9)"]
SCHEMES = ["random_walk", "ecmp_failover", "shortest_path"]


def random_run(seed, faults):
    """A connected network, perhaps with parallel links, and a run that loses a packet on it."""
    rng = random.Random(f"{seed} {faults}")
    switches = rng.sample(range(20), rng.randint(3, 6))
    edges = [[s, rng.choice(switches[:n])] for n, s in enumerate(switches) if n]
    edges += [rng.sample(switches, 2) for _ in range(rng.randint(0, 2))]
    (start, dst), scheme = rng.sample(switches, 2), SCHEMES[seed % len(SCHEMES)]
    trip = f"model(graph(EDGES), {dst}, {scheme}, {faults})"
    asked = f"min_prob(sw = {start}, {trip})" if seed % 2 else f"prob(sw <- {start}; {trip})"
    run = run_of(f"import network\nlet EDGES = {edges}\ncheck {asked} = 1")
    return graph([tuple(edge) for edge in edges]), start, dst, scheme, run


def steps_in_json(run):
    return as_json._run(run)["steps"]


def links_in(steps):
    return {Link(**link) for step in steps for link in step.get("links", [])}


def ways_on(net, switch, dst, scheme, cut):
    """The switches that the scheme may reach in one hop, and `None` if it may lose the packet."""
    dead = {end for link in cut for end in (link[:2], link[2:])}
    ports = net.ports(switch) if scheme == "random_walk" else net.next_hops(switch, dst)
    ports = ports[:1] if scheme == "shortest_path" else ports
    return {net.peer(switch, port) for port in ports if (switch, port) not in dead} or {None}


@pytest.mark.parametrize("faults", LASTING)
def test_cutting_just_the_links_shown_loses_the_packet(faults):
    for seed in range(6):
        net, start, dst, scheme, run = random_run(seed, faults)
        cut, drawn = links_in(steps_in_json(run)), route(net, run, FieldNames())
        assert drawn.failed == cut and drawn.starts == [start], seed
        assert all(f"{link.switch}\N{EN DASH}{link.peer}" in str(run_lines(run)) for link in cut)
        moves = networkx.DiGraph(
            (s, t)
            for s in net.switches
            if s != dst
            for t in ways_on(net, s, dst, scheme, cut) - {None}
        )
        moves.add_nodes_from(net.switches)
        assert all(moves.has_edge(s, t) for s, t, _ in drawn.hops), seed
        (last,) = drawn.dropped | drawn.looping
        assert last == (drawn.hops[-1][1] if drawn.hops else start), seed
        assert not networkx.has_path(moves, last, dst), seed


@pytest.mark.parametrize("faults", AT_EACH_HOP)
def test_the_links_shown_at_each_hop_allow_that_hop_and_then_lose_the_packet(faults):
    for seed in range(6):
        net, here, dst, scheme, run = random_run(seed, faults)
        steps, cut = steps_in_json(run), set()
        for step in steps:
            cut |= links_in([step])
            assert all(here in (link.switch, link.peer) for link in cut), seed
            if step["kind"] == "hop":
                assert step["packets"][0]["sw"] in ways_on(net, here, dst, scheme, cut), seed
                here, cut = step["packets"][0]["sw"], set()
        assert ways_on(net, here, dst, scheme, cut) == {None}, seed
        assert route(net, run, FieldNames()).failed == links_in(steps), seed


def test_abilene_is_cut_where_the_packet_never_goes():
    net = pytest.importorskip("topohub").get("topozoo/Abilene")
    file = write(
        "a.pnk",
        """import network
let net = topology("topohub:topozoo/Abilene")
check "w": worst_ingress(net, 0, random_walk, lasting(bounded(1/1000, 2))) >= 1""",
    )
    run = check(file)[1]["results"][0]["run"]
    names = {int(node["id"]): node["name"] for node in net["nodes"]}
    left = networkx.Graph((int(edge["source"]), int(edge["target"])) for edge in net["edges"])
    cut = [(link.switch, link.peer) for link in links_in(run["steps"])]
    left.remove_edges_from(cut)
    assert len(cut) == 2 and not networkx.has_path(left, run["steps"][0]["packets"][0]["sw"], 0)
    told = "".join(step["text"] for step in run["steps"])
    assert all(f"{names[s]}\N{EN DASH}{names[t]}" in told for s, t in cut)
    pnk("draw", file, "net", "--run", "w", "--out", "run.svg")
    assert "failed link" in texts(Path("run.svg").read_bytes())


def test_a_link_that_is_crossed_and_then_fails_is_drawn_apart():
    run = run_of("""import network
let net = graph([[1, 2], [1, 3], [1, 4], [2, 4], [2, 5], [3, 4], [1, 5], [4, 5]])
check min_prob(sw = 1, model(net, 4, random_walk, independent(1/100))) = 1""")
    net = graph([(1, 2), (1, 3), (1, 4), (2, 4), (2, 5), (3, 4), (1, 5), (4, 5)])
    assert {"failed link", "link down at another hop"} <= set(texts(network_svg(net, run)))


def test_a_scratch_field_is_not_blamed():
    run = run_of("""field sw, tries, scratch[], kept[]
let draw(n) = var scratch <- 1 in (
  (if tries = 0 then (scratch[1] <- 0; tries <- 1) +[1/9] skip else skip);
  if scratch[1] = 0 then kept[n] <- 0 else skip
)
check prob(var kept <- 1 in ((var tries <- 0 in (draw(7); draw(8))); kept[8] = 1)) = 1""")
    assert [step.assigned for step in run.steps if step.kind == "draw"] == [(("kept[8]", 0),)]


@pytest.mark.parametrize("scheme", ["ecmp_failover", "lfa", "deflect"])
def test_survives_names_a_smallest_breaking_set(scheme):
    for seed in range(4):
        net = Backbone(seed, 5, 8)
        fewest = net.fewest_cuts(scheme, 0, 8)
        if fewest is not None:
            run = run_of(f"{net.source()}check survives(net, 0, {scheme}, inf)")
            named = {link[:2] for link in links_in(steps_in_json(run))}
            down = frozenset(link for s, _, j, link in net.links if (s, j) in named)
            assert len(down) == fewest and net.breaks(scheme, 0, down)


@pytest.mark.parametrize(("size", "steps"), [(6, [1]), (20, [1, 2])])
def test_a_run_under_reconvergence_cuts_the_source_off(size, steps):
    ring = [[s, (s + step) % size] for s in range(size) for step in steps]
    trip = f"model(graph({ring}), 0, reconverged, lasting(independent(1/100)))"
    model = evaluator("import network")
    run = run_losing_packet(model.solver, model.evaluate_text(f"sw <- 3; {trip}"), {})
    down = {field.name for step in run.steps if type(step) is Draw for field in step.changes}
    rest, net = networkx.Graph(ring), graph([tuple(pair) for pair in ring])
    cut = [(s, t) for s, j, t, _ in net.links() if f"alive[{net.link_id(s, j)}]" in down]
    rest.remove_edges_from(cut)
    assert len(cut) == 2 * len(steps) and not networkx.has_path(rest, 3, 0)
