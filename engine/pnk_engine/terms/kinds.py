"""The kinds of term. Only `Terms` makes them, so equal terms are the same object."""

from collections.abc import Hashable, Sequence
from typing import Final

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

    __slots__ = ("weights",)

    def __init__(self, parts: tuple[Term, ...], weights: tuple[Rational, ...]) -> None:
        self.parts, self.weights = parts, weights
        self._summarise(parts, ACTS | RANDOM)


class Case(Term):
    """Each packet takes the first arm whose guard it satisfies; arms draw independently."""

    __slots__ = ("bodies", "default", "guards")

    def __init__(self, guards: tuple[Term, ...], bodies: tuple[Term, ...], default: Term) -> None:
        self.guards, self.bodies, self.default = guards, bodies, default
        self._summarise(self.children, 0)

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
        self._summarise((body,), 0)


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
