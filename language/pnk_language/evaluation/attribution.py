"""Which `prob` or `min_prob` an answer is due to, so that a report can name its input and run.

Where that is in doubt there is none, because the input of the wrong one would mislead.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from pnk_language.builtins.runtime import Measurement
from pnk_language.values.kinds import is_number


class Side(NamedTuple):
    """The value of an expression, and the measurements that went into it."""

    value: Any
    measurements: Sequence[Measurement]


def behind(side: Side) -> Measurement | None:
    """The measurement that is the value, or else the only one."""
    return _exact(side) or (side.measurements[0] if len({*side.measurements}) == 1 else None)


def deciding(left: Side, right: Side) -> Measurement | None:
    """Between two measured numbers the lesser decides, as it is the one that loses packets."""
    if not (left.measurements and right.measurements):
        return behind(left) or behind(right)
    if len({*left.measurements, *right.measurements}) == 1:
        return left.measurements[0]
    if not all(is_number(side.value) for side in (left, right)):
        return None
    found = _exact(left if left.value <= right.value else right)
    return None if found and found.packet is not None and left.value == right.value else found


def _exact(side: Side) -> Measurement | None:
    """`min`, `if` and calls hand on the very object that the solver gave, and arithmetic makes a
    new one. Only 0 and 1 can be confused: 0 + 1 is not the 1, so it must be the least of all."""
    least: Any = min((measured.value for measured in side.measurements), default=None)
    is_least_and_whole = type(side.value) is int and side.value == least
    for measured in side.measurements:
        if measured.value is side.value or (is_least_and_whole and measured.value == least):
            return measured
    return None
