from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from probnetkat.wording.numbers import decimal, exact, figure, number, scientific

TINY = mpq(1, 10) ** 5000


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (mpq(0), "0"),
        (mpq(1), "1"),
        (mpq(-12), "-12"),
        (mpq(24, 25), "0.96 (24/25)"),
        (mpq(2, 3), "≈ 0.666667 (2/3)"),
        (mpq(-11, 2), "-5.5 (-11/2)"),
        (mpq(1, 8000), "0.000125 (1/8000)"),
        (mpq(1, 3000000), "≈ 3.33333e-7 (1/3000000)"),
        (mpq(9999999, 10000000), "0.9999999"),
        (1 - mpq(1, 3000000), "≈ 0.999999667"),
        (1 + mpq(1, 3000000), "≈ 1.000000333"),
        (mpq(199999999, 2000000), "≈ 100"),
        (TINY, "1e-5000"),
        (1 - TINY, "1 - 1e-5000"),
        (1 + TINY / 3, "≈ 1 + 3.33e-5001"),
        (1 / TINY, "1e5000"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_a_number_shows_as_a_decimal_and_then_a_short_fraction(value, text):
    assert number(value) == text


@pytest.mark.parametrize(
    ("low", "high", "texts"),
    [
        (mpq(1, 4), mpq(1, 2), ("0.25", "0.5")),
        (mpq(999, 1000) - mpq(1, 3 * 10**9), mpq(999, 1000), ("≈ 0.99899999967", "0.999")),
        (mpq(1, 2) - TINY, mpq(1, 2), ("≈ 0.5 - 1e-5000", "0.5")),
        (mpq(10**30), mpq(10**30 + 1), ("1e30", "≈ 1e30 + 1")),
    ],
    ids=range(4),
)
def test_numbers_that_differ_never_read_alike(low, high, texts):
    assert (figure(low, high), figure(high, low)) == texts


def test_exact_text_is_not_held_to_pythons_limit_on_digits():
    assert exact(TINY) == "1/1" + "0" * 5000


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.fractions(-10, 10), st.integers(0, 30), st.sampled_from([0, 1]))
def test_only_0_and_1_read_as_0_and_1(offset, smallness, near):
    value = near + offset / 10**smallness
    text = decimal(mpq(value))
    shown = sum(
        Fraction(part)
        for part in text.removeprefix("≈ ").replace("+ ", "").replace("- ", "-").split()
    )
    assert (shown == 0, shown == 1) == (value == 0, value == 1)
    assert (shown == value) == (not text.startswith("≈"))
    assert abs(shown - value) <= abs(value) / 10**5


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.integers(-(10**40), 10**40), st.integers(1, 10**40))
def test_rounding_agrees_with_the_decimal_module(top, bottom):
    with localcontext(prec=17, rounding="ROUND_HALF_UP"):
        assert Decimal(scientific(mpq(top, bottom), 17)) == Decimal(top) / Decimal(bottom)
