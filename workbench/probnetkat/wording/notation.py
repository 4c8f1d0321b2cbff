"""The engine's packets and sets of values, written as the model itself writes them."""

from collections.abc import Callable, Iterable, Mapping
from itertools import chain, islice
from typing import TypeAlias

from pnk_engine import Field
from pnk_engine.terms.values import Values, complement, intersection, intervals
from pnk_language.evaluation.legends import Legend

Spell: TypeAlias = Callable[[Field, int], str]

ADDRESS_BITS = 32
MOST_NAMES = 3


def in_order(fields: Iterable[Field]) -> list[Field]:
    """As declared, then each family by index: never by which query happened to run first."""
    return sorted(
        fields,
        key=lambda f: (f.family.name, len(f.name), f.name) if f.family else ("", f.number, ""),
    )


def condition(tests: Mapping[Field, Values], spell: Spell, names: Legend | None = None) -> str:
    """Such as `sw = 1..4, proto != tcp, dst = 10.0.0.0/8`, or with `names`, `sw = Seattle (3)`."""
    parts = [_test(field, tests[field], spell, names) for field in in_order(tests)]
    return ", ".join(filter(None, parts)) or "any"


def _test(field: Field, values: Values, spell: Spell, names: Legend | None) -> str:
    inside = intersection(values, field.domain)
    outside = intersection(complement(values), field.domain)
    if not outside:
        return ""
    # Of a set and its complement, at most one has no upper bound.
    ways = [
        (f"{sign} ", _members(field, members, spell), members)
        for sign, members in (("=", inside), ("!=", outside))
        if len(members) % 2 == 0
    ]
    is_one = len(inside) == 2 and inside[1] - inside[0] == 1
    sign, text, members = ways[0] if is_one else min(ways, key=lambda way: len(way[0] + way[1]))
    if not names:
        return f"{field.name} {sign}{text}"
    link = names.link_name(field)
    subject = f"{field.name} ({link})" if link else field.name
    return f"{subject} {sign}{_named(field, members, spell, names) or text}"


def _named(field: Field, values: Values, spell: Spell, names: Legend) -> str | None:
    """A few values are listed by name. Many keep their numbers, with the first names after."""
    ranges = [range(low, high + 1) for low, high in intervals(values) if high is not None]
    first = list(islice(chain(*ranges), MOST_NAMES + 1))
    labels = [names.label(field, value) for value in first[:MOST_NAMES]]
    if not any(labels):
        return None
    if len(first) > MOST_NAMES:
        return f"{_members(field, values, spell)} ({', '.join(filter(None, labels))}, …)"
    texts = [spell(field, value) for value in first]
    items = [f"{a} ({b})" if a else b for a, b in zip(labels, texts, strict=True)]
    return items[0] if len(items) == 1 else f"[{', '.join(items)}]"


def _members(field: Field, values: Values, spell: Spell) -> str:
    items = [
        item
        for low, high in intervals(values)
        if high is not None
        for item in _interval(field, low, high, spell)
    ]
    return items[0] if len(items) == 1 else f"[{', '.join(items)}]"


def _interval(field: Field, low: int, high: int, spell: Spell) -> list[str]:
    first, size = spell(field, low), high - low + 1
    is_named = not first[0].isdigit() and ":" not in first
    if size == 1 or is_named:
        return [spell(field, value) for value in range(low, high + 1)]
    if (
        first.count(".") == 3
        and high < 2**ADDRESS_BITS
        and size.bit_count() == 1
        and low % size == 0
    ):
        return [f"{first}/{ADDRESS_BITS + 1 - size.bit_length()}"]
    return [f"{first}..{spell(field, high)}"]
