"""Makes a value of the language from a built-in: checks its arguments and remembers its calls."""

from collections.abc import Sequence
from typing import Any, Final

from pnk_engine.terms.kinds import Term
from pnk_language.builtins import BUILTINS, MEASURES, Builtin
from pnk_language.builtins.runtime import Runtime
from pnk_language.topology import Topology, TopologyError
from pnk_language.values.kinds import KINDS, Arguments, Function, ListValue, Number, Value, numeric
from pnk_language.values.mismatches import mismatch
from pnk_language.values.plain import plain
from pnk_language.values.refusals import Refusal

_WANTED: Final = KINDS | {
    int: "a whole number",
    Number: "a number",
    Term: "a program",
    Function | None: "a function",
}
_SWITCH_PARAMETERS: Final = ("s", "t", "dst")


def builtin_value(runtime: Runtime, name: str) -> Value:
    builtin = BUILTINS[name]
    implementation, kinds = builtin.implementation, builtin.kinds
    if not builtin.parameters:
        constant: Value = implementation(runtime)
        return constant

    function = Function(name, builtin.parameters, "built-in", optional=builtin.optional)
    needs_plain = not builtin.keeps_bounds and any(issubclass(ListValue, kind) for kind in kinds)

    def run(arguments: Sequence[Any]) -> Any:
        if needs_plain:
            arguments = [plain(runtime.lists, argument) for argument in arguments]
        if not all(map(isinstance, arguments, kinds)):
            arguments = [_fitted(builtin, *pair) for pair in enumerate(arguments)]
        try:
            # `fold` and `sorted` can nest deeply, and a call with `*` would use the C stack.
            match arguments:
                case [a, b]:
                    return implementation(runtime, a, b)
                case [a, b, c]:
                    return implementation(runtime, a, b, c)
            return implementation(runtime, *arguments)
        except TopologyError as error:
            raise Refusal("bad-topology", str(error)) from None

    def run_on_port(arguments: Arguments) -> Any:
        """`peer` and its kin are called for every link, so only a mistake takes the long way."""
        net, switch, port = arguments
        if type(net) is not Topology or not type(switch) is type(port) is int:
            return run(arguments)
        try:
            return implementation(runtime, net, switch, port)
        except TopologyError:
            return run(arguments)

    def solve(arguments: Sequence[Any]) -> Any:
        value = run(arguments)
        runtime.solved.append((function, tuple(arguments)))
        return value

    # Only work on a list or by the solver is worth remembering: all else is a look-up.
    if name in MEASURES or ListValue in (*kinds, implementation.__annotations__["return"]):
        runtime.define(function, solve if name in MEASURES else run)
    else:
        function.run = run_on_port if kinds == (Topology, int, int) else run
    return function


def _fitted(builtin: Builtin, index: int, value: Value) -> Any:
    """A number saved as text is a number, but never a switch: it may be another one's label."""
    kind, is_switch = builtin.kinds[index], builtin.parameters[index] in _SWITCH_PARAMETERS
    if isinstance(value, kind):
        return value
    is_label = is_switch and isinstance(value, str)
    if not is_label and isinstance(number := numeric(value), kind):
        return number
    message = mismatch(_WANTED[kind], value)
    if is_label:
        message += '; `switch(net, "label")` finds a switch by its label'
    raise Refusal("wrong-kind", message, index)
