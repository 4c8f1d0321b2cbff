"""The exact values of numbers, addresses and strings as they are written."""

import re
from typing import Final, TypeAlias

from gmpy2 import mpz

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import whole_if_possible

MAX_EXPONENT: Final = 10_000

_DECIMAL: Final = re.compile(r"([0-9]+)(?:\.([0-9]+))?(?:[eE]([-+]?)([0-9]+))?")
_HEXADECIMAL: Final = re.compile(r"0[xX][0-9a-fA-F]+")
_DOTTED: Final = r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}"
_IPV4: Final = re.compile(rf"({_DOTTED})(?:/([0-9]+|{_DOTTED}))?")
_ESCAPE: Final = re.compile(r'\\(["\\])')

_ALL_ONES: Final = 2**32 - 1
_LENGTH_OF_MASK: Final = {_ALL_ONES ^ (_ALL_ONES >> length): length for length in range(33)}
_BAD_LENGTH: Final = (
    "the length of an IPv4 prefix is at least 0 and at most 32, or is a mask such as `255.0.0.0`"
)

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
        return _prefix(match[1], match[2]) if match[2] else _address(match[1])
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


def prefix_addresses(address: int, length_or_mask: int) -> Addresses:
    """The addresses of `10.0.0.0/8` or `10.0.0.0/255.0.0.0`. Raises `BadLiteral`."""
    length = _LENGTH_OF_MASK.get(length_or_mask, length_or_mask)
    if not 0 <= length <= 32:
        raise BadLiteral(_BAD_LENGTH)
    hosts = _ALL_ONES >> length
    if address & hosts:
        better = f"{_dotted(address & ~hosts)}/{length}"
        message = f"this address has bits set beyond the first {length}: the prefix is `{better}`"
        raise BadLiteral(message, better)
    return address, address | hosts


def _prefix(address: str, length: str) -> Addresses:
    first = _address(address)
    if "." not in length:
        if len(length) > 2:
            raise BadLiteral(_BAD_LENGTH)
        return prefix_addresses(first, int(length))
    mask = _address(length)
    if mask in _LENGTH_OF_MASK:
        return prefix_addresses(first, mask)
    if (inverse := mask ^ _ALL_ONES) in _LENGTH_OF_MASK:
        better = f"{address}/{_dotted(inverse)}"
        raise BadLiteral(f"a mask starts with its ones, unlike a wildcard: `{better}`", better)
    raise BadLiteral("a mask has all its ones before its zeros, as in `255.255.240.0`")


def _address(word: str) -> int:
    try:
        return int.from_bytes(map(int, word.split(".")))
    except ValueError:
        raise BadLiteral("each part of an IPv4 address is at most 255") from None


def _dotted(address: int) -> str:
    return ".".join(map(str, address.to_bytes(4)))


def _malformed(word: str) -> BadLiteral:
    if "_" in word and _DECIMAL.fullmatch(plain := word.replace("_", "")):
        return BadLiteral("write this number without `_`", plain)
    if word.count(".") > 1:
        return BadLiteral("an IPv4 address has four parts from 0 to 255, as in `10.0.0.0/8`")
    if word[:2] in ("0x", "0X"):
        return BadLiteral("after `0x` come the digits 0 to 9 and a to f")
    return BadLiteral("this is no number, and a name cannot start with a digit")
