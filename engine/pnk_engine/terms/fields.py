"""Packet fields. A set of fields is an integer with one bit for each."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from pnk_engine.terms.values import Values

FieldSet: TypeAlias = int
EVERY_FIELD: FieldSet = -1


@dataclass(frozen=True, eq=False, slots=True)
class Field:
    """Made by `Terms.field` or `Terms.member`, and equal only to itself."""

    name: str
    domain: Values
    number: int
    bit: FieldSet
    family: "Family | None" = None

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False, slots=True)
class Family:
    """The fields `name[0]`, `name[1]`, …, each made when it is first used."""

    name: str
    domain: Values
    members: dict[int, Field] = field(default_factory=dict, repr=False)


Packet: TypeAlias = dict[Field, int]


def numbers_in(fields: FieldSet) -> Iterator[int]:
    digits = bin(fields)[:1:-1]
    number = digits.find("1")
    while number >= 0:
        yield number
        number = digits.find("1", number + 1)
