"""The table of built-ins, which the decorator `builtin` fills."""

from collections.abc import Callable
from typing import Any, Final, NamedTuple, TypeAlias

_Implementation: TypeAlias = Callable[..., Any]


class Builtin(NamedTuple):
    """A constant if it has no parameters. The last `optional` ones may be left out."""

    name: str
    parameters: tuple[str, ...]
    kinds: tuple[Any, ...]
    optional: int
    doc: str
    implementation: _Implementation
    keeps_bounds: bool = False


BUILTINS: Final[dict[str, Builtin]] = {}


def builtin(function: _Implementation) -> _Implementation:
    name = function.__name__.removeprefix("_")
    kinds = dict(list(function.__annotations__.items())[1:-1])
    doc = " ".join((function.__doc__ or "").split())
    optional = len(function.__defaults__ or ())
    BUILTINS[name] = Builtin(name, tuple(kinds), tuple(kinds.values()), optional, doc, function)
    return function


def builtin_keeping_bounds(function: _Implementation) -> _Implementation:
    """For one that takes indirect numbers and marked rows. All others get plain arguments."""
    name = builtin(function).__name__.removeprefix("_")
    BUILTINS[name] = BUILTINS[name]._replace(keeps_bounds=True)
    return function
