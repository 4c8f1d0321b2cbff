"""A slip in a call of the library is underlined, and the message says what is needed."""

import re

import pytest

from tests.language.support import only_error

START = """import network
let net = graph([[1, 2], [2, 3]])
let flaky = independent(1/9)
let listing(net, dst, s) = ports(net, s)
"""


@pytest.mark.parametrize(
    ("call", "code", "words"),
    [
        ("delivery(net, 1, «ecmp», flaky)", "wrong-kind", "needs a scheme.*`ecmp_failover`"),
        ("delivery(net, 1, «next_hops», flaky)", "wrong-kind", "needs a scheme"),
        ("delivery(net, 1, «listing», flaky)", "wrong-kind", "expected a program"),
        ("delivery(net, 1, «f10_3», flaky)", "bad-topology", "level"),
        ("latency(net, 1, ecmp_plain, «0.1»)", "wrong-kind", r"independent\(1/10\).*`lasting"),
        ("latency(net, 1, ecmp_plain, «independent»)", "wrong-kind", "needs a failure model"),
        ("model(net, 1, ecmp_plain, flaky + «0.1»)", "wrong-kind", "expected a failure model"),
        ('delivery(net, «"2"», ecmp_plain, flaky)', "wrong-kind", r'switch\(net, "2"\)'),
        ("delivery(net, «9», random_walk, flaky)", "stated-error", r"no switch 9.*\[1, 2, 3\]"),
        ("resilient(net, «9», random_walk, 9)", "stated-error", "no switch 9"),
        ("delivery(net, 1, «flaky», ecmp_plain)", "wrong-kind", "order is `delivery"),
        ("delivery(«1», net, ecmp_plain, flaky)", "wrong-kind", "order is `delivery"),
        ("bounded(«2», 1/9)", "bad-probability", r"order is `bounded\(p, k\)`"),
        ("core_links(1/2, «1/2»)", "wrong-kind", "whole number"),
        ("f10(abfattree(4), 5, «5», inf)", "bad-probability", "between 0 and 1"),
        ("delivery_within(net, 1, ecmp_plain, flaky, «-1»)", "not-natural", "hops"),
        ("lasting(«1/9»)", "wrong-kind", "needs a failure model"),
        ("shared_risk(«[[1, 2]]», 1/9)", "wrong-kind", "lists of links"),
        (
            "delivery(net, 1, ecmp_plain, «shared_risk([[[1, 3]]], 1/9)»)",
            "stated-error",
            r"no link \[1, 3\]; switch 1 has \[\[1, 2, 1\]\]",
        ),
        ("«take_down(net, [[1, 2, 7]])»", "stated-error", r"no link \[1, 2, 7\]"),
        ('model(net, 1, ecmp_plain, «by_attribute("loss")»)', "bad-topology", "loss"),
        (
            r"model(net, 1, ecmp_plain, «lasting(at_each_hop(\net, s -> skip))»)",
            "stated-error",
            "no rates",
        ),
        ("delivery(«graph([[1, 1]])», 1, ecmp_plain, flaky)", "stated-error", "no host"),
        ("worst_ingress(«graph([[1, 1]])», 1, ecmp_plain, flaky)", "stated-error", "no host"),
        ("end_to_end(«graph([[1, 1]])», 1, ecmp_plain, flaky)", "stated-error", "no host"),
        ("«_trip»(net, 1, ecmp_plain, flaky)", "unknown-name", "not declared$"),
    ],
)
def test_the_argument_at_fault_is_underlined(call, code, words):
    error = only_error(f"{START}show {call}", code)
    assert re.search(words, error.message)
    said = " ".join([error.message, *(note.message for note in error.related)])
    assert code == "unknown-name" or not re.search(r"\b_\w", said)
