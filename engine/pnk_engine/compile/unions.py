"""Compiles `&` and `*` where, with what follows them, they output at most one packet.

docs/verdicts.md proves each rule. Where none applies, the engine on sets takes over.
"""

from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.interface import MayCopy, PartCompiler
from pnk_engine.compile.loops import Loops
from pnk_engine.diagrams.loop_chain import Repetition
from pnk_engine.diagrams.loop_parameters import solve_loop
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.diagrams.reading import bounds, is_deterministic
from pnk_engine.terms.kinds import Star, Union


def compile_union(compiler: PartCompiler, term: Union, then: Diagram, facts: Facts) -> Diagram:
    diagrams = compiler.diagrams
    parts = [diagrams.restrict(compiler.run(part, then, facts), facts) for part in term.parts]
    if is_deterministic(diagrams.total([diagrams.support(part) for part in parts])):
        return diagrams.total(parts)
    looks_unchanged = not then.outputs and not term.writes & compiler.mode.observed
    if looks_unchanged and compiler.mode.is_whole and is_deterministic(then):
        return diagrams.any_of(parts)
    raise MayCopy


def compile_star(
    compiler: PartCompiler, loops: Loops, term: Star, then: Diagram, facts: Facts
) -> Diagram:
    """`p*; q` is `while q would drop do p; q`, if going on after that can add no other output."""
    diagrams, analysis = compiler.diagrams, compiler.analysis
    steady = analysis.steady(term.body, facts, moving=then.inputs)
    then = diagrams.restrict(then, steady)
    leaves = diagrams.support(then)
    loop = loops.repetition(term.body, diagrams.complement(leaves), then, steady)
    at_exit = analysis.narrowed(steady, bounds(leaves))
    goes_on = diagrams.multiply(loop.step, leaves)
    has_one_output = not then.outputs and not loop.needed & compiler.mode.observed & ~at_exit.points
    repeats_itself = compiler.mode.is_whole and (has_one_output or not goes_on.outputs)
    if (
        goes_on is diagrams.zero
        or (repeats_itself and is_deterministic(then))
        or _never_returns(diagrams, loop, leaves, at_exit)
    ):
        return loops.before(loop, then, facts, body_first=False)
    raise MayCopy


def _never_returns(diagrams: Diagrams, loop: Repetition, leaves: Diagram, at_exit: Facts) -> bool:
    returns = solve_loop(diagrams, loop._replace(needed=0), at_exit)
    return diagrams.multiply(returns, leaves) is diagrams.zero
