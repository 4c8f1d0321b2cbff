"""Compiles a term to a diagram, from the back: each part goes in front of what follows it.

Drawing a link then only averages two cofactors, and a field that nothing later reads is summed
out at once, so the joint distribution of a switch's links is never built.
"""

from collections import Counter
from collections.abc import Sequence

from pnk_engine.analysis.facts import Facts
from pnk_engine.analysis.known_values import KnownValues
from pnk_engine.analysis.liveness import Liveness
from pnk_engine.analysis.tables import TableFinder, factored, options
from pnk_engine.budget import Budget
from pnk_engine.compile.cases import Cases
from pnk_engine.compile.graph_tests import compile_graph_test
from pnk_engine.compile.interface import Mode
from pnk_engine.compile.link_tables import LinkTables
from pnk_engine.compile.loops import Loops
from pnk_engine.compile.sequences import Sequences
from pnk_engine.compile.settings import by_settings
from pnk_engine.compile.straight_line import run_straight_line, straight_line
from pnk_engine.compile.unions import compile_star, compile_union
from pnk_engine.diagrams.large_loops import LargeLoops
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import LEAF, Diagram
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.kinds import (
    ACTS,
    FORKS,
    LOOPS,
    ON_GRAPH,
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
    Seq,
    Star,
    Term,
    Test,
    Union,
)
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import RATIONALS, Rational


class Compilation:
    """The diagrams of one order of fields, and what the compilers of all modes share."""

    def __init__(
        self, terms: Terms, table_finder: TableFinder, order: Sequence[Field], budget: Budget
    ) -> None:
        self.terms, self.table_finder = terms, table_finder
        self.diagrams = Diagrams(order, budget, RATIONALS)
        self.analysis = KnownValues(terms)
        self.liveness = Liveness()
        self.large_loops = LargeLoops()
        self._compilers: dict[Mode, TermCompiler] = {}
        self._predicates: dict[tuple[Term, Facts], Diagram] = {}

    def compiler(self, mode: Mode) -> "TermCompiler":
        if mode not in self._compilers:
            self._compilers[mode] = TermCompiler(self, mode)
        return self._compilers[mode]

    def compile(self, term: Term, mode: Mode, facts: Facts | None = None) -> Diagram:
        """Raises `MayCopy`."""
        return self.compiler(mode).run(term, self.diagrams.one, facts or self.analysis.nothing)

    def whole(self, program: Term, mode: Mode, facts: Facts, then: Diagram) -> Diagram:
        """`program; then` with nothing before it, for which a subclass may know a shortcut."""
        return self.from_the_back(program, mode, facts, then)

    def from_the_back(self, program: Term, mode: Mode, facts: Facts, then: Diagram) -> Diagram:
        return self.compiler(mode).run(program, then, facts)

    def predicate(self, term: Term, facts: Facts | None = None) -> Diagram:
        """It is right on the inputs that satisfy `facts`, which only a graph test uses."""
        if type(term) is Test:
            return self.diagrams.indicator(term.field, term.values)
        if facts and term.traits & ON_GRAPH:
            facts = self.analysis.only(facts, term.fields & facts.points)
        else:
            facts = self.analysis.nothing
        result = self._predicates.get((term, facts))
        if result is None:
            result = self._predicates[term, facts] = self._new_predicate(term, facts)
        return result

    def _new_predicate(self, term: Term, facts: Facts) -> Diagram:
        diagrams = self.diagrams
        match term:
            case Seq():
                return diagrams.all_of([self.predicate(part, facts) for part in term.parts])
            case Union():
                parts = factored(self.terms, term)
                return diagrams.any_of([self.predicate(part, facts) for part in parts])
            case Not():
                return diagrams.complement(self.predicate(term.body, facts))
            case Located():
                return self.predicate(term.body, facts)
            case Case():
                return self.compiler(Mode(0)).cases.run(term, diagrams.one, facts)
            case GraphTest():
                return compile_graph_test(diagrams, term.question, facts)
        raise TypeError(term)


