"""Bounds in words, a figure against its goal, and a share of time as nines and downtime."""

from itertools import takewhile

from gmpy2 import mpz

from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import Bounds, decimal_exponent
from probnetkat.results import Shortfall
from probnetkat.wording.numbers import figure, scientific

SECONDS_A_YEAR = 365 * 86400 + 86400 // 4
UNITS = (("days", 86400), ("h", 3600), ("min", 60), ("s", 1))
NEEDS = {
    ">=": "",
    ">": "more than ",
    "<=": "at most ",
    "<": "less than ",
    "==": "exactly ",
    "=": "exactly ",
    "!=": "anything but ",
}


def between(bounds: Bounds) -> str:
    """Such as `0.99899… (0.9989912 to 0.9989935)`, which starts with the digits that are sure."""
    low, high = bounds.decimals()
    alike = takewhile(lambda pair: pair[0] == pair[1], zip(low, high, strict=False))
    shared = "".join(digit for digit, _ in alike).rstrip(".")
    has_one_scale = "e" not in low + high and 0 < low.find(".") == high.find(".") < len(shared)
    if has_one_scale and shared.strip("-0."):
        return f"{shared}… ({low} to {high})"
    return span(bounds)


def span(bounds: Bounds) -> str:
    return " to ".join(bounds.decimals())


def enclosing(value: Rational | Bounds) -> Bounds:
    return value if isinstance(value, Bounds) else Bounds(value, value)


def shortfall_text(shortfall: Shortfall) -> str:
    """Such as `0.99501, needs 0.999`."""
    found, relation, needed = shortfall
    return f"{_beside(found, needed)}, needs {NEEDS[relation]}{_beside(needed, found)}"


def _beside(value: Rational | Bounds, other: Rational | Bounds) -> str:
    if isinstance(value, Bounds):
        return span(value) if value.low else f"at most {value.decimals()[1]}"
    ends = enclosing(other)
    return figure(value, ends.high if ends.high <= value else ends.low)


def nines_and_downtime(share: Bounds) -> tuple[str, str] | None:
    """`None` for a number that is no share, or is 1."""
    if not 0 <= share.low < 1 or share.high > 1:
        return None
    most, least = 1 - share.low, 1 - share.high
    unit, seconds = next((u for u in UNITS if most * SECONDS_A_YEAR >= 2 * u[1]), UNITS[-1])
    times = [lost * SECONDS_A_YEAR / seconds for lost in (least, most)]
    if scientific(times[0], 3) == scientific(times[1], 3):
        downtime = f"≈ {scientific(times[1], 3)}"
    else:
        downtime = span(Bounds(*times).shortened())
    nines = _nines(most)
    is_sure = least and _nines(least) == nines
    return nines if is_sure else f"at least {nines}", f"{downtime} {unit}"


def _nines(lost: Rational) -> str:
    """Minus the decimal logarithm, rounded down to tenths, so that it never promises too much."""
    scale = decimal_exponent(1 / lost)
    rest = 1 / lost / mpz(10) ** scale
    return f"{scale}.{decimal_exponent(rest**10)}"
