"""The owner of fields and hash-consed terms. Throw it away to free them all.

Each constructor costs time linear in its own arguments: nested terms are not flattened, so a
shared part stays shared. No constructor loses a field, because a verdict on all sets depends
on which fields the programs use. Callers check their arguments: guards are predicates, values
lie in the domain, and weights sum to 1.
"""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress

from pnk_engine.terms.fields import Family, Field, FieldSet, numbers_in
from pnk_engine.terms.graph_questions import GraphQuestion
from pnk_engine.terms.kinds import (
    ACTS,
    LOOPS,
    Assign,
    Case,
    Choice,
    GraphTest,
    Hop,
    Local,
    Located,
    Loop,
    Not,
    Rows,
    RowShape,
    Seq,
    Star,
    Term,
    Test,
    Union,
)
from pnk_engine.terms.values import EVERYTHING, Values, intersection
from pnk_engine.weights.rational import ONE, Rational


class Terms:
    def __init__(self) -> None:
        self._fields: list[Field] = []
        self._tests: dict[tuple[Field, Values], Term] = {}
        self._assigns: dict[tuple[Field, int], Term] = {}
        self._seqs: dict[tuple[Term, ...], Term] = {}
        self._others: dict[Hashable, Term] = {}
        self._shapes: dict[Hashable, RowShape] = {}
        self.skip: Term = Seq(())
        self.drop: Term = Union(())
        self.counter = self.field("hop")
        self.hop = self.hop_of(ONE)
        self._scratch: dict[str, Field] = {}

    def field(self, name: str, domain: Values = EVERYTHING, family: Family | None = None) -> Field:
        """A new field over one non-empty interval."""
        number = len(self._fields)
        self._fields.append(Field(name, domain, number, 1 << number, family))
        return self._fields[-1]

    def scratch(self, name: str) -> Field:
        """A field for the engine's own use, which no program has."""
        return self._scratch.get(name) or self._scratch.setdefault(name, self.field(name))

    def member(self, family: Family, index: int) -> Field:
        if index not in family.members:
            family.members[index] = self.field(f"{family.name}[{index}]", family.domain, family)
        return family.members[index]

    def fields_in(self, fields: FieldSet) -> list[Field]:
        """In the order in which they were made."""
        return [self._fields[number] for number in numbers_in(fields)]

    def used_fields(self, *programs: Term) -> list[Field]:
        fields = 0
        for program in programs:
            fields |= program.fields
        return self.fields_in(fields & ~self.counter.bit)

    def test(self, field: Field, values: Values) -> Term:
        """Values outside the field's domain are left out."""
        term = self._tests.get((field, values))
        if term is None:
            inside = values if field.domain == EVERYTHING else intersection(values, field.domain)
            term = self._tests.setdefault((field, inside), Test(field, inside))
            self._tests[field, values] = term
        return term

    def equals(self, field: Field, value: int) -> Term:
        return self.test(field, (value, value + 1))

    def graph_test(self, question: GraphQuestion) -> Term:
        return self._intern((GraphTest, question), GraphTest(question))

    def hop_of(self, length: Rational) -> Term:
        """A hop that counts for `length`, which is not negative."""
        return self._intern((Hop, length), Hop(self.counter, length))

    def assign(self, field: Field, value: int) -> Term:
        term = self._assigns.get((field, value))
        if term is None:
            term = self._assigns[field, value] = Assign(field, value)
        return term

    def negate(self, predicate: Term) -> Term:
        if isinstance(predicate, Not):
            return predicate.body
        if predicate is self.skip or predicate is self.drop:
            return self.drop if predicate is self.skip else self.skip
        return self._intern((Not, predicate), Not(predicate))

    def seq(self, parts: Iterable[Term]) -> Term:
        """`;` of programs, `and` of predicates."""
        key = tuple(parts)
        term = self._seqs.get(key)
        if term is None:
            term = self._seqs[key] = self._new_seq(key)
        return term

    def _new_seq(self, parts: tuple[Term, ...]) -> Term:
        if self.skip in parts:
            return self.seq([part for part in parts if part is not self.skip])
        if len(parts) < 2:
            return parts[0] if parts else self.skip
        term = Seq(parts)
        if not term.fields and not term.traits and self.drop in parts:
            return self.drop
        if term.traits & LOOPS and len(folded := self._fold_loops(parts)) < len(parts):
            return self.seq(folded)
        return term

    def _fold_loops(self, parts: Sequence[Term]) -> list[Term]:
        """Reads `(t; p)*; not t` as `while` and `p; while t do p` as `do`: their definitions."""
        folded = [parts[0]]
        for part in parts[1:]:
            last = folded[-1]
            if isinstance(last, Star) and isinstance(last.body, Seq) and last.body.parts:
                guard, *rest = last.body.parts
                if guard.is_predicate and self.negate(guard) is part:
                    folded[-1] = self.while_do(guard, self.seq(rest))
                    continue
            if isinstance(part, Loop) and not part.body_first and part.body is last:
                folded[-1] = self.do_while(part.body, part.guard)
            else:
                folded.append(part)
        return folded

    def union(self, parts: Iterable[Term]) -> Term:
        """`&` of programs, `or` of predicates."""
        kept = tuple([part for part in parts if part is not self.drop])
        if len(kept) < 2:
            return kept[0] if kept else self.drop
        term = Union(kept)
        if not term.fields and not term.traits & ACTS and self.skip in kept:
            return self.skip
        return self._intern((Union, kept), term)

    def choice(self, parts: Sequence[Term], weights: Sequence[Rational]) -> Term:
        term = Choice(tuple(parts), tuple(weights))
        return self._intern((Choice, term.parts, term.weights), term)

    def uniform(self, parts: Sequence[Term]) -> Term:
        return self.choice(parts, [ONE / len(parts)] * len(parts)) if parts else self.drop

    def case(self, guards: Sequence[Term], bodies: Sequence[Term], default: Term) -> Term:
        if not guards:
            return default
        key = (tuple(guards), tuple(bodies), default)
        return self._others.get(key) or self._intern(key, Case(*key))

    def row_shape(
        self,
        guards: tuple[Term, ...],
        tests: tuple[tuple[Term, ...], ...],
        assigned: tuple[Field, ...],
    ) -> RowShape:
        key = (guards, tests, assigned)
        return self._shapes.get(key) or self._shapes.setdefault(key, RowShape(*key))

    def from_rows(self, shape: RowShape, columns: tuple[tuple[int, ...], ...]) -> Term:
        """A `case` if the rows have guards, and otherwise a uniform choice.

        It is not the same object as the equal term that is made part by part.
        """
        rows, count = Rows(shape, columns, self._build_rows), len(columns[0])
        if shape.guards:
            return self._intern((shape, columns), Case(shape.guards, rows, self.drop))
        return self._intern((shape, columns), Choice(rows, (ONE / count,) * count))

    def _build_rows(self, rows: Rows) -> tuple[Term, ...]:
        shape, columns, _ = rows
        pairs = zip(shape.assigned, columns, strict=True)
        steps = [[self.assign(field, value) for value in column] for field, column in pairs]
        tests = shape.tests or [()] * len(columns[0])
        return tuple(
            [self.seq((*first, *rest)) for first, *rest in zip(tests, *steps, strict=True)]
        )

    def star(self, body: Term) -> Term:
        return self._intern((Star, body), Star(body))

    def while_do(self, guard: Term, body: Term) -> Term:
        return self._intern((Loop, guard, body, False), Loop(guard, body, body_first=False))

    def do_while(self, body: Term, guard: Term) -> Term:
        return self._intern((Loop, guard, body, True), Loop(guard, body, body_first=True))

    def local(self, bindings: Sequence[tuple[Field | Family, int]], body: Term) -> Term:
        """`var`. A family binds every member; of two bindings of a field the later one wins."""
        start = dict[Field, int]()
        used = self.fields_in(body.fields)
        for target, value in bindings:
            if isinstance(target, Field):
                start[target] = value
            else:
                start.update((field, value) for field in used if field.family is target)
        bound = tuple((field, start[field]) for field in used if field in start)
        return self._intern((Local, bound, body), Local(bound, body))

    def ignoring(self, program: Term, fields: Sequence[Field]) -> Term:
        """`program`, with these fields reset in its output."""
        return self.seq([program, *[self.assign(field, field.domain[0]) for field in fields]])

    def located(self, site: Hashable, body: Term) -> Term:
        key = (Located, site, body)
        return self._others.get(key) or self._intern(key, Located(site, body))

    def copy(self, term: Term) -> Term:
        """An equal term with the same parts, but another object, for callers to tell apart."""
        kind = type(term)
        twin = object.__new__(kind)
        for name in [name for base in kind.__mro__ for name in getattr(base, "__slots__", ())]:
            with suppress(AttributeError):  # parts that are built on first use stay unbuilt
                setattr(twin, name, object.__getattribute__(term, name))
        return twin

    def with_children(self, term: Term, children: Sequence[Term]) -> Term:
        """A term like `term`, with other `children`."""
        match term:
            case Seq():
                return self.seq(children)
            case Union():
                return self.union(children)
            case Choice():
                return self.choice(children, term.weights)
            case Case():
                arms = len(term.guards)
                return self.case(children[:arms], children[arms:-1], children[-1])
            case Not():
                return self.negate(children[0])
            case Star():
                return self.star(children[0])
            case Loop(body_first=True):
                return self.do_while(children[1], children[0])
            case Loop():
                return self.while_do(children[0], children[1])
            case Local():
                return self.local(term.bindings, children[0])
            case Located():
                return self.located(term.site, children[0])
        return term

    def _intern(self, key: Hashable, term: Term) -> Term:
        return self._others.setdefault(key, term)
