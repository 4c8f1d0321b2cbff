"""Compiles loops: finds the fields that carry state from one round to the next, and solves."""

from functools import partial

from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.interface import PartCompiler
from pnk_engine.diagrams.loop_chain import Repetition
from pnk_engine.diagrams.loop_parameters import solve_loop
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import Loop, Term


class Loops:
    def __init__(self, compiler: PartCompiler) -> None:
        self._compiler = compiler
        self._diagrams, self._analysis = compiler.diagrams, compiler.analysis
        self._solved: dict[tuple[Repetition, Facts], Diagram] = {}

    def run(self, term: Loop, then: Diagram, facts: Facts) -> Diagram:
        steady = self._analysis.steady(term.body, facts, moving=term.guard.fields)
        then = self._diagrams.restrict(then, steady)
        guard = self._compiler.condition(term.guard, steady)
        loop = self.repetition(term.body, guard, then, steady)
        return self.before(loop, then, facts, body_first=term.body_first)

    def repetition(self, body: Term, guard: Diagram, then: Diagram, steady: Facts) -> Repetition:
        """The loop's state leaves out each field that every round sets before it reads it."""
        compiler, mode = self._compiler, self._compiler.mode
        changing: FieldSet = body.writes & ~steady.points
        needed = (then.inputs | mode.observed) & changing
        state = needed | (guard.inputs | body.reads) & changing
        while True:
            inside = mode._replace(observed=state, is_whole=False, in_loop=True, rounding=None)
            step = compiler.alone(body, inside, steady)
            if not step.inputs & changing & ~state:
                return Repetition(step, guard, tuple(compiler.terms.fields_in(state)), needed)
            state |= step.inputs & changing

    def before(self, loop: Repetition, then: Diagram, facts: Facts, body_first: bool) -> Diagram:
        diagrams = self._diagrams
        enters = diagrams.one if body_first else diagrams.restrict(loop.guard, facts)
        if enters is diagrams.zero:
            return then
        if (loop, facts) not in self._solved:
            self._solved[loop, facts] = self._solve(loop, facts)
        entered = diagrams.multiply(self._solved[loop, facts], enters)
        whole = diagrams.total([entered, diagrams.complement(enters)])
        return diagrams.compose(whole, then, self._compiler.mode.observed)

    def _solve(self, loop: Repetition, facts: Facts) -> Diagram:
        mode = self._compiler.mode
        if mode.in_loop:
            return solve_loop(self._diagrams, loop, facts)
        solve_chain = partial(self._compiler.large_loops.solve, mode.rounding)
        return solve_loop(self._diagrams, loop, facts, solve_chain)
