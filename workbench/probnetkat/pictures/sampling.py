"""Points along a formula, to draw it by. Floats would lose all digits in a long polynomial."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TypeAlias

from pnk_engine.weights.rational import Rational
from pnk_language.values.quotients import Quotient
from probnetkat.results.rates import RateRegion

STEPS = 240
# Beside each end, where a curve is often steepest, a step is halved this many times.
HALVINGS = 3

Samples: TypeAlias = list[tuple[Rational, Rational] | None]
"""Exact points from left to right. `None` parts two pieces, as the curve may jump there."""


def sampled(formula: Sequence[tuple[RateRegion, Quotient]]) -> Samples:
    low, high = formula[0][0].start.low, formula[-1][0].end.high
    step = (high - low) / STEPS
    grid = {low + step * n for n in range(STEPS)}
    grid |= {
        x for n in range(HALVINGS) for x in (low + step / 2 ** (n + 1), high - step / 2 ** (n + 1))
    }
    points: Samples = []
    for region, quotient in formula:
        start, end = region.start.high, region.end.low
        for x in [start, *sorted(x for x in grid if start < x < end), end]:
            # An end that does not belong may be a pole.
            with suppress(ZeroDivisionError):
                points.append((x, quotient.at(x)))
        points.append(None)
    return points
