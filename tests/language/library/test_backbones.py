"""Every scheme and question of a backbone, against plain enumeration and closed forms."""

from fractions import Fraction
from math import inf

import pytest

from pnk_language.values.kinds import ListValue
from tests.language.library.enumeration import Backbone
from tests.language.support import all_errors, evaluator, load, only_error, shown

SCHEMES = ["shortest_path", "ecmp_plain", "ecmp_failover", "lfa", "reconverged", "deflect"]
FAULTS = ["lasting", "bounded", "switches", "risks", "cut", "fresh", "both"]
RATE = Fraction(1, 7)
RING = "import network\nlet ring = graph([[1, 2], [2, 3], [3, 4], [4, 1]])\n"


def plain(value):
    if isinstance(value, ListValue):
        return [plain(item) for item in value.items]
    return value if value == inf else Fraction(int(value.numerator), int(value.denominator))


def failure_model(net, kind):
    """Its text, its lasting settings, and its rate at each hop."""
    # The order in which `lasting` draws: by the higher switch, and its port.
    singly = [[arc[3]] for arc in net.arcs if arc[1] < arc[0]]
    groups = [net.links[:3], net.links[2:5], net.links[-1:]]
    written = [[list(arc[:3]) for arc in group] for group in groups]
    risks = [[arc[3] for arc in group] for group in groups]
    at_switches = [[arc[3] for arc in net.arcs if arc[0] == s] for s in net.switches]
    text, settings = {
        "lasting": ("lasting(independent(1/7))", (singly, RATE)),
        "bounded": ("lasting(bounded(1/7, 2))", (singly, RATE, 2)),
        "switches": ("switch_failures(1/7)", (at_switches, RATE)),
        "risks": (f"shared_risk({written}, 1/7)", (risks, RATE)),
        "cut": (f"cut({written[2]})", (risks[2:], 1)),
        "fresh": ("independent(1/7)", ([], 0)),
        "both": (f"independent(1/7) + shared_risk({written[:1]}, 1/7)", (risks[:1], RATE)),
    }[kind]
    return text, net.settings(*settings), RATE if kind in ("fresh", "both") else 0


@pytest.mark.parametrize("kind", FAULTS)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_each_question_agrees_with_enumeration(scheme, kind):
    # Eight links are enough for the engine to draw them late.
    net = Backbone(f"{scheme} {kind}", 6, 7 if kind in ("fresh", "both") else 8)
    faults, settings, rate = failure_model(net, kind)
    model, dst = evaluator(net.source()), len(scheme) % 6

    def ask(question, *more):
        arguments = ", ".join(map(str, ["net", dst, scheme, faults, *more]))
        return plain(model.evaluate_text(f"{question}({arguments})"))

    delivered = net.delivery(scheme, dst, settings, rate)
    assert ask("delivery") == delivered
    for src, waypoint in [(5, 0), (4, 1), (3, 3), (2, dst), (dst, 2)]:
        assert ask("via", src, waypoint) == net.via(scheme, dst, settings, rate, src, waypoint)
    if delivered:
        assert ask("delay", r"\n, s, j -> lengths[s][j]") == net.delay(scheme, dst, settings, rate)

    gains = [
        [*arc[:3], net.delivery(scheme, dst, settings, rate, arc[3]) - delivered]
        for arc in net.links
    ]
    assert ask("critical_links") == sorted(gains, key=lambda row: -row[3])

    demands = [[5, dst, 3], [4, dst, 2], [4, dst, 1], [1, 4, 7], [2, 2, 5], [3, 0, 0]]
    loads = net.loads(scheme, settings, rate, demands)
    both_ways = [arc for link in net.links for arc in net.arcs if arc[3] == link[3]]
    rows = sorted([[*arc[:3], loads[arc]] for arc in both_ways], key=lambda row: -row[3])
    assert plain(model.evaluate_text(f"link_loads(net, {scheme}, {faults}, {demands})")) == rows


@pytest.mark.parametrize("kind", FAULTS[:5])
def test_availability_agrees_with_enumeration(kind):
    for seed in range(3):
        net = Backbone(seed, 6, 7 + seed)
        faults, settings, _ = failure_model(net, kind)
        model = evaluator(net.source())
        for ends in [0, 5], [4, 1, 3, 1], net.switches, [2]:
            found = model.evaluate_text(f"availability(net, {ends}, {faults})")
            assert plain(found) == net.availability(ends, settings)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_survives_agrees_with_enumeration(scheme):
    for seed in range(6):
        net = Backbone(seed, 3 + seed % 3, 6 + seed % 4)
        model, fewest = evaluator(net.source()), net.fewest_cuts(scheme, 0, 3)
        found = [
            model.text(model.evaluate_text(f"survives(net, 0, {scheme}, {k})")) for k in "0123"
        ]
        assert found == ["true" if fewest is None or k < fewest else "false" for k in range(4)]


