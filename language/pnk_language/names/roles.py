"""Which definitions are schemes, failure models and topologies, told from their text alone.

In the library a parameter's name says what it takes: `scheme` a scheme, `faults` a failure model.
"""

from typing import Final, Literal, TypeAlias

from pnk_language.builtins import BUILTINS
from pnk_language.names.advice import ungrouped
from pnk_language.names.symbols import CONSTANT_KINDS, LOCAL_KINDS, Symbol
from pnk_language.syntax import tree
from pnk_language.topology import Topology

Role: TypeAlias = Literal["scheme", "faults", "net", "other", "unknown"]
"""The first three are also the names of the parameters that take them."""

ROLE_PARAMETERS: Final = ("scheme", "faults", "net")
SCHEME_PARAMETERS: Final = ("net", "dst", "s")
SWITCH_PARAMETERS: Final = ("src", "dst", "waypoint", "s", "t")


def is_scheme(symbol: Symbol) -> bool:
    return symbol.kind == "function" and symbol.parameters == SCHEME_PARAMETERS


def makes_failure_model(symbol: Symbol) -> bool:
    """Whether it is one, or a function that gives one."""
    return role_of(symbol) == "faults"


def role_of(symbol: Symbol) -> Role:
    """What it is or gives. That is decided by the name that its body starts with, and so on."""
    if is_scheme(symbol):
        return "scheme"
    role = _given_by(symbol)
    if symbol.in_library or symbol.kind == "builtin":
        return "other" if role == "unknown" else role
    may_be_scheme = len(symbol.parameters) == len(SCHEME_PARAMETERS)
    return "unknown" if role == "other" and may_be_scheme else role


def _given_by(symbol: Symbol) -> Role:
    seen = set()
    while symbol not in seen and symbol.entry and (body := symbol.body):
        seen.add(symbol)
        head, is_called = _head(body)
        if isinstance(head, tree.Closure):
            return "scheme" if len(head.parameters) == len(SCHEME_PARAMETERS) else "unknown"
        if not isinstance(head, tree.Name) or head not in symbol.entry.unit.names:
            is_open = isinstance(head, tree.If | tree.CaseBlock | tree.Index)
            return "unknown" if is_open and not symbol.in_library else "other"
        symbol = symbol.entry.unit.names[head]
        if is_scheme(symbol):
            return "other" if is_called else "scheme"
    if symbol.kind == "builtin":
        return _given_by_builtin(symbol.name)
    return "unknown" if symbol.kind in (*LOCAL_KINDS, *CONSTANT_KINDS, "function") else "other"


def _given_by_builtin(name: str) -> Role:
    if name == "_failure_model":
        return "faults"
    gives = BUILTINS[name].implementation.__annotations__["return"]
    return "net" if gives is Topology else "unknown" if name == "fold" else "other"


def _head(body: tree.Expr) -> tuple[tree.Expr, bool]:
    """What an expression starts with, and whether that is called."""
    head, is_called = ungrouped(body), False
    while isinstance(head, tree.Sum | tree.Call):
        is_called |= isinstance(head, tree.Call)
        head = ungrouped(head.operands[0] if isinstance(head, tree.Sum) else head.function)
    return head, is_called
