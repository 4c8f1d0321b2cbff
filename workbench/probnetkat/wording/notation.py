"""The engine's packets and sets of values, written as the model itself writes them."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from pnk_engine import Field
from pnk_engine.terms.values import Values, complement, intersection, intervals

Spell: TypeAlias = Callable[[Field, int], str]

ADDRESS_BITS = 32


def in_order(fields: Iterable[Field]) -> list[Field]:
    """As declared, then each family by index: never by which query happened to run first."""
    return sorted(
        fields,
        key=lambda f: (f.family.name, len(f.name), f.name) if f.family else ("", f.number, ""),
    )


def condition(tests: Mapping[Field, Values], spell: Spell) -> str:
    """Such as `sw = 1..4, proto != tcp, dst = 10.0.0.0/8`."""
    parts = [_test(field, tests[field], spell) for field in in_order(tests)]
    return ", ".join(filter(None, parts)) or "any"


def _test(field: Field, values: Values, spell: Spell) -> str:
    inside = intersection(values, field.domain)
    outside = intersection(complement(values), field.domain)
    if not outside:
        return ""
    # Of a set and its complement, at most one has no upper bound.
    texts = [
        f"{field.name} {sign} {_members(field, members, spell)}"
        for sign, members in (("=", inside), ("!=", outside))
        if len(members) % 2 == 0
    ]
    return min(texts, key=len) if len(inside) != 2 or inside[1] - inside[0] > 1 else texts[0]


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
