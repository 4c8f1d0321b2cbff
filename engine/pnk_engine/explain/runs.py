"""A run: one way for all the draws of a program to fall, and what then happens to the input."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Final, Literal, NamedTuple, TypeAlias

from pnk_engine.terms.fields import Field, Packet
from pnk_engine.weights.rational import Rational

# The branch that each draw takes, in the order of drawing.
Script: TypeAlias = tuple[int, ...]
Cause: TypeAlias = Literal["drop", "test", "branches"]
# In a script: the loop has come back to an earlier state, and will never output anything new.
STUCK: Final = -1


class Frame(NamedTuple):
    """What encloses a step: a site, or else an arm of a `case` with the values that chose it."""

    site: Hashable
    because: Packet | None = None


# Outermost first.
Trail: TypeAlias = tuple[Frame, ...]


@dataclass(frozen=True)
class Draw:
    """`changes` is known if the branch only assigns. A routine draw leaves things as expected."""

    trail: Trail
    branch: Hashable | None
    changes: Packet | None
    probability: Rational
    routine: bool


@dataclass(frozen=True)
class Write:
    """An assignment that was carried out, to a private field or another."""

    trail: Trail
    field: Field
    value: int


@dataclass(frozen=True)
class Move:
    """The packets at a `hop`, or, in a program without one, after a round of an outer loop."""

    trail: Trail
    packets: tuple[Packet, ...]
    is_hop: bool


@dataclass(frozen=True)
class Drop:
    """`tested` has the values that made a test, or the start of every branch, refuse `packet`."""

    trail: Trail
    packet: Packet
    tested: Packet
    cause: Cause


@dataclass(frozen=True)
class Circle:
    """`packets` have come round again after `moves` moves, and the loop outputs nothing more.

    `tested` has the values, set before the loop, that its condition depends on.
    """

    trail: Trail
    packets: tuple[Packet, ...]
    moves: int
    has_output: bool
    tested: Packet


Step: TypeAlias = Draw | Write | Move | Drop | Circle


@dataclass(frozen=True)
class Run:
    """`probability` leaves out the draws inside a `Circle`: however they fall, the end is one."""

    input: tuple[Packet, ...]
    steps: tuple[Step, ...]
    output: tuple[Packet, ...]
    probability: Rational
    script: Script
