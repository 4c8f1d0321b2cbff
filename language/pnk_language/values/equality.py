"""Which values `=` can compare, and membership of a list. Each list is looked into once."""

from typing import Any, NamedTuple

from pnk_engine.terms.owner import Terms
from pnk_language.topology import Topology
from pnk_language.values.kinds import ListValue, Value, is_number, numeric


class _Members(NamedTuple):
    comparable: bool
    items: frozenset[Value]
    lists: list[ListValue]
    numerals: frozenset[Value]
    """The numbers that its strings spell."""


def is_comparable(terms: Terms, value: Value) -> bool:
    """Whether `==` on the value is equality. For programs that is the solver's question."""
    if not isinstance(value, ListValue):
        plain = is_number(value) or isinstance(value, str | Topology)
        return plain or value is terms.skip or value is terms.drop
    if isinstance(value.items, range):
        return True
    if value.members is None:
        items = frozenset(value.items)
        comparable = all([is_comparable(terms, item) for item in items])  # noqa: C419 - no generator
        lists = [item for item in items if type(item) is ListValue]
        numerals = frozenset(filter(is_number, [numeric(i) for i in items if type(i) is str]))
        value.members = _Members(comparable, items, lists, numerals)
    return bool(value.members.comparable)


def is_member(value: Value, whole: ListValue) -> bool:
    """Whether `value = whole` holds, for a comparable list.

    A list must equal `whole` or one of its items. Any other value may also lie in a list inside
    it, as in a test of a field.
    """
    if isinstance(value, ListValue):
        return value is whole or (whole.members is not None and value in whole.members.items)
    number: Any = numeric(value)
    lists, seen = [whole], {whole}
    for part in lists:
        if isinstance(part.items, range):
            if type(number) is int and number in part.items:
                return True
        elif {value, number} & part.members.items or value in part.members.numerals:
            return True
        else:
            lists += [inner for inner in part.members.lists if inner not in seen]
            seen.update(part.members.lists)
    return False
