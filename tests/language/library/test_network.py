"""Each part of `import network` against a closed form or a computation by brute force."""

import re
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path

import networkx
import pytest
from gmpy2 import mpq

from benchmarks import expected
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.files import LIBRARY, Overlay
from pnk_language.loading.loader import Loader
from pnk_language.topology.graphs import from_networkx
from tests.language.library import reference

P = Fraction(1, 10)
# Two ways from 6 to 1 that share no link, a chord, and a spur.
NET = networkx.Graph([(1, 2), (1, 3), (2, 4), (3, 4), (3, 5), (4, 6), (5, 6), (6, 7)])
LINKS = [frozenset(edge) for edge in NET.edges]
for s, t in NET.edges:
    NET.edges[s, t]["loss"] = Fraction(s + t, 20)

each_scheme = pytest.mark.parametrize("scheme", reference.SCHEMES)


def ask(statement, graph=NET):
    text = f"import network\nparam net = 0\nparam p = 1/10\n{statement}"
    values = {"net": from_networkx(graph)}
    program = Loader().load("test.pnk", Overlay({"test.pnk": text}), values=values)
    assert not program.errors
    evaluator = Evaluator(program)
    query = program.queries[0]
    return evaluator, evaluator.question(query, evaluator.bindings(query)[0])


def value(expression, graph=NET):
    return ask(f"show {expression}", graph)[1].value


def holds(claim, graph=NET):
    return ask(f"check {claim}", graph)[1].holds


def relation(left, right):
    """Per packet, and ignoring the port."""
    evaluator, question = ask(f"compare {left}, {right} ignoring pt")
    options = {"ignoring": question.ignoring, "per_packet": True}
    return evaluator.solver.compare(question.left, question.right, **options).relation


def uniformly(s, t):
    return P


def loss(s, t):
    return NET.edges[s, t]["loss"]


def lasting_delivery(scheme, items, rate, takes_down):
    """Each of `items` fails once and for all, and `takes_down(item, link)`."""
    total = 0
    for alive, chance in reference.survivors(items, rate):
        down = {
            link for link in LINKS for item in items if item not in alive if takes_down(item, link)
        }
        total += chance * reference.delivery_without(NET, 1, scheme, down.__contains__)
    return total


@each_scheme
def test_independent_failures(scheme):
    arrival = reference.arrival(NET, 1, scheme, uniformly)
    model = f"net, 1, {scheme}, independent(p)"
    assert value(f"delivery({model})") == sum(arrival.values()) / 6
    assert value(f"worst_ingress({model})") == min(arrival.values())
    assert value(f"latency({model})") == reference.latency(NET, 1, scheme, uniformly)


@each_scheme
def test_rates_from_an_attribute(scheme):
    found = value(f'delivery(net, 6, {scheme}, by_attribute("loss"))')
    assert found == reference.delivery(NET, 6, scheme, loss)


@pytest.mark.parametrize("k", [0, 1, 2, 3])
def test_bounded_failures(k):
    found = value(f"delivery(net, 1, ecmp_failover, bounded(p, {k}))")
    assert found == expected.ecmp(from_networkx(NET), 1, lambda _: mpq(P), k)


@pytest.mark.parametrize("scheme", ["ecmp_failover", "random_walk"])
def test_lasting_failures(scheme):
    found = value(f'delivery(net, 1, {scheme}, lasting(by_attribute("loss")))')
    assert found == lasting_delivery(scheme, LINKS, lambda link: loss(*link), frozenset.__eq__)


def test_lasting_failures_leave_a_random_walk_the_reliability_of_the_bridge_network():
    bridge = networkx.Graph([(1, 2), (1, 3), (2, 3), (2, 4), (3, 4)])
    q = 1 - P
    found = value("prob(sw <- 1; model(net, 4, random_walk, lasting(independent(p))))", bridge)
    assert found == 2 * q**2 + 2 * q**3 - 5 * q**4 + 2 * q**5


@pytest.mark.parametrize("graph", [NET, networkx.cycle_graph(5), networkx.complete_graph(4)])
def test_a_random_walk_survives_fewer_lasting_failures_than_the_least_cut(graph):
    cut = networkx.edge_connectivity(graph)
    certain = "worst_ingress(net, 1, random_walk, lasting(bounded(p, {}))) = 1"
    assert holds(certain.format(cut - 1), graph)
    assert not holds(certain.format(cut), graph)


@each_scheme
def test_shared_risk_groups(scheme):
    groups = [((1, 2), (5, 3)), ((3, 4), (3, 5)), ((1, 3),)]
    written = [[list(pair) for pair in group] for group in groups]
    found = value(f"delivery(net, 1, {scheme}, shared_risk({written}, p))")
    in_group = lambda group, link: link in map(frozenset, group)  # noqa: E731
    assert found == lasting_delivery(scheme, groups, lambda _: P, in_group)


