"""Exact numbers as text. GMP does the arithmetic, so no number is too long or too small."""

from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import decimal_exponent, power_of_ten

LONGEST_WHOLE_NUMBER = 24
DIGITS_KEPT_AT_EACH_END = 6
SIGNIFICANT_DIGITS = 6
# Powers of ten that are written out, as in 0.000123 and 123456.
PLAIN_EXPONENTS = range(-4, 15)
MOST_NINES = 9


def number(value: Rational) -> str:
    """Such as `3`, `24/25 (0.96)` or `1/3 (≈ 0.333333)`."""
    if is_whole(value) and len(exact(value)) <= LONGEST_WHOLE_NUMBER:
        return exact(value)
    return f"{fraction(value)} ({decimal(value)})"


def is_whole(value: Rational) -> bool:
    return not value % 1


def exact(value: Rational) -> str:
    return str(value)


def fraction(value: Rational) -> str:
    """Leaves out the middle of a long numerator or denominator."""
    return "/".join(map(_shortened, exact(value).split("/")))


def decimal(value: Rational) -> str:
    """Starts with `≈` if it is rounded, and never reads 0 or 1 unless the value is just that."""
    gap = abs(value - 1)
    if not gap or decimal_exponent(gap) >= -3:
        text, is_exact = _rounded(value, SIGNIFICANT_DIGITS)
    elif decimal_exponent(gap) >= -MOST_NINES:
        # Three digits of the distance from 1 stay visible.
        text, is_exact = _rounded(value, decimal_exponent(value) - decimal_exponent(gap) + 3)
    else:
        text, is_exact = _rounded(gap, 3)
        text = f"1 {'-' if value < 1 else '+'} {text}"
    return text if is_exact else f"≈ {text}"


def scientific(value: Rational, digits: int) -> str:
    """A rounded decimal that programs can read, whatever the size of `value`."""
    return _rounded(value, digits)[0]


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def _shortened(digits: str) -> str:
    if len(digits) <= LONGEST_WHOLE_NUMBER:
        return digits
    return f"{digits[:DIGITS_KEPT_AT_EACH_END]}…{digits[-DIGITS_KEPT_AT_EACH_END:]}"


def _rounded(value: Rational, digits: int) -> tuple[str, bool]:
    """The text, and whether it is exact."""
    if not value:
        return "0", True
    last_place = decimal_exponent(abs(value)) - digits + 1
    scaled = abs(value) / power_of_ten(last_place)
    figures = str((2 * scaled + 1) // 2)
    text = _with_point(figures.rstrip("0"), last_place + len(figures) - 1)
    return "-" * (value < 0) + text, is_whole(scaled)


def _with_point(figures: str, exponent: int) -> str:
    if exponent not in PLAIN_EXPONENTS:
        return f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{exponent}"
    if exponent < 0:
        return "0." + "0" * (-exponent - 1) + figures
    padded = figures.ljust(exponent + 1, "0")
    return f"{padded[: exponent + 1]}.{padded[exponent + 1 :]}".rstrip(".")
