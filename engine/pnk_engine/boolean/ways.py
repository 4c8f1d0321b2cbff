"""Weighted diagrams, Boolean diagrams and sets take turns on programs that may copy packets.

Each way is far quicker than the others on some programs, and only trying tells which. A way that
does not apply raises `MayCopy`.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TypeVar

from pnk_engine.analysis.tables import TableFinder
from pnk_engine.boolean.alphabets import Census
from pnk_engine.boolean.compiler import RelationCompiler
from pnk_engine.boolean.few_coins import has_few_coins
from pnk_engine.boolean.one_output import OneOutput
from pnk_engine.budget import Budget, OutOfSteps
from pnk_engine.compile.interface import MayCopy
from pnk_engine.terms.kinds import FORKS, Term
from pnk_engine.terms.owner import Terms

T = TypeVar("T")

FIRST_STEP_LIMIT = 10_000
# The steps of Boolean diagrams are rows, which are cheap, and a table alone has many.
ROWS_FOR_EACH_STEP = 20
# With more values than this assigned to a field, its sets of outputs are long integers.
MANY_VALUES = 10_000


class Ways:
    """For some programs, and the Boolean diagrams made for them so far."""

    def __init__(
        self, terms: Terms, table_finder: TableFinder, budget: Budget, programs: Sequence[Term]
    ) -> None:
        self._terms, self._table_finder, self._budget = terms, table_finder, budget
        self.programs = programs
        self.may_copy = any(program.traits & FORKS for program in programs)

    @cached_property
    def have_few_coins(self) -> bool:
        return all(has_few_coins(program) for program in self.programs)

    @cached_property
    def compiler(self) -> RelationCompiler:
        return RelationCompiler(self._terms, self._table_finder, self._census, self._budget)

    @cached_property
    def one_output(self) -> OneOutput:
        return OneOutput(self.compiler)

    def first_answer(
        self, weighted: Callable[[], T], boolean: Callable[[], T], on_sets: Callable[[], T]
    ) -> T:
        """`on_sets` must always apply."""
        ways = [weighted, boolean, on_sets]
        if not (self.may_copy and self.have_few_coins) or self._census.most_assigned > MANY_VALUES:
            with suppress(MayCopy):
                return weighted()
            ways.remove(weighted)
        limit = FIRST_STEP_LIMIT
        if self._census.size > limit:
            # The other ways first rewrite the whole program, which no step limit cuts short.
            ways.sort(key=lambda way: way is not boolean)
        while len(ways) > 1:
            for way in list(ways):
                rows = ROWS_FOR_EACH_STEP * limit * max(1, self._census.size // FIRST_STEP_LIMIT)
                try:
                    with self._budget.step_limit(rows if way is boolean else limit):
                        return way()
                except MayCopy:
                    ways.remove(way)
                except OutOfSteps:
                    # If the limit reached was that of a caller, this ends the turns.
                    self._budget.spend()
            limit *= 4
        return on_sets()

    @cached_property
    def _census(self) -> Census:
        return Census(self.programs)
