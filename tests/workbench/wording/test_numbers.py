from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from probnetkat.wording.numbers import decimal, exact, number, scientific

TINY = mpq(1, 10) ** 5000


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (mpq(0), "0"),
        (mpq(1), "1"),
        (mpq(-12), "-12"),
        (mpq(24, 25), "24/25 (0.96)"),
        (mpq(2, 3), "2/3 (≈ 0.666667)"),
        (mpq(-11, 2), "-11/2 (-5.5)"),
        (mpq(1, 8000), "1/8000 (0.000125)"),
        (mpq(1, 3000000), "1/3000000 (≈ 3.33333e-7)"),
        (mpq(9999999, 10000000), "9999999/10000000 (0.9999999)"),
        (1 - mpq(1, 3000000), "2999999/3000000 (≈ 0.999999667)"),
        (1 + mpq(1, 3000000), "3000001/3000000 (≈ 1.000000333)"),
        (mpq(199999999, 2000000), "199999999/2000000 (≈ 100)"),
        (TINY, "1/100000…000000 (1e-5000)"),
        (1 - TINY, "999999…999999/100000…000000 (1 - 1e-5000)"),
        (1 + TINY / 3, "300000…000001/300000…000000 (≈ 1 + 3.33e-5001)"),
        (1 / TINY, "100000…000000 (1e5000)"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_a_number_shows_as_a_fraction_and_a_decimal(value, text):
    assert number(value) == text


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
