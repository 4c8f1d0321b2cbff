"""The syntax tree. Nodes are never changed once built, and are equal only to themselves.

`start` and `end` are offsets into the source text. Chains such as `p; q; r` are one node, so
depth comes only from real nesting; recurse on a tree inside `pnk_engine.deep.deep_work`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias, TypeVar, dataclass_transform

from pnk_engine.weights.rational import Rational
from pnk_language.diagnostics import Diagnostic, Span
from pnk_language.text import Source

_N = TypeVar("_N")


@dataclass_transform(eq_default=False)
def _node(cls: type[_N]) -> type[_N]:
    # Each generated method costs start-up time, so only `__init__` is asked for.
    return dataclass(slots=True, eq=False, repr=False)(cls)


@_node
class Node:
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
class Operator(Node):
    """`text` is the ASCII spelling, however it was written."""

    text: str


class Expression(Node):
    __slots__ = ()


@_node
class Name(Expression):
    """A use of a name or its declaration. `text` is in Unicode's composed form, NFC."""

    text: str


@_node
class Number(Expression):
    """Also an IPv4 or MAC address. `value` is an `int` whenever it is whole."""

    value: int | Rational

    def __repr__(self) -> str:
        return f"Number({Rational(self.value)})"  # GMP prints integers of any length


@_node
class Prefix(Expression):
    """An IPv4 prefix: the addresses from `low` to `high` inclusive."""

    low: int
    high: int


@_node
class ComputedPrefix(Expression):
    """`10.0.0.0/bits`, whose length or mask is not a literal."""

    address: Number
    length: Expression


@_node
class String(Expression):
    value: str


@_node
class Boolean(Expression):
    """`skip` or `true`, `drop` or `false`."""

    value: bool


@_node
class Group(Expression):
    """`(inner)`"""

    inner: Expression


@_node
class Call(Expression):
    function: Expression
    arguments: tuple[Expression, ...]


@_node
class Index(Expression):
    target: Expression
    index: Expression


@_node
class Star(Expression):
    body: Expression


@_node
class Negative(Expression):
    """`-operand`"""

    operand: Expression


@_node
class Power(Expression):
    """`base ^ exponent`"""

    base: Expression
    exponent: Expression


@_node
class Operation(Expression):
    """Two or more operands, with one of `operators` between each two."""

    operands: tuple[Expression, ...]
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
class Range(Expression):
    low: Expression
    high: Expression


@_node
class Test(Expression):
    """`left = right` or `left != right`"""

    __test__ = False  # not a pytest class
    left: Expression
    operator: Operator
    right: Expression


@_node
class Assign(Expression):
    target: Expression
    value: Expression


@_node
class Not(Expression):
    operand: Expression


@_node
class Chain(Expression):
    """Two or more operands joined by one operator."""

    operands: tuple[Expression, ...]


class And(Chain):
    __slots__ = ()


class Or(Chain):
    __slots__ = ()


class Seq(Chain):
    __slots__ = ()


class Union(Chain):
    __slots__ = ()


@_node
class Choice(Expression):
    """`p +[r] q +[s] …`, which groups to the right. There is one weight fewer than operands."""

    operands: tuple[Expression, ...]
    weights: tuple[Expression, ...]


@_node
class Branch(Node):
    """`if condition then body`"""

    condition: Expression
    body: Expression


@_node
class If(Expression):
    """Each `else if` adds a branch."""

    branches: tuple[Branch, ...]
    otherwise: Expression


@_node
class While(Expression):
    condition: Expression
    body: Expression


@_node
class DoWhile(Expression):
    body: Expression
    condition: Expression


@_node
class Var(Expression):
    bindings: tuple[Assign, ...]
    body: Expression


@_node
class Closure(Expression):
    r"""`\x, y -> body`"""

    parameters: tuple[Name, ...]
    body: Expression


@_node
class For(Node):
    """The clause `for name in source`."""

    name: Name
    source: Expression


@_node
class Filter(Node):
    """The clause `if condition`."""

    condition: Expression


Clause: TypeAlias = For | Filter


@_node
class Item(Node):
    value: Expression
    clauses: tuple[Clause, ...]


@_node
class Weighted(Node):
    """`value @ weight`"""

    value: Expression
    weight: Expression
    clauses: tuple[Clause, ...]


@_node
class Arm(Node):
    """`guard -> body`. Only the last arm can be `else`: it has no guard and no clauses."""

    guard: Expression | None
    body: Expression
    clauses: tuple[Clause, ...]


@_node
class List(Expression):
    items: tuple[Item, ...]


@_node
class Block(Expression):
    keyword: Literal["union", "seq", "uniform"]
    items: tuple[Item, ...]


@_node
class ChoiceBlock(Expression):
    items: tuple[Weighted, ...]


@_node
class Case(Expression):
    arms: tuple[Arm, ...]


class Statement(Node):
    __slots__ = ()


@_node
class Import(Statement):
    """A string is a path, and a name is a module of the standard library."""

    target: String | Name


@_node
class FieldName(Node):
    name: Name
    is_family: bool


@_node
class NamedValues(Node):
    """The domain `{tcp, udp}`."""

    names: tuple[Name, ...]


@_node
class Fields(Statement):
    """`field a, b[] : domain`. `doc` is the comment just above, without its `#` marks."""

    fields: tuple[FieldName, ...]
    domain: Expression | NamedValues | None
    doc: str


@_node
class Definition(Statement):
    """A function if it has parameters. A `param` has none."""

    keyword: Literal["let", "param"]
    name: Name
    parameters: tuple[Name, ...]
    body: Expression
    doc: str


@_node
class Query(Statement):
    """`compare` has two operands and the others one. Only `plot` must have clauses."""

    keyword: Literal["check", "compare", "show", "plot"]
    label: String | None
    operands: tuple[Expression, ...]
    ignoring: tuple[Expression, ...]
    per_packet: bool
    clauses: tuple[Clause, ...]


@_node
class Broken(Statement):
    """What is known of a statement with a syntax error, which has been reported already.

    `keyword` is empty for text that is no statement. `names` are those it set out to declare,
    named values included, and `mentions` all the other names in it.
    """

    keyword: str
    label: String | None
    names: tuple[Name, ...]
    parameters: tuple[Name, ...]
    mentions: tuple[Name, ...]
    doc: str


@dataclass(slots=True, eq=False, repr=False)
class Module:
    """A parsed file. Each of `errors` lies inside a `Broken` statement, and each has one."""

    source: Source
    statements: tuple[Statement, ...]
    errors: tuple[Diagnostic, ...]


def children(node: Node) -> list[Node]:
    """The nodes directly below `node`, in source order."""
    found: list[Node] = []
    for name in node.__match_args__[2:]:
        value = getattr(node, name)
        if isinstance(value, tuple):
            found += value
        elif isinstance(value, Node):
            found.append(value)
    if isinstance(node, Operation | Choice | Broken):
        found.sort(key=lambda child: child.start)
    return found


def walk(root: Node) -> Iterator[Node]:
    """`root` and all below it, parents first and in source order, without recursion."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        stack += reversed(children(node))


def path_to(module: Module, offset: int) -> list[Node]:
    """The nodes that touch `offset`, from its statement down to the innermost."""
    path: list[Node] = []
    level: list[Node] = list(module.statements)
    while touching := [node for node in level if node.start <= offset <= node.end]:
        # Between two nodes, a cursor means the later one, unless that is only an operator.
        path.append(touching[0] if isinstance(touching[-1], Operator) else touching[-1])
        level = children(path[-1])
    return path
