"""Evaluation with a formula for the variable of `for p in between(a, b)`.

It has definitions and remembered calls of its own, so that other queries pay nothing for it.
"""

import copy
from collections.abc import Iterator
from typing import Any

from pnk_engine.weights.cells import RateCell, current_cell, is_in_cell
from pnk_language.builtins.runtime import Runtime
from pnk_language.evaluation.compiler import Code, Compiler, Frame
from pnk_language.syntax import tree
from pnk_language.values.kinds import Interval
from pnk_language.values.rate_numbers import depends_on_rate
from pnk_language.values.refusals import Refusal


class RateCompiler(Compiler):
    def condition(self, node: tree.Expr) -> Code:
        """The library's conditions on a rate only spare work, and the cell decides them."""
        code = self.predicate(node)
        if self.in_library:
            return code

        def run(frame: Frame) -> Any:
            if not is_in_cell():
                return code(frame)
            cell = current_cell()
            before, value = cell.comparisons, code(frame)
            if cell.comparisons != before:
                problem = "a condition must be the same at every rate"
                raise self.refused(depends_on_rate(problem), node)
            return value

        return run

    def numeric(self, node: tree.SyntaxNode, value: Any) -> Any:
        try:
            return super().numeric(node, value)
        except Refusal as refusal:
            raise self.refused(refusal, node) from None


class CellMemory:
    """Makes `runtime` forget, between cells, the calls that may have another value in the next.

    Those are among the ones that ended after the cell's first answer that is not the same all over
    the interval. Dictionaries keep their order, so these are the last entries of each memo.
    """

    def __init__(self, plain: Runtime) -> None:
        self.runtime = copy.copy(plain)
        self.runtime.derived = {}
        self.runtime.memos = [self.runtime.derived]
        self.runtime.takes_formulas = True
        self._interval: Interval | None = None
        self._lasting_sizes: list[int] | None = None

    def cells(self, variable: str, interval: Interval) -> Iterator[RateCell]:
        """From left to right. The work on each must be done before the next is taken."""
        cell: RateCell | None = RateCell.first(variable, interval.low, interval.high)
        while cell:
            self._keep(self._lasting_sizes if interval == self._interval else [])
            self._interval, self._lasting_sizes = interval, None
            cell.on_dependence = self._mark
            yield cell
            cell = cell.following()

    def _mark(self) -> None:
        if self._lasting_sizes is None:
            self._lasting_sizes = list(map(len, self.runtime.memos))

    def _keep(self, sizes: list[int] | None) -> None:
        if sizes is not None:
            for index, memo in enumerate(self.runtime.memos):
                for _ in range(len(memo) - (sizes[index] if index < len(sizes) else 0)):
                    memo.popitem()
