"""The kinds of term. Only `Terms` makes them, so equal terms are usually the same object."""

from collections.abc import Callable, Hashable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Final, NamedTuple

from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.terms.graph_questions import GraphQuestion
from pnk_engine.terms.values import Values
from pnk_engine.weights.rational import Rational

# Traits: a term has each one that any of its parts has.
ACTS: Final = 1  # not a predicate
RANDOM: Final = 2
LOOPS: Final = 4
FORKS: Final = 8  # has a union of programs or a star, so it may copy a packet
ON_GRAPH: Final = 16  # has a `GraphTest`


class Term:
    """`fields` are the free fields used, `writes` those assigned, and `reads` those tested
    before any part could have assigned them or has plainly dropped the packet."""

    __slots__ = ("fields", "reads", "traits", "writes")
    fields: FieldSet
    reads: FieldSet
    writes: FieldSet
    traits: int
    rows: "Rows | None" = None

    @property
    def is_predicate(self) -> bool:
        return not self.traits & ACTS

    @property
    def plainly_drops(self) -> bool:
        return False

    @property
    def children(self) -> Sequence["Term"]:
        return ()

    def _summarise(self, parts: Sequence["Term"], traits: int) -> None:
        fields = reads = writes = 0
        for part in parts:
            fields |= part.fields
            reads |= part.reads
            writes |= part.writes
            traits |= part.traits
        self.fields, self.reads, self.writes, self.traits = fields, reads, writes, traits

    def _summarise_rows(self, shape: "RowShape", traits: int) -> None:
        self.fields, self.reads = shape.reads | shape.writes, shape.reads
        self.writes, self.traits = shape.writes, traits

    def _built_from_rows(self, name: str, slot: str) -> tuple["Term", ...]:
        """Python asks for a missing attribute here, which `slot` is until its first use."""
        if name != slot or not self.rows:
            raise AttributeError(name)
        parts = self.rows.build(self.rows)
        setattr(self, slot, parts)
        return parts


class Test(Term):
    __slots__ = ("field", "values")
    __test__ = False  # not a pytest class

    def __init__(self, field: Field, values: Values) -> None:
        self.field, self.values = field, values
        self.fields = self.reads = field.bit
        self.writes = self.traits = 0


class GraphTest(Term):
    """Passes the packets on whose link fields the answer to `question` is yes."""

    __slots__ = ("question",)

    def __init__(self, question: GraphQuestion) -> None:
        self.question = question
        self.fields = self.reads = question.graph.fields
        self.writes, self.traits = 0, ON_GRAPH


class Assign(Term):
    __slots__ = ("field", "value")

    def __init__(self, field: Field, value: int) -> None:
        self.field, self.value = field, value
        self.fields = self.writes = field.bit
        self.reads, self.traits = 0, ACTS


class Hop(Term):
    """Does nothing, unless hops are counted: then it adds `length` to the field `counter`."""

    __slots__ = ("length",)

    def __init__(self, counter: Field, length: Rational) -> None:
        self.length = length
        self.fields = self.writes = counter.bit
        self.reads, self.traits = 0, ACTS


class RowShape:
    """What many tables have in common: row i has `guards[i]` and `tests[i]`, and then assigns each
    field of `assigned`, which are distinct. The rows of a choice have no guard and no test."""

    __slots__ = ("assigned", "guards", "reads", "tests", "writes")

    def __init__(
        self,
        guards: tuple[Term, ...],
        tests: tuple[tuple[Term, ...], ...],
        assigned: tuple[Field, ...],
    ) -> None:
        self.guards, self.tests, self.assigned = guards, tests, assigned
        self.writes = sum([field.bit for field in assigned])
        self.reads = 0
        for test in chain(guards, *tests):
            self.reads |= test.fields


class Rows(NamedTuple):
    """The parts of a `Case` or a `Choice`, kept as a column of values for each assigned field.

    Most of a large network is such rows. Their terms are made by `build` only if they are needed.
    """

    shape: RowShape
    columns: tuple[tuple[int, ...], ...]
    build: Callable[["Rows"], tuple[Term, ...]]


class Nary(Term):
    __slots__ = ("parts",)
    parts: tuple[Term, ...]

    @property
    def children(self) -> Sequence[Term]:
        return self.parts


