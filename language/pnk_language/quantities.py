"""The rules for numbers and sizes that literals, topology files and evaluation share."""

from typing import Final

from pnk_engine.weights.rational import Rational

MAX_ITEMS: Final = 10_000_000
"""In a list, in the expansion of clauses, or in a topology."""


def whole_if_possible(number: Rational) -> int | Rational:
    """A whole number is always an `int`."""
    return int(number) if number.denominator <= 1 else number
