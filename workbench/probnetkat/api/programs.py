"""Fields and programs as Python objects, with operators."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import ceil, floor
from typing import Any, NoReturn, TypeAlias, get_args

import pnk_engine as engine
from pnk_engine import Rational, Relation, Term
from pnk_engine.sets import PacketSet
from pnk_engine.terms import values
from pnk_engine.weights.rational import ZERO
from pnk_language.evaluation.questions import Comparison, ProgramCheck
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import ListValue
from pnk_language.values.limits import MAX_INDEX_BITS
from probnetkat.api.context import Context, Recipe, RecipeSession
from probnetkat.api.conversion import Number, to_language, without_numpy_shape
from probnetkat.api.errors import ModelError
from probnetkat.api.matrices import Matrix, big_step_matrix
from probnetkat.api.numbers import ends, fraction, shown
from probnetkat.api.results import Result
from probnetkat.jobs import answers, checks
from probnetkat.results import Answer
from probnetkat.wording.notation import in_order

# A number, or an expression for one, such as "tcp" or "10.0.0.1".
FieldValue: TypeAlias = int | Fraction | str
Packet: TypeAlias = Mapping[str, FieldValue]


class Field:
    """A field of a model, as in `model["sw"]`, or a family of them, which `[i]` indexes."""

    # So that NumPy leaves `array == field` to us.
    __array_ufunc__ = None

    def __init__(
        self, context: Context, field: engine.Field | engine.Family, recipe: Recipe[Any]
    ) -> None:
        self._context, self._recipe = context, recipe
        self.name, self._domain = field.name, field.domain
        self._is_family = isinstance(field, engine.Family)

    def __repr__(self) -> str:
        return self.name

    def __getitem__(self, index: int | Fraction) -> "Field":
        number = to_language(index)
        if not self._is_family:
            raise ModelError(f"`{self.name}` is one field, not a family")
        if not isinstance(number, int) or number < 0:
            raise ModelError(f"the index of `{self.name}` is a natural number, not {shown(index)}")
        if number.bit_length() > MAX_INDEX_BITS:
            raise ModelError(f"{shown(index)} is too large for an index of `{self.name}`")

        def member(session: RecipeSession) -> engine.Field:
            return session.terms.member(session.value(self._recipe), int(number))

        return Field(self._context, self._context.value(member), member)

    # A family has no end, so Python's iteration by index would have none either.
    __iter__ = None

    def __eq__(self, value: FieldValue | Iterable[FieldValue]) -> "Program":  # type: ignore[override]
        """The test `f = value`. A list, a range or a prefix tests membership."""
        field, members = self._single(), self._members(value)
        return Program(self._context, lambda s: s.terms.test(s.value(field), members))

    def __ne__(self, value: FieldValue | Iterable[FieldValue]) -> "Program":  # type: ignore[override]
        return ~(self == value)

    def __lt__(self, bound: int | Fraction) -> "Program":
        end: int = ceil(to_language(bound))
        return self == range(end)

    def __le__(self, bound: int | Fraction) -> "Program":
        last: int = floor(to_language(bound))
        return self < last + 1

    def __gt__(self, bound: int | Fraction) -> "Program":
        return ~(self <= bound)

    def __ge__(self, bound: int | Fraction) -> "Program":
        return ~(self < bound)

    def set(self, value: FieldValue) -> "Program":
        """The assignment `f <- value`."""
        field, number = self._single(), self._number(value)
        return Program(self._context, lambda s: s.terms.assign(s.value(field), number))

    def _single(self) -> Recipe[engine.Field]:
        if self._is_family:
            raise ModelError(f"`{self.name}` is a family; pick a member, as in {self.name}[0]")
        return self._recipe

    def _number(self, value: object) -> int:
        number = self._context.evaluate(value)[0] if isinstance(value, str) else to_language(value)
        if type(number) is not int or not values.contains(self._domain, number):
            raise ModelError(f"{shown(value)} is outside the domain of `{self.name}`")
        return number

    def _members(self, value: object) -> values.Values:
        found = self._context.evaluate(value)[0] if isinstance(value, str) else value
        items = found.items if isinstance(found, ListValue) else without_numpy_shape(found)
        if isinstance(items, range) and items.step == 1:
            return values.between(items.start, items.stop - 1)
        if isinstance(items, Iterable) and not isinstance(items, str):
            return values.union([self._members(item) for item in items])
        number = self._number(items)
        return values.between(number, number)


class Program:
    """A program or a predicate of one model.

    `p >> q` is `p; q`, `p & q` their union and `~t` a negation. `==`, `!=`, `<`, `<=`, `>` and
    `>=` decide the relation on all sets of packets, and give a `Result`.
    """

    def __init__(self, context: Context, recipe: Recipe[Term]) -> None:
        self._context, self._recipe = context, recipe

    def __repr__(self) -> str:
        text = self._context.ask(lambda s: s.evaluator.text(s.value(self._recipe), 72))
        return f"<Program {text}>"

    def __bool__(self) -> bool:
        term, terms = self._context.ask(lambda s: (s.value(self._recipe), s.terms))
        if term is terms.skip or term is terms.drop:
            return term is terms.skip
        raise TypeError("a program is neither true nor false; use >> for `and`, & for `or`, ~")

    def __rshift__(self, other: "Program") -> "Program":
        p, q = self._recipe, self._own(other)
        return self._made(lambda s: s.terms.seq([s.value(p), s.value(q)]))

    def __and__(self, other: "Program") -> "Program":
        p, q = self._recipe, self._own(other)
        return self._made(lambda s: s.terms.union([s.value(p), s.value(q)]))

    def __or__(self, other: object) -> NoReturn:
        raise TypeError("the union of programs, and `or` of predicates, is written p & q")

    def __invert__(self) -> "Program":
        t = self._predicate()
        return self._made(lambda s: s.terms.negate(s.value(t)))

    def choice(self, probability: Number, other: "Program") -> "Program":
        """`self +[probability] other`"""
        weight = to_language(probability)
        if not isinstance(weight, int | Fraction) or not 0 <= weight <= 1:
            raise ModelError(
                f"a probability lies between 0 and 1, but this is {shown(probability)}"
            )
        weights = [Rational(weight), Rational(1 - weight)]
        p, q = self._recipe, self._own(other)
        return self._made(lambda s: s.terms.choice([s.value(p), s.value(q)], weights))

    def star(self) -> "Program":
        """`self*`"""
        return self._made(lambda s: s.terms.star(s.value(self._recipe)))

    def then_else(self, then: "Program", otherwise: "Program") -> "Program":
        """`if self then … else …`"""
        t, p, q = self._predicate(), self._own(then), self._own(otherwise)
        return self._made(lambda s: s.terms.case([s.value(t)], [s.value(p)], s.value(q)))

    def while_do(self, body: "Program") -> "Program":
        """`while self do body`"""
        t, p = self._predicate(), self._own(body)
        return self._made(lambda s: s.terms.while_do(s.value(t), s.value(p)))

    def var(self, field: Field, value: FieldValue) -> "Program":
        """`var field <- value in self`"""
        f, number, p = self._own_field(field), field._number(value), self._recipe
        return self._made(lambda s: s.terms.local([(s.value(f), number)], s.value(p)))

    def prob(self, hops: int | None = None) -> Fraction:
        """The probability of delivery, within `hops` hops if that is given."""
        if hops is None:
            return fraction(self._bounds(None, ZERO).low)
        bound = to_language(hops)
        if type(bound) is not int or bound < 0:
            raise ModelError(f"a number of hops is a natural number, not {shown(hops)}")
        return fraction(self._context.ask(lambda s: s.solver.prob(s.value(self._recipe), bound)))

    def min_prob(self, inputs: "Program") -> Fraction:
        """The least `prob` over the single packets that satisfy the predicate `inputs`."""
        return fraction(self._bounds(self._made(self._own(inputs)), ZERO).low)

    def bounds(self, within: Number, inputs: "Program | None" = None) -> tuple[Fraction, Fraction]:
        """Proved bounds at most `within` apart on `prob()`, or else on `min_prob(inputs)`."""
        width = to_language(within)
        if type(width) not in (int, Fraction) or width <= 0:
            raise ModelError(f"`within` takes a finite number above 0, not {shown(within)}")
        given = None if inputs is None else self._made(self._own(inputs))
        return ends(self._bounds(given, Rational(width)))

    def _bounds(self, inputs: "Program | None", width: Rational) -> Bounds:
        t, p = None if inputs is None else inputs._predicate(), self._recipe
        return self._context.ask(
            lambda s: answers.delivery_bounds(s, s.value(p), s.value(t) if t else None, width)
        )

    def mean_hops(self) -> Fraction:
        """The expected number of hops, given delivery."""
        return fraction(self._context.ask(lambda s: s.solver.mean_hops(s.value(self._recipe))))

    def show(self) -> Result:
        """The output distribution for each class of input packet."""
        return self._context.result(
            "show", lambda s: answers.show_program(s, s.value(self._recipe))
        )

    def check(
        self,
        relation: Relation,
        other: "Program",
        *,
        ignoring: Iterable[Field] = (),
        per_packet: bool = False,
    ) -> Result:
        """`check self RELATION other`"""
        if relation not in get_args(Relation):
            raise ValueError(f"{shown(relation)} is not one of {', '.join(get_args(Relation))}")
        p, q, ignored = self._recipe, self._own(other), list(map(self._own_field, ignoring))

        def work(s: RecipeSession) -> Answer:
            sides, fields = (s.value(p), s.value(q)), tuple(map(s.value, ignored))
            claim = ProgramCheck(sides, (relation,), fields, per_packet)
            # These programs have no source text, so the steps of their run have no places.
            return checks.check_programs(s, claim, checks.Traced(lambda: claim))

        return self._context.result("check", work)

    def compare(
        self, other: "Program", *, ignoring: Iterable[Field] = (), per_packet: bool = False
    ) -> Result:
        """`compare self, other`"""
        p, q, ignored = self._recipe, self._own(other), list(map(self._own_field, ignoring))

        def work(s: RecipeSession) -> Answer:
            fields = tuple(map(s.value, ignored))
            asked = Comparison(s.value(p), s.value(q), fields, per_packet)
            return checks.compare_with_runs(s, asked, checks.Traced(lambda: asked))

        return self._context.result("compare", work)

    def __eq__(self, other: "Program") -> Result:  # type: ignore[override]
        return self.check("==", other)

    def __ne__(self, other: "Program") -> Result:  # type: ignore[override]
        return self.check("!==", other)

    def __lt__(self, other: "Program") -> Result:
        return self.check("<", other)

    def __le__(self, other: "Program") -> Result:
        return self.check("<=", other)

    def __gt__(self, other: "Program") -> Result:
        return self.check(">", other)

    def __ge__(self, other: "Program") -> Result:
        return self.check(">=", other)

    def matrix(
        self,
        inputs: Iterable[Packet | Iterable[Packet]] | None = None,
        *,
        fields: Iterable[Field] = (),
    ) -> Matrix:
        """The big-step matrix, on packets of the fields that the program uses and of `fields`.

        It covers all sets of packets, or else `inputs` and each set that they can lead to.
        An input is a set of packets or one packet, such as `{"sw": 1}`.
        """
        if isinstance(inputs, Mapping):
            raise TypeError(f"give a list of inputs, as in matrix([{shown(inputs)}])")
        given = list(fields)
        for field in given:
            self._own_field(field)
        extra = [field._single() for field in given]

        def columns(s: RecipeSession) -> list[engine.Field]:
            return in_order({*s.terms.used_fields(s.value(self._recipe)), *map(s.value, extra)})

        # Only their names and domains are needed.
        by_name = {f.name: Field(self._context, f, columns) for f in self._context.value(columns)}
        sets = None if inputs is None else [_packet_set(by_name, each) for each in inputs]
        return self._context.ask(
            lambda s: big_step_matrix(s, s.value(self._recipe), s.value(columns), sets)
        )

    def _made(self, recipe: Recipe[Term]) -> "Program":
        return Program(self._context, recipe)

    def _own(self, other: object) -> Recipe[Term]:
        if not isinstance(other, Program):
            raise TypeError(f"expected a Program, not {shown(other)}")
        self._context.require_same(other._context)
        return other._recipe

    def _own_field(self, field: object) -> Recipe[engine.Field | engine.Family]:
        if not isinstance(field, Field):
            raise TypeError(f"expected a Field, not {shown(field)}")
        self._context.require_same(field._context)
        return field._recipe

    def _predicate(self) -> Recipe[Term]:
        if not self._context.value(self._recipe).is_predicate:
            raise ModelError("only a predicate may be negated or used as a condition")
        return self._recipe


def _packet_set(fields: Mapping[str, Field], packets: Packet | Iterable[Packet]) -> PacketSet:
    members = [packets] if isinstance(packets, Mapping) else list(packets)
    for packet in members:
        if packet.keys() != fields.keys():
            raise ModelError(
                f"a packet has just the fields {list(fields)}, but this is {shown(packet)}"
            )
    return frozenset(
        tuple(field._number(packet[name]) for name, field in fields.items()) for packet in members
    )
