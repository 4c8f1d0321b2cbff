"""Nodes and edges as a file or a networkx graph lists them, before any of them has a number."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import MAX_ITEMS, whole_if_possible
from pnk_language.topology.errors import TopologyError
from pnk_language.topology.model import Attribute

# Longer digit strings are serial numbers or hashes, and would be dear to expand.
_DECIMAL = re.compile(
    r"([-+]?)(?=\.?[0-9])([0-9]{0,1000})(?:\.([0-9]{0,1000}))?(?:[eE]([-+]?0{0,9}[0-9]{1,3}))?"
)


class Node(NamedTuple):
    """Edges refer to a node by its `name`, which GML lets an isolated node go without.

    One that `needs_link`, such as a group in a drawing, is a switch only if an edge ends at it.
    """

    name: str | None
    attributes: dict[str, Attribute]
    line: int | None = None
    needs_link: bool = False


class Edge(NamedTuple):
    source: str
    target: str
    directed: bool
    attributes: dict[str, Attribute]
    line: int | None = None


@dataclass
class Description:
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    _items: int = 0

    def reserve(self, items: int, line: int) -> None:
        """Call before expanding defaults or sets of nodes, which a short file can multiply."""
        self._items += items
        if self._items > MAX_ITEMS:
            raise TopologyError(
                "the file expands past the limit of ten million nodes, ports and attributes", line
            )


def size_of(attributes: Mapping[str, Attribute]) -> int:
    """What one copy counts for in `Description.reserve`. Long text counts as several items."""
    return sum(1 + (len(key) + len(str(value))) // 32 for key, value in attributes.items())


def number_or_text(text: str) -> Attribute:
    """The exact value of a decimal numeral; any other text as it is."""
    match = _DECIMAL.fullmatch(text.strip())
    if not match:
        return text
    sign, whole, fraction, exponent = match.groups("")
    digits, shift = int(sign + whole + fraction), int(exponent or 0) - len(fraction)
    if shift >= 0:
        return int(digits * 10**shift)
    return whole_if_possible(Rational(digits, 10**-shift))


def natural(value: Attribute | None) -> int | None:
    """`value` as a natural number, also if it was saved as text."""
    number = number_or_text(value) if isinstance(value, str) else value
    return number if isinstance(number, int) and number >= 0 else None
