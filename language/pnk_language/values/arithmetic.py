"""Exact arithmetic on the language's numbers, where `inf` lies above all others."""

import operator
from collections.abc import Callable
from typing import Any, Final

from pnk_engine.weights.rational import Rational
from pnk_language.values.kinds import INF, IndirectNumber, Number
from pnk_language.values.limits import MAX_BITS, TOO_MANY_DIGITS
from pnk_language.values.refusals import Refusal

# These take `Any` because each first rules out the one `float`, `inf`.


def add(left: Any, right: Any) -> Number:
    if type(left) is float or type(right) is float:
        return INF
    return _settled(left + right)


def subtract(left: Any, right: Any) -> Number:
    if type(right) is float:
        raise _undefined("subtracting `inf`")
    return INF if type(left) is float else _settled(left - right)


def multiply(left: Any, right: Any) -> Number:
    if type(left) is float or type(right) is float:
        if left <= 0 or right <= 0:
            raise _undefined("`inf` times a number that is not positive")
        return INF
    return _settled(left * right)


def divide(left: Any, right: Any) -> Number:
    _require_divisor(right)
    if type(left) is float:
        if type(right) is float or right < 0:
            raise _undefined("this division of `inf`")
        return INF
    return 0 if type(right) is float else _settled(Rational(left) / right)


def remainder(left: Any, right: Any) -> Number:
    """Has the sign of `right`."""
    _require_divisor(right)
    if type(left) is float or type(right) is float:
        raise _undefined("a remainder with `inf`")
    return _settled(left % right)


def power(base: Any, exponent: int) -> Number:
    if exponent < 0:
        if base == 0:
            raise Refusal("division-by-zero", "a negative power of 0 is a division by zero")
        base, exponent = divide(1, base), -exponent
    if type(base) is float:
        return INF if exponent else 1
    base = Rational(base)
    bits = max(base.numerator.bit_length(), base.denominator.bit_length()) - 1
    if bits * exponent > MAX_BITS:
        raise Refusal(*TOO_MANY_DIGITS)
    # The powers of 0, 1 and -1 repeat, however vast the exponent.
    return _settled(base ** (exponent if bits else min(exponent, 2 + exponent % 2)))


ARITHMETIC: Final[dict[str, Callable[[Any, Any], Number]]] = {
    "+": add,
    "-": subtract,
    "*": multiply,
    "/": divide,
    "%": remainder,
    "^": power,
}
COMPARISONS: Final[dict[str, Callable[[Any, Any], bool]]] = {
    "==": operator.eq,
    "!==": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def combine(sign: str, left: Any, right: Any) -> Any:
    """As `ARITHMETIC` does, on any kinds of number."""
    indirect = left if isinstance(left, IndirectNumber) else right
    if isinstance(indirect, IndirectNumber):
        return indirect.combine(sign, left, right)
    return ARITHMETIC[sign](left, right)


def relates(sign: str, left: Any, right: Any, watch: Callable[[], None] | None = None) -> bool:
    """As `COMPARISONS` does, on any kinds of number."""
    indirect = left if isinstance(left, IndirectNumber) else right
    if isinstance(indirect, IndirectNumber):
        return indirect.relates(sign, left, right, watch)
    return COMPARISONS[sign](left, right)


def _settled(number: int | Rational) -> int | Rational:
    if isinstance(number, int):
        if number.bit_length() > MAX_BITS:
            raise Refusal(*TOO_MANY_DIGITS)
        return number
    numerator, denominator = number.numerator, number.denominator
    if numerator.bit_length() > MAX_BITS or denominator.bit_length() > MAX_BITS:
        raise Refusal(*TOO_MANY_DIGITS)
    return int(numerator) if denominator <= 1 else number


def _require_divisor(number: Number) -> None:
    if number == 0:
        raise Refusal("division-by-zero", "division by zero", 1)


def _undefined(what: str) -> Refusal:
    return Refusal("undefined-number", f"{what} has no value")
