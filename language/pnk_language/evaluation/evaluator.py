"""The front door of evaluation."""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import reduce
from operator import or_
from typing import Final, cast

from pnk_engine.budget import UndecidedError
from pnk_engine.deep import deep_work
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.cells import RateCell
from pnk_engine.weights.formula import Formula
from pnk_engine.weights.rational import ZERO, Rational
from pnk_language.builtins.display import label_of
from pnk_language.builtins.runtime import Runtime
from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.evaluation.bindings import NeedsFormulas, RateVariable
from pnk_language.evaluation.compiler import Compiler
from pnk_language.evaluation.definitions import Definitions
from pnk_language.evaluation.domains import DeclaredFields
from pnk_language.evaluation.errors import EvaluationError, PlacedError
from pnk_language.evaluation.field_spelling import Spelling
from pnk_language.evaluation.legends import FoundMarks, Legend, marks_in
from pnk_language.evaluation.python_values import from_python
from pnk_language.evaluation.questions import Binding, CompiledQuery, Question, Shown, Watch, show
from pnk_language.evaluation.rates import CellMemory, RateCompiler
from pnk_language.evaluation.tracing import TracingCompiler
from pnk_language.evaluation.value_names import written_item
from pnk_language.loading.inputs import PythonValue
from pnk_language.loading.program import LoadedProgram, Query
from pnk_language.names.symbols import FIELD_KINDS, Unit
from pnk_language.syntax import tree
from pnk_language.text import Source
from pnk_language.topology import Topology
from pnk_language.topology.network import one_line
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import Function, Value, is_any_number
from pnk_language.values.mismatches import count_mismatch
from pnk_language.values.plain import plain
from pnk_language.values.rate_numbers import RateNumber
from pnk_language.values.refusals import LateRefusal, Refusal

_LONGEST_TEXT: Final = 200


