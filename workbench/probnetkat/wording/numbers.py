"""Exact numbers as text. GMP does the arithmetic, so no number is too long or too small."""

from functools import lru_cache

from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import decimal_exponent, power_of_ten

LONGEST_WHOLE_NUMBER = 24
LONGEST_FRACTION = 12
SIGNIFICANT_DIGITS = 6
# Powers of ten that are written out, as in 0.000123 and 123456.
PLAIN_EXPONENTS = range(-4, 15)
MOST_NINES = 9
MOST_DIGITS = 20


def number(value: Rational, beside: Rational | None = None) -> str:
    """Such as `3`, `0.96 (24/25)` or `≈ 0.333333 (1/3)`. A long fraction is left out."""
    text = figure(value, beside)
    return f"{text} ({exact(value)})" if is_short(value) and not is_whole(value) else text


def figure(value: Rational, beside: Rational | None = None) -> str:
    """The number without its fraction, with the digits that it takes to tell it from `beside`."""
    if is_whole(value) and is_short(value):
        return exact(value)
    text = decimal(value)
    if beside is None or beside == value or text.lstrip("≈ ") != decimal(beside).lstrip("≈ "):
        return text
    gap = abs(value - beside)
    digits = decimal_exponent(abs(value)) - decimal_exponent(gap) + 2
    if digits <= MOST_DIGITS:
        text, is_exact = _rounded(value, digits)
        return text if is_exact else f"≈ {text}"
    # The one with the shorter fraction is the landmark.
    if (len(exact(value)), value) < (len(exact(beside)), beside):
        return text
    return f"{text} {'-' if value < beside else '+'} {scientific(gap, 3)}"


def is_short(value: Rational) -> bool:
    """Whether the exact value is worth reading."""
    return len(exact(value)) <= (LONGEST_WHOLE_NUMBER if is_whole(value) else LONGEST_FRACTION)


def is_whole(value: Rational) -> bool:
    return not value % 1


def exact(value: Rational) -> str:
    return str(value)


def fraction(value: Rational) -> str:
    """For where fractions are the point, as in a matrix. One too long to read is a decimal."""
    text = exact(value)
    return text if len(text) <= LONGEST_WHOLE_NUMBER else decimal(value)


# An editor words every result again at each keystroke.
@lru_cache(maxsize=1024)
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
