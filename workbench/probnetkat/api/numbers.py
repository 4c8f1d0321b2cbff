"""Numbers that can always be displayed.

Python refuses to print an `int` of over 4,300 digits, and that limit is the caller's to set.
A longer number is therefore handed out as a subclass that has GMP print it.
"""

import reprlib
import sys
from fractions import Fraction

from gmpy2 import mpz

from pnk_engine import Rational
from pnk_language.values.bounds import Bounds
from probnetkat.wording import numbers as wording


class LongInt(int):
    def __repr__(self) -> str:
        return str(mpz(self))


class LongFraction(Fraction):
    def __repr__(self) -> str:
        return f"Fraction({mpz(self.numerator)}, {mpz(self.denominator)})"

    def __str__(self) -> str:
        return str(Rational(self.numerator, self.denominator))

    def __format__(self, style: str, /) -> str:
        return super().__format__(style) if style else str(self)


def integer(value: int) -> int:
    return LongInt(value) if _is_too_long(value) else value


def fraction(value: int | Rational) -> Fraction:
    parts = int(value.numerator), int(value.denominator)
    return LongFraction(*parts) if any(map(_is_too_long, parts)) else Fraction(*parts)


def ends(bounds: Bounds) -> tuple[Fraction, Fraction]:
    return fraction(bounds.low), fraction(bounds.high)


def _is_too_long(value: int) -> bool:
    return 0 < sys.get_int_max_str_digits() < mpz(value).num_digits()


class _ShortRepr(reprlib.Repr):
    def repr1(self, x: object, level: int) -> str:
        if type(x) in (int, LongInt, Fraction, LongFraction) and isinstance(x, int | Fraction):
            return wording.fraction(Rational(x.numerator, x.denominator))
        return super().repr1(x, level)


def shown(value: object) -> str:
    """A caller's value for an error message, with anything long cut short."""
    short = _ShortRepr()
    short.maxdict = short.maxlist = 20
    short.maxstring = short.maxother = 80
    return short.repr(value)
