"""Where a chain exits, from the states that are asked for.

Lumps the chain, drops the states that cannot exit, bypasses those that are cheap and not asked
for, and solves the remaining components from the exits backwards. If one of them is large,
floats guide the solution of all at once.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import Any, Generic

from pnk_engine.budget import Budget
from pnk_engine.markov.components import components
from pnk_engine.markov.dense import can_solve_dense, solve_dense
from pnk_engine.markov.elimination import Elimination, without_self_loop
from pnk_engine.markov.large import LargeChain, is_large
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
    return Absorption(rows, wanted, budget, repeat).exactly()


class Absorption(Generic[W]):
    """A chain after the cheap reductions. A large one can give bounds before its exact answer."""

    def __init__(
        self,
        rows: Sequence[Row[W]],
        wanted: Collection[int],
        budget: Budget,
        repeat: Callable[[Any], Any] = geometric_sum,
    ) -> None:
        self._budget, self._repeat = budget, repeat
        is_thick = len(rows) > SMALL and sum(map(len, rows)) > THIN * len(rows)
        lumped = lump(rows, budget) if is_thick else None
        blocks, rows = lumped or (range(len(rows)), rows)
        self._blocks = {state: blocks[state] for state in wanted}
        self._rows = _able_to_exit(dict(enumerate(rows)))
        self._wanted = self._rows.keys() & self._blocks.values()
        unwanted = self._rows.keys() - self._wanted
        for _ in Elimination(self._rows, repeat, budget).remove(unwanted, lambda: 0):
            pass
        self._components = components(self._rows, self._wanted)
        self._large: LargeChain | None = None
        if repeat is geometric_sum and is_large(self._rows, self._components, budget):
            reached = {state: self._rows[state] for part in self._components for state in part}
            self._large = LargeChain(reached, self._wanted, budget)

    @property
    def is_large(self) -> bool:
        return self._large is not None

    def exactly(self) -> dict[int, Row[W]]:
        solved = self._large.exactly() if self._large else None
        return self._by_state(solved or self._by_elimination())

    def bounds(self, bits: int) -> tuple[dict[int, Row[W]], dict[int, Row[W]]] | None:
        """Weights below and above the exact ones, about 2^−`bits` apart, if floats give them."""
        found = self._large.bounds(bits) if self._large else None
        return (self._by_state(found[0]), self._by_state(found[1])) if found else None

    def _by_state(self, solved: dict[int, Row[Any]]) -> dict[int, Row[W]]:
        return {state: solved.get(block, {}) for state, block in self._blocks.items()}

    def _by_elimination(self) -> dict[int, Row[W]]:
        rows = self._rows
        uses = Counter(target for row in rows.values() for target in row)
        solved: dict[int, Row[W]] = {}
        for members in self._components:
            self._budget.spend(len(members))
            solved |= self._component({state: substitute(rows[state], solved) for state in members})
            for state in members:
                for target in rows[state]:
                    uses[target] -= 1
                    # The numbers can be huge, so each is freed after its last use.
                    if not uses[target] and target not in self._wanted:
                        solved.pop(target, None)
        return solved

    def _component(self, rows: dict[int, Row[W]]) -> dict[int, Row[W]]:
        if len(rows) == 1:
            return {s: without_self_loop(s, row, self._repeat) for s, row in rows.items()}

        may_go_dense = len(rows) > SMALL and can_solve_dense(rows)

        def most_fill() -> float:
            return len(rows) if may_go_dense and len(rows) > SMALL else math.inf

        removed = list(Elimination(rows, self._repeat, self._budget).remove(list(rows), most_fill))
        solved = solve_dense(rows) if rows else {}
        for state, row in reversed(removed):
            self._budget.spend(len(row))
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
