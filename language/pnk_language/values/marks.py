"""What a program may declare about its fields. A mark changes no meaning, only how answers read."""

from typing import NamedTuple, TypeAlias

from pnk_engine.terms.fields import Family, Field
from pnk_language.topology import Topology
from pnk_language.values.kinds import Function


class ValuesMark(NamedTuple):
    """The values of `field` are switches of a topology, or are shown as a function gives them."""

    field: Field
    label: Topology | Function


class DestinationMark(NamedTuple):
    """`switch` is `None` if there are several."""

    field: Field
    switch: int | None


class LinksMark(NamedTuple):
    """`working` has a field for each `link_id`: as a family, or in pairs."""

    net: Topology
    working: Family | tuple[tuple[int, Field], ...]


class PortsMark(NamedTuple):
    """`working[j]` is the link at port j of the switch in `place`."""

    net: Topology
    place: Field
    port: Field
    working: Family


Mark: TypeAlias = ValuesMark | DestinationMark | LinksMark | PortsMark
