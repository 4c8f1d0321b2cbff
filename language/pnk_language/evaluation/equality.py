"""Which values `=` can compare, and membership of a list. Each list is looked into once."""

from typing import NamedTuple

from pnk_engine.terms.owner import Terms
from pnk_language.evaluation.values import ListValue, Value, is_number
from pnk_language.topology import Topology


class _Members(NamedTuple):
    comparable: bool
    items: frozenset[Value]
    lists: list[ListValue]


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
        value.members = _Members(comparable, items, [i for i in items if type(i) is ListValue])
    return bool(value.members.comparable)


def is_member(value: Value, whole: ListValue) -> bool:
    """Of a comparable list or of one inside it, as in a test of a field."""
    lists, seen = [whole], {whole}
    for part in lists:
        if isinstance(part.items, range):
            if type(value) is int and value in part.items:
                return True
        elif value in part.members.items:
            return True
        else:
            lists += [inner for inner in part.members.lists if inner not in seen]
            seen.update(part.members.lists)
    return False
