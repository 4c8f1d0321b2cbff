"""Rewrites the ways in which people write a table into the one that is cheap: a `case` on a field.

The cost is linear in the parts that are rewritten.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pnk_engine.terms.kinds import (
    FORKS,
    Case,
    Choice,
    Not,
    Seq,
    Term,
    Test,
    Union,
)
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import complement, intervals
from pnk_engine.weights.rational import Rational

# How far into a sequence we look for its opening tests, in tests and in levels of nesting.
LOOKAHEAD = 6
# A `case` with fewer arms is cheap as it stands.
MANY_ARMS = 8


class Opening(NamedTuple):
    """A term, read as `tests` and then `rest`."""

    tests: list[Test]
    rest: list[Term]


class TableFinder:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._without_forks: dict[Term, Term] = {}
        self._tables: dict[Case, Case] = {}

    def with_cases(self, term: Term) -> Term:
        """The same program on all sets, with a `case` for each union of exclusive branches."""
        if not term.traits & FORKS:
            return term
        result = self._without_forks.get(term)
        if result is None:
            result = self._without_forks[term] = self._rewrite(term)
        return result

    def as_table(self, term: Case) -> Case:
        """The same program on single packets, with `else if` flattened and rules grouped."""
        if len(term.guards) < MANY_ARMS and type(term.default) is not Case:
            return term
        result = self._tables.get(term)
        if result is None:
            flat = self._flattened(term)
            result = self._tables[term] = self._grouped(flat) or flat
        return result

    def _rewrite(self, term: Term) -> Term:
        terms = self._terms
        if isinstance(term, Union):
            parts = branches(term)
            return self._exclusive(parts) or terms.union([self.with_cases(p) for p in parts])
        return terms.with_children(term, [self.with_cases(child) for child in term.children])

    def _exclusive(self, parts: Sequence[Term]) -> Term | None:
        terms = self._terms
        if groups := self._groups(parts):
            unions = [terms.union([rest for _, rest in group]) for group in groups.values()]
            return terms.case(list(groups), [self.with_cases(u) for u in unions], terms.drop)
        if len(parts) == 2:
            (guard, *then), (other, *otherwise) = [_items(part) for part in parts]
            if guard.is_predicate and terms.negate(guard) is other:
                body, default = [self.with_cases(terms.seq(rest)) for rest in (then, otherwise)]
                return terms.case([guard], [body], default)
        return None

    def _flattened(self, term: Case) -> Case:
        guards, bodies, default = list(term.guards), list(term.bodies), term.default
        while isinstance(default, Case) and len(default.guards) < MANY_ARMS:
            guards += default.guards
            bodies += default.bodies
            default = default.default
        is_long = len(guards) - len(term.guards) >= MANY_ARMS
        return Case(tuple(guards), tuple(bodies), default) if is_long else term

    def _grouped(self, term: Case) -> Case | None:
        if len(term.guards) < MANY_ARMS or all(type(guard) is Test for guard in term.guards):
            return None
        if not (groups := self._groups(term.guards)):
            return None
        case, default = self._terms.case, term.default
        arms = [
            case([rest for _, rest in group], [term.bodies[arm] for arm, _ in group], default)
            for group in groups.values()
        ]
        return Case(tuple(groups), tuple(arms), default)

    def _groups(self, parts: Sequence[Term]) -> dict[Test, list[tuple[int, Term]]] | None:
        """Disjoint tests of one field, each with the parts that open with it, less that test."""
        openings = [self._opening(part) for part in parts]
        splits = []
        for field in dict.fromkeys(test.field for test in openings[0].tests):
            keys = [t for tests, _ in openings for t in [u for u in tests if u.field is field][:1]]
            if len(keys) == len(parts) and are_disjoint(distinct := set(keys)):
                splits.append((len(distinct) if 2 * len(distinct) <= len(keys) else 0, keys))
        if not splits:
            return None
        # The finest split that still groups: by switch, not by port or by whole address.
        _, keys = max(splits, key=lambda split: split[0])
        groups: dict[Test, list[tuple[int, Term]]] = {}
        for index, (key, (tests, rest)) in enumerate(zip(keys, openings, strict=True)):
            others = [test for test in tests if test is not key]
            groups.setdefault(key, []).append((index, self._terms.seq([*others, *rest])))
        return groups

    def _opening(self, term: Term) -> Opening:
        tests: list[Test] = []
        pending = list(reversed(_items(term)))
        while pending and len(tests) < LOOKAHEAD:
            item = pending[-1]
            if isinstance(item, Not) and isinstance(item.body, Test):
                item = self._terms.test(item.body.field, complement(item.body.values))
            if isinstance(item, Test):
                tests.append(item)
                pending.pop()
            elif isinstance(item, Seq) and _opens_with_test(item):
                pending[-1:] = reversed(item.parts)
            else:
                break
        return Opening(tests, pending[::-1])


def branches(term: Union) -> list[Term]:
    """The parts, with nested unions opened. One that comes twice stays shut the second time."""
    found, opened, pending = list[Term](), set[Term](), list(reversed(term.parts))
    while pending:
        part = pending.pop()
        if isinstance(part, Union) and part.is_predicate == term.is_predicate:
            if part not in opened:
                opened.add(part)
                pending += reversed(part.parts)
            elif not part.is_predicate:
                found.append(part)
        else:
            found.append(part)
    return found


def factored(terms: Terms, term: Union) -> list[Term]:
    """The parts of an `or`, with `a and b or a and c` as `a and (b or c)`, which `a`s can share."""
    parts = branches(term)
    rests: dict[Term, list[Term]] = {}
    for part in parts if len(parts) >= MANY_ARMS else ():
        if type(part) is not Seq or len(part.parts) != 2:
            return parts
        rests.setdefault(part.parts[0], []).append(part.parts[1])
    if not 0 < 2 * len(rests) <= len(parts):
        return parts
    return [terms.seq([first, terms.union(rest)]) for first, rest in rests.items()]


def options(term: Choice) -> tuple[Sequence[Term], Sequence[Rational]]:
    """The parts and their weights, with a long chain `p +[r] q +[s] …` read as one draw."""
    if type(term.parts[-1]) is not Choice:
        return term.parts, term.weights
    parts, weights = list(term.parts), list(term.weights)
    while isinstance(last := parts[-1], Choice) and len(last.parts) < MANY_ARMS:
        parts[-1:] = last.parts
        weights[-1:] = [weights[-1] * weight for weight in last.weights]
    is_long = len(parts) - len(term.parts) >= MANY_ARMS
    return (parts, weights) if is_long else (term.parts, term.weights)


def _items(term: Term) -> Sequence[Term]:
    return term.parts if isinstance(term, Seq) and term.parts else (term,)


def _opens_with_test(term: Term) -> bool:
    for _ in range(LOOKAHEAD):
        term = _items(term)[0]
    return isinstance(term.body if isinstance(term, Not) else term, Test)


def are_disjoint(tests: set[Test]) -> bool:
    spans = sorted((span for test in tests for span in intervals(test.values)), key=lambda s: s[0])
    return all(high is not None and high < low for (_, high), (low, _) in pairwise(spans))
