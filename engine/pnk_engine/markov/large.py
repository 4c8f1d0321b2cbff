"""Which chains go to floats, and the way back if floats fail. SciPy is loaded on first use."""

from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from pnk_engine.budget import Budget
from pnk_engine.markov.dense import can_solve_dense
from pnk_engine.markov.elimination import Elimination
from pnk_engine.markov.rows import Row

if TYPE_CHECKING:
    from pnk_engine.markov.certified import CertifiedSolver, Solved

# A component with fewer states is eliminated in the time that it takes to import SciPy.
LARGE = 600
# So is a longer one, if it has fewer states than this at each distance from one of them.
WIDE = 8

_Result = TypeVar("_Result")


def is_large(rows: dict[int, Row[Any]], parts: Sequence[Sequence[int]], budget: Budget) -> bool:
    wide = [p for p in parts if len(p) >= LARGE and len(p) >= WIDE * _depth(rows, p)]
    return any(_core_size(rows, part, budget) >= LARGE for part in wide) and can_solve_dense(rows)


def _core_size(rows: dict[int, Row[Any]], part: Sequence[int], budget: Budget) -> int:
    """Leaves out paths and trees, which cost elimination little. A backbone is mostly those."""
    inside = set(part)
    shape = {state: dict.fromkeys(inside.intersection(rows[state]), 0) for state in part}
    return len(part) - len(list(Elimination(shape, abs, budget).remove(part, lambda: 0)))


def _depth(rows: dict[int, Row[Any]], part: Sequence[int]) -> int:
    unseen, layer, depth = set(part[1:]), {part[0]}, 0
    while layer:
        layer = {target for state in layer for target in rows[state] if target in unseen}
        unseen -= layer
        depth += 1
    return depth


class LargeChain:
    """Each answer is `None` where elimination has to give it."""

    def __init__(self, rows: dict[int, Row[Any]], wanted: Collection[int], budget: Budget) -> None:
        self._rows, self._wanted, self._budget = rows, wanted, budget
        self._solver: CertifiedSolver | None = None
        self._has_failed = False

    def exactly(self) -> "Solved | None":
        return self._attempt(lambda s: s.exactly() if s.beats_elimination() else None)

    def bounds(self, bits: int) -> "tuple[Solved, Solved] | None":
        return self._attempt(lambda solver: solver.bounds(bits))

    def _attempt(self, work: Callable[["CertifiedSolver"], _Result]) -> _Result | None:
        from pnk_engine.markov.certified import CertifiedSolver
        from pnk_engine.markov.equations import FloatsFail

        if self._has_failed:
            return None
        try:
            self._solver = self._solver or CertifiedSolver(self._rows, self._wanted, self._budget)
            return work(self._solver)
        except FloatsFail:
            self._solver, self._has_failed = None, True
            return None
