"""The values that switches and links carry: exact numbers, and text."""

import re
from collections.abc import Mapping
from typing import TypeAlias

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import whole_if_possible
from pnk_language.text import composed

Attribute: TypeAlias = int | Rational | str
"""A whole number is always an `int`."""
Attributes: TypeAlias = Mapping[str, Attribute]

# Longer digit strings are serial numbers or hashes, and would be dear to expand.
_DECIMAL = re.compile(
    r"([-+]?)(?=\.?[0-9])([0-9]{0,1000})(?:\.([0-9]{0,1000}))?(?:[eE]([-+]?0{0,9}[0-9]{1,3}))?"
)


def number_or_text(text: str) -> Attribute:
    """The exact value of a decimal numeral; any other text as it is."""
    match = _DECIMAL.fullmatch(text.strip())
    if not match:
        return text
    sign, whole, fraction, exponent = match.groups("")
    digits, shift = int(sign + whole + fraction), int(exponent or 0) - len(fraction)
    if shift >= 0:
        return int(digits * 10**shift)
    return whole_if_possible(Rational(digits, 10**-shift))


def as_number(value: Attribute | None) -> int | Rational | None:
    """`value` as a number, also if it was saved as text."""
    number = number_or_text(value) if isinstance(value, str) else value
    return None if isinstance(number, str) else number


def natural(value: Attribute | None) -> int | None:
    number = as_number(value)
    return number if isinstance(number, int) and number >= 0 else None


def tidy(text: str) -> str:
    """One spelling for text that looks the same: accents composed, and plain spaces."""
    return composed(text).replace("\xa0", " ").replace("\f", " ")
