"""Where a chain exits, from the states that are asked for.

Lumps the chain, drops the states that cannot exit, bypasses those that are cheap and not asked
for, and solves the remaining components from the exits backwards.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from pnk_engine.budget import Budget
from pnk_engine.markov.components import components
from pnk_engine.markov.dense import can_solve_dense, solve_dense
from pnk_engine.markov.elimination import Elimination, without_self_loop
from pnk_engine.markov.lumping import lump
from pnk_engine.markov.rows import Row, W, predecessors, reaching, substitute
from pnk_engine.weights.rational import geometric_sum

# Below this many states, neither lumping nor a dense solver repays its set-up.
SMALL = 24
# Transitions for each state, up to which elimination alone is quick.
THIN = 2.5


def absorb(
    rows: Sequence[Row[W]],
    wanted: Collection[int],
    budget: Budget,
    repeat: Callable[[Any], Any] = geometric_sum,
) -> dict[int, Row[W]]:
    """For each wanted state, the weight of each exit. `repeat(w)` is 1 + w + w² + …."""
    solver = _ChainSolver(repeat, budget)
    is_thick = len(rows) > SMALL and sum(map(len, rows)) > THIN * len(rows)
    if is_thick and (lumped := lump(rows, budget)):
        blocks, merged = lumped
        solved = solver.solve(merged, {blocks[state] for state in wanted})
        return {state: solved[blocks[state]] for state in wanted}
    return solver.solve(rows, set(wanted))


@dataclass(frozen=True)
class _ChainSolver(Generic[W]):
    repeat: Callable[[W], W]
    budget: Budget

    def solve(self, all_rows: Sequence[Row[W]], wanted: set[int]) -> dict[int, Row[W]]:
        rows = _able_to_exit(dict(enumerate(all_rows)))
        unwanted = rows.keys() - wanted
        for _ in Elimination(rows, self.repeat, self.budget).remove(unwanted, lambda: 0):
            pass
        uses = Counter(target for row in rows.values() for target in row)
        solved: dict[int, Row[W]] = {}
        for members in components(rows, wanted & rows.keys()):
            self.budget.spend(len(members))
            solved |= self._component({state: substitute(rows[state], solved) for state in members})
            for state in members:
                for target in rows.pop(state):
                    uses[target] -= 1
                    # The numbers can be huge, so each is freed after its last use.
                    if not uses[target] and target not in wanted:
                        solved.pop(target, None)
        return {state: solved.get(state, {}) for state in wanted}

    def _component(self, rows: dict[int, Row[W]]) -> dict[int, Row[W]]:
        if len(rows) == 1:
            return {s: without_self_loop(s, row, self.repeat) for s, row in rows.items()}

        may_go_dense = len(rows) > SMALL and can_solve_dense(rows)

        def most_fill() -> float:
            return len(rows) if may_go_dense and len(rows) > SMALL else math.inf

        removed = list(Elimination(rows, self.repeat, self.budget).remove(list(rows), most_fill))
        solved = solve_dense(rows) if rows else {}
        for state, row in reversed(removed):
            self.budget.spend(len(row))
            solved[state] = substitute(row, solved)
        return solved


def _able_to_exit(rows: dict[int, Row[W]]) -> dict[int, Row[W]]:
    """A copy without the other states, so that I − Q is invertible."""
    exiting = [state for state, row in rows.items() if row and min(row) < 0]
    able = reaching(exiting, predecessors(rows))
    return {
        state: {target: weight for target, weight in row.items() if target < 0 or target in able}
        for state, row in rows.items()
        if state in able
    }
