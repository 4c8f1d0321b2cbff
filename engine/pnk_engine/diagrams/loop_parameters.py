"""Solves `do step while guard`, where some fields are only read: the loop's *parameters*.

For each parameter there is a choice: solve one chain for each piece of its values, or keep it in
the weights, which then are functions of it.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

from pnk_engine.analysis.facts import Facts
from pnk_engine.diagrams.loop_chain import LoopChain, Repetition
from pnk_engine.diagrams.loop_states import Alphabet
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import Diagram, pieces
from pnk_engine.terms.fields import Field
from pnk_engine.terms.values import half_open, intersection

# A parameter with more pieces, such as a destination, changes the whole chain.
FEW_PIECES = 4
# So many chains of numbers are quicker than one chain of functions.
FEW_CHAINS = 16


SolveChain: TypeAlias = Callable[[Diagrams, Repetition, Alphabet, Facts], Diagram]


def _exactly(diagrams: Diagrams, loop: Repetition, alphabet: Alphabet, facts: Facts) -> Diagram:
    return LoopChain(diagrams, loop, alphabet, facts).solve()


def solve_loop(
    diagrams: Diagrams, loop: Repetition, facts: Facts, solve_chain: SolveChain = _exactly
) -> Diagram:
    """The loop's diagram, on the inputs that satisfy `facts`."""
    return _solve(diagrams, loop, facts, solve_chain, {})


def _solve(
    diagrams: Diagrams,
    loop: Repetition,
    facts: Facts,
    solve_chain: SolveChain,
    done: dict[tuple[Diagram, Diagram], Diagram],
) -> Diagram:
    if (loop.step, loop.guard) in done:
        return done[loop.step, loop.guard]
    alphabet = Alphabet([loop.step, loop.guard])
    field = _parameter_to_split(diagrams, loop, alphabet)
    if field is None:
        result = solve_chain(diagrams, loop, alphabet, facts)
    else:
        cuts, branches = alphabet.cuts(field), []
        for start, stop in pieces(field, cuts):
            if intersection(half_open(start, stop), facts.known.get(field, field.domain)):
                step, guard = [diagrams.cofactor(node, field, start) for node in loop[:2]]
                branches.append(
                    _solve(
                        diagrams, loop._replace(step=step, guard=guard), facts, solve_chain, done
                    )
                )
            else:
                branches.append(diagrams.zero)
        result = diagrams.select(field, cuts, branches)
    done[loop.step, loop.guard] = result
    return result


def _parameter_to_split(diagrams: Diagrams, loop: Repetition, alphabet: Alphabet) -> Field | None:
    parameters = sorted(alphabet.tested.keys() - set(loop.state), key=diagrams.level)
    if not parameters:
        return None
    for field in parameters:
        if alphabet.piece_count(field) > FEW_PIECES:
            return field
    chain_size = max([alphabet.piece_count(field) for field in loop.state], default=1)
    chains = math.prod(alphabet.piece_count(field) for field in parameters)
    return parameters[0] if chains <= max(FEW_CHAINS, chain_size) else None
