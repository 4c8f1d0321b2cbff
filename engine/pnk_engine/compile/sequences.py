"""Compiles `p; q; …`: facts go forwards through the parts, and then the diagram backwards."""

from collections.abc import Sequence

from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.interface import PartCompiler
from pnk_engine.diagrams.nodes import LEAF, Diagram
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import FORKS, LOOPS, Case, Seq, Term, are_independent


class _Steps:
    """`term` and then `rest`, which all commute with the nodes above the level `top`."""

    __slots__ = ("done", "facts", "rest", "term", "top")

    def __init__(self, term: Term, facts: Facts, top: int, rest: "_Steps | None") -> None:
        self.term, self.facts, self.rest = term, facts, rest
        self.top: int = min(top, rest.top) if rest else top
        self.done: dict[Diagram, Diagram] = {}


class Sequences:
    def __init__(self, compiler: PartCompiler) -> None:
        self._compiler = compiler
        self._diagrams, self._analysis = compiler.diagrams, compiler.analysis
        self._plans: dict[tuple[Seq, Facts, FieldSet], tuple[_Steps | None, Facts]] = {}

    def run(self, term: Seq, then: Diagram, facts: Facts) -> Diagram:
        key = (term, facts, then.inputs & term.fields)
        if key not in self._plans:
            self._plans[key] = self._plan(term.parts, facts, key[2])
        steps, at_end = self._plans[key]
        return self._run_steps(steps, self._diagrams.restrict(then, at_end))

    def _plan(
        self, parts: Sequence[Term], facts: Facts, read_later: FieldSet
    ) -> tuple[_Steps | None, Facts]:
        analysis, top = self._analysis, self._compiler.top
        if len(parts) > 2 and are_independent(parts) and not any(p.traits & FORKS for p in parts):
            # From the top down, one pass over the diagram serves all the parts.
            planned = [(part, analysis.only(facts, part.fields)) for part in sorted(parts, key=top)]
            facts = analysis.nothing
        else:
            wanted = [read_later]
            for part in parts[:0:-1]:
                wanted.append(wanted[-1] | part.fields)
            planned = []
            for part in parts:
                # Only loops and tables gain from a range of values; the rest share more without.
                uses_ranges = part.traits & LOOPS or type(part) is Case
                useful = part.fields if uses_ranges else part.fields & facts.points
                planned.append((part, analysis.only(facts, useful)))
                facts = analysis.after(part, facts, wanted.pop())
        steps = None
        for part, known in reversed(planned):
            steps = _Steps(part, known, top(part), steps)
        return steps, facts

    def _run_steps(self, steps: _Steps | None, then: Diagram) -> Diagram:
        diagrams = self._diagrams
        if steps is None or then is diagrams.zero:
            return then
        done = steps.done.get
        result = done(then)
        if result is None:
            if steps.top >= 0 and then.base is not then:
                result = diagrams.scale(self._run_steps(steps, then.base), then.factor)
            elif then.level < steps.top != LEAF:
                children = [done(child) or self._run_steps(steps, child) for child in then.children]
                result = diagrams.rebuild(then, children)
            else:
                rest = self._run_steps(steps.rest, then)
                result = self._compiler.run(steps.term, rest, steps.facts)
            steps.done[then] = result
        return result
