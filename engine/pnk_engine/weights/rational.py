"""The one number type of the engine: GMP's exact rationals."""

from typing import TypeAlias

from gmpy2 import mpq

Rational: TypeAlias = mpq

ZERO = mpq(0)
ONE = mpq(1)
