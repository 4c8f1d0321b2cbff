"""Sets of natural numbers, kept as intervals so that a prefix costs no more than a point.

A set is the ascending tuple of the places where membership flips: `(3, 4)` is {3},
`(0, 2, 7)` is {0, 1} and everything from 7 on, and `()` is empty.
"""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TypeAlias, TypeVar

Values: TypeAlias = tuple[int, ...]
Label = TypeVar("Label", bound=Hashable)

NOTHING: Values = ()
EVERYTHING: Values = (0,)


def between(low: int, high: int | None) -> Values:
    """`low..high`, inclusive; `None` is no upper bound."""
    low = max(low, 0)
    if high is None:
        return (low,)
    return (low, high + 1) if low <= high else NOTHING


def half_open(start: int, stop: float) -> Values:
    """From `start` up to but without `stop`, which is a whole number or infinity."""
    return (start, stop) if isinstance(stop, int) else (start,)


def contains(values: Values, value: int) -> bool:
    return bisect_right(values, value) % 2 == 1


def only_member(values: Values) -> int | None:
    return values[0] if len(values) == 2 and values[1] - values[0] == 1 else None


def intervals(values: Values) -> Iterator[tuple[int, int | None]]:
    """The maximal inclusive intervals, ascending."""
    for index in range(0, len(values), 2):
        yield values[index], values[index + 1] - 1 if index + 1 < len(values) else None


def by_label(domain: Values, cuts: Sequence[int], labels: Iterable[Label]) -> dict[Label, Values]:
    """`cuts` divide one interval into pieces, each with a label. Gives the values of each label."""
    flips: dict[Label, list[int]] = {}
    stops = [*cuts, *domain[1:]]
    for piece, (start, label) in enumerate(zip((domain[0], *cuts), labels, strict=True)):
        own = flips.setdefault(label, [])
        if own and own[-1] == start:
            own.pop()
        else:
            own.append(start)
        own += stops[piece : piece + 1]
    return {label: tuple(own) for label, own in flips.items()}


def complement(values: Values) -> Values:
    return values[1:] if values[:1] == (0,) else (0, *values)


def union(sets: Iterable[Values]) -> Values:
    opened: dict[int, int] = {}
    for values in sets:
        step = 1
        for flip in values:
            opened[flip] = opened.get(flip, 0) + step
            step = -step
    flips = []
    depth = 0
    for flip in sorted(opened):
        was_inside = depth > 0
        depth += opened[flip]
        if was_inside != (depth > 0):
            flips.append(flip)
    return tuple(flips)


def intersection(left: Values, right: Values) -> Values:
    if len(left) > len(right):
        left, right = right, left
    flips = []
    for low, high in intervals(left):
        start = bisect_right(right, low)
        stop = len(right) if high is None else bisect_right(right, high)
        if start % 2:
            flips.append(low)
        flips.extend(right[start:stop])
        if stop % 2 and high is not None:
            flips.append(high + 1)
    return tuple(flips)
