"""Compiles a term to the relation of all that it may output. With no coins, that is its meaning."""

from collections.abc import Sequence
from typing import TypeAlias

from pnk_engine.analysis.arms import arm_table
from pnk_engine.analysis.facts import Facts
from pnk_engine.analysis.known_values import KnownValues
from pnk_engine.analysis.shapes import steps_of
from pnk_engine.analysis.tables import TableFinder
from pnk_engine.boolean.algebra import PacketRelation, RelationAlgebra
from pnk_engine.boolean.alphabets import Census
from pnk_engine.boolean.closure import Closures
from pnk_engine.budget import Budget
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.graph_questions import GraphQuestion
from pnk_engine.terms.kinds import (
    Assign,
    Case,
    Choice,
    GraphTest,
    Hop,
    Local,
    Located,
    Loop,
    Not,
    Seq,
    Star,
    Term,
    Test,
    Union,
)
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import Values, by_label, contains, intersection, only_member

# Sequences and unions up to this long are cheap however they are taken.
FEW_PARTS = 8

# The steps of one branch of a union.
Rule: TypeAlias = tuple[Term, ...]


class RelationCompiler:
    """For the programs of one census, and their parts."""

    def __init__(
        self, terms: Terms, table_finder: TableFinder, census: Census, budget: Budget
    ) -> None:
        self.terms, self._table_finder = terms, table_finder
        self.algebra = RelationAlgebra(census.alphabets(terms.counter, table_finder), budget)
        self._closures, self._analysis = Closures(self.algebra), KnownValues(terms)
        self._done: dict[tuple[Term | tuple[Rule, ...], Facts], PacketRelation] = {}
        self._learnt: dict[tuple[Facts, Term], Facts] = {}
        self._atoms: dict[Test, list[int]] = {}

    def relation(self, term: Term) -> PacketRelation:
        return self._run(term, self._analysis.nothing)

    def _run(self, term: Term, facts: Facts) -> PacketRelation:
        """It is right on the inputs that satisfy `facts`, which give each field one value."""
        if facts.fields:
            facts = self._analysis.only(facts, term.fields)
        result = self._done.get((term, facts))
        if result is None:
            self.algebra.budget.spend()
            result = self._done[term, facts] = self._new(term, facts)
        return result

    def _new(self, term: Term, facts: Facts) -> PacketRelation:
        algebra = self.algebra
        match term:
            case Test():
                return self._test(term.field, term.values, facts)
            case Assign():
                atoms = algebra.alphabet(term.field).atoms_in(facts.known.get(term.field, (0,)))
                return algebra.assignment(term.field, term.value, atoms)
            case Seq():
                return self._sequence(term.parts, facts)
            case Union():
                return self._union(_rules(term.parts), facts)
            case Choice():
                drawn = [p for p, weight in zip(term.parts, term.weights, strict=True) if weight]
                return self._union(_rules(drawn), facts)
            case Case():
                return self._case(self._table_finder.as_table(term), facts)
            case Not():
                return algebra.complement(self._run(term.body, facts))
            case Star():
                steady = self._analysis.only(facts, ~term.writes)
                return self._closures.star(self._run(term.body, steady))
            case Loop():
                return self._loop(term, self._analysis.only(facts, ~term.writes))
            case Local():
                starts = {field: (value, value + 1) for field, value in term.bindings}
                inside = self._analysis.facts(facts.known | starts)
                return self._hidden(term, self._run(term.body, inside))
            case GraphTest():
                down = sum([f.bit for f, values in facts.known.items() if not values[0]])
                return self._graph_test(term.question, down, facts.fields & ~down)
            case Located():
                return self._run(term.body, facts)
            case Hop():
                return algebra.one
        raise TypeError(term)

    def _hidden(self, term: Local, body: PacketRelation) -> PacketRelation:
        algebra = self.algebra
        for field, value in term.bindings:
            body = algebra.hide(body, algebra.levels[field], algebra.alphabet(field).atom_of(value))
        return body

    def _test(self, field: Field, values: Values, facts: Facts) -> PacketRelation:
        algebra = self.algebra
        if field in facts.known:
            return algebra.one if contains(values, facts.known[field][0]) else algebra.zero
        return algebra.select(field, [(algebra.alphabet(field).atoms_in(values), algebra.one)])

    def _after(self, term: Term, facts: Facts) -> Facts:
        """What the plain tests and assignments of `term` tell about its outputs."""
        result = self._learnt.get((facts, term))
        if result is None:
            known = dict(facts.known)
            for step in _steps(term):
                if type(step) is Assign:
                    known[step.field] = (step.value, step.value + 1)
                elif type(step) is Test and only_member(step.values) is not None:
                    known.setdefault(step.field, step.values)
                elif step.writes:
                    known = {f: values for f, values in known.items() if not f.bit & step.writes}
            result = self._learnt[facts, term] = self._analysis.facts(known)
        return result

    def _sequence(self, parts: Sequence[Term], facts: Facts) -> PacketRelation:
        algebra, later = self.algebra, [0]
        for part in parts[:0:-1]:
            later.append(later[-1] | part.fields)
        factors = []
        for part in parts:
            factors.append(self._run(part, facts))
            if factors[-1] is algebra.zero:
                return algebra.zero
            if part.fields & (wanted := later.pop()):
                facts = self._analysis.only(self._after(part, facts), wanted)
        while len(factors) > FEW_PARTS:
            pairs = zip(factors[::2], [*factors[1::2], algebra.one], strict=False)
            factors = [algebra.compose(first, then) for first, then in pairs]
        result = algebra.one
        for factor in factors:
            result = algebra.compose(result, factor)
        return result

    def _union(self, rules: Sequence[Rule], facts: Facts) -> PacketRelation:
        """Rules that open with the same test go together, so that no rule needs its own node."""
        groups: dict[Test, list[Rule]] = {}
        parts = []
        for rule in rules:
            if rule and type(first := rule[0]) is Test:
                groups.setdefault(first, []).append(rule[1:])
            else:
                parts.append(self._sequence(rule, facts))
        tables: dict[Field, list[tuple[list[int], PacketRelation]]] = {}
        for test, rests in groups.items():
            known = facts.known.get(test.field)
            if not known or contains(test.values, known[0]):
                arm = self._atoms_of(test), self._behind(test, tuple(rests), facts)
                tables.setdefault(test.field, []).append(arm)
        parts += [self.algebra.select(field, arms) for field, arms in tables.items()]
        return self.algebra.union(parts)

    def _behind(self, test: Test, rules: tuple[Rule, ...], facts: Facts) -> PacketRelation:
        fields = 0
        for rule in rules:
            for step in rule:
                fields |= step.fields
        if facts.fields:
            facts = self._analysis.only(facts, fields)
        if fields & test.fields:
            facts = self._after(test, facts)
        if len(rules) > FEW_PARTS:
            return self._union(rules, facts)
        result = self._done.get((rules, facts))
        if result is None:
            result = self._done[rules, facts] = self._union(rules, facts)
        return result

    def _atoms_of(self, test: Test) -> list[int]:
        if test not in self._atoms:
            self._atoms[test] = self.algebra.alphabet(test.field).atoms_in(test.values)
        return self._atoms[test]

    def _case(self, term: Case, facts: Facts) -> PacketRelation:
        algebra, table = self.algebra, arm_table(term.guards)
        if table is None:
            covered, taken = self._first_match(term.guards, term.bodies, facts)
            if covered is algebra.one:
                return taken
            return self._or_else(covered, taken, self._run(term.default, facts))
        field, bodies = table.field, (*term.bodies, term.default)
        if field in facts.known:
            return self._run(bodies[table.arm_for(facts.known[field][0])], facts)
        atoms_in = algebra.alphabet(field).atoms_in
        arms = [
            (atoms_in(values), self._arm(term.guards[arm : arm + 1], bodies[arm], facts))
            for arm, values in by_label(field.domain, table.cuts, table.arms).items()
        ]
        return algebra.select(field, arms)

    def _arm(self, guards: Sequence[Term], body: Term, facts: Facts) -> PacketRelation:
        for guard in guards:
            if guard.fields & body.fields:
                facts = self._after(guard, facts)
        return self._run(body, facts)

    def _first_match(
        self, guards: Sequence[Term], bodies: Sequence[Term], facts: Facts
    ) -> tuple[PacketRelation, PacketRelation]:
        """The inputs that these arms take, and what the arms do."""
        algebra, half = self.algebra, len(guards) // 2
        if not half:
            if (guard := self._run(guards[0], facts)) is algebra.zero:
                return guard, guard
            return guard, algebra.compose(guard, self._arm(guards, bodies[0], facts))
        early, first = self._first_match(guards[:half], bodies[:half], facts)
        late, second = self._first_match(guards[half:], bodies[half:], facts)
        return algebra.union([early, late]), self._or_else(early, first, second)

    def _or_else(
        self, covered: PacketRelation, taken: PacketRelation, other: PacketRelation
    ) -> PacketRelation:
        algebra = self.algebra
        return algebra.union([taken, algebra.difference(other, algebra.compose(covered, other))])

    def _loop(self, term: Loop, steady: Facts) -> PacketRelation:
        algebra = self.algebra
        guard, body = self._run(term.guard, steady), self._run(term.body, steady)
        rounds = self._closures.star(algebra.compose(guard, body))
        result = algebra.compose(rounds, algebra.complement(guard))
        return algebra.compose(body, result) if term.body_first else result

    def _graph_test(
        self, question: GraphQuestion, down: FieldSet, working: FieldSet
    ) -> PacketRelation:
        """Branches on the first of the links relied on that is down, if any is."""
        algebra = self.algebra
        algebra.budget.spend()
        answer, relied_on = question.answer(down)
        result = algebra.one if answer else algebra.zero
        unknown = relied_on & ~working
        for field in reversed(self.terms.fields_in(unknown)):
            unknown &= ~field.bit
            if is_down := algebra.alphabet(field).atoms_in(intersection((0, 1), field.domain)):
                guard = algebra.select(field, [(is_down, algebra.one)])
                if_down = self._graph_test(question, down | field.bit, working | unknown)
                result = self._or_else(guard, algebra.compose(guard, if_down), result)
        return result


def _steps(term: Term) -> Sequence[Term]:
    return list(steps_of(term)) if type(term) in (Seq, Located) else (term,)


def _rules(parts: Sequence[Term]) -> list[Rule]:
    """Short unions are opened, so that a long chain of them is one table."""
    rules, opened, pending = list[Rule](), set[Term](), [parts]
    while pending:
        for part in pending.pop():
            if type(part) is Seq:
                steps = part.parts
                if steps and type(steps[0]) is Seq and len(steps[0].parts) <= FEW_PARTS:
                    steps = steps[0].parts + steps[1:]
                rules.append(steps)
            elif type(part) is not Union or len(part.parts) > FEW_PARTS:
                rules.append((part,))
            elif part not in opened:
                opened.add(part)
                pending.append(part.parts)
    return rules
