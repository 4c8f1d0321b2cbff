"""The values of top-level names, each worked out when it is first needed."""

from collections.abc import Callable
from functools import partial
from typing import Any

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
from pnk_language.names.symbols import CONSTANT_KINDS, FIELD_KINDS, Symbol, Unit
from pnk_language.syntax import tree
from pnk_language.values.kinds import Arguments, Function, Value
from pnk_language.values.plain import plain
from pnk_language.values.refusals import Refusal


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
        self._measured: dict[Symbol, Function] = {}
        """Constants that use the solver, as functions of nothing: see `Runtime.define`."""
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
        if entry and entry.measures and symbol.kind in CONSTANT_KINDS:
            if symbol not in self._measured:
                self._measured[symbol] = Function(symbol.name, ())
                self._runtime.define(self._measured[symbol], lambda _: self._on_its_own(symbol))
            measured = self._measured[symbol]
            return measured.memo[()] if measured.memo else measured.run(())
        value = self._values[symbol] = self._on_its_own(symbol)
        return value

    def _on_its_own(self, symbol: Symbol) -> Any:
        """Counts its size afresh, so that its errors do not depend on which use comes first."""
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

    def _evaluate(self, symbol: Symbol) -> Any:
        entry = symbol.entry
        if symbol.kind == "builtin":
            return builtin_value(self._runtime, symbol.name)
        if entry is None:
            return from_python(self._runtime, self._program.inputs.values[symbol.name])
        if symbol.kind == "value":
            return symbol.number
        if symbol.kind in FIELD_KINDS:
            domain = symbol.domain
            given = self.closed(entry.unit, domain) if isinstance(domain, tree.Expr) else None
            return self.fields.declare(symbol, plain(self._runtime.lists, given))
        if isinstance(entry.node, tree.Definition) and symbol.parameters:
            return self._function(symbol, entry.unit, entry.node)
        assert symbol.body
        value: Any = self.closed(entry.unit, symbol.body)
        is_named = symbol.in_library and makes_failure_model(symbol)
        return value.named(symbol.name) if is_named else value

    def closed(self, unit: Unit, node: tree.Expr) -> Value:
        """The value of an expression that has no parameter or variable around it."""
        compiler = self.compiler(unit)
        value: Value = compiler.value(node)([None] * compiler.frame_size)
        return value

    def _function(self, symbol: Symbol, unit: Unit, node: tree.Definition) -> Function:
        function = Function(symbol.name, symbol.parameters)

        def compile_and_run(arguments: Arguments) -> Any:
            body, variables = self.compiler(unit).function_body(node.parameters, node.body)
            if function.origin == "library" and makes_failure_model(symbol):
                body = _naming(symbol, body)
            self._runtime.define(function, body, variables)
            return function.run(arguments)

        function.run = compile_and_run
        if symbol.is_private:
            function.origin = "private"
        elif symbol.in_library:
            function.origin = "library"
            check = argument_check(symbol, self._program.symbols)
            function.check = partial(self._check_arguments, check)
        return function

    def _check_arguments(self, check: Callable[[Arguments], None], arguments: Arguments) -> None:
        """The checks know plain values. Making them so can be dear, so it comes second."""
        try:
            check(arguments)
        except Refusal:
            if self._runtime.takes_formulas:
                raise
            check(tuple([plain(self._runtime.lists, argument) for argument in arguments]))

    def naming(self) -> Naming:
        return Naming(self._values)

    def finish(self, fault: PlacedError) -> EvaluationError:
        return EvaluationError(reported(fault, self._program.units, self.naming().text))


def _naming(maker: Symbol, body: Code) -> Code:
    """A failure model prints as the library's call that made it."""
    return lambda frame: body(frame).named(maker.name, tuple(frame[: len(maker.parameters)]))
