"""Compiles `case`: as one merge where all guards test one field, and by halves otherwise."""

from collections.abc import Sequence

from pnk_engine.analysis.arms import ArmTable, arm_table
from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.interface import PartCompiler
from pnk_engine.compile.straight_line import run_straight_line, straight_line
from pnk_engine.diagrams.nodes import KEEP, Diagram
from pnk_engine.terms.kinds import ACTS, LOOPS, Assign, Case, Term
from pnk_engine.terms.values import EVERYTHING, by_label


class Cases:
    def __init__(self, compiler: PartCompiler) -> None:
        self._compiler = compiler
        self._diagrams, self._analysis = compiler.diagrams, compiler.analysis
        self._tables: dict[tuple[Term, ...], ArmTable | None] = {}
        self._gates: dict[ArmTable, dict[int, Diagram]] = {}

    def run(self, term: Case, then: Diagram, facts: Facts) -> Diagram:
        term = self._compiler.table_finder.as_table(term)
        if term.guards not in self._tables:
            self._tables[term.guards] = arm_table(term.guards)
        table, known = self._tables[term.guards], facts.known
        if not term.traits & LOOPS:
            facts = self._analysis.only(facts, facts.points)
        if table is None:
            return self._cascade(term, then, facts)
        bodies = (*term.bodies, term.default)
        taken = {arm: bodies[arm] for arm in table.taken_by(known.get(table.field, EVERYTHING))}
        if len(taken) == 1:
            return self._compiler.run(taken.popitem()[1], then, facts)
        links = self._links(term, table, taken, then, facts)
        return links or self._merge(term, table, taken, then, facts)

    def _merge(
        self, term: Case, table: ArmTable, taken: dict[int, Term], then: Diagram, facts: Facts
    ) -> Diagram:
        run, field = self._compiler.run, table.field
        results = [self._diagrams.zero] * (len(term.guards) + 1)
        for arm, body in taken.items():
            if (body.reads | then.inputs) & field.bit and arm < len(term.guards):
                results[arm] = self._arm(term.guards[arm], body, then, facts)
            else:
                results[arm] = run(body, then, facts)
        return self._diagrams.select(field, table.cuts, [results[arm] for arm in table.arms])

    def _links(
        self, term: Case, table: ArmTable, taken: dict[int, Term], then: Diagram, facts: Facts
    ) -> Diagram | None:
        """Builds one write node, if each arm is a straight line that sets a higher field.

        Most of a network's source is such tables, and a merge would build nodes for each arm.
        """
        diagrams, observed = self._diagrams, self._compiler.mode.observed
        top = self._compiler.top(term)
        if term.traits != ACTS or top + 1 >= min(then.level, diagrams.level(table.field)):
            return None
        moved = diagrams.field_at(top)
        if not moved.bit & observed & ~term.reads:
            return None
        if table not in self._gates:
            regions = by_label(table.field.domain, table.cuts, table.arms).items()
            self._gates[table] = {arm: diagrams.indicator(table.field, v) for arm, v in regions}
        gates, others, drop = self._gates[table], observed & ~moved.bit, self._compiler.terms.drop
        by_value: dict[int, list[Diagram]] = {}
        for arm, body in taken.items():
            if body is drop:
                continue
            if (steps := straight_line(body)) is None:
                return None
            value = KEEP
            for step in steps:
                if step.field is moved and type(step) is Assign:
                    value = step.value
            rest = run_straight_line(diagrams, steps, then, facts, others)
            by_value.setdefault(value, []).append(diagrams.multiply(rest, gates[arm]))
        return diagrams.write_sums(moved, by_value)

    def _arm(self, guard: Term, body: Term, then: Diagram, facts: Facts) -> Diagram:
        known = self._analysis.after(guard, facts, facts.fields | body.reads | then.inputs)
        if not body.traits & LOOPS:
            known = self._analysis.only(known, known.points)
        return self._compiler.run(body, then, known)

    def _cascade(self, term: Case, then: Diagram, facts: Facts) -> Diagram:
        diagrams, arms = self._diagrams, []
        for guard, body in zip(term.guards, term.bodies, strict=True):
            condition = self._compiler.condition(guard, facts)
            if condition is not diagrams.zero:
                taken = diagrams.multiply(self._arm(guard, body, then, facts), condition)
                arms.append((diagrams.complement(condition), taken))
            if condition is diagrams.one:
                break
        else:
            arms.append((diagrams.zero, self._compiler.run(term.default, then, facts)))
        return self._first_match(arms)[1]

    def _first_match(self, arms: Sequence[tuple[Diagram, Diagram]]) -> tuple[Diagram, Diagram]:
        """Each arm is the predicate of the inputs that pass it by, and what it does to the rest."""
        if len(arms) == 1:
            return arms[0]
        diagrams, half = self._diagrams, len(arms) // 2
        passing, early = self._first_match(arms[:half])
        still_passing, late = self._first_match(arms[half:])
        result = diagrams.total([early, diagrams.multiply(late, passing)])
        return diagrams.multiply(passing, still_passing), result
