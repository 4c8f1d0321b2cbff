"""Built-ins for numbers and lists, and `error`."""

from functools import cmp_to_key
from itertools import starmap, zip_longest
from typing import Any, Final

from pnk_engine.weights.rational import Rational
from pnk_language.builtins.registry import builtin, builtin_keeping_bounds
from pnk_language.builtins.runtime import Runtime
from pnk_language.values.arithmetic import add, relates
from pnk_language.values.kinds import (
    INF,
    NUMBER_TYPES,
    Arguments,
    Function,
    Interval,
    ListValue,
    Number,
    first_indirect,
    is_any_number,
    is_number,
    kind_of,
    spelt_number,
)
from pnk_language.values.limits import items_of
from pnk_language.values.mismatches import count_mismatch
from pnk_language.values.printing import value_text
from pnk_language.values.rankings import lazily_sorted
from pnk_language.values.refusals import STATED_CODE, Refusal

_LONGEST_PART: Final = 120
_MOST_PARTS: Final = 1000


@builtin
def _inf(_: Runtime) -> Number:
    """Infinity: larger than every number, for a bound that does not bind."""
    return INF


@builtin
def _between(_: Runtime, a: Number, b: Number) -> Interval:
    """Every real number strictly between `a` and `b`. A query with `for p in between(0, 1)` gives
    a formula in `p`, or the rates at which its claim holds."""
    if isinstance(a, float) or isinstance(b, float) or a >= b:
        ends = f"{value_text(a, 40)} and {value_text(b, 40)}"
        raise Refusal("bad-interval", f"`between` takes two finite numbers that rise, not {ends}")
    return Interval(Rational(a), Rational(b))


@builtin_keeping_bounds
def _len(_: Runtime, xs: ListValue) -> int:
    """The number of items in a list."""
    return len(items_of(xs))


@builtin_keeping_bounds
def _sum(_: Runtime, xs: ListValue) -> Any:
    """The sum of a list of numbers; 0 if it is empty."""
    if isinstance(xs.items, range):
        return (xs.items.start + xs.items.stop - 1) * len(items_of(xs)) // 2
    numbers, indirect = _numbers_in(xs)
    if indirect:
        return indirect.total(numbers)
    # In pairs, because a running total of fractions is long at every step.
    sums: list[Number] = [0, *numbers]
    while len(sums) > 1:
        sums = list(starmap(add, zip_longest(sums[::2], sums[1::2], fillvalue=0)))
    return sums[0]


@builtin_keeping_bounds
def _min(_: Runtime, xs: ListValue) -> Any:
    """The least of a list of numbers."""
    numbers, indirect = _numbers_in(xs, needs_one=True)
    return indirect.extreme(numbers, greatest=False) if indirect else min(numbers)


@builtin_keeping_bounds
def _max(_: Runtime, xs: ListValue) -> Any:
    """The greatest of a list of numbers."""
    numbers, indirect = _numbers_in(xs, needs_one=True)
    return indirect.extreme(numbers, greatest=True) if indirect else max(numbers)


def _numbers_in(xs: ListValue, *, needs_one: bool = False) -> tuple[Any, Any]:
    """The numbers, and an indirect one among them if there is any."""
    items = items_of(xs)
    if needs_one and not items:
        raise Refusal("empty-list", "this list is empty, so it has no least or greatest item", 0)
    if isinstance(items, range) or NUMBER_TYPES.issuperset(map(type, items)):
        return items, None
    numbers = list(map(spelt_number, items))
    for stray in numbers:
        if not is_any_number(stray):
            message = f"expected a list of numbers, but this one holds {kind_of(stray)}"
            raise Refusal("wrong-kind", message, 0)
    return numbers, first_indirect(numbers)


@builtin_keeping_bounds
def _fold(runtime: Runtime, f: Function, start: object, xs: ListValue) -> Any:
    """Combines the items from the left: `fold(f, a, [x, y])` is `f(f(a, x), y)`."""
    _require_arity(f, 2, position=0)
    for item in items_of(xs, argument=2):
        start = _on_item(runtime, f, (start, item))
    return start


@builtin_keeping_bounds
def _sorted(runtime: Runtime, xs: ListValue, key: Function | None = None) -> ListValue:
    """The items in ascending order, or in that of `key(item)`; ties keep their order. Numbers,
    strings and lists of those can be sorted."""
    items = items_of(xs)
    keys: Any = items
    if key:
        _require_arity(key, 1, position=1)
        keys = [_on_item(runtime, key, (item,)) for item in items]
    if not NUMBER_TYPES.issuperset(map(type, keys)):
        if ranked := lazily_sorted(items, keys):
            return runtime.lists[ranked]
        keys = list(map(cmp_to_key(_order), keys))
    return runtime.lists[tuple(items[i] for i in sorted(range(len(items)), key=keys.__getitem__))]


def _require_arity(function: Function, count: int, position: int) -> None:
    if message := count_mismatch(function, count):
        raise Refusal("argument-count", message, position)


def _on_item(runtime: Runtime, function: Function, arguments: Arguments) -> Any:
    """Counts as an item of a `for` does, so a long list is not taken for runaway calls."""
    runtime.calls_before_item = runtime.calls
    try:
        return runtime.apply(runtime.caller, function, arguments)
    except Refusal as refusal:
        # The argument that it blames is not one of the call that the user wrote.
        raise Refusal(refusal.code, refusal.message) from None


def _order(left: Any, right: Any) -> int:
    """Negative if `left` comes first. Lists go by their first items that differ."""
    if type(left) is type(right) is ListValue:
        for a, b in zip(items_of(left), items_of(right), strict=False):
            if a != b and (order := _order(a, b)):
                return order
        left, right = left.size, right.size
    a, b = spelt_number(left), spelt_number(right)
    if kind_of(a) == kind_of(b) and kind_of(a) in ("a number", "a string"):
        return -1 if relates("<", a, b) else int(relates(">", a, b))
    if type(left) is type(right) is str:
        return -1 if is_number(a) else 1
    raise Refusal("wrong-kind", f"{kind_of(left)} cannot be sorted against {kind_of(right)}")


@builtin
def _error(_: Runtime, message: object, argument: object = None) -> Any:
    """Stops with this message: a string, or a list of strings and values to join. From an
    imported file it is reported at the user's call, and there on `argument` if that is given."""
    parts: Any = items_of(message) if isinstance(message, ListValue) else [message]
    text = "".join(
        p if type(p) is str else value_text(p, _LONGEST_PART) for p in parts[:_MOST_PARTS]
    )
    raise Refusal(STATED_CODE, text, None if argument is None else 1)