@pytest.mark.parametrize(
    "arguments",
    [
        "1, random_walk, shared_risk([[[1, 7]]], p)",
        "99, random_walk, no_failures",
        "1, ecmp, no_failures",
        "1, f10_3, no_failures",
        '1, random_walk, by_attribute("no such")',
    ],
)
def test_a_slip_is_an_error_and_never_a_number(arguments):
    with pytest.raises(EvaluationError):
        value(f"delivery(net, {arguments})")


@pytest.mark.parametrize("scheme", ["ecmp_failover", "random_walk"])
def test_whole_switches(scheme):
    found = value(f"delivery(net, 1, {scheme}, switch_failures(p))")
    assert found == lasting_delivery(scheme, list(NET), lambda _: P, lambda s, link: s in link)


def test_failure_models_add_up():
    faults = "independent(1/2) + lasting(independent(1/3)) + switch_failures(1/5)"
    found = value(f"delivery(net, 0, shortest_path, {faults})", networkx.path_graph(2))
    assert found == Fraction(1, 2) * Fraction(2, 3) * Fraction(4, 5) ** 2


@pytest.mark.parametrize(
    ("faults", "lost"),
    [
        ("independent(p)", P**2),
        ("lasting(independent(p))", P**2),
        ("shared_risk([[[1, 2]]], p)", P),
    ],
)
def test_parallel_links_fail_apart_unless_they_share_a_risk(faults, lost):
    assert value(f"delivery(graph([[1, 2], [1, 2]]), 1, ecmp_failover, {faults})") == 1 - lost


@each_scheme
def test_a_network_in_pieces_delivers_from_the_destinations_piece(scheme):
    found = value(f"delivery(graph([[1, 2], [3, 4], [5, 5]]), 1, {scheme}, no_failures)")
    assert found == Fraction(1, 4)


def test_link_ids_are_distinct_and_the_same_from_both_ends():
    star = networkx.Graph([*networkx.star_graph(120).edges, (1, 2)])
    ends = "for s in switches(net) for j in ports(net, s)"
    near = value(f"[link_id(net, s, j) {ends}]", star).items
    far = value(f"[link_id(net, peer(net, s, j), peer_port(net, s, j)) {ends}]", star).items
    assert (near, len(set(near))) == (far, 121)


@pytest.mark.parametrize("k", [4, 6])
def test_ecmp_and_f10_meet_their_closed_forms(k):
    ecmp = value(f"prob(traffic(fattree({k}), 1); ecmp(fattree({k}), 1, p))")
    assert ecmp == expected.ecmp_on_a_fat_tree(k, mpq(P))
    f10 = value(f"prob(traffic(abfattree({k}), 1); f10(abfattree({k}), 5, p, inf))")
    assert f10 == expected.f10(k, mpq(P))


@pytest.mark.parametrize("dst", [1, 4])
@pytest.mark.parametrize(("scheme", "stuck"), [("f10_0", 0), ("f10_3", 2), ("f10_35", 3)])
def test_each_step_of_f10_towards_either_type_of_subtree(scheme, stuck, dst):
    # A core switch gives up if its way down and its `stuck` detours have all failed.
    from_the_core = (1 - P) / (1 - P + P ** (1 + stuck))
    found = value(f"delivery(abfattree(4), {dst}, {scheme}, core_links(p, inf))")
    assert found == (1 + 6 * from_the_core) / 7


def test_lasting_failures_at_the_core():
    assert (
        value("delivery(fattree(2), 1, shortest_path, lasting(core_links(p, inf)))") == (1 - P) ** 2
    )


def test_delivery_within_a_number_of_hops():
    distances = networkx.shortest_path_length(NET, 1).values()
    for n in range(5):
        found = value(f"delivery_within(net, 1, shortest_path, independent(p), {n})")
        assert found == sum((1 - P) ** d for d in distances if 0 < d <= n) / Fraction(6)


def test_resilience_grows_with_parallel_links():
    for links, k in combinations(range(1, 5), 2):
        assert not holds(f"resilient(graph({[[1, 2]] * links}), 1, ecmp_failover, {k})")
        assert holds(f"resilient(graph({[[1, 2]] * k}), 1, ecmp_failover, {links})")
    assert not holds("resilient(graph([[1, 2], [1, 2]]), 1, ecmp_plain, 1)")


def test_schemes_rise_towards_teleportation():
    models = [
        "end_to_end(net, 1, ecmp_plain, independent(p))",
        "end_to_end(net, 1, ecmp_failover, independent(p))",
        "end_to_end(net, 1, random_walk, no_failures)",
        "teleport(net, 1)",
    ]
    assert [relation(*pair) for pair in pairwise(models)] == ["<", "<", "=="]


def test_every_public_name_has_a_comment_and_a_place_in_the_manual():
    source = "".join(path.read_text(encoding="utf-8") for path in Path(LIBRARY).rglob("*.pnk"))
    manual = (Path(__file__).parents[3] / "docs" / "library.md").read_text(encoding="utf-8")
    declarations = re.findall(r"^(.*)\n(?:let|field) ([a-z]\w*)", source, re.MULTILINE)
    assert len(declarations) > 30
    assert [name for above, name in declarations if not above.startswith("#")] == []
    assert [name for _, name in declarations if not re.search(rf"`{name}\b", manual)] == []
