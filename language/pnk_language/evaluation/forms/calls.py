"""Names and calls."""

from collections.abc import Callable
from operator import itemgetter
from typing import Any

from pnk_language.evaluation.advice import wrong_count
from pnk_language.evaluation.compiler import Code, Compiler, Frame
from pnk_language.evaluation.failure import Fault, Invocation, Refusal
from pnk_language.evaluation.values import Arguments, Function
from pnk_language.syntax import tree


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
    runtime, recall, is_users = compiler.runtime, function.memo.get, not compiler.in_library
    file, span = compiler.source.file, node.span

    def run(frame: Frame) -> Any:
        arguments = given(frame)
        value = recall(arguments)
        if value is not None:
            return value
        try:
            if is_users:
                return runtime.call_from(file, span, function, arguments)
            return function.run(arguments)
        except (Fault, Refusal) as error:
            raise _placed(compiler, node, error, function, arguments) from None

    return run


def _call_of_value(compiler: Compiler, node: tree.Call, given: Code) -> Code:
    """Only here can a function reach itself, by being passed to itself."""
    callee, runtime = compiler.of_kind(node.function, Function, "a function"), compiler.runtime

    def run(frame: Frame) -> Any:
        function, arguments = callee(frame), given(frame)
        if mistake := wrong_count(compiler.source, node, function):
            raise Fault(mistake)
        value = function.memo.get(arguments)
        if value is not None:
            return value
        functions = (function, *[passed for passed in arguments if type(passed) is Function])
        if functions in runtime.open_calls:
            message = f"this makes `{function.name}` call itself, and recursion is not allowed"
            raise compiler.fault(node.span, "recursion", message)
        runtime.open_calls.add(functions)
        try:
            if compiler.in_library:
                return function.run(arguments)
            return runtime.call_from(compiler.source.file, node.span, function, arguments)
        except (Fault, Refusal) as error:
            raise _placed(compiler, node, error, function, arguments) from None
        finally:
            runtime.open_calls.remove(functions)

    return run


def _placed(
    compiler: Compiler,
    node: tree.Call,
    error: Fault | Refusal,
    function: Function,
    arguments: Arguments,
) -> Fault:
    if isinstance(error, Refusal):
        return compiler.refused(error, node, node.arguments)
    error.calls.append(Invocation(compiler.source.file, node.span, function, arguments))
    return error
