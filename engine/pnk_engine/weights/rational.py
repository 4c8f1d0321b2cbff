"""Probabilities, as GMP's exact rationals."""

from typing import TypeAlias, cast

from gmpy2 import mpq

from pnk_engine.weights.kinds import Weight, WeightKind

Rational: TypeAlias = mpq

ZERO = mpq(0)
ONE = mpq(1)


def geometric_sum(stay: Rational) -> Rational:
    """A loop that is certain to go round again never ends, so it counts for nothing."""
    return ZERO if stay == ONE else ONE / (ONE - stay)


def probability(weight: Weight) -> Rational:
    """A weight of a diagram that was built from probabilities."""
    return cast("Rational", weight)


RATIONALS = WeightKind(ZERO, ONE, geometric_sum)
