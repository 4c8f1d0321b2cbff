"""The syntax tree. Nodes are never changed once built, and are equal only to themselves.

`start` and `end` are offsets into the source text. Chains such as `p; q; r` are one node, so
depth comes only from real nesting; recurse on a tree inside `pnk_engine.deep.deep_work`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias, TypeVar, dataclass_transform

from pnk_engine.weights.rational import Rational
from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.text import Source

_N = TypeVar("_N")


@dataclass_transform(eq_default=False)
def _node(cls: type[_N]) -> type[_N]:
    # All that is generated costs start-up time, a docstring too, so only `__init__` is asked for.
    cls.__doc__ = cls.__doc__ or cls.__name__
    return dataclass(slots=True, eq=False, repr=False)(cls)


@_node
class SyntaxNode:
    """Every node lists its fields in source order."""

    __match_args__: ClassVar[tuple[str, ...]]
    start: int
    end: int

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    def __repr__(self) -> str:
        values = ", ".join(repr(getattr(self, name)) for name in self.__match_args__[2:])
        return f"{type(self).__name__}({values})"


@_node
class Operator(SyntaxNode):
    """`text` is the ASCII spelling, however it was written."""

    text: str


class Expr(SyntaxNode):
    __slots__ = ()


@_node
class Name(Expr):
    """A use of a name or its declaration. `text` is in Unicode's composed form, NFC."""

    text: str


@_node
class Number(Expr):
    """Also an IPv4 or MAC address. `value` is an `int` whenever it is whole."""

    value: int | Rational

    def __repr__(self) -> str:
        return f"Number({Rational(self.value)})"  # GMP prints integers of any length


@_node
class Prefix(Expr):
    """An IPv4 prefix: the addresses from `low` to `high` inclusive."""

    low: int
    high: int


@_node
class ComputedPrefix(Expr):
    """`10.0.0.0/bits`, whose length or mask is not a literal."""

    address: Number
    length: Expr


@_node
class String(Expr):
    value: str


@_node
class Boolean(Expr):
    """`skip` or `true`, `drop` or `false`."""

    value: bool


@_node
class Group(Expr):
    """`(inner)`"""

    inner: Expr


@_node
class Call(Expr):
    function: Expr
    arguments: tuple[Expr, ...]


@_node
class Index(Expr):
    target: Expr
    index: Expr


@_node
class Iteration(Expr):
    body: Expr


@_node
class Negative(Expr):
    """`-operand`"""

    operand: Expr


@_node
class Power(Expr):
    """`base ^ exponent`"""

    base: Expr
    exponent: Expr


@_node
class Operation(Expr):
    """Two or more operands, with one of `operators` between each two."""

    operands: tuple[Expr, ...]
    operators: tuple[Operator, ...]


class Product(Operation):
    """`*`, `/` and `%`, from the left."""

    __slots__ = ()


class Sum(Operation):
    """`+` and `-`, from the left."""

    __slots__ = ()


class Relation(Operation):
    """A chain of `==`, `!==`, `<`, `<=`, `>` and `>=`."""

    __slots__ = ()


@_node
class Range(Expr):
    low: Expr
    high: Expr


@_node
class EqualityTest(Expr):
    """`left = right` or `left != right`"""

    left: Expr
    operator: Operator
    right: Expr


@_node
class Assignment(Expr):
    target: Expr
    value: Expr


@_node
class LogicalNot(Expr):
    operand: Expr


@_node
class OperandChain(Expr):
    """Two or more operands joined by one operator."""

    operands: tuple[Expr, ...]


class And(OperandChain):
    __slots__ = ()


class Or(OperandChain):
    __slots__ = ()


class SeqChain(OperandChain):
    __slots__ = ()


class UnionChain(OperandChain):
    __slots__ = ()


@_node
class ChoiceChain(Expr):
    """`p +[r] q +[s] …`, which groups to the right. There is one weight fewer than operands."""

    operands: tuple[Expr, ...]
    weights: tuple[Expr, ...]


@_node
class Branch(SyntaxNode):
    """`if condition then body`"""

    condition: Expr
    body: Expr


@_node
class If(Expr):
    """Each `else if` adds a branch."""

    branches: tuple[Branch, ...]
    otherwise: Expr


@_node
class While(Expr):
    condition: Expr
    body: Expr


@_node
class DoWhile(Expr):
    body: Expr
    condition: Expr


