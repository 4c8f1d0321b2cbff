"""Arithmetic on bounds, against Python's fractions. Leaves close at random around a known value."""

import operator
import random
from fractions import Fraction

import pytest

from pnk_engine.weights.rational import Rational
from pnk_language.values.arithmetic import COMPARISONS, combine, relates
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import INF, ListValue, first_indirect, numeric
from pnk_language.values.lazy_numbers import LazyNumber
from pnk_language.values.narrowing import narrow, refresh
from pnk_language.values.rankings import lazily_sorted
from pnk_language.values.refusals import Refusal

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Closing(LazyNumber):
    """Is exact only if asked to be, as an iteration would be."""

    site = ("", None)

    def __init__(self, value, rng, on_work=lambda: None):
        self.value, self.rng, self.on_work, self.steps = Rational(value), rng, on_work, 0

    def work(self, width):
        self.steps += 1
        self.on_work()
        below, above = (Rational(self.rng.randrange(8), 16) for _ in "ab")
        if not width and self.rng.random() < 0.5:
            below = above = 0
        self.low = self.value - (self.value - self.low) * below
        self.high = self.value + (self.high - self.value) * above


def random_numbers(rng):
    """Pairs of a number and its true value. All are checked whenever a leaf does work."""
    pairs = [(2, Fraction(2)), (Rational(-1, 3), Fraction(-1, 3)), (0, Fraction(0))]

    def check():
        refresh([number for number, _ in pairs if isinstance(number, LazyNumber)])
        for number, truth in pairs:
            is_lazy = isinstance(number, LazyNumber)
            assert number.low <= truth <= number.high if is_lazy else number == truth

    for _ in range(4):
        truth = Fraction(rng.randrange(5), 4)
        pairs.append((Closing(truth, rng, check), truth))
    for _ in range(12):
        (a, x), (b, y), (c, z) = rng.choices(pairs, k=3)
        sign = rng.choice([*OPERATORS, "^", "min", "max", "sum", "sorted"])
        lazy = first_indirect([a, b, c])
        if sign == "^":
            b = y = rng.randrange(-2, 4)
        if sign in OPERATORS or sign == "^":
            try:
                truth = OPERATORS.get(sign, operator.pow)(x, y)
            except ZeroDivisionError:
                with pytest.raises(Refusal, match="division-by-zero"):
                    combine(sign, a, b)
            else:
                pairs.append((combine(sign, a, b), truth))
        elif sign == "sorted":
            ranked = lazily_sorted([c, a, b], [a, b, c]) or ()
            truths = sorted([(x, z), (y, x), (z, y)], key=operator.itemgetter(0))
            pairs += zip(ranked, [item for _, item in truths], strict=False)
        elif lazy and sign == "sum":
            pairs.append((lazy.total([a, b, c]), x + y + z))
        elif lazy:
            truth = (max if sign == "max" else min)(x, y, z)
            pairs.append((lazy.extreme([a, b, c], greatest=sign == "max"), truth))
        check()
    return pairs


@pytest.mark.parametrize("seed", range(150))
def test_bounds_contain_the_value_at_every_step_and_decide_as_it_does(seed):
    rng = random.Random(seed)
    pairs = random_numbers(rng)
    last, width = pairs[-1][0], Rational(1, 1000)
    if isinstance(last, LazyNumber):
        narrow([last], lambda: {last: width} if last.width > width else {})
    for sign, holds in COMPARISONS.items():
        (a, x), (b, y) = rng.choices([*pairs, (INF, INF)], k=2)
        assert relates(sign, a, b) == holds(x, y)
    assert [numeric(number) for number, _ in pairs] == [truth for _, truth in pairs]


def test_what_cancels_or_is_decided_costs_no_work():
    x = Closing(Fraction(1, 3), random.Random(0))
    assert combine("-", x, x) == 0
    assert relates("==", combine("*", 2, x), combine("+", x, x))
    assert relates("<=", x, 1)
    assert relates("<", x, INF)
    assert x.steps == 0


def test_sorting_rows_leaves_a_tie_open_until_it_is_asked_about():
    rng = random.Random(1)
    keys = [Closing(Fraction(n, 4), rng) for n in (2, 1, 2)]
    rows = lazily_sorted([ListValue((7 + n, key)) for n, key in enumerate(keys)], keys)
    assert not any(key.steps for key in keys)
    assert [numeric(row.items[0]) for row in rows] == [8, 7, 9]


@pytest.mark.parametrize("seed", range(30))
def test_rounding_goes_outwards_and_keeps_to_its_room(seed):
    rng = random.Random(seed)
    low = Rational(rng.randrange(-(10**9), 10**9), 997 ** rng.randrange(1, 40))
    bounds = Bounds(low, low + Rational(1, 7 ** rng.randrange(60)))
    room = bounds.width * rng.randrange(3) / 50
    short = bounds.shortened(room)
    assert short.low <= bounds.low and bounds.high <= short.high
    assert short.width <= bounds.width + room
    written = [Fraction(end) for end in short.decimals()]
    assert written[0] <= short.low and short.high <= written[1]
