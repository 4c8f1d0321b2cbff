"""Names, calls and closures."""

from collections.abc import Callable
from operator import itemgetter
from typing import Any

from pnk_language.evaluation.argument_fixes import argument_fixes
from pnk_language.evaluation.compiler import Code, Compiler, Frame
from pnk_language.evaluation.errors import Invocation, PlacedError
from pnk_language.names.advice import short_excerpt, wrong_count
from pnk_language.syntax import tree
from pnk_language.values.kinds import Arguments, Function
from pnk_language.values.refusals import CallSite, Refusal


def name(compiler: Compiler, node: tree.Name) -> Code:
    if compiler.is_local(node):
        return itemgetter(compiler.slot(node))
    return compiler.globals.code(compiler.symbols[node])


def call(compiler: Compiler, node: tree.Call) -> Code:
    return call_with(compiler, node, compiler.arguments(node.arguments))


def call_with(compiler: Compiler, node: tree.Call, given: Callable[[Frame], Arguments]) -> Code:
    symbol = compiler.symbols[node.function] if type(node.function) is tree.Name else None
    if symbol is None or not symbol.parameters:
        return _call_of_value(compiler, node, given)
    # The count of arguments was checked when names were resolved.
    function = compiler.globals.value(symbol)
    runtime, recall, site = compiler.runtime, function.memo.get, _site(compiler, node)

    def run(frame: Frame) -> Any:
        arguments = given(frame)
        value = recall(arguments)
        if value is not None:
            return value
        try:
            return runtime.call_from(site, function, arguments) if site else function.run(arguments)
        except (PlacedError, Refusal) as error:
            raise _placed(compiler, node, error, function, arguments) from None

    return run


def _call_of_value(compiler: Compiler, node: tree.Call, given: Code) -> Code:
    callee, runtime = compiler.of_kind(node.function, Function, "a function"), compiler.runtime
    site = _site(compiler, node)

    def run(frame: Frame) -> Any:
        function, arguments = callee(frame), given(frame)
        if mistake := wrong_count(compiler.source, node, function):
            raise PlacedError(mistake)
        try:
            return runtime.apply(site, function, arguments)
        except (PlacedError, Refusal) as error:
            raise _placed(compiler, node, error, function, arguments) from None

    return run


def _site(compiler: Compiler, node: tree.Call) -> CallSite | None:
    return None if compiler.in_library else (compiler.source.file, node.span)


def _placed(
    compiler: Compiler,
    node: tree.Call,
    error: PlacedError | Refusal,
    function: Function,
    arguments: Arguments,
) -> PlacedError:
    if isinstance(error, Refusal):
        placed = compiler.refused(error, node, node.arguments)
        if not compiler.in_library:
            fixes = argument_fixes(compiler.unit, node, function, arguments, error)
            placed.diagnostic = placed.diagnostic._replace(fixes=tuple(fixes))
        return placed
    error.calls.append(Invocation(compiler.source, node, function, arguments))
    return error


def closure(compiler: Compiler, node: tree.Closure) -> Code:
    """Its frame starts with its parameters, and then copies of the names that it sees outside."""
    outside = {
        compiler.symbols[name]: name
        for name in tree.walk(node.body)
        if type(name) is tree.Name
        and compiler.is_local(name)
        and not node.start <= compiler.symbols[name].span.start < node.end
    }
    capture = compiler.arguments(list(outside.values()))
    body, variables = compiler.function_body([*node.parameters, *outside.values()], node.body)
    parameters = tuple([parameter.text for parameter in node.parameters])
    shown = "…" if compiler.in_library else short_excerpt(compiler.source, node.body.span)
    text = f"(\\{', '.join(parameters)} -> {shown})"
    # One function for the same captured values, so that calls which take it are remembered.
    made: dict[Arguments, Function] = {}

    def run(frame: Frame) -> Function:
        captured = capture(frame)
        if captured not in made:
            function = Function(text, parameters, "private" if compiler.in_library else "user")
            compiler.runtime.define(function, body, [*captured, *variables])
            made[captured] = function
        return made[captured]

    return run
