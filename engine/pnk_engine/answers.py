"""What the engine hands back: verdicts, tables, and the reasons for having no answer."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from typing import Literal, NamedTuple, Protocol, Self, TypeAlias

from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.values import Values
from pnk_engine.weights.rational import Rational

# The expected number of hops, or `math.inf`, for each setting of some fields.
Visits: TypeAlias = dict[tuple[int, ...], Rational | float]
Relation: TypeAlias = Literal["==", "!==", "<", "<=", ">", ">="]


class EngineCounterexample(NamedTuple):
    """On `input`, the output is exactly, or includes, `output` with these two probabilities."""

    input: tuple[Packet, ...]
    event: Literal["exactly", "includes"]
    output: tuple[Packet, ...]
    left: Rational
    right: Rational


class Verdict(NamedTuple):
    """A failure has no counterexample only if it is `!==`, `<` or `>` of equivalent programs."""

    holds: bool
    counterexample: EngineCounterexample | None = None


class Ordering(NamedTuple):
    """`left_ahead` refutes `left <= right`, and `right_ahead` refutes `left >= right`."""

    relation: Literal["==", "<", ">", "incomparable"]
    left_ahead: EngineCounterexample | None
    right_ahead: EngineCounterexample | None


class Minimum(NamedTuple):
    value: Rational
    packet: Packet


class Estimate(Protocol):
    """The least chance of delivery over some inputs lies between `low` and `high`, inclusive.

    That holds at all times, also after an exception. `packet` is the input with the least upper
    bound. The answer is exact once the two are equal.
    """

    low: Rational
    high: Rational
    packet: Packet

    def narrow(self, width: Rational) -> None:
        """Does a share of the work towards bounds `width` apart. Repeated, it gets there.

        Raises what `Solver.prob` does.
        """


class Outcome(NamedTuple):
    """An output set. Each packet lists its changes to the input; no packets is a drop.

    The set has `unlisted` further packets, if it is too large to show.
    """

    packets: tuple[Packet, ...]
    probability: Rational
    unlisted: int = 0


class InputClass(NamedTuple):
    """The packets that satisfy all of `conditions`, and what becomes of each one."""

    conditions: dict[Field, Values]
    delivered: Rational
    outcomes: tuple[Outcome, ...]
    outcomes_cut: bool

    @classmethod
    def likeliest(
        cls,
        conditions: dict[Field, Values],
        delivered: Rational,
        outcomes: Iterable[Outcome],
        most: int,
    ) -> Self:
        ranked = sorted(outcomes, key=lambda outcome: -outcome.probability)
        return cls(conditions, delivered, tuple(ranked[:most]), len(ranked) > most)


class Table(NamedTuple):
    """Disjoint classes. Unless the table is cut, a packet in none of them is always dropped."""

    classes: tuple[InputClass, ...]
    classes_cut: bool
    drops_others: bool


class Breakdown(NamedTuple):
    """The program may lose `packet` if its draws give `faults`, and the usual values otherwise."""

    packet: Packet
    faults: Packet


class OtherWays(NamedTuple):
    """The exact answer by plain diagrams, and by whatever works. Both run inside `working`."""

    by_diagrams: Callable[[], Minimum]
    by_any_means: Callable[[], Minimum]
    working: Callable[[], AbstractContextManager[object]]


class Unanswerable(Exception):
    """The question has no answer, however long we look."""


class DependsOnInput(Unanswerable):
    def __init__(self, field: Field) -> None:
        super().__init__(f"the answer depends on the input's `{field.name}`")
        self.field = field


class CopiesPackets(Unanswerable):
    """Hops are counted along the path of one packet."""


class FractionalHop(Unanswerable):
    """A bound on hops needs hops of whole lengths."""


class HiddenHop(Unanswerable):
    """Visits are counted at hops outside `&`, `*` and any `var` that hides a field still in use."""


class NeverDelivered(Unanswerable):
    """A mean, given delivery, needs a delivery."""


class NoSuchPacket(Unanswerable):
    """A minimum needs a packet that satisfies the predicate."""