def test_a_packet_that_bounces_for_ever_is_an_infinite_load():
    text = "link_loads(graph([[1, 2], [2, 3]]), random_walk, cut([[1, 2]]), [[3, 1, 1]])"
    assert shown(text, RING) == "[[2, 3, 2, inf], [3, 2, 1, inf], [1, 2, 1, 0], [2, 1, 1, 0]]"


def test_a_leg_meets_what_during_drew_whatever_its_own_failures():
    trip = "prob(sw <- 2; during(ring, {}, leg(ring, 1, shortest_path, independent(1/5))))"
    assert shown(trip.format("lasting(independent(1/2))"), RING) == "2/5"
    assert shown(trip.format("no_failures"), RING) == "4/5"


def test_each_leg_has_its_own_count_of_failures():
    there, back = (f"leg(ring, {dst}, random_walk, bounded(1/2, 1))" for dst in (1, 3))
    trip = "mean_hops(sw <- {}; during(ring, no_failures, {}))"
    whole = trip.format(3, f"{there}; {back}")
    assert shown(f"{whole} = {trip.format(3, there)} + {trip.format(1, back)}", RING) == "true"


def test_hops_of_a_scheme_do_not_count_as_lengths_or_loads():
    text = RING + "let slow(net, dst, s) = hop; shortest_path(net, dst, s)"
    assert shown(r"delay(ring, 1, slow, no_failures, \n, s, j -> 3)", text) == "4"
    assert (
        shown("sum([r[3] for r in link_loads(ring, slow, no_failures, [[3, 1, 1]])])", text) == "2"
    )


# Forty diamonds in a row have 160 links. Nothing here comes from the library.
FROM_SCRATCH = r"""
field at, out
field fibre[] : 0..1
let diamond = [[0, 1], [0, 2], [1, 3], [2, 3]]
let net = graph([[3 * d + e[0], 3 * d + e[1]] for d in 0..39 for e in diamond])
let storm = seq { fibre[link_id(net, l[0], l[2])] <- 0 +[1/97] skip for l in links(net) }
let lit(s, j) = fibre[link_id(net, s, j)] = 1
let among(s, js, fits) =
  (do uniform { out <- j for j in js } while not union { out = j and fits(s, j) for j in js });
  case { out = j -> at <- peer(net, s, j); hop_of(5/2) for j in js }
let route(last, fits) = while at != last do case {
  at = s -> among(s, next_hops(net, s, last), fits) for s in 0..last - 1
}
let stormy(program) = at <- 0; var fibre <- 1 in (storm; program)
"""


def test_a_model_from_scratch_is_solved_where_settings_cannot_be_listed():
    model, p = evaluator(FROM_SCRATCH), Fraction(1, 97)

    def ask(text):
        return plain(model.evaluate_text(text))

    either_side = 1 - (1 - (1 - p) ** 2) ** 2
    assert ask("prob(stormy(route(120, lit)))") == ((1 - p**2) * (1 - p)) ** 40
    assert ask("mean_hops(stormy(route(120, lit)))") == 200
    assert ask("visits(stormy(route(120, lit)), [at])")[2] == [3, (1 - p**2) * (1 - p) * 5 / 2]
    assert ask("prob(stormy(are_connected(net, fibre, [0, 120])))") == either_side**40
    by_function = r"\n, s, j -> fibre[link_id(n, s, j)]"
    best = rf"\s, j -> starts_best_path(net, {by_function}, s, j, 9)"
    assert ask(f"prob(stormy(route(9, {best})))") == either_side**3


def test_costs_and_removed_links():
    text = RING + r"let net = weighted(ring, \n, s, j -> if s = 2 and j = 1 then 7/2 else 1)"
    assert shown("[distance(net, 2, 1), distance(net, 1, 2)]", text) == "[3, 1]"
    assert shown("next_hops(net, 2, 1)", text) == "[2]"
    assert shown("distance(without(net, [[4, 3, 2]]), 2, 1)", text) == "7/2"
    assert (
        shown("links(without(net, [[2, 1], [1, 2]]))", text) == "[[1, 4, 2], [2, 3, 2], [3, 4, 2]]"
    )
    assert shown("hosts(without(net, [[1, 2]])) = hosts(ring)", text) == "true"


