"""The bindings that a query's `for` and `if` clauses give. One `for` may go through an interval."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple, TypeAlias

from pnk_engine.weights.cells import RateCell
from pnk_engine.weights.formula import Formula
from pnk_language.evaluation.compiler import Code, Compiler, Frame
from pnk_language.evaluation.forms.clauses import items
from pnk_language.syntax import tree
from pnk_language.values.kinds import Interval, ListValue, Value
from pnk_language.values.rate_numbers import RateNumber
from pnk_language.values.refusals import Refusal

Cells: TypeAlias = Callable[[str, Interval], Iterator[RateCell]]


class NeedsFormulas(Exception):
    """A clause has met an interval, and there were no cells to go on in."""


class RateVariable(NamedTuple):
    """`value` is a number of the interval, or a formula for all of them, once one is chosen."""

    name: str
    interval: Interval
    value: Value | None = None


class Binding(dict[str, Value]):
    """A value for each variable but the `rate`. `positions` says where in its list each stood."""

    __slots__ = ("is_with_formulas", "positions", "rate")
    is_with_formulas: bool
    """If so its values are those of the evaluator for formulas, and serve only to be shown."""
    positions: dict[tree.For, int]
    rate: RateVariable | None

    def at(self, value: Value) -> "Binding":
        assert self.rate
        chosen = Binding(self)
        chosen.positions, chosen.rate = self.positions, self.rate._replace(value=value)
        chosen.is_with_formulas = True
        return chosen


class QueryClauses:
    def __init__(self, compiler: Compiler, query: tree.QueryStatement) -> None:
        self._compiler = compiler
        fors = [clause for clause in query.clauses if isinstance(clause, tree.For)]
        self.loops = {loop.name.text: loop for loop in fors}
        self._slots = {name: compiler.slot(loop.name) for name, loop in self.loops.items()}
        self._sources = {
            loop: compiler.of_kind(loop.source, ListValue | Interval, "a list") for loop in fors
        }
        listed = {loop: self._listed(loop) for loop in fors}
        self._bindings = items(compiler, [(self._binding, query)], listed)
        self._cells: Cells | None = None
        self._in_cell = ExitStack()
        self._rate: tuple[tree.For, RateVariable] | None = None

    def bindings(self, cells: Cells | None = None) -> Sequence[Binding]:
        """The clauses after an interval are evaluated in its first cell."""
        self._cells, self._rate = cells, None
        with self._in_cell:
            try:
                found: Sequence[Binding] = self._bindings([None] * self._compiler.frame_size)
            except Refusal as refusal:
                raise self._compiler.refused(refusal, [*self._sources][-1]) from None
        return found

    def frame(self, binding: Binding) -> Frame:
        compiler, rate = self._compiler, binding.rate
        frame: Frame = [None] * compiler.frame_size
        if not binding.is_with_formulas:
            for name, slot in self._slots.items():
                frame[slot] = binding[name]
            return frame
        # The lists may depend on the rate, so they are made again.
        for loop, code in self._sources.items():
            source, position = code(frame), binding.positions[loop]
            if type(source) is ListValue and position < source.size:
                frame[compiler.slot(loop.name)] = source.items[position]
            elif type(source) is Interval and rate and rate.value is not None:
                frame[compiler.slot(loop.name)] = rate.value
            else:
                message = (
                    "this needs one value, and not a whole interval; list one, as in `[1/100]`"
                )
                raise compiler.error(loop.source.span, "depends-on-rate", message)
        return frame

    def _listed(self, loop: tree.For) -> Code:
        """An interval becomes a list whose one item is the formula of its variable."""
        code, compiler = self._sources[loop], self._compiler

        def run(frame: Frame) -> Any:
            if self._rate and self._rate[0].start >= loop.start:
                self._rate = None
                self._in_cell.close()
            source = code(frame)
            if type(source) is ListValue:
                return source
            if self._cells is None:
                raise NeedsFormulas
            if self._rate:
                message = f"a query can go through one interval, and `{self._rate[1].name}` has it"
                raise compiler.error(loop.source.span, "bad-interval", message)
            self._rate = loop, RateVariable(loop.name.text, source)
            self._in_cell.enter_context(next(self._cells(loop.name.text, source)).entered())
            return compiler.runtime.lists[(RateNumber(Formula.rate()),)]

        return run

    def _binding(self, frame: Frame) -> Binding:
        binding = Binding({name: frame[slot] for name, slot in self._slots.items()})
        binding.positions = {loop: frame[self._compiler.slot(loop)] for loop in self._sources}
        binding.rate, binding.is_with_formulas = None, self._cells is not None
        if self._rate:
            loop, binding.rate = self._rate
            if self.loops[loop.name.text] is loop:
                del binding[loop.name.text]
        return binding
