"""Replaces a `case` by its one arm that packets can reach, so that fewer parts read the packet.

A scheme may avoid the arrival port, though no packet ever arrives on a port that it would choose.
Seeing that takes facts for each switch: which ports lead to it, and which are inputs.
"""

from typing import TypeAlias

from pnk_engine.analysis.arms import ArmTable, arm_table
from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import MayCopy, Mode
from pnk_engine.diagrams.nodes import KEEP, LEAF, Diagram
from pnk_engine.diagrams.reading import nodes_in
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import RANDOM, Case, Local, Loop, Seq, Star, Term
from pnk_engine.terms.values import Values, between, union

# The fields that one path of a diagram sets, with their values.
Writes: TypeAlias = tuple[tuple[Field, int], ...]


class Pruning:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._terms = compilation, compilation.terms
        self._analysis, self._budget = compilation.analysis, compilation.diagrams.budget
        self._done: dict[tuple[Term, Facts], Term] = {}

    def pruned(self, term: Term, facts: Facts) -> Term:
        """A term with the same relation on the packets that satisfy `facts`."""
        if not term.traits & RANDOM:
            return term
        key = (term, self._analysis.only(facts, term.fields))
        if key not in self._done:
            self._budget.spend()
            self._done[key] = self._new_pruned(term, key[1])
        return self._done[key]

    def _new_pruned(self, term: Term, facts: Facts) -> Term:
        terms, analysis = self._terms, self._analysis
        if isinstance(term, Seq):
            steps = []
            for step in term.parts:
                steps.append(self.pruned(step, facts))
                facts = analysis.after(step, facts, term.fields)
            return terms.seq(steps)
        if isinstance(term, Loop | Star):
            return terms.with_children(term, [*term.children[:-1], self._round(term.body, facts)])
        if isinstance(term, Local):
            facts = analysis.inside(term, facts)
        elif isinstance(term, Case) and (table := arm_table(term.guards)):
            first, *others = table.taken_by(facts.known.get(table.field, table.field.domain))
            if not others:
                return self.pruned([*term.bodies, term.default][first], facts)
        return terms.with_children(term, [self.pruned(child, facts) for child in term.children])

    def _round(self, body: Term, entry: Facts) -> Term:
        """The body of a loop. If it is a table, each arm gets the facts of what can come to it."""
        steady = self._analysis.steady(body, entry)
        if isinstance(body, Case) and (table := arm_table(body.guards)):
            arriving = self._arriving(body, table, entry, steady)
            *arms, default = [
                self.pruned(arm, self._analysis.narrowed(steady, arriving.get(number, {})))
                for number, arm in enumerate([*body.bodies, body.default])
            ]
            return self._terms.case(body.guards, arms, default)
        return self.pruned(body, steady)

    def _arriving(
        self, body: Case, table: ArmTable, entry: Facts, steady: Facts
    ) -> dict[int, dict[Field, Values]]:
        """For each arm, the values in the loop's inputs and in any round's outputs that take it."""
        carried = self._compilation.liveness.read(body) & body.writes
        try:
            step = self._compilation.compile(body, Mode(carried), steady)
        except MayCopy:
            return {}
        fields = self._terms.fields_in(carried)
        outputs = [{f: between(v, v) for f, v in writes} for writes in self._writes(step)]
        sources: dict[int, list[dict[Field, Values]]] = {}
        for known in [entry.known, *outputs]:
            arms = table.taken_by(known.get(table.field, table.field.domain))
            self._budget.spend(len(arms))
            for arm in arms:
                sources.setdefault(arm, []).append(known)
        return {
            arm: {f: union([known.get(f, f.domain) for known in listed]) for f in fields}
            for arm, listed in sources.items()
        }

    def _writes(self, root: Diagram) -> set[Writes]:
        """Of every path that has an output, whatever it tests."""
        below: dict[Diagram, set[Writes]] = {}

        def paths(node: Diagram) -> set[Writes]:
            if node.level == LEAF:
                return {()} if node.weight else set()
            return below[node.base]

        for node in sorted(nodes_in([root]), key=lambda node: -node.level):
            values = node.keys if node.is_write else [KEEP] * len(node.children)
            below[node] = {
                rest if value == KEEP else ((node.field, value), *rest)
                for value, child in zip(values, node.children, strict=True)
                for rest in paths(child)
            }
            self._budget.spend(len(below[node]))
        return paths(root)
