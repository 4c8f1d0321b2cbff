"""Compiles `route; links` once for all the switches that differ only in where their links lead.

`links` is a table whose rows end in assignments, such as `pt = 3 -> sw <- 17; pt <- 5`. In the
*template*, row i only sets the top one of those fields, to i. Its diagram is then one write node
with a branch for each row, and a switch's diagram is that node with the real values put in.
"""

from typing import NamedTuple

from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.interface import PartCompiler
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.terms.kinds import FORKS, Case, RowShape, Seq, Term


class _Template(NamedTuple):
    """`column` is that of the top field. `compiler` hides the other assigned fields."""

    term: Term
    column: int
    compiler: PartCompiler


class LinkTables:
    def __init__(self, compiler: PartCompiler) -> None:
        self._compiler, self._diagrams = compiler, compiler.diagrams
        self._templates: dict[tuple[tuple[Term, ...], RowShape], _Template | None] = {}

    def run(self, term: Seq, then: Diagram, facts: Facts) -> Diagram | None:
        """`None` if `term` does not end in such a table, or if `then` uses what the rows assign."""
        table, diagrams = term.parts[-1], self._diagrams
        if type(table) is not Case or not table.rows or term.traits & FORKS:
            return None
        shape, columns, _ = table.rows
        key = (term.parts[:-1], shape)
        if key not in self._templates:
            self._templates[key] = self._template(*key)
        template = self._templates[key]
        if template is None or (then.inputs | then.outputs) & table.writes:
            return None
        top = shape.assigned[template.column]
        if then.level < diagrams.level(top):
            return None
        by_row = template.compiler.run(template.term, then, facts)
        rows, branches = by_row.keys, by_row.children
        observed = self._compiler.mode.observed
        for field, values in zip(shape.assigned, columns, strict=True):
            if field is not top and field.bit & observed:
                pairs = zip(rows, branches, strict=True)
                branches = tuple([diagrams.overwrite(b, field, values[row]) for row, b in pairs])
        targets = [*map(columns[template.column].__getitem__, rows)]
        by_target = dict(zip(targets, branches, strict=True))
        if len(by_target) < len(targets):
            for target in by_target:
                same = [b for t, b in zip(targets, branches, strict=True) if t == target]
                by_target[target] = diagrams.total(same)
        keys = tuple(sorted(by_target))
        node = diagrams.write(top, keys, [*map(by_target.__getitem__, keys)])
        return diagrams.scale(node, by_row.factor)

    def _template(self, route: tuple[Term, ...], shape: RowShape) -> _Template | None:
        compiler, terms, level = self._compiler, self._compiler.terms, self._diagrams.level
        top = min(shape.assigned, key=level)
        moves = [terms.seq([*tests, terms.assign(top, i)]) for i, tests in enumerate(shape.tests)]
        term = terms.seq([*route, terms.case(shape.guards, moves, terms.drop)])
        is_used = (terms.seq(route).fields | shape.reads) & top.bit
        if is_used or not top.bit & compiler.mode.observed or compiler.top(term) != level(top):
            return None
        mode = compiler.mode._replace(observed=compiler.mode.observed & ~shape.writes | top.bit)
        return _Template(term, shape.assigned.index(top), compiler.in_mode(mode))