@_node
class Var(Expr):
    bindings: tuple[Assignment, ...]
    body: Expr


@_node
class Closure(Expr):
    r"""`\x, y -> body`"""

    parameters: tuple[Name, ...]
    body: Expr


@_node
class For(SyntaxNode):
    """The clause `for name in source`."""

    name: Name
    source: Expr


@_node
class Filter(SyntaxNode):
    """The clause `if condition`."""

    condition: Expr


Clause: TypeAlias = For | Filter


@_node
class Item(SyntaxNode):
    value: Expr
    clauses: tuple[Clause, ...]


@_node
class Weighted(SyntaxNode):
    """`value @ weight`"""

    value: Expr
    weight: Expr
    clauses: tuple[Clause, ...]


@_node
class Arm(SyntaxNode):
    """`guard -> body`. Only the last arm can be `else`: it has no guard and no clauses."""

    guard: Expr | None
    body: Expr
    clauses: tuple[Clause, ...]


@_node
class List(Expr):
    items: tuple[Item, ...]


@_node
class Block(Expr):
    keyword: Literal["union", "seq", "uniform"]
    items: tuple[Item, ...]


@_node
class ChoiceBlock(Expr):
    items: tuple[Weighted, ...]


@_node
class CaseBlock(Expr):
    arms: tuple[Arm, ...]


class Statement(SyntaxNode):
    __slots__ = ()


@_node
class Import(Statement):
    """A string is a path, and a name is a module of the standard library."""

    target: String | Name


@_node
class FieldName(SyntaxNode):
    name: Name
    is_family: bool


@_node
class NamedValues(SyntaxNode):
    """The domain `{tcp, udp}`."""

    names: tuple[Name, ...]


@_node
class Fields(Statement):
    """`field a, b[] : domain`. `doc` is the comment just above, without its `#` marks."""

    fields: tuple[FieldName, ...]
    domain: Expr | NamedValues | None
    doc: str


@_node
class Definition(Statement):
    """A function if it has parameters. A `param` has none."""

    keyword: Literal["let", "param"]
    name: Name
    parameters: tuple[Name, ...]
    body: Expr
    doc: str


@_node
class QueryStatement(Statement):
    """`compare` has two operands and the others one. Only `plot` must have clauses.

    `within` is how close the bounds of a `show` or `plot` must be.
    """

    keyword: Literal["check", "compare", "show", "plot"]
    label: String | None
    operands: tuple[Expr, ...]
    ignoring: tuple[Expr, ...]
    per_packet: bool
    within: Expr | None
    clauses: tuple[Clause, ...]


@_node
class Broken(Statement):
    """What is known of a statement with a syntax error, which has been reported already.

    `keyword` is empty for text that is no statement. `names` are those it set out to declare,
    named values included, and `mentions` all the other names in it.
    """

    keyword: str = ""
    label: String | None = None
    names: tuple[Name, ...] = ()
    parameters: tuple[Name, ...] = ()
    mentions: tuple[Name, ...] = ()
    doc: str = ""


@dataclass(slots=True, eq=False, repr=False)
class Module:
    """A parsed file. Each of `errors` lies in a `Broken` statement, one in each."""

    source: Source
    statements: tuple[Statement, ...]
    errors: tuple[SourceDiagnostic, ...]


def children(node: SyntaxNode) -> list[SyntaxNode]:
    """The nodes directly below `node`, in source order."""
    found: list[SyntaxNode] = []
    for name in node.__match_args__[2:]:
        value = getattr(node, name)
        if isinstance(value, tuple):
            found += value
        elif isinstance(value, SyntaxNode):
            found.append(value)
    if isinstance(node, Operation | ChoiceChain | Broken):
        found.sort(key=lambda child: child.start)
    return found


def walk(root: SyntaxNode) -> Iterator[SyntaxNode]:
    """`root` and all below it, parents first and in source order, without recursion."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack += reversed(children(node))


def path_to(module: Module, offset: int) -> list[SyntaxNode]:
    """The nodes that touch `offset`, from its statement down to the innermost."""
    path: list[SyntaxNode] = []
    level: list[SyntaxNode] = list(module.statements)
    while touching := [node for node in level if node.start <= offset <= node.end]:
        # Between two nodes, a cursor means the later one, unless that is only an operator.
        path.append(touching[0] if isinstance(touching[-1], Operator) else touching[-1])
        level = children(path[-1])
    return path
