"""Weighted diagrams, Boolean diagrams and sets take turns on programs that may copy packets.

Each way is far quicker than the others on some programs, and only trying tells which. A way that
does not apply raises `MayCopy`.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, reduce
from itertools import pairwise
from operator import or_
from typing import TypeVar

from pnk_engine.analysis.shapes import steps_of
from pnk_engine.analysis.tables import TableFinder
from pnk_engine.boolean.alphabets import Census
from pnk_engine.boolean.compiler import RelationCompiler
from pnk_engine.boolean.few_coins import has_few_coins
from pnk_engine.boolean.one_output import OneOutput
from pnk_engine.budget import Budget, OutOfSteps
from pnk_engine.compile.interface import MayCopy
from pnk_engine.terms.kinds import FORKS, LOOPS, RANDOM, Assign, Loop, Star, Term, Union
from pnk_engine.terms.owner import Terms

T = TypeVar("T")

FIRST_STEP_LIMIT = 20_000
# The steps of Boolean diagrams are rows, which are cheap. They get this many for each step of
# another way: less than its time while weighted diagrams are the favourite, and else far more.
FEW_ROWS, MANY_ROWS = 1, 20
# Weighted diagrams list the states of a loop, which are too many if it carries this many fields.
MANY_FIELDS = 12
# A union of this many branches is a long table, and no more of them are looked at.
MANY_BRANCHES = 2_000
# With more values than this assigned to a field, its sets of outputs are long integers.
MANY_VALUES = 10_000


class Ways:
    """For some programs, and the Boolean diagrams made for them so far."""

    def __init__(
        self, terms: Terms, table_finder: TableFinder, budget: Budget, programs: Sequence[Term]
    ) -> None:
        self._terms, self._table_finder, self._budget = terms, table_finder, budget
        self.programs = programs
        traits = reduce(or_, [program.traits for program in programs])
        # Otherwise weighted diagrams always apply, and Boolean ones have nothing to offer.
        self.have_rivals = bool(traits & FORKS or traits & (LOOPS | RANDOM) == LOOPS)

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
        if not (self.have_rivals and self.have_few_coins):
            with suppress(MayCopy):
                return weighted()
        elif _suit_boolean(self.programs) and self._census.most_assigned <= MANY_VALUES:
            return self._in_turns([boolean, weighted, on_sets], boolean, MANY_ROWS)
        else:
            with suppress(MayCopy):
                # Even the census is dear, beside weighted diagrams that skip most of a table.
                with suppress(OutOfSteps), self._budget.step_limit(FIRST_STEP_LIMIT):
                    return weighted()
                if self._census.most_assigned > MANY_VALUES:
                    return weighted()
                return self._in_turns([weighted, boolean], boolean, FEW_ROWS)
        return self._in_turns([boolean, on_sets], boolean, MANY_ROWS)

    def _in_turns(self, ways: list[Callable[[], T]], boolean: Callable[[], T], rows: int) -> T:
        """One of the ways must apply."""
        limit = max(FIRST_STEP_LIMIT, self._census.size)
        while len(ways) > 1:
            for way in list(ways):
                # If the limit reached in the last turn was that of a caller, this ends the turns.
                self._budget.spend()
                try:
                    with self._budget.step_limit(limit * rows if way is boolean else limit):
                        return way()
                except MayCopy:
                    ways.remove(way)
                except OutOfSteps:
                    continue
            limit *= 2
        return ways[0]()

    @cached_property
    def _census(self) -> Census:
        return Census(self.programs)


def _suit_boolean(programs: Sequence[Term]) -> bool:
    """Whether a loop has very many states or a table that suits. Only speed depends on it."""
    pending: list[tuple[Term, Term | None]] = [(program, None) for program in programs]
    seen = set()
    while pending:
        term, loop = entry = pending.pop()
        if entry not in seen:
            seen.add(entry)
            if isinstance(term, Star | Loop):
                loop = term
                if (loop.reads & loop.writes).bit_count() >= MANY_FIELDS:
                    return True
            elif loop and isinstance(term, Union) and _table_suits(term, loop):
                return True
            pending += [(part, loop) for part in term.children if part.traits & (FORKS | LOOPS)]
    return False


def _table_suits(table: Union, loop: Term) -> bool:
    # Weighted diagrams solve a chain for each value of a field that the loop only reads.
    always_read = table.parts[0].reads & table.parts[-1].reads
    if len(table.parts) >= MANY_BRANCHES and always_read & ~loop.writes:
        return True
    # Two branches that differ only in their assignments copy a packet.
    branches = dict.fromkeys(table.parts[:MANY_BRANCHES])
    others = [[step for step in steps_of(part) if type(step) is not Assign] for part in branches]
    return any(first == second for first, second in pairwise(others))