def test_a_bound_on_hops_adds_whole_lengths():
    assert shown("[prob(hop_of(2); hop_of(0); hop, n) for n in 2..3]") == "[0, 1]"
    assert shown("hop_of(1/2); hop") == "hop_of(1/2); hop"


@pytest.mark.parametrize(
    ("query", "code", "words"),
    [
        (r"weighted(ring, «\n, s, j -> s - 1»)", "bad-topology", "the link [1, 2, 1] is"),
        (r"weighted(ring, «\n, s, j -> inf»)", "bad-topology", "finite"),
        ('weighted(ring, «"km"»)', "bad-topology", "the link [1, 2, 1] has no cost"),
        ("weighted(ring, «3»)", "wrong-kind", "attribute"),
        (r"weighted(ring, «\s -> 1»)", "argument-count", "(net, s, j)"),
        ("without(ring, «[[1, 3]]»)", "bad-topology", "no link [1, 3]"),
        ("without(ring, «[1, 2]»)", "wrong-kind", "each link"),
        ("demands(«ring»)", "bad-topology", "no traffic matrix"),
        ("«distance(ring, 9, 1)»", "bad-topology", "no switch 9"),
        ("hop_of(«-1»)", "wrong-kind", "0 or more"),
        ("prob(«hop_of(1/2)», 3)", "not-natural", "whole length"),
        ("visits(«sw <- 1; (var sw <- 2 in (sw = 2; hop)); sw = 1», [sw])", "hidden-hop", "inside"),
        ("visits(«hop», [sw])", "depends-on-input", "`sw`"),
        (r"are_connected(ring, «\n, s, j -> sw», [1, 2])", "wrong-kind", "field of its own"),
        ("availability(ring, [1, 2], «independent(1/2)»)", "stated-error", "lasting"),
        ("availability(ring, «1», no_failures)", "wrong-kind", "list of switches"),
        ("via(ring, 1, lfa, no_failures, 2, «9»)", "stated-error", "no switch 9"),
        ("via(ring, «9», lfa, no_failures, 2, 1)", "stated-error", "no switch 9"),
        ("survives(ring, «9», lfa, 1)", "stated-error", "no switch 9"),
        ("via(fattree(2), 1, lfa, no_failures, «5», 1)", "stated-error", "no host"),
        (r"delay(ring, 1, lfa, no_failures, «\n, s, j -> -1»)", "bad-topology", "0 or more"),
        ("link_loads(ring, lfa, no_failures, «[[1, 2, -1]]»)", "bad-topology", "[1, 2, -1]"),
        ("link_loads(ring, lfa, no_failures, «[[1, 9, 1]]»)", "bad-topology", "no switch 9"),
        ("link_loads(ring, lfa, no_failures, «[[1, 2]]»)", "bad-topology", "[s, t, amount]"),
        ("delivery(ring, 1, lfa, «cut([[1, 3]])»)", "stated-error", "no link [1, 3]"),
    ],
)
def test_a_mistake_is_reported_at_the_argument(query, code, words):
    assert words in only_error(f"{RING}show {query}", code).message


def test_a_user_may_have_each_new_name():
    text = RING + (
        "field cut, leg, rows\nfield kind : {via, delay}\nparam demands = 2\n"
        "let distance(a) = a\nlet links = 3\nlet visits = 4\nlet link_id = 5\nlet during = 6\n"
        "let are_connected = 7\nlet starts_best_path = 8\n"
    )
    assert all_errors(load(text)) == []
    assert shown("distance(links) + demands", text) == "5"
    assert (
        shown("survives(ring, 1, reconverged, 1) and not survives(ring, 1, lfa, 1)", text) == "true"
    )


@pytest.mark.parametrize(
    "query", ['weighted(net, "dist")', 'delay(net, 1, shortest_path, no_failures, "dist")']
)
def test_a_length_that_is_none_gives_a_warning(query):
    model = evaluator('import network\nlet net = topology("topohub:sndlib/di-yuan")')
    model.evaluate_text(query)
    assert sum("is no length" in warning.message for warning in model.warnings()) == 1


def test_demands_are_as_filed():
    import topohub

    filed = topohub.get("sndlib/polska")["graph"]["demands"]
    rows = [[s, t, amount] for s, row in filed.items() for t, amount in row.items()]
    net = 'without(weighted(topology("topohub:sndlib/polska"), "dist"), [[0, 10]])'
    assert plain(evaluator().evaluate_text(f"demands({net})")) == rows
