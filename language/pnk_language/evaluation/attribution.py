"""Which `prob` or `min_prob` an answer is due to, so that a report can name its input and run.

Where that is in doubt there is none, because the input of the wrong one would mislead.
A number that is not exact goes by its upper bound, which is what proves it too low.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pnk_language.builtins.runtime import Measurement
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import IndirectNumber, is_number


class Side(NamedTuple):
    """The value of an expression, and the measurements that went into it."""

    value: Any
    measurements: Sequence[Measurement]


def behind(side: Side) -> Measurement | None:
    """The measurement that is the value, or else the only one."""
    found = _exact(side) or (side.measurements[0] if len({*side.measurements}) == 1 else None)
    return found and found.now()


def deciding(left: Side, right: Side) -> Measurement | None:
    """Between two measured numbers the lesser decides, as it is the one that loses packets."""
    if not (left.measurements and right.measurements):
        return behind(left) or behind(right)
    if len({*left.measurements, *right.measurements}) == 1:
        return left.measurements[0].now()
    a, b = at_most(left.value), at_most(right.value)
    if not all(map(is_number, (a, b))):
        return None
    found = _exact(left if a <= b else right)
    return None if not found or (found.packet is not None and a == b) else found.now()


def at_most(value: Any) -> Any:
    """The upper bound of a number that is not exact; any other value as it is."""
    known = value.known() if isinstance(value, IndirectNumber) else value
    return known.high if isinstance(known, Bounds) else known


def _exact(side: Side) -> Measurement | None:
    """`min`, `if` and calls hand on the very object that the solver gave, and arithmetic makes a
    new one. Only 0 and 1 can be confused: 0 + 1 is not the 1, so it must be the least of all."""
    value, values = at_most(side.value), [at_most(m.lazy or m.value) for m in side.measurements]
    is_least_and_whole = type(value) is int and value == min(values, default=None)
    for measured in side.measurements:
        if measured.lazy is side.value:
            return measured
    for measured, its in zip(side.measurements, values, strict=True):
        if its == value if is_least_and_whole else its is value and type(value) is not int:
            return measured
    return None
