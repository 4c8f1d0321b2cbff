"""Checks what a user passes to the library, by the name of each parameter.

A new function of the library gets these checks by calling its parameters as the others do.
"""

from collections.abc import Callable, Sequence
from typing import Any, Final

from pnk_language.builtins.links import is_link
from pnk_language.names.roles import SCHEME_PARAMETERS, is_scheme, makes_failure_model
from pnk_language.names.symbols import Symbol
from pnk_language.topology import Topology
from pnk_language.values.kinds import (
    INF,
    Arguments,
    FailureModel,
    Function,
    ListValue,
    is_any_number,
    is_number,
    numeric,
)
from pnk_language.values.mismatches import described
from pnk_language.values.printing import value_text
from pnk_language.values.rate_numbers import RateNumber
from pnk_language.values.refusals import Refusal


def _is_function(value: Any, arity: int) -> bool:
    return type(value) is Function and len(value.parameters) == arity


def _is_scheme(value: Any) -> bool:
    """`ecmp(net, dst, p)` has three parameters too, and would take the switch for a rate."""
    is_fit = _is_function(value, len(SCHEME_PARAMETERS))
    return is_fit and (value.origin == "user" or value.parameters == SCHEME_PARAMETERS)


def _is_probability(value: Any) -> bool:
    if type(value) is RateNumber:
        return value.as_probability() is not None
    return is_number(p := numeric(value)) and 0 <= p <= 1


def _is_list_of(value: Any, fits: Callable[[Any], bool]) -> bool:
    return type(value) is ListValue and all(map(fits, value.items))


_BOUND: Final = ("a whole number or `inf`", lambda v: type(numeric(v)) is int or v == INF)
_SWITCH: Final = ("the number of a switch", lambda v: type(v) is int)
_PARAMETERS: Final[dict[str, tuple[str, Callable[[Any], bool]]]] = {
    "net": ("a topology", lambda v: type(v) is Topology),
    # Parts such as `forward` can stop at any switch of a list.
    "dst": ("the number of a switch", lambda v: type(v) in (int, ListValue)),
    "src": _SWITCH,
    "waypoint": _SWITCH,
    "ends": ("a list of switches, such as `[1, 2]`", lambda v: _is_list_of(v, _SWITCH[1])),
    "demands": ("a list of rows `[s, t, amount]`", lambda v: type(v) is ListValue),
    "length": (
        "the name of an attribute, in quotes, or a function of `(net, s, j)`",
        lambda v: type(v) is str or _is_function(v, 3),
    ),
    "scheme": ("a scheme", _is_scheme),
    "faults": ("a failure model", lambda v: type(v) is FailureModel),
    "p": ("a probability between 0 and 1", _is_probability),
    "k": _BOUND,
    "bound": _BOUND,
    "name": ("the name of an attribute, in quotes", lambda v: type(v) is str),
    "links": ("a list of links, such as `[[1, 2], [2, 3]]`", lambda v: _is_list_of(v, is_link)),
    "groups": (
        "a list of lists of links, such as `[[[1, 2], [2, 3]], [[3, 4]]]`",
        lambda v: _is_list_of(v, lambda group: _is_list_of(group, is_link)),
    ),
    "rate": ("a function of `(net, s, j)`", lambda v: _is_function(v, 3)),
    "hop_draw": ("a function of `(net, s)`", lambda v: _is_function(v, 2)),
    "start_draw": ("a function of `(net)`", lambda v: _is_function(v, 1)),
}


def argument_check(function: Symbol, symbols: Sequence[Symbol]) -> Callable[[Arguments], None]:
    """`symbols` holds the schemes and failure models that a message may offer."""
    rules = {i: _PARAMETERS[p] for i, p in enumerate(function.parameters) if p in _PARAMETERS}

    def check(arguments: Arguments) -> None:
        unfit = [index for index, (_, fits) in rules.items() if not fits(arguments[index])]
        if not unfit:
            return
        index, *others = unfit
        name, value = function.parameters[index], arguments[index]
        message = f"`{function.name}` needs {rules[index][0]} here, but this is {_what(value)}"
        if any(rules[other][1](value) for other in others):
            message += f"; the order is `{function.signature}`"
        message += _advice(name, value, symbols)
        is_out_of_range = name == "p" and is_any_number(value)
        raise Refusal("bad-probability" if is_out_of_range else "wrong-kind", message, index)

    return check


def _what(value: Any) -> str:
    if type(value) is not Function:
        return described(value)
    if value.origin == "library" and value.parameters == SCHEME_PARAMETERS:
        return f"the scheme `{value.name}`"
    return f"a function of `({', '.join(value.parameters)})`"


def _advice(parameter: str, value: Any, symbols: Sequence[Symbol]) -> str:
    public = [symbol for symbol in symbols if symbol.in_library and not symbol.is_private]
    if parameter == "scheme":
        schemes = ", ".join(f"`{symbol.name}`" for symbol in public if is_scheme(symbol))
        return f"; the schemes are {schemes}, and your own functions of `(net, dst, s)`"
    if parameter == "faults":
        models = ", ".join(f"`{s.signature}`" for s in public if makes_failure_model(s))
        is_rate = is_number(value) and 0 <= value <= 1
        rate = f"; for that rate write `independent({value_text(value, 40)})`" if is_rate else ""
        return f"{rate}; the failure models are {models}"
    if parameter in ("dst", "src", "waypoint") and type(value) is str:
        return f"; for the switch with that label write `switch(net, {value_text(value, 60)})`"
    if parameter in ("ends", "links", "groups") and (label := _first_text(value, depth=3)):
        return f"; for the switch with a label write `switch(net, {value_text(label, 60)})`"
    if parameter == "net" and type(value) is str:
        return f"; to read that file write `topology({value_text(value, 60)})`"
    return ""


def _first_text(value: Any, depth: int) -> str | None:
    """In lists that nest up to `depth` deep."""
    if type(value) is ListValue and depth and type(value.items) is tuple:
        return next(filter(None, (_first_text(item, depth - 1) for item in value.items)), None)
    return value if type(value) is str else None
