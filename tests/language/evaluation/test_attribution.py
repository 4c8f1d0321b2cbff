"""Which of several `min_prob`s a failed claim names."""

import pytest

from tests.language.support import evaluator, questions

START = """
field f
let least(at, chance) = min_prob(f = 0..9, if f = at then (skip +[chance] drop) else skip)
let on(g, at, chance) = g(f = 0..9, if f = at then (skip +[chance] drop) else skip)
let low = least(1, 1/4)
let high = least(2, 1/2)
let lost = least(3, 0)
"""


@pytest.mark.parametrize(
    ("claim", "named"),
    [
        ("low >= high", 1),
        ("high <= low", 1),
        ("high = low", 1),
        ("1/3 <= high <= low", 1),
        ("min([high, low, high]) >= 1/3", 1),
        ("min([high, lost, low]) >= 1/3", 3),
        ("max([high, low]) >= 1", 2),
        ("(high >= 1/3) and (low >= 1/3) and (lost >= 1/3)", 1),
        ("1 - low <= 1/3", 1),
        ("high <= on(min_prob, 5, 1/3)", 5),
        ("(low >= 1) or (high >= 1)", None),
        ("low * high >= 1", None),
        ("lost + high >= 1", None),
        ("1 - low <= 1 - high", None),
        ("low > least(4, 1/4)", None),
        ("prob(f <- 0; (skip +[1/8] drop)) >= low", None),
    ],
)
def test_the_least_likely_input_is_that_of_the_one_that_decides(claim, named):
    model = evaluator(f"{START}check {claim}")
    for _ in "evaluated", "remembered":
        (asked,) = questions(model)
        packet = asked.measurement and asked.measurement.packet
        assert not asked.holds
        assert (packet[model.lookup("f")] if packet else None) == named
