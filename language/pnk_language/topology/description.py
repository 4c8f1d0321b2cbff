"""Nodes and edges as a file or a networkx graph lists them, before any of them has a number."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import MAX_ITEMS
from pnk_language.topology.attributes import Attribute
from pnk_language.topology.errors import Doubts, TopologyError

MAX_DEPTH = 500
ROLE_KEYS = ("type", "role", "function", "kind")
"""The attributes that can make a node a host."""


class GraphNode(NamedTuple):
    """Edges refer to a node by its `name`, which GML lets an isolated node go without.

    One that `needs_link`, such as a group in a drawing, is a switch only if an edge ends at it.
    So is one that is `invisible`, but that takes a number even if it is no switch.
    """

    name: str | None
    attributes: dict[str, Attribute]
    line: int | None = None
    needs_link: bool = False
    invisible: bool = False


class GraphEdge(NamedTuple):
    """A `directed` edge, or arc, may be one direction of a link. Any other is a whole link."""

    source: str
    target: str
    directed: bool
    attributes: dict[str, Attribute]
    line: int | None = None
    port_names: tuple[str | None, str | None] = (None, None)
    """At the source and at the target, such as "eth1". Numbers of ports are attributes."""
    invisible: bool = False


@dataclass
class Description:
    nodes: list[GraphNode] = field(default_factory=list)
    edges: list[GraphEdge] = field(default_factory=list)
    doubts: Doubts = field(default_factory=Doubts)
    caveats: dict[str, str] = field(default_factory=dict)
    demands: list[tuple[str, str, int | Rational]] = field(default_factory=list)
    """The names of a source and a destination, and an amount."""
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


def check_depth(depth: int, what: str, line: int) -> None:
    if depth > MAX_DEPTH:
        raise TopologyError(f"{what} are nested past the limit of {MAX_DEPTH}", line)
