"""Fields and programs as Python objects, with operators."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import partial
from math import ceil, floor
from typing import NoReturn, TypeAlias, get_args

import pnk_engine as engine
from pnk_engine import Rational, Relation, Term
from pnk_engine.sets import PacketSet
from pnk_engine.terms import values
from pnk_language.evaluation.questions import ProgramCheck
from pnk_language.evaluation.values import ListValue
from probnetkat.api.context import Context
from probnetkat.api.conversion import Number, fraction, to_language
from probnetkat.api.errors import ModelError
from probnetkat.api.matrices import Matrix, big_step_matrix
from probnetkat.api.results import Result
from probnetkat.jobs import answers, checks
from probnetkat.jobs.session import Session
from probnetkat.results import Answer
from probnetkat.wording.notation import in_order

# A number, or an expression for one, such as "tcp" or "10.0.0.1".
FieldValue: TypeAlias = int | Fraction | str
Packet: TypeAlias = Mapping[str, FieldValue]


class Field:
    """A field of a model, as in `model["sw"]`, or a family of them, which `[i]` indexes."""

    def __init__(self, context: Context, field: engine.Field | engine.Family) -> None:
        self._context, self._field = context, field
        self.name = field.name

    def __repr__(self) -> str:
        return self.name

    def __getitem__(self, index: int | Fraction) -> "Field":
        number = to_language(index)
        if not isinstance(self._field, engine.Family):
            raise ModelError(f"`{self.name}` is one field, not a family")
        if not isinstance(number, int) or number < 0:
            raise ModelError(f"the index of `{self.name}` is a natural number, not {index!r}")
        return Field(self._context, self._context.terms.member(self._field, int(number)))

    # A family has no end, so Python's iteration by index would have none either.
    __iter__ = None

    def __eq__(self, value: FieldValue | Iterable[FieldValue]) -> "Program":  # type: ignore[override]
        """The test `f = value`. A list, a range or a prefix tests membership."""
        test = self._context.terms.test(self._single(), self._members(value))
        return Program(self._context, test)

    def __ne__(self, value: FieldValue | Iterable[FieldValue]) -> "Program":  # type: ignore[override]
        return ~(self == value)

    def __lt__(self, bound: int | Fraction) -> "Program":
        return self == range(ceil(bound))

    def __le__(self, bound: int | Fraction) -> "Program":
        return self < floor(bound) + 1

    def __gt__(self, bound: int | Fraction) -> "Program":
        return ~(self <= bound)

    def __ge__(self, bound: int | Fraction) -> "Program":
        return ~(self < bound)

    def set(self, value: FieldValue) -> "Program":
        """The assignment `f <- value`."""
        term = self._context.terms.assign(self._single(), self._number(value))
        return Program(self._context, term)

    def _single(self) -> engine.Field:
        if isinstance(self._field, engine.Family):
            raise ModelError(f"`{self.name}` is a family; pick a member, as in {self.name}[0]")
        return self._field

    def _number(self, value: object) -> int:
        number = self._context.evaluate(value) if isinstance(value, str) else to_language(value)
        if type(number) is not int or not values.contains(self._field.domain, number):
            raise ModelError(f"{value!r} is outside the domain of `{self.name}`")
        return number

    def _members(self, value: object) -> values.Values:
        found = self._context.evaluate(value) if isinstance(value, str) else value
        items = found.items if isinstance(found, ListValue) else found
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

    def __init__(self, context: Context, term: Term) -> None:
        self._context, self._terms, self._term = context, context.terms, term

    def __repr__(self) -> str:
        return f"<Program {self._context.session.evaluator.text(self._term, 72)}>"

    def __bool__(self) -> bool:
        if self._term is self._terms.skip or self._term is self._terms.drop:
            return self._term is self._terms.skip
        raise TypeError("a program is neither true nor false; use >> for `and`, & for `or`, ~")

    def __rshift__(self, other: "Program") -> "Program":
        return self._made(self._terms.seq([self._term, self._own(other)]))

    def __and__(self, other: "Program") -> "Program":
        return self._made(self._terms.union([self._term, self._own(other)]))

    def __or__(self, other: object) -> NoReturn:
        raise TypeError("the union of programs, and `or` of predicates, is written p & q")

    def __invert__(self) -> "Program":
        return self._made(self._terms.negate(self._predicate()))

    def choice(self, probability: Number, other: "Program") -> "Program":
        """`self +[probability] other`"""
        weight = to_language(probability)
        if not isinstance(weight, int | Fraction) or not 0 <= weight <= 1:
            raise ModelError(f"a probability lies between 0 and 1, but this is {probability!r}")
        weights = [Rational(weight), Rational(1 - weight)]
        return self._made(self._terms.choice([self._term, self._own(other)], weights))

    def star(self) -> "Program":
        """`self*`"""
        return self._made(self._terms.star(self._term))

    def then_else(self, then: "Program", otherwise: "Program") -> "Program":
        """`if self then … else …`"""
        term = self._terms.case([self._predicate()], [self._own(then)], self._own(otherwise))
        return self._made(term)

    def while_do(self, body: "Program") -> "Program":
        """`while self do body`"""
        return self._made(self._terms.while_do(self._predicate(), self._own(body)))

    def var(self, field: Field, value: FieldValue) -> "Program":
        """`var field <- value in self`"""
        binding = self._own_field(field), field._number(value)
        return self._made(self._terms.local([binding], self._term))

    def prob(self, hops: int | None = None) -> Fraction:
        """The probability of delivery, within `hops` hops if that is given."""
        bound = None if hops is None else to_language(hops)
        if bound is not None and (type(bound) is not int or bound < 0):
            raise ModelError(f"a number of hops is a natural number, not {hops!r}")
        with self._context.working() as session:
            return fraction(session.solver.prob(self._term, bound))

    def min_prob(self, inputs: "Program") -> Fraction:
        """The least `prob` over the single packets that satisfy the predicate `inputs`."""
        predicate = self._made(self._own(inputs))._predicate()
        with self._context.working() as session:
            return fraction(session.solver.min_prob(predicate, self._term).value)

    def mean_hops(self) -> Fraction:
        """The expected number of hops, given delivery."""
        with self._context.working() as session:
            return fraction(session.solver.mean_hops(self._term))

    def show(self) -> Result:
        """The output distribution for each class of input packet."""
        return self._context.result("show", partial(_distribution, term=self._term))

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
            raise ValueError(f"{relation!r} is not one of {', '.join(get_args(Relation))}")
        ignored = tuple(map(self._own_field, ignoring))
        claim = ProgramCheck((self._term, self._own(other)), (relation,), ignored, per_packet)
        return self._context.result("check", lambda s: checks.check_programs(s, claim, None))

    def compare(
        self, other: "Program", *, ignoring: Iterable[Field] = (), per_packet: bool = False
    ) -> Result:
        """`compare self, other`"""
        question = self._term, self._own(other), tuple(map(self._own_field, ignoring)), per_packet
        return self._context.result("compare", lambda s: answers.compare(s, *question))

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
            raise TypeError(f"give a list of inputs, as in matrix([{inputs}])")
        extra = [Field(self._context, self._own_field(field))._single() for field in fields]
        wanted = in_order({*self._terms.used_fields(self._term), *extra})
        by_name = {field.name: Field(self._context, field) for field in wanted}
        sets = None if inputs is None else [_packet_set(by_name, each) for each in inputs]
        with self._context.working() as session:
            return big_step_matrix(session, self._term, wanted, sets)

    def _made(self, term: Term) -> "Program":
        return Program(self._context, term)

    def _own(self, other: object) -> Term:
        if not isinstance(other, Program):
            raise TypeError(f"expected a Program, not {other!r}")
        self._context.require_same(other._context)
        return other._term

    def _own_field(self, field: object) -> engine.Field | engine.Family:
        if not isinstance(field, Field):
            raise TypeError(f"expected a Field, not {field!r}")
        self._context.require_same(field._context)
        return field._field

    def _predicate(self) -> Term:
        if not self._term.is_predicate:
            raise ModelError("only a predicate may be negated or used as a condition")
        return self._term


def _distribution(session: Session, term: Term) -> Answer:
    return Answer("done", distribution=answers.distribution(session, term))


def _packet_set(fields: Mapping[str, Field], packets: Packet | Iterable[Packet]) -> PacketSet:
    members = [packets] if isinstance(packets, Mapping) else list(packets)
    for packet in members:
        if packet.keys() != fields.keys():
            raise ModelError(f"a packet has just the fields {list(fields)}, but this is {packet}")
    return frozenset(
        tuple(field._number(packet[name]) for name, field in fields.items()) for packet in members
    )
