"""Turns an expression into `Code`: a Python function from a frame to the expression's value.

A frame is a list with the parameters and `for` variables of one call. Each kind of node has a
function in the table `forms.FORMS`; this module holds what they share.
"""

from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any, Final, Protocol, TypeAlias

from pnk_engine.terms.kinds import ACTS, Term
from pnk_language.builtins.runtime import Runtime
from pnk_language.diagnostics import Fix, SourceDiagnostic, Span
from pnk_language.evaluation.domains import DeclaredFields
from pnk_language.evaluation.errors import PlacedError
from pnk_language.names.advice import not_a_predicate
from pnk_language.names.symbols import LOCAL_KINDS, Symbol, Unit
from pnk_language.syntax import tree
from pnk_language.text import composed
from pnk_language.values.kinds import Arguments, Value, numeric, spelt_number
from pnk_language.values.mismatches import mismatch
from pnk_language.values.refusals import Refusal

Frame: TypeAlias = list[Any]
Code: TypeAlias = Callable[[Frame], Any]
Form: TypeAlias = Callable[["Compiler", Any], Code]

_PREDICATES: Final = frozenset(
    (tree.Boolean, tree.EqualityTest, tree.Relation, tree.LogicalNot, tree.And, tree.Or)
)
ACTIONS: Final = (
    *(tree.Assignment, tree.ChoiceChain, tree.ChoiceBlock),
    *(tree.Iteration, tree.While, tree.DoWhile, tree.Var),
)
"""The nodes that always give a program that is no predicate."""
_PROGRAMS: Final = _PREDICATES | {*ACTIONS, tree.SeqChain, tree.UnionChain, tree.Block}


class Globals(Protocol):
    fields: DeclaredFields

    def code(self, symbol: Symbol) -> Code:
        """Code for a top-level name, which evaluates it when first run."""

    def value(self, symbol: Symbol) -> Any: ...

    def known(self, symbol: Symbol) -> Any:
        """Its value if it has been evaluated, else `None`."""


class Compiler:
    marks_parts = False
    """Whether each part of a program must pass through `step`."""

    def __init__(
        self, forms: Mapping[type, Form], runtime: Runtime, names: Globals, unit: Unit
    ) -> None:
        self.runtime, self.terms, self.globals = runtime, runtime.terms, names
        self.source, self.symbols, self.in_library = unit.source, unit.names, unit.is_library
        self._forms, self.unit = forms, unit
        self._slots: dict[Symbol | tree.SyntaxNode, int] = {}

    @property
    def frame_size(self) -> int:
        return len(self._slots)

    def slot(self, owner: tree.SyntaxNode) -> int:
        """The place in the frame of a local name, or one for a node's own use."""
        key = self.symbols[owner] if isinstance(owner, tree.Name) else owner
        return self._slots.setdefault(key, len(self._slots))

    def function_body(self, names: Sequence[tree.Name], body: tree.Expr) -> tuple[Code, Frame]:
        """Code for a new frame that starts with `names`, and the rest of that frame, empty."""
        inner = type(self)(self._forms, self.runtime, self.globals, self.unit)
        for name in names:
            inner.slot(name)
        return inner.value(body), [None] * (inner.frame_size - len(names))

    def is_local(self, node: tree.Expr) -> bool:
        return type(node) is tree.Name and self.symbols[node].kind in LOCAL_KINDS

    def known(self, node: tree.Expr) -> Any:
        """The value of a literal, or of a top-level name that has been evaluated; else `None`."""
        if type(node) is tree.Name:
            return self.globals.known(self.symbols[node])
        if type(node) is tree.Prefix:
            return self.runtime.lists[range(node.low, node.high + 1)]
        if type(node) is tree.Number:
            return node.value
        if type(node) is tree.Boolean:
            return self.runtime.boolean(node.value)
        return composed(node.value) if type(node) is tree.String else None

    def value(self, node: tree.Expr) -> Code:
        return self._forms[type(node)](self, node)

    step = value
    """Compiles what may become a part of a larger program. Tracing overrides it."""

    def program(self, node: tree.Expr) -> Code:
        code = self.step(node)
        return code if type(node) in _PROGRAMS else self._checked(node, code, Term, "a program")

    def predicate(self, node: tree.Expr) -> Code:
        code = self.value(node)
        if type(node) in _PREDICATES:
            return code

        def run(frame: Frame) -> Term:
            value = code(frame)
            if not isinstance(value, Term):
                raise self.wrong_kind(node, "a predicate", value)
            if value.traits & ACTS:
                raise PlacedError(not_a_predicate(self.source, node))
            return value

        return run

    def condition(self, node: tree.Expr) -> Code:
        """A predicate that picks a branch, ends a loop or filters items."""
        return self.predicate(node)

    def of_kind(self, node: tree.Expr, kind: Any, wanted: str) -> Code:
        return self._checked(node, self.value(node), kind, wanted)

    def _checked(self, node: tree.Expr, code: Code, kind: Any, wanted: str) -> Code:
        def run(frame: Frame) -> Any:
            value = code(frame)
            if isinstance(value, kind):
                return value
            if isinstance(number := self.numeric(node, value), kind):
                return number
            raise self.wrong_kind(node, wanted, value)

        return run

    def numeric(self, node: tree.SyntaxNode, value: Any) -> Any:
        """For where a number is needed. Quotes that are written right there are a mistake."""
        return value if type(node) is tree.String else numeric(value)

    def spelt_number(self, node: tree.SyntaxNode, value: Any) -> Any:
        """As `numeric`, for where an indirect number will do."""
        return value if type(node) is tree.String else spelt_number(value)

    def arguments(self, nodes: Sequence[tree.Expr]) -> Callable[[Frame], Arguments]:
        if len(nodes) > 1 and all(map(self.is_local, nodes)):
            return itemgetter(*map(self.slot, nodes))
        return as_tuple([self.value(node) for node in nodes])

    def error(self, span: Span, code: str, message: str, *fixes: Fix) -> PlacedError:
        return PlacedError(SourceDiagnostic(self.source.file, span, code, message, fixes=fixes))

    def wrong_kind(self, node: tree.SyntaxNode, wanted: str, value: Value) -> PlacedError:
        error = SourceDiagnostic(self.source.file, node.span, "wrong-kind", mismatch(wanted, value))
        return PlacedError(error, value)

    def refused(
        self, refusal: Refusal, node: tree.SyntaxNode, parts: Sequence[tree.SyntaxNode] = ()
    ) -> PlacedError:
        """`parts` are what the refusal's `argument` counts."""
        if refusal.argument is not None and refusal.argument < len(parts):
            node = parts[refusal.argument]
        return self.error(node.span, refusal.code, refusal.message)


def constant(value: Value) -> Code:
    return lambda _: value


def as_tuple(codes: Sequence[Code]) -> Callable[[Frame], Arguments]:
    """The short cases, which are nearly all, do without a loop."""
    match codes:
        case [a]:
            return lambda frame: (a(frame),)
        case [a, b]:
            return lambda frame: (a(frame), b(frame))
        case [a, b, c]:
            return lambda frame: (a(frame), b(frame), c(frame))
    return lambda frame: tuple([code(frame) for code in codes])
