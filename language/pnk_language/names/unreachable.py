"""Finds the arms of a `case` that no packet reaches, from the guards as they are written.

An arm is unreachable after a guard `true`, after the same guard, or when earlier tests of one
field against literals cover all that it allows of that field, or its whole domain.
Cost: n log n in the arms.
"""

from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise
from typing import TypeAlias

from pnk_engine.analysis.arms import ArmTable, arm_table
from pnk_engine.terms import values
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import Values
from pnk_language.names.symbols import Symbol, Unit
from pnk_language.syntax import tree

_Tests: TypeAlias = list[tuple[int, Values]]
"""Arms, each with the values of one field that it allows."""


def unreachable_arms(unit: Unit, case: tree.CaseBlock) -> list[tuple[int, int]]:
    """The index of each, with that of an earlier arm that takes packets from it."""
    text = unit.source.text
    found: dict[int, int] = {}
    first_with_text: dict[str, int] = {}
    catch_all: int | None = None
    sufficient: dict[Symbol, _Tests] = defaultdict(list)
    necessary: dict[Symbol, _Tests] = defaultdict(list)
    for index, arm in enumerate(case.arms):
        if catch_all is not None:
            found[index] = catch_all
        elif arm.guard and not arm.clauses:
            first = first_with_text.setdefault(text[arm.guard.start : arm.guard.end], index)
            if first < index:
                found[index] = first
            conjuncts = _conjuncts(arm.guard)
            if not conjuncts:
                catch_all = index
            for part in conjuncts:
                if tested := _literal_test(unit, part):
                    field, test = tested[0], (index, tested[1])
                    necessary[field].append(test)
                    if len(conjuncts) == 1:
                        sufficient[field].append(test)
    for field, tests in sufficient.items():
        if _may_overlap(necessary[field]):
            found = _covered(field, tests, necessary[field]) | found
        if (last := _last_needed(unit, field, tests)) is not None:
            found = dict.fromkeys(range(last + 1, len(case.arms)), last) | found
    return sorted(found.items())


def _last_needed(unit: Unit, field: Symbol, tests: _Tests) -> int | None:
    """The arm after which no value of the field's domain is left, if there is one."""
    domain = _literal_values(unit, field.domain) if isinstance(field.domain, tree.Expr) else None
    if field.named_values:
        domain = values.between(0, len(field.named_values) - 1)
    if not domain or len(domain) != 2:
        return None
    table = _table(field, domain, tests)
    return tests[max(table.arms)][0] if max(table.arms) < len(tests) else None


def _table(symbol: Symbol, domain: Values, tests: _Tests) -> ArmTable:
    terms = Terms()
    field = terms.field(symbol.name, domain)
    table = arm_table([terms.test(field, allowed) for _, allowed in tests])
    assert table is not None
    return table


def _may_overlap(tests: _Tests) -> bool:
    """Most tables are disjoint ranges, and this is cheaper than finding each value's arm."""
    ranges = sorted([allowed for _, allowed in tests])
    return any(len(allowed) != 2 for allowed in ranges) or any(
        following[0] < allowed[1] for allowed, following in pairwise(ranges)
    )


def _covered(symbol: Symbol, sufficient: _Tests, necessary: _Tests) -> dict[int, int]:
    table = _table(symbol, values.EVERYTHING, sufficient)
    taken_by = [sufficient[arm][0] if arm < len(sufficient) else None for arm in table.arms]
    found = {}
    for index, allowed in necessary:
        if (earlier := _earlier_taker(table.cuts, taken_by, index, allowed)) is not None:
            found[index] = earlier
    return found


def _earlier_taker(
    cuts: list[int], taken_by: list[int | None], index: int, allowed: Values
) -> int | None:
    taker = None
    for low, high in values.intervals(allowed):
        last = len(cuts) if high is None else bisect_right(cuts, high)
        for piece in range(bisect_right(cuts, low), last + 1):
            taker = taken_by[piece]
            if taker is None or taker >= index:
                return None
    return taker


def _conjuncts(guard: tree.Expr) -> list[tree.Expr]:
    """`true` has none."""
    if type(guard) is tree.Group:
        return _conjuncts(guard.inner)
    if type(guard) is tree.And or type(guard) is tree.SeqChain:
        return [part for operand in guard.operands for part in _conjuncts(operand)]
    return [] if type(guard) is tree.Boolean and guard.value else [guard]


def _literal_test(unit: Unit, test: tree.Expr) -> tuple[Symbol, Values] | None:
    if not (isinstance(test, tree.EqualityTest) and isinstance(test.left, tree.Name)):
        return None
    field, allowed = unit.names.get(test.left), _literal_values(unit, test.right)
    if field is None or field.kind != "field" or allowed is None:
        return None
    return field, allowed if test.operator.text == "=" else values.complement(allowed)


def _literal_values(unit: Unit, node: tree.Expr) -> Values | None:
    # These two fill whole tables, and a `match` takes five times as long over them.
    if type(node) is tree.Prefix:
        return node.low, node.high + 1
    if type(node) is tree.Number and type(node.value) is int:
        return node.value, node.value + 1
    match node:
        case tree.Range(low=tree.Number(value=int(low)), high=tree.Number(value=int(high))):
            return values.between(low, high)
        case tree.Name() if (symbol := unit.names.get(node)) and symbol.kind == "value":
            return values.between(symbol.number, symbol.number)
        case tree.List(items=items) if not any(item.clauses for item in items):
            parts = [_literal_values(unit, item.value) for item in items]
            return None if None in parts else values.union(filter(None, parts))
    return None