class Evaluator:
    """Evaluates one program, and remembers all that it has built. Throw it away to free that.

    Each method raises `EvaluationError` for an error in a model, and the engine's `UndecidedError`
    once `solver.deadline` has passed. After either, the evaluator is as good as before.
    The values that it gives are plain, so their numbers are exact. `on_bounds` hears the bounds
    of whichever probability is being worked on.
    """

    def __init__(
        self, program: LoadedProgram, on_bounds: Callable[[Bounds], None] = lambda _: None
    ) -> None:
        self.program = program
        self._runtime = Runtime(program.topology_files.read)
        self._runtime.on_bounds = on_bounds
        self.terms, self.solver = self._runtime.terms, self._runtime.solver
        self._definitions = Definitions(program, self._runtime, DeclaredFields(self.terms))
        self._queries: dict[int, CompiledQuery] = {}
        self._bindings: dict[int, Sequence[Binding]] = {}
        self._spelling = Spelling(program)
        self._traced: Evaluator | None = None
        self._with_formulas: tuple[Evaluator, CellMemory] | None = None
        self._has_fields = False
        self._marks: dict[Term, FoundMarks] = {}

    def traced(self) -> "Evaluator":
        """A twin with the same terms, fields and solver, whose programs carry `Site`s."""
        if self._traced is None:
            twin = self._twin(self._runtime, TracingCompiler)
            self._traced = twin._traced = twin
        return self._traced

    def bindings(self, query: Query) -> Sequence[Binding]:
        """In order, the first `for` outermost. Without clauses there is one, which is empty."""
        if query.number not in self._bindings:
            try:
                with self._evaluating():
                    found = self._compiled(query).clauses.bindings()
            except NeedsFormulas:
                twin, memory = self._formulas()
                with twin._evaluating():
                    found = twin._compiled(query).clauses.bindings(memory.cells)
            self._bindings[query.number] = found
        return self._bindings[query.number]

    def cells(self, rate: RateVariable) -> Iterator[RateCell]:
        """Those of an interval. Ask and answer `question_in` each before taking the next."""
        return self._formulas()[1].cells(rate.name, rate.interval)

    def question_in(self, query: Query, binding: Binding) -> Question:
        """With a formula for the binding's rate. It must be called inside a cell."""
        return self._formulas()[0].question(query, binding.at(RateNumber(Formula.rate())))

    def binding_texts(self, query: Query) -> list[tuple[tuple[str, str], ...]]:
        """Each binding's names and values. A value other than a number or a string is quoted from
        the source, so that `for p in [a, b]` shows `a` and `b` even if they are one program."""
        naming, root = self._definitions.naming(), self.program.root

        def text(loop: tree.For, position: int, value: Value, rate: RateVariable | None) -> str:
            is_simple = isinstance(value, str) or (is_any_number(value) and not rate)
            written = None if is_simple else written_item(root, loop.source, position)
            return written or naming.text(value if rate else self._plain(value), _LONGEST_TEXT)

        def texts(binding: Binding) -> tuple[tuple[str, str], ...]:
            rate = binding.rate
            with next(self.cells(rate)).entered() if rate else nullcontext():
                return tuple(
                    (name, text(loops[name], binding.positions[loops[name]], value, rate))
                    for name, value in binding.items()
                )

        bindings, loops = self.bindings(query), self._compiled(query).clauses.loops
        if any(binding.rate for binding in bindings):
            naming = self._formulas()[0]._definitions.naming()
        with self._evaluating():
            return list(map(texts, bindings))

    def question(self, query: Query, binding: Binding, watch: Watch | None = None) -> Question:
        """Runs `prob` and its kin, and leaves relations between programs to the caller."""
        with self._evaluating():
            return self._compiled(query).question(binding, watch)

    def evaluate(self, expression: tree.Expr) -> Value:
        """A closed expression of the root file, or the name in a declaration."""
        if blocker := self.program.blocker(expression):
            raise EvaluationError(blocker)
        with self._evaluating():
            return self._plain(self._definitions.closed(self.program.root, expression))

    def shown(self, expression: tree.Expr, watch: Watch | None = None) -> Shown:
        """What `show` gives for an expression that `evaluate` takes."""
        if blocker := self.program.blocker(expression):
            raise EvaluationError(blocker)
        with self._evaluating():
            value = self._definitions.closed(self.program.root, expression)
            compiler = self._definitions.compiler(self.program.root)
            return show(compiler, expression, value, ZERO, watch)

    def evaluate_text(self, text: str, file: str = "expression") -> Value:
        """An expression in the root file's scope. Its errors name `file`."""
        unit, node = self._resolved(text, file)
        with self._evaluating():
            return self._plain(self._definitions.closed(unit, node))

    def shown_text(self, text: str, file: str, width: Rational) -> Shown:
        """What `show … within width` gives for an expression that `evaluate_text` takes."""
        unit, node = self._resolved(text, file)
        with self._evaluating():
            value = self._definitions.closed(unit, node)
            return show(self._definitions.compiler(unit), node, value, width, None)

    def _resolved(self, text: str, file: str) -> tuple[Unit, tree.Expr]:
        entry = self.program.resolve_text(Source(file, text))
        if entry.blocker:
            raise EvaluationError(entry.blocker)
        assert isinstance(entry.node, tree.Expr)
        return entry.unit, entry.node

    def lookup(self, name: str) -> Value:
        """A top-level name of the root file. Raises `KeyError` if there is none."""
        with self._evaluating():
            return self._plain(self._definitions.value(self.program.scope[name]))

    def call(self, function: Function, arguments: Sequence["Value | PythonValue"]) -> Value:
        """A call from Python, which has no place in the source."""
        site = self.program.file, Span(0, 0)
        if message := count_mismatch(function, len(arguments)):
            raise EvaluationError(SourceDiagnostic(*site, "argument-count", message))
        with self._evaluating():
            given = tuple([from_python(self._runtime, argument) for argument in arguments])
            try:
                return self._plain(self._runtime.apply(site, function, given))
            except Refusal as refusal:
                error = SourceDiagnostic(*site, refusal.code, refusal.message)
                raise EvaluationError(error) from None

    def definition_errors(self) -> list[SourceDiagnostic]:
        """Builds the root file's fields and constants, but for those that need the solver."""
        found: dict[SourceDiagnostic, None] = {}
        with self._evaluating():
            for symbol in self.program.symbols:
                entry = symbol.entry
                if symbol.file != self.program.file or not entry or entry.blocker or entry.measures:
                    continue
                self._runtime.start()
                try:
                    self._definitions.value(symbol)
                except EvaluationError as failure:
                    found[failure.diagnostic] = None
        return list(found)

    def warnings(self) -> list[SourceDiagnostic]:
        """Those of all that has been evaluated so far, such as a reader's about a topology file."""
        return list(self._runtime.warnings)

    def text(self, value: Value | Bounds, limit: int | None = _LONGEST_TEXT) -> str:
        """As a user would write it; a program goes by its definition's name where it has one."""
        return self._definitions.naming().text(value, limit)

    def spell(self, field: Field, number: int) -> str:
        """A value of `field` as the model writes those: `tcp`, `10.0.0.1` or `7`."""
        return self._spelling.of(self._definitions.fields.symbol_of(field), number)

    def legend(self, *programs: Term) -> Legend:
        """What the marks in these programs say of their fields."""
        runtime = self._runtime
        for program in programs if runtime.marks else ():
            if program not in self._marks:
                self._marks[program] = marks_in(program, runtime.marks)
        found = [self._marks[program] for program in programs if runtime.marks]
        # A part that moves packets with no mark may do so in another of the file's networks.
        moved = reduce(or_, [each.moved for each in found], 0)
        has_others = len({net.base for net in runtime.topologies.values()}) > 1
        marks = {mark for each in found for mark in each.marks}
        return Legend(marks, moved if has_others else 0, self._label_by)

    def _label_by(self, function: Function, value: int) -> str | None:
        """A value that the function refuses stays bare: a label is no reason to lose an answer."""
        with suppress(EvaluationError, Refusal, UndecidedError), self._evaluating():
            label = one_line(label_of(self._runtime, function, value))
            return label[:_LONGEST_TEXT] if label not in ("", str(value)) else None
        return None

    def topologies(self) -> list[Topology]:
        """Those that have been built or read so far."""
        return list(self._runtime.topologies.values())

    def _twin(self, runtime: Runtime, compiler: type[Compiler]) -> "Evaluator":
        twin = copy.copy(self)
        twin._runtime, twin._queries, twin._bindings = runtime, {}, {}
        twin._definitions = Definitions(self.program, runtime, self._definitions.fields, compiler)
        return twin

    def _formulas(self) -> tuple["Evaluator", CellMemory]:
        if self._with_formulas is None:
            memory = CellMemory(self._runtime)
            self._with_formulas = self._twin(memory.runtime, RateCompiler), memory
        return self._with_formulas

    def _plain(self, value: Value) -> Value:
        return cast(Value, plain(self._runtime.lists, value))

    def _compiled(self, query: Query) -> CompiledQuery:
        if blocker := self.program.blocker(query):
            raise EvaluationError(blocker)
        if query.number not in self._queries:
            assert isinstance(query.statement, tree.QueryStatement)
            compiler = self._definitions.compiler(self.program.root)
            self._queries[query.number] = CompiledQuery(compiler, query.statement)
        return self._queries[query.number]

    @contextmanager
    def _evaluating(self) -> Iterator[None]:
        with deep_work():
            self._runtime.start()
            try:
                self._make_fields()
                yield
            except PlacedError as fault:
                raise self._definitions.finish(fault) from None
            except LateRefusal as refusal:
                raise EvaluationError(refusal.diagnostic) from None

    def _make_fields(self) -> None:
        """In the order of their declarations, whichever query comes first."""
        if not self._has_fields:
            for symbol in self.program.symbols:
                if symbol.kind in FIELD_KINDS and symbol.entry and not symbol.entry.measures:
                    with suppress(EvaluationError):
                        self._definitions.value(symbol)
            self._has_fields = True
