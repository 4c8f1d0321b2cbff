"""Built-ins for numbers and lists."""

from itertools import starmap, zip_longest
from typing import Any

from pnk_language.evaluation.builtins.registry import builtin
from pnk_language.evaluation.failure import Refusal
from pnk_language.evaluation.limits import items_of
from pnk_language.evaluation.numbers import add
from pnk_language.evaluation.runtime import Runtime
from pnk_language.evaluation.values import (
    INF,
    NUMBER_TYPES,
    ListValue,
    Number,
    kind_of,
)


@builtin
def _inf(_: Runtime) -> Number:
    """Infinity: larger than every number, for a bound that does not bind."""
    return INF


@builtin
def _len(_: Runtime, xs: ListValue) -> int:
    """The number of items in a list."""
    return len(items_of(xs))


@builtin
def _sum(_: Runtime, xs: ListValue) -> Number:
    """The sum of a list of numbers; 0 if it is empty."""
    if isinstance(xs.items, range):
        return (xs.items.start + xs.items.stop - 1) * len(items_of(xs)) // 2
    # In pairs, because a running total of fractions is long at every step.
    sums: list[Number] = [0, *_numbers_in(xs)]
    while len(sums) > 1:
        sums = list(starmap(add, zip_longest(sums[::2], sums[1::2], fillvalue=0)))
    return sums[0]


@builtin
def _min(_: Runtime, xs: ListValue) -> Any:
    """The least of a list of numbers."""
    return min(_numbers_in(xs, needs_one=True))


@builtin
def _max(_: Runtime, xs: ListValue) -> Any:
    """The greatest of a list of numbers."""
    return max(_numbers_in(xs, needs_one=True))


def _numbers_in(xs: ListValue, *, needs_one: bool = False) -> Any:
    items = items_of(xs)
    if needs_one and not items:
        raise Refusal("empty-list", "this list is empty, so it has no least or greatest item", 0)
    if not isinstance(items, range) and not NUMBER_TYPES.issuperset(map(type, items)):
        stray = next(item for item in items if type(item) not in NUMBER_TYPES)
        message = f"expected a list of numbers, but this one holds {kind_of(stray)}"
        raise Refusal("wrong-kind", message, 0)
    return items
