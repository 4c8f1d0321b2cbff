"""The exact values of numbers, addresses and strings as they are written."""

import re
from typing import Final, TypeAlias

from gmpy2 import mpz

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import whole_if_possible

MAX_EXPONENT: Final = 10_000

_DECIMAL: Final = re.compile(r"([0-9]+)(?:\.([0-9]+))?(?:[eE]([-+]?)([0-9]+))?")
_HEXADECIMAL: Final = re.compile(r"0[xX][0-9a-fA-F]+")
_IPV4: Final = re.compile(r"([0-9]{1,3})\.([0-9]{1,3})\.([0-9]{1,3})\.([0-9]{1,3})(?:/([0-9]+))?")
_ESCAPE: Final = re.compile(r'\\(["\\])')


Addresses: TypeAlias = tuple[int, int]
"""The first and the last of a prefix."""


class BadLiteral(Exception):
    """`better` is what was probably meant, if that can be told."""

    def __init__(self, message: str, better: str = "", code: str = "bad-number") -> None:
        self.message, self.better, self.code = message, better, code


def string_value(word: str) -> str:
    return _ESCAPE.sub(r"\1", word[1:-1])


def number_value(word: str) -> int | Rational | Addresses:
    """Raises `BadLiteral`."""
    if word.isdigit() and len(word) < 20 and word.isascii():
        return int(word)
    if match := _IPV4.fullmatch(word):
        return _ipv4(*match.groups())
    if match := _DECIMAL.fullmatch(word):
        return _decimal(*match.groups(""))
    if _HEXADECIMAL.fullmatch(word):
        return int(word, 16)
    if ":" in word:
        return int(word.replace(":", ""), 16)
    raise _malformed(word)


def _decimal(whole: str, fraction: str, sign: str, exponent: str) -> int | Rational:
    # GMP reads the digits, because `int` is quadratic in them and refuses more than 4,300.
    power = mpz(exponent or "0", 10)
    if power > MAX_EXPONENT:
        message = f"this exponent is beyond the limit of {MAX_EXPONENT:,}"
        raise BadLiteral(message, code="exponent-limit")
    shift = (-int(power) if sign == "-" else int(power)) - len(fraction)
    digits, scale = mpz(whole + fraction, 10), mpz(10) ** abs(shift)
    return whole_if_possible(Rational(digits, scale) if shift < 0 else Rational(digits * scale))


def _ipv4(a: str, b: str, c: str, d: str, length: str | None) -> int | Addresses:
    try:
        address = int.from_bytes((int(a), int(b), int(c), int(d)))
    except ValueError:
        raise BadLiteral("each part of an IPv4 address is at most 255") from None
    if length is None:
        return address
    if len(length) > 2 or int(length) > 32:
        raise BadLiteral("the length of an IPv4 prefix is at most 32")
    hosts = (1 << (32 - int(length))) - 1
    if address & hosts:
        better = ".".join(map(str, (address & ~hosts).to_bytes(4))) + f"/{length}"
        message = f"this address has bits set beyond the first {length}: the prefix is `{better}`"
        raise BadLiteral(message, better)
    return address, address | hosts


def _malformed(word: str) -> BadLiteral:
    if "_" in word and _DECIMAL.fullmatch(plain := word.replace("_", "")):
        return BadLiteral("write this number without `_`", plain)
    if word.count(".") > 1:
        return BadLiteral("an IPv4 address has four parts from 0 to 255, as in `10.0.0.0/8`")
    if word[:2] in ("0x", "0X"):
        return BadLiteral("after `0x` come the digits 0 to 9 and a to f")
    return BadLiteral("this is no number, and a name cannot start with a digit")
