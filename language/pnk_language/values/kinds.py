"""The values of the language. Equal ones are `==` and hash in constant time, like terms.

A whole number is always an `int`, `inf` is the only `float`, and the booleans are the terms
`skip` and `drop`. An `IndirectNumber` and a row with `columns` equal other values only in their
plain form: see `plain`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, Literal, NamedTuple, TypeAlias, TypeGuard

from pnk_engine.terms.fields import Family, Field
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.rational import Rational
from pnk_language.topology import Topology
from pnk_language.topology.attributes import number_or_text

Number: TypeAlias = int | Rational | float
Arguments: TypeAlias = tuple[Any, ...]

INF: Final = math.inf
NUMBER_TYPES: Final = frozenset((int, Rational, float))


class IndirectNumber:
    """A number that is not at hand as a rational, such as one that is known by its bounds.

    It passes through the operations below, whose operands are itself and any other numbers.
    All else asks for it `exact`, mostly through `numeric`. Only code that has found a value not
    to be a plain number looks for one, so plain numbers pay nothing.
    """

    def exact(self) -> Number:
        raise NotImplementedError

    def known(self) -> Any:
        """Does no work: the exact number if it is known, or else something that prints as it."""
        raise NotImplementedError

    def combine(self, sign: str, left: Any, right: Any) -> Any:
        """`sign` is a key of `ARITHMETIC`."""
        raise NotImplementedError

    def relates(
        self, sign: str, left: Any, right: Any, watch: Callable[[], None] | None = None
    ) -> bool:
        """`sign` is a key of `COMPARISONS`. `watch` is called whenever more may be `known`."""
        raise NotImplementedError

    def total(self, numbers: Sequence[Any]) -> Any:
        raise NotImplementedError

    def extreme(self, numbers: Sequence[Any], *, greatest: bool) -> Any:
        raise NotImplementedError


class Column(NamedTuple):
    """Of a table. Its cells are shown as switches of a topology, or as what a function gives."""

    name: str
    label: "Topology | Function | None"


class ListValue:
    """`Lists` makes the plain ones. Consecutive whole numbers are a `range`, maybe a vast one."""

    __slots__ = ("columns", "items", "members", "plain", "size")

    def __init__(
        self, items: tuple[Any, ...] | range, columns: tuple[Column, ...] | None = None
    ) -> None:
        self.items, self.columns = items, columns
        self.plain: ListValue | None = None
        self.size = items.stop - items.start if isinstance(items, range) else len(items)
        self.members: Any = None
        """Its items as a set, which `equality` builds on first use."""


class Lists(dict[tuple[Any, ...] | range, ListValue]):
    """`lists[items]` is the one list with those items."""

    def __missing__(self, items: tuple[Any, ...] | range) -> ListValue:
        if isinstance(items, range):
            made = ListValue(items) if items else self[()]
        else:
            run = _as_range(items)
            made = self[run] if run else ListValue(items)
        self[items] = made
        return made


def _as_range(items: tuple[Any, ...]) -> range | None:
    if not items or type(items[0]) is not int or items[-1] != items[0] + len(items) - 1:
        return None
    run = range(items[0], items[0] + len(items))
    return run if items == tuple(run) else None


@dataclass(slots=True, eq=False)
class Function:
    """A definition, a closure or a built-in. Callers look in `memo` before they call `run`."""

    name: str
    parameters: tuple[str, ...]
    origin: Literal["user", "built-in", "library", "private"] = "user"
    """`private` is a closure or a `_name` of the library, which no message may show."""
    run: Callable[[Arguments], Any] = field(init=False)
    memo: dict[Arguments, Any] = field(default_factory=dict, repr=False)
    optional: int = 0
    """How many of the last parameters may be left out."""
    check: Callable[[Arguments], None] | None = None
    """Refuses unfit arguments. The library's calls of its own functions skip it."""

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.parameters)})"


@dataclass(frozen=True, slots=True)
class FailureModel:
    """Which links are down. It holds the functions that draw the failures, each under a role
    that the library gives it, and prints as the calls that it is the sum of."""

    causes: tuple[tuple[str, Function], ...]
    calls: tuple[tuple[str, Arguments], ...] = ()

    def __add__(self, other: "FailureModel") -> "FailureModel":
        return FailureModel(self.causes + other.causes, self.calls + other.calls)

    def named(self, name: str, arguments: Arguments = ()) -> "FailureModel":
        return FailureModel(self.causes, ((name, arguments),))


@dataclass(frozen=True, slots=True)
class Interval:
    """Every real number strictly between the two."""

    low: Rational
    high: Rational

    @property
    def name(self) -> str:
        return f"between({self.low}, {self.high})"

    def __repr__(self) -> str:
        return self.name


Value: TypeAlias = (
    Number
    | IndirectNumber
    | str
    | ListValue
    | Term
    | Field
    | Family
    | Function
    | Topology
    | FailureModel
    | Interval
)


def is_number(value: object) -> TypeGuard[Number]:
    return type(value) in NUMBER_TYPES


def is_any_number(value: object) -> bool:
    return type(value) in NUMBER_TYPES or isinstance(value, IndirectNumber)


def first_indirect(values: Sequence[Any]) -> IndirectNumber | None:
    return next((value for value in values if isinstance(value, IndirectNumber)), None)


def numeric(value: Any) -> Any:
    """For where a plain number is needed: `spelt_number`, and an indirect number made exact."""
    if type(value) is str:
        return number_or_text(value)
    return value.exact() if isinstance(value, IndirectNumber) else value


def spelt_number(value: Any) -> Any:
    """The number that a string spells, as exporters save many as text; any other value as it is."""
    return number_or_text(value) if type(value) is str else value


KINDS: Final[dict[Any, str]] = {
    int: "a number",
    Rational: "a number",
    float: "a number",
    str: "a string",
    ListValue: "a list",
    Field: "a field",
    Family: "a family of fields",
    Function: "a function",
    Topology: "a topology",
    FailureModel: "a failure model",
    Interval: "an interval",
}


def kind_of(value: Value) -> str:
    if isinstance(value, Term):
        return "a predicate" if value.is_predicate else "a program"
    return "a number" if isinstance(value, IndirectNumber) else KINDS[type(value)]