class Seq(Nary):
    """`p; q; …`, which on predicates is `and`. With no parts it is `skip`."""

    __slots__ = ()

    def __init__(self, parts: tuple[Term, ...]) -> None:
        self.parts = parts
        fields = reads = writes = traits = 0
        is_reached = True
        for part in parts:
            fields |= part.fields
            if part.reads:
                reads |= part.reads & ~writes if is_reached else 0
            elif not part.fields and part.plainly_drops:
                is_reached = False
            writes |= part.writes
            traits |= part.traits
        self.fields, self.reads, self.writes, self.traits = fields, reads, writes, traits


class Union(Nary):
    """`p & q & …`, which on predicates is `or`. With no parts it is `drop`."""

    __slots__ = ()

    def __init__(self, parts: tuple[Term, ...]) -> None:
        self.parts = parts
        self._summarise(parts, 0)
        if self.traits & ACTS:
            self.traits |= FORKS

    @property
    def plainly_drops(self) -> bool:
        return not self.parts


class Choice(Nary):
    """One draw for the whole input set. A weight may be 0."""

    __slots__ = ("rows", "weights")

    def __init__(self, parts: tuple[Term, ...] | Rows, weights: tuple[Rational, ...]) -> None:
        self.weights, self.rows = weights, None
        if isinstance(parts, Rows):
            self.rows = parts
            self._summarise_rows(parts.shape, ACTS | RANDOM)
        else:
            self.parts = parts
            self._summarise(parts, ACTS | RANDOM)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> tuple[Term, ...]:
            return self._built_from_rows(name, "parts")


class Case(Term):
    """Each packet takes the first arm whose guard it satisfies; arms draw independently."""

    __slots__ = ("bodies", "default", "guards", "rows")

    def __init__(
        self, guards: tuple[Term, ...], bodies: tuple[Term, ...] | Rows, default: Term
    ) -> None:
        """With `Rows`, the default is `drop`."""
        self.guards, self.default, self.rows = guards, default, None
        if isinstance(bodies, Rows):
            self.rows = bodies
            self._summarise_rows(bodies.shape, ACTS)
        else:
            self.bodies = bodies
            self._summarise(self.children, 0)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> tuple[Term, ...]:
            return self._built_from_rows(name, "bodies")

    @property
    def children(self) -> Sequence[Term]:
        return (*self.guards, *self.bodies, self.default)


class Unary(Term):
    __slots__ = ("body",)
    body: Term

    @property
    def children(self) -> Sequence[Term]:
        return (self.body,)


class Not(Unary):
    __slots__ = ()

    def __init__(self, body: Term) -> None:
        self.body = body
        self._summarise((body,), 0)


class Star(Unary):
    __slots__ = ()

    def __init__(self, body: Term) -> None:
        self.body = body
        self._summarise((body,), ACTS | LOOPS | FORKS)


class Loop(Unary):
    """`while guard do body`, or `do body while guard` if `body_first`."""

    __slots__ = ("body_first", "guard")

    def __init__(self, guard: Term, body: Term, body_first: bool) -> None:
        self.guard, self.body, self.body_first = guard, body, body_first
        self._summarise((guard, body), ACTS | LOOPS)
        if body_first:
            self.reads = body.reads | guard.reads & ~body.writes

    @property
    def children(self) -> Sequence[Term]:
        return (self.guard, self.body)

    @property
    def plainly_drops(self) -> bool:
        return self.body_first and self.body.plainly_drops


class Local(Unary):
    """`var f <- n, … in body`; `bound` is the set of those fields."""

    __slots__ = ("bindings", "bound")

    def __init__(self, bindings: tuple[tuple[Field, int], ...], body: Term) -> None:
        self.bindings, self.body = bindings, body
        self.bound = sum(field.bit for field, _ in bindings)
        free = ~self.bound
        self.fields, self.reads = body.fields & free, body.reads & free
        self.writes, self.traits = body.writes & free, body.traits | ACTS


class Located(Unary):
    """`body`, with a mark of where it came from. The engine only hands `site` back."""

    __slots__ = ("site",)

    def __init__(self, site: Hashable, body: Term) -> None:
        self.site, self.body = site, body
        self.fields, self.reads = body.fields, body.reads
        self.writes, self.traits = body.writes, body.traits


def subterms(*roots: Term) -> list[Term]:
    """Every distinct subterm, in the order of a first reading from left to right."""
    seen: dict[Term, None] = {}
    stack = list(reversed(roots))
    while stack:
        term = stack.pop()
        if term not in seen:
            seen[term] = None
            stack.extend(term.children[::-1])
    return list(seen)


def are_independent(parts: Sequence[Term]) -> bool:
    """Whether no two share a field, so that they commute, also on sets."""
    seen = 0
    for part in parts:
        if seen & part.fields:
            return False
        seen |= part.fields
    return True
