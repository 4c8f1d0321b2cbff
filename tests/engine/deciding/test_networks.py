"""Claims on all sets about networks too large to enumerate, in several spellings."""

import time

import pytest

from tests.language.support import evaluator, questions

# Of n next hops, each is taken with (1 - p) / n by `guess` and with (1 - p^n) / n by `retry`.
PAPER_STYLE = """
field router, port
field ok[] : 0..1
let net = fattree(6)
let working(js) = union { port = j; ok[j] = 1 for j in js }
let guess(js) = uniform { port <- j for j in js }
let retry(js) = guess(js); (not working(js); guess(js))*; working(js)
let first(js) = case { ok[j] = 1 -> port <- j for j in js }
let wear(js, p) = seq { ok[j] <- 0 +[p] ok[j] <- 1 for j in js }
let f(p) = union { router = s; wear(ports(net, s), p) for s in switches(net) }
let policy(way) = union { router = s; way(next_hops(net, s, 1)) for s in switches(net) }
let cross(s, j) = router <- peer(net, s, j); port <- peer_port(net, s, j)
let links = [[s, j] for s in switches(net) for j in ports(net, s)]
let topo = union { router = l[0]; port = l[1]; ok[l[1]] = 1; cross(l[0], l[1]) for l in links }
let rules =
  case { router = l[0] and port = l[1] and ok[l[1]] = 1 -> cross(l[0], l[1]) for l in links }
let inner(way, p) = (not router = 1; var ok <- 1 in (f(p); policy(way); topo))*; router = 1
let outer(way, p) = var ok <- 1 in ((f(p); policy(way); topo)*; router = 1)
let by_rules(way, p) = while router != 1 do var ok <- 1 in (f(p); policy(way); rules)
let no_var(way, p) = while router != 1 do (f(p); policy(way); topo)
let one_draw(way, p) = while router != 1 do var ok <- 1 in (wear(0..6, p); policy(way); topo)
let edge = union { router = s for s in switches(net) if host_ports(net, s) != [] }
"""
LIBRARY = """import network
let net = fattree(6)
let trip(scheme, faults) = end_to_end(net, 1, scheme, faults)
let worn(p) = link_failures(\\net, s, j -> (j + 1) * p, inf)
"""


def verdict(source, claim):
    model = evaluator(f"{source}check {claim}")
    (((left, right), (relation,), ignoring, _),) = questions(model)
    model.solver.deadline = time.monotonic() + 60
    return model.solver.check(left, relation, right, ignoring=ignoring)


@pytest.mark.parametrize(
    "claim",
    [
        "inner(guess, 1/997) < inner(retry, 1/997)",
        "inner(retry, 1/997) > inner(retry, 1/10)",
        "outer(retry, 1/997) > inner(guess, 1/10)",
        "by_rules(retry, 1/10) < inner(retry, 1/997)",
        "no_var(retry, 1/10) < no_var(retry, 1/997) ignoring ok",
        "one_draw(guess, 1/10) < one_draw(retry, 1/10)",
        "one_draw(guess, 1/10) < one_draw(guess, 1/997)",
    ],
)
def test_orders_in_the_style_of_the_paper_are_proved(claim):
    assert verdict(PAPER_STYLE, claim).holds


@pytest.mark.parametrize(
    "claim",
    [
        "trip(ecmp_plain, worn(1/100)) < trip(ecmp_failover, worn(1/100)) ignoring pt",
        "trip(ecmp_plain, bounded(1/10, 2)) < trip(ecmp_failover, bounded(1/10, 2))",
        # No packet arrives on a port that leads towards the destination.
        "trip(f10_0, independent(1/10)) == trip(ecmp_failover, independent(1/10))",
        "trip(f10_0, independent(1/10)) < trip(f10_0, independent(1/997))",
    ],
)
def test_orders_with_unequal_rates_a_counter_or_the_arrival_port_are_proved(claim):
    assert verdict(LIBRARY, claim).holds


@pytest.mark.parametrize("model", ["inner", "no_var"])
def test_two_packets_tell_apart_schemes_that_deliver_each_one_alike(model):
    """Under `first`, packets from different switches meet more often, and then share their fate."""
    claim = f"edge; {model}(retry, 1/10) == edge; {model}(first, 1/10) ignoring port, ok"
    assert len(verdict(PAPER_STYLE, claim).counterexample.input) == 2
