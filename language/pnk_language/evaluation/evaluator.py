"""The front door of evaluation."""

import copy
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Final, cast

from pnk_engine.deep import deep_work
from pnk_engine.terms.fields import Field
from pnk_engine.weights.rational import ZERO
from pnk_language.builtins.runtime import Runtime
from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.evaluation.definitions import Definitions
from pnk_language.evaluation.domains import DeclaredFields
from pnk_language.evaluation.errors import EvaluationError, PlacedError
from pnk_language.evaluation.field_spelling import Spelling
from pnk_language.evaluation.python_values import from_python
from pnk_language.evaluation.questions import Binding, CompiledQuery, Question, Shown, Watch, show
from pnk_language.evaluation.tracing import TracingCompiler
from pnk_language.evaluation.value_names import written_item
from pnk_language.loading.inputs import PythonValue
from pnk_language.loading.program import LoadedProgram, Query
from pnk_language.names.symbols import FIELD_KINDS
from pnk_language.syntax import tree
from pnk_language.text import Source
from pnk_language.topology import Topology
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import Function, Value, is_any_number
from pnk_language.values.mismatches import count_mismatch
from pnk_language.values.plain import plain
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
        self._has_fields = False

    def traced(self) -> "Evaluator":
        """A twin with the same terms, fields and solver, whose programs carry `Site`s."""
        if self._traced is None:
            twin = copy.copy(self)
            fields = self._definitions.fields
            twin._definitions = Definitions(self.program, self._runtime, fields, TracingCompiler)
            twin._queries, twin._bindings = {}, {}
            self._traced = twin._traced = twin
        return self._traced

    def bindings(self, query: Query) -> Sequence[Binding]:
        """In order, the first `for` outermost. Without clauses there is one, which is empty."""
        if query.index not in self._bindings:
            with self._evaluating():
                self._bindings[query.index] = self._compiled(query).bindings()
        return self._bindings[query.index]

    def binding_texts(self, query: Query) -> list[tuple[tuple[str, str], ...]]:
        """Each binding's names and values. A value other than a number or a string is quoted from
        the source, so that `for p in [a, b]` shows `a` and `b` even if they are one program."""
        naming, root = self._definitions.naming(), self.program.root

        def text(loop: tree.For, position: int, value: Value) -> str:
            is_simple = is_any_number(value) or isinstance(value, str)
            written = None if is_simple else written_item(root, loop.source, position)
            return written or naming.text(self._plain(value), _LONGEST_TEXT)

        bindings, loops = self.bindings(query), self._compiled(query).loops
        with self._evaluating():
            return [
                tuple(
                    (name, text(loops[name], position, value))
                    for (name, value), position in zip(each.items(), each.positions, strict=True)
                )
                for each in bindings
            ]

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
        entry = self.program.resolve_text(Source(file, text))
        if entry.blocker:
            raise EvaluationError(entry.blocker)
        assert isinstance(entry.node, tree.Expr)
        with self._evaluating():
            return self._plain(self._definitions.closed(entry.unit, entry.node))

    def lookup(self, name: str) -> Value:
        """A top-level name of the root file. Raises `KeyError` if there is none."""
        with self._evaluating():
            return self._plain(self._definitions.value(self.program.scope[name]))

    def call(self, function: Function, arguments: Sequence[Value | PythonValue]) -> Value:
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

    def topologies(self) -> list[Topology]:
        """Those that have been built or read so far."""
        return list(self._runtime.topologies.values())

    def _plain(self, value: Value) -> Value:
        return cast(Value, plain(self._runtime.lists, value))

    def _compiled(self, query: Query) -> CompiledQuery:
        if blocker := self.program.blocker(query):
            raise EvaluationError(blocker)
        if query.index not in self._queries:
            assert isinstance(query.statement, tree.QueryStatement)
            compiler = self._definitions.compiler(self.program.root)
            self._queries[query.index] = CompiledQuery(compiler, query.statement)
        return self._queries[query.index]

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
