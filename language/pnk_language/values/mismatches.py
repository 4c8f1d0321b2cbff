"""Words for a value of the wrong kind, or a call with the wrong number of arguments."""

from typing import Protocol

from pnk_engine.terms.fields import Family, Field
from pnk_language.topology import Topology
from pnk_language.values.kinds import Function, Interval, ListValue, Value, is_any_number, kind_of
from pnk_language.values.printing import value_text


def described(value: Value) -> str:
    if is_any_number(value) or isinstance(value, str):
        return f"the {kind_of(value).removeprefix('a ')} {value_text(value, 40)}"
    return kind_of(value)


def mismatch(wanted: str, value: Value) -> str:
    message = f"expected {wanted}, but this is {described(value)}"
    if isinstance(value, Function):
        return f"{message}; call it as `{value.signature}`"
    if wanted in ("a program", "a predicate") and type(value) is int and value in (0, 1):
        return f"{message}; NetKAT's {value} is written `{('drop', 'skip')[value]}`"
    if wanted == "a program" and isinstance(value, ListValue):
        return f"{message}; take its items with a clause, as in `union {{ p for p in ps }}`"
    if wanted == "a list" and isinstance(value, Topology):
        return f"{message}; `switches(net)` lists its switches"
    if isinstance(value, Interval):
        return f"{message}; only a `for` clause of a query itself can go through one"
    if isinstance(value, Family) and wanted != "a number":
        return f"{message}; choose one, as in `{value.name}[0]`"
    if isinstance(value, Field) and wanted in ("a program", "a predicate"):
        return f"{message}; test it, as in `{value.name} = {value_text(value.domain[0], 40)}`"
    if isinstance(value, Field) and wanted.endswith("number"):
        return (
            f"{message}; to use a field's value, list the cases, as in "
            f"`case {{ {value.name} = i -> … for i in 0..3 }}`"
        )
    return message


class Signature(Protocol):
    """A `Function`, or the `Symbol` of one."""

    name: str
    parameters: tuple[str, ...]
    optional: int

    @property
    def signature(self) -> str: ...


def count_mismatch(function: Signature, given: int) -> str | None:
    most = len(function.parameters)
    least = most - function.optional
    if least <= given <= most:
        return None
    counts = " or ".join(map(str, range(least, most + 1)))
    takes = "1 argument" if most == 1 else f"{counts} arguments"
    return f"`{function.signature}` takes {takes}, not {given}"