class TermCompiler:
    """The compiler of one mode. `PartCompiler` describes its methods."""

    def __init__(self, shared: Compilation, mode: Mode) -> None:
        self.shared, self.mode = shared, mode
        self.terms, self.table_finder = shared.terms, shared.table_finder
        self.diagrams, self.analysis = shared.diagrams, shared.analysis
        self.large_loops = shared.large_loops
        self.cases, self.loops, self.sequences = Cases(self), Loops(self), Sequences(self)
        self._link_tables = LinkTables(self)
        self._done: dict[tuple[Term, Diagram, Facts], Diagram] = {}
        # The same results by `then` alone: looking up each child of a wide node must be quick.
        self._below: dict[tuple[Term, Facts], dict[Diagram, Diagram]] = {}
        self._tops: dict[FieldSet, int] = {}

    def run(self, term: Term, then: Diagram, facts: Facts) -> Diagram:
        diagrams = self.diagrams
        if facts.fields:
            if fixed := then.inputs & facts.points & ~term.writes:
                then = diagrams.restrict(then, self.analysis.only(facts, fixed))
            facts = self.analysis.only(facts, term.fields)
        if then is diagrams.zero:
            return then
        if type(term) is Assign:
            return diagrams.assign(term.field, term.value, then, self.mode.observed)
        if not term.traits & ACTS:
            return diagrams.multiply(then, self.condition(term, facts))
        if type(term) is Seq and (steps := straight_line(term)):
            return run_straight_line(diagrams, steps, then, facts, self.mode.observed)
        # The rules for `&` and `*` are not linear in `then`, so its factor cannot be taken out.
        base = then if term.traits & FORKS else then.base
        result = self._done.get((term, base, facts))
        if result is None:
            diagrams.budget.spend()
            result = diagrams.restrict(self._new(term, base, facts), facts)
            self._done[term, base, facts] = result
        return result if base is then else diagrams.scale(result, then.factor)

    def in_mode(self, mode: Mode) -> "TermCompiler":
        return self.shared.compiler(mode)

    def alone(self, term: Term, mode: Mode, facts: Facts) -> Diagram:
        return self.diagrams.restrict(self.shared.compile(term, mode, facts), facts)

    def condition(self, predicate: Term, facts: Facts) -> Diagram:
        return self.diagrams.restrict(self.shared.predicate(predicate, facts), facts)

    def top(self, term: Term) -> int:
        if term.traits & FORKS:
            return -1
        level = self._tops.get(term.fields)
        if level is None:
            terms = self.terms
            fields = terms.fields_in(term.fields) if self.mode.hop else terms.used_fields(term)
            level = self._tops[term.fields] = min(map(self.diagrams.level, fields), default=LEAF)
        return level

    def _new(self, term: Term, then: Diagram, facts: Facts) -> Diagram:
        diagrams = self.diagrams
        if then.level != LEAF and then.level < self.top(term) != LEAF:
            done = self._below.setdefault((term, facts), {})
            children = [done.get(child) or self.run(term, child, facts) for child in then.children]
            done.update(zip(then.children, children, strict=True))
            return diagrams.rebuild(then, children)
        match term:
            case Seq():
                if result := self._link_tables.run(term, then, facts):
                    return result
                has_outer_loop = term.traits & LOOPS and not self.mode.in_loop
                result = (
                    by_settings(self, self.sequences, term, then, facts) if has_outer_loop else None
                )
                return result or self.sequences.run(term, then, facts)
            case Case():
                return self.cases.run(term, then, facts)
            case Choice(rows=Rows() as rows):
                return self._uniform_rows(rows, then)
            case Choice():
                return self._choice(term, then, facts)
            case Loop():
                return self.loops.run(term, then, facts)
            case Local():
                return self._local(term, then, facts)
            case Hop():
                hop = self.mode.hop
                return diagrams.compose(hop(term.length), then, self.mode.observed) if hop else then
            case Union():
                return compile_union(self, term, then, facts)
            case Star():
                return compile_star(self, self.loops, term, then, facts)
            case Located():
                return self.run(term.body, then, facts)
        raise TypeError(term)

    def _choice(self, term: Choice, then: Diagram, facts: Facts) -> Diagram:
        diagrams, (drawn, weights) = self.diagrams, options(term)
        if weights.count(weights[0]) == len(weights):
            parts = [self.run(part, then, facts) for part in drawn]
            return diagrams.scale(diagrams.total(parts), diagrams.leaf(weights[0]))
        return diagrams.total(
            [
                diagrams.scale(self.run(part, then, facts), diagrams.leaf(weight))
                for part, weight in zip(drawn, weights, strict=True)
                if weight
            ]
        )

    def _uniform_rows(self, rows: Rows, then: Diagram) -> Diagram:
        """Rows that differ only in what nothing reads are counted, not compiled."""
        diagrams, observed, size = self.diagrams, self.mode.observed, len(rows.columns[0])
        columns = zip(rows.shape.assigned, rows.columns, strict=True)
        used = {field: column for field, column in columns if field.bit & (then.inputs | observed)}
        fields, counts = sorted(used, key=diagrams.level), Counter[Diagram]()
        for values, count in Counter(zip(*[used[f] for f in fields], strict=True)).items():
            part = then
            for field, value in zip(fields, values, strict=True):
                part = diagrams.assign(field, value, part, observed)
            counts[part] += count
        shares = [diagrams.scale(p, diagrams.leaf(Rational(n, size))) for p, n in counts.items()]
        return diagrams.total(shares) if used else then

    def _local(self, term: Local, then: Diagram, facts: Facts) -> Diagram:
        diagrams, mode = self.diagrams, self.mode
        inside = self.analysis.inside(term, facts)
        if not then.inputs & term.bound:
            inner = self.in_mode(mode._replace(observed=mode.observed & ~term.bound))
            return diagrams.restrict(inner.run(term.body, then, inside), inside)
        # What follows reads an outer field of the same name, so the two must not mix.
        alone = mode._replace(observed=(mode.observed | then.inputs) & term.writes, is_whole=False)
        return diagrams.compose(self.alone(term.body, alone, inside), then, mode.observed)
