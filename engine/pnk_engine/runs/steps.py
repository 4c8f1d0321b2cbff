"""A run, and the steps that it is made of."""

from collections.abc import Hashable
from typing import Final, Literal, NamedTuple, TypeAlias

from pnk_engine.terms.fields import Field, FieldSet, Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.rational import Rational

# The branch that each draw takes, in the order of drawing.
Script: TypeAlias = tuple[int, ...]
# In a script: the loop has come back to an earlier state, and will never output anything new.
STUCK: Final = -1
# What lost a packet: `drop`, a test, or a union of which no branch took it.
Cause: TypeAlias = Literal["drop", "test", "branches"]
Side: TypeAlias = Literal["left", "right"]


class Enclosure(NamedTuple):
    """What a step lies within: a site, or else an arm of a `case` with the values that chose it."""

    site: Hashable
    because: Packet | None = None


# Outermost first.
Trail: TypeAlias = tuple[Enclosure, ...]


class Draw(NamedTuple):
    """`changes` is known if the branch only assigns. A routine draw is not worth showing."""

    trail: Trail
    branch: Hashable | None
    changes: Packet | None
    probability: Rational
    routine: bool


class Write(NamedTuple):
    """An assignment that was carried out, to a private field or another.

    `packets` are as they were before it, without the members of families.
    """

    trail: Trail
    field: Field
    value: int
    packets: tuple[Packet, ...]


class Move(NamedTuple):
    """The packets at a `hop`, or, in a program without one, after a round of an outer loop."""

    trail: Trail
    packets: tuple[Packet, ...]
    is_hop: bool


class Drop(NamedTuple):
    """`tested` has the values that made a test, or the start of every branch, refuse `packet`.

    `test` is the predicate, if one did it.
    """

    trail: Trail
    packet: Packet
    tested: Packet
    cause: Cause
    test: Term | None = None


class Circle(NamedTuple):
    """`packets` have come round again after `moves` moves, and the loop outputs nothing more.

    `tested` has the values, set before the loop, that its condition depends on, and `writes` are
    the fields that it may assign.
    """

    trail: Trail
    packets: tuple[Packet, ...]
    moves: int
    has_output: bool
    tested: Packet
    writes: FieldSet


Step: TypeAlias = Draw | Write | Move | Drop | Circle


class Run(NamedTuple):
    """`probability` leaves out the draws within a `Circle`, since they cannot change the output.

    `is_likeliest` is false if the search for the likeliest run reached its step limit.
    """

    input: tuple[Packet, ...]
    steps: tuple[Step, ...]
    output: tuple[Packet, ...]
    probability: Rational
    script: Script
    is_likeliest: bool = True
    side: Side | None = None
