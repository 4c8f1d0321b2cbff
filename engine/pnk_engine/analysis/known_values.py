"""Works out the facts at each point of a program, by a cheap pass from its start to its end.

Facts only ever allow too much, so forgetting one is always sound. They let the compiler skip
inputs that cannot arrive, such as every start of a loop but the one that was just assigned.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias, cast

from pnk_engine.analysis.facts import Facts
from pnk_engine.analysis.tables import factored
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.kinds import (
    Assign,
    Case,
    Choice,
    Local,
    Located,
    Loop,
    Not,
    Seq,
    Term,
    Test,
    Union,
)
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import (
    EVERYTHING,
    NOTHING,
    Values,
    complement,
    intersection,
    union,
)

# Each change copies the facts, so a sequence over very many fields stops learning new ones.
MOST_FACTS = 1024

# For a field, the input values that may get through unchanged and the values that may be assigned.
Change: TypeAlias = tuple[Values, Values]
# A field that is left out is unchanged. `None` is the effect of a term with no output.
Effect: TypeAlias = dict[Field, Change] | None

UNCHANGED: Change = (EVERYTHING, NOTHING)


class KnownValues:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._facts: dict[frozenset[tuple[Field, Values]], Facts] = {}
        self._effects: dict[tuple[Term, FieldSet], Effect] = {}
        self._after: dict[tuple[Term, Facts, FieldSet], Facts] = {}
        self.nothing = self.facts({})

    def facts(self, known: dict[Field, Values]) -> Facts:
        key = frozenset(known.items())
        return self._facts.get(key) or self._facts.setdefault(key, Facts(known))

    def only(self, facts: Facts, fields: FieldSet) -> Facts:
        fields &= facts.fields
        if fields == facts.fields:
            return facts
        part = facts.parts.get(fields)
        if part is None:
            known = {field: facts.known[field] for field in self._terms.fields_in(fields)}
            part = facts.parts[fields] = self.facts(known)
        return part

    def inside(self, term: Local, facts: Facts) -> Facts:
        """The facts at the start of the body."""
        return self.facts(facts.known | {f: (value, value + 1) for f, value in term.bindings})

    def narrowed(self, facts: Facts, more: dict[Field, Values]) -> Facts:
        both = {f: intersection(values, facts.known.get(f, values)) for f, values in more.items()}
        return self.facts(facts.known | {field: values for field, values in both.items() if values})

    def after(self, term: Term, facts: Facts, wanted: FieldSet) -> Facts:
        """The facts about `wanted` in the outputs of `term`."""
        facts = self.only(facts, wanted)
        wanted &= term.fields
        if not wanted:
            return facts
        result = self._after.get((term, facts, wanted))
        if result is None:
            changed = {}
            for field, change in (self._effect(term, wanted) or {}).items():
                if field in facts.known or len(facts.known) < MOST_FACTS:
                    changed[field] = _apply(change, facts.known.get(field, field.domain))
            known = {f: v for f, v in (facts.known | changed).items() if v and v != f.domain}
            result = self._after[term, facts, wanted] = self.facts(known) if changed else facts
        return result

    def steady(self, body: Term, facts: Facts, moving: FieldSet = 0) -> Facts:
        """The facts that still hold after any number of runs of `body`, leaving out `moving`."""
        kept = facts.fields & ~body.writes
        if candidates := facts.points & body.writes & ~moving:
            later = self.after(body, facts, candidates).known
            kept += sum([f.bit for f, values in later.items() if values == facts.known.get(f)])
        return self.only(facts, kept)

    def _effect(self, term: Term, fields: FieldSet) -> Effect:
        fields &= term.fields
        if not fields:
            return None if term is self._terms.drop else {}
        if type(term) is Assign:
            return {term.field: (NOTHING, (term.value, term.value + 1))}
        if type(term) is Test:
            return {term.field: (term.values, NOTHING)}
        if type(term) is Seq and {*map(type, term.parts)} == {Assign}:
            # Such as the entries of a traffic model, which are many and not worth a memo.
            steps = cast("Sequence[Assign]", term.parts)
            return {s.field: (NOTHING, (s.value, s.value + 1)) for s in steps if s.fields & fields}
        if (term, fields) not in self._effects:
            self._effects[term, fields] = self._new_effect(term, fields)
        return self._effects[term, fields]

    def _new_effect(self, term: Term, fields: FieldSet) -> Effect:
        if term.rows:
            columns = zip(term.rows.shape.assigned, term.rows.columns, strict=True)
            return {
                field: (NOTHING, union([(value, value + 1) for value in set(column)]))
                for field, column in columns
                if field.bit & fields
            }
        match term:
            case Seq():
                return _in_turn([self._effect(part, fields) for part in term.parts])
            case Union():
                parts = factored(self._terms, term) if term.is_predicate else term.parts
                return _either([self._effect(part, fields) for part in parts])
            case Choice() if term.writes & fields:
                return _either([self._effect(part, fields) for part in term.parts])
            case Case() if term.writes & fields:
                return _either([self._effect(arm, fields) for arm in {*term.bodies, term.default}])
            case Local() | Located() | Loop(body_first=True):
                return self._effect(term.body, fields)
            case Not(body=Test() as test):
                return {test.field: (complement(test.values), NOTHING)}
        return {f: (EVERYTHING, f.domain) for f in self._terms.fields_in(term.writes & fields)}


def _apply(change: Change, values: Values) -> Values:
    kept, assigned = change
    if not kept or not values:
        return assigned
    through = intersection(values, kept)
    return union((through, assigned)) if assigned else through


def _in_turn(effects: Iterable[Effect]) -> Effect:
    total: dict[Field, Change] = {}
    for effect in effects:
        if effect is None:
            return None
        for field, change in effect.items():
            if field in total and change[0]:
                kept, assigned = total[field]
                total[field] = (intersection(kept, change[0]), _apply(change, assigned))
            else:
                total[field] = change
    return total


def _either(effects: Sequence[Effect]) -> Effect:
    possible = [effect for effect in effects if effect is not None]
    changes: dict[Field, list[Change]] = {}
    for effect in possible:
        for field, change in effect.items():
            changes.setdefault(field, []).append(change)
    total = {}
    for field, listed in changes.items():
        distinct = {*listed, UNCHANGED} if len(listed) < len(possible) else set(listed)
        total[field] = (union([c[0] for c in distinct]), union([c[1] for c in distinct]))
    return total if possible else None
