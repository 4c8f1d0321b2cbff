"""The values of top-level names, each worked out when it is first needed."""

from collections.abc import Callable
from typing import Any

from pnk_engine.terms.fields import Family, Field
from pnk_language.builtins.functions import builtin_value
from pnk_language.builtins.runtime import Runtime
from pnk_language.diagnostics import SourceDiagnostic
from pnk_language.evaluation.compiler import Code, Compiler, constant
from pnk_language.evaluation.domains import DeclaredFields
from pnk_language.evaluation.errors import EvaluationError, PlacedError, reported
from pnk_language.evaluation.forms import FORMS
from pnk_language.evaluation.library_arguments import argument_check
from pnk_language.evaluation.python_values import from_python
from pnk_language.evaluation.value_names import Naming
from pnk_language.loading.program import LoadedProgram
from pnk_language.names.roles import makes_failure_model
from pnk_language.names.symbols import ResolvedStatement, Symbol, Unit
from pnk_language.syntax import tree
from pnk_language.values.kinds import Arguments, FailureModel, Function, Value


class Definitions:
    """`fields` may be shared with another `Definitions` of the same program and runtime."""

    def __init__(
        self,
        program: LoadedProgram,
        runtime: Runtime,
        fields: DeclaredFields,
        compiler: type[Compiler] = Compiler,
    ) -> None:
        self._program, self._runtime, self._compiler = program, runtime, compiler
        self.fields = fields
        self._values: dict[Symbol, Any] = {}
        self._measured: dict[Symbol, Callable[[Arguments], Any]] = {}
        self._failures: dict[Symbol, SourceDiagnostic] = {}
        self._codes: dict[Symbol, Code] = {}

    def compiler(self, unit: Unit) -> Compiler:
        return self._compiler(FORMS, self._runtime, self, unit)

    def code(self, symbol: Symbol) -> Code:
        code = self._codes.get(symbol)
        if code is None:
            known = self._values.get(symbol)
            code = constant(known) if known is not None else lambda _: self.value(symbol)
            self._codes[symbol] = code
        return code

    def known(self, symbol: Symbol) -> Any:
        return self._values.get(symbol)

    def value(self, symbol: Symbol) -> Any:
        value = self._values.get(symbol)
        if value is not None:
            return value
        entry = symbol.entry
        if error := self._failures.get(symbol) or (entry and entry.blocker):
            raise EvaluationError(error)
        if entry and entry.measures and symbol.kind in ("let", "param"):
            if symbol not in self._measured:
                memo: dict[Arguments, Any] = {}
                run = self._runtime.memoised(lambda _: self._on_its_own(symbol), (), memo)
                self._measured[symbol] = lambda _: memo[()] if memo else run(())
            return self._measured[symbol](())
        value = self._values[symbol] = self._on_its_own(symbol)
        return value

    def _on_its_own(self, symbol: Symbol) -> Value:
        """An error in a definition has nothing to do with what first happened to need it."""
        runtime = self._runtime
        counts = runtime.items, runtime.calls, runtime.calls_before_item
        runtime.items = runtime.calls = runtime.calls_before_item = 0
        try:
            return self._evaluate(symbol)
        except (PlacedError, EvaluationError) as error:
            failure = self.finish(error) if isinstance(error, PlacedError) else error
            self._failures[symbol] = failure.diagnostic
            raise EvaluationError(failure.diagnostic) from None
        finally:
            runtime.items, runtime.calls, runtime.calls_before_item = counts

    def _evaluate(self, symbol: Symbol) -> Value:
        entry = symbol.entry
        if symbol.kind == "builtin":
            return builtin_value(self._runtime, symbol.name)
        if entry is None:
            return from_python(self._runtime, self._program.inputs.values[symbol.name])
        node = entry.node
        if isinstance(node, tree.Fields):
            return symbol.number if symbol.kind == "value" else self._field(symbol, entry, node)
        if isinstance(node, tree.Definition):
            if node.parameters:
                return self._function(symbol, entry, node)
            node = node.body
        assert isinstance(node, tree.Expr)
        value = self.closed(entry.unit, node)
        if symbol.in_library and isinstance(value, FailureModel):
            return value.named(symbol.name)
        return value

    def closed(self, unit: Unit, node: tree.Expr) -> Value:
        compiler = self.compiler(unit)
        value: Value = compiler.value(node)([None] * compiler.frame_size)
        return value

    def _field(
        self, symbol: Symbol, entry: ResolvedStatement, statement: tree.Fields
    ) -> Field | Family:
        domain = statement.domain
        given = self.closed(entry.unit, domain) if isinstance(domain, tree.Expr) else None
        return self.fields.declare(symbol, given)

    def _function(
        self, symbol: Symbol, entry: ResolvedStatement, node: tree.Definition
    ) -> Function:
        def compile_and_run(arguments: Arguments) -> Any:
            body, variables = self.compiler(entry.unit).function_body(node.parameters, node.body)
            if is_public and makes_failure_model(symbol):
                body = _naming(symbol, body)
            function.run = self._runtime.memoised(body, variables, function.memo)
            return function.run(arguments)

        function = Function(symbol.name, symbol.parameters, compile_and_run)
        is_public = symbol.in_library and not symbol.is_private
        if symbol.in_library:
            function.origin = "library" if is_public else "private"
        if is_public:
            function.check = argument_check(symbol, self._program.symbols)
        return function

    def naming(self) -> Naming:
        return Naming(self._values)

    def finish(self, fault: PlacedError) -> EvaluationError:
        return EvaluationError(reported(fault, self._program.units, self.naming().text))


def _naming(maker: Symbol, body: Code) -> Code:
    """A failure model prints as the library's call that made it."""
    return lambda frame: body(frame).named(maker.name, tuple(frame[: len(maker.parameters)]))
