"""Makes values of the language from things written in Python: built-ins, and callers' data."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Final

from pnk_engine.terms.fields import Family, Field
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.rational import Rational
from pnk_language.evaluation.advice import mismatch
from pnk_language.evaluation.builtins import BUILTINS, MEASURES, Builtin
from pnk_language.evaluation.failure import Refusal
from pnk_language.evaluation.runtime import Runtime
from pnk_language.evaluation.values import (
    INF,
    Arguments,
    Function,
    ListValue,
    Number,
    Value,
)
from pnk_language.quantities import whole_if_possible
from pnk_language.text import composed
from pnk_language.topology import Topology, TopologyError

_WANTED: Final = {
    int: "a whole number",
    Number: "a number",
    str: "a string",
    ListValue: "a list",
    Term: "a program",
    Topology: "a topology",
}


def builtin_value(runtime: Runtime, name: str) -> Value:
    builtin = BUILTINS[name]
    implementation, kinds = builtin.implementation, builtin.kinds
    if not builtin.parameters:
        constant: Value = implementation(runtime)
        return constant
    memo: dict[Arguments, Any] = {}
    # Only work on a list is worth remembering: all else is a look-up, or remembers for itself.
    memoised = ListValue in (*kinds, implementation.__annotations__["return"])

    def run(arguments: Arguments) -> Any:
        if not all(map(isinstance, arguments, kinds)):
            raise _wrong_argument(builtin, arguments)
        try:
            value = implementation(runtime, *arguments)
        except TopologyError as error:
            raise Refusal("bad-topology", str(error)) from None
        if memoised:
            memo[arguments] = value
        return value

    def run_on_port(arguments: Arguments) -> Any:
        """`peer` and its kin are called for every link, so only a mistake takes the long way."""
        net, switch, port = arguments
        if type(net) is not Topology or not type(switch) is type(port) is int:
            return run(arguments)
        try:
            return implementation(runtime, net, switch, port)
        except TopologyError:
            return run(arguments)

    if kinds == (Topology, int, int) and not memoised:
        return Function(name, builtin.parameters, run_on_port, memo, builtin.optional)
    checked = runtime.measuring(run) if name in MEASURES else run
    return Function(name, builtin.parameters, checked, memo, builtin.optional)


def _wrong_argument(builtin: Builtin, arguments: Arguments) -> Refusal:
    index = list(map(isinstance, arguments, builtin.kinds)).index(False)
    return Refusal("wrong-kind", mismatch(_WANTED[builtin.kinds[index]], arguments[index]), index)


def from_host(runtime: Runtime, value: object) -> Value:
    """Raises `TypeError` for what the language has no value for, such as an inexact `float`."""
    if isinstance(value, bool):
        return runtime.boolean(value)
    if isinstance(value, int):
        return int(value)
    if isinstance(value, Fraction | Rational):
        return whole_if_possible(Rational(value))
    if isinstance(value, str):
        return composed(value)
    if isinstance(value, Topology):
        return runtime.topologies.setdefault((value,), value)
    if isinstance(value, Term | Field | Family | Function | ListValue):
        return value
    if isinstance(value, float) and value == INF:
        return INF
    if isinstance(value, range) and value.step == 1:
        return runtime.lists[value]
    if isinstance(value, Sequence):
        return runtime.lists[tuple([from_host(runtime, item) for item in value])]
    raise TypeError(f"the language has no value for a {type(value).__name__}")
