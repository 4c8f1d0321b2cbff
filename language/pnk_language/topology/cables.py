"""Which edges of a description are one cable.

Files list a cable once, or once from each end. Two edges between the same nodes are one cable if
- they state the same port at one end, and do not disagree at the other, or
- they are opposite arcs, and no port tells them apart.
"""

from collections import defaultdict, deque
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import product

from pnk_language.topology.attributes import Attribute, natural
from pnk_language.topology.description import GraphEdge
from pnk_language.topology.errors import Doubts, TopologyError, quote


@dataclass(slots=True, eq=False)
class CableEnd:
    node: str
    port: int | None
    port_name: str | None
    edge: GraphEdge | None = None
    """The edge that starts here, if the file has one."""
    attributes: dict[str, Attribute] = field(default_factory=dict)
    """Those of the edges that start here."""
    line: int | None = None

    def agrees_with(self, other: "CableEnd") -> bool:
        pairs = ((self.port, other.port), (self.port_name, other.port_name))
        return all(mine is None or theirs is None or mine == theirs for mine, theirs in pairs)


Cable = tuple[CableEnd, CableEnd]


def cables_of(
    edges: list[GraphEdge], switches: Container[str | None], doubts: Doubts
) -> list[Cable]:
    """In the order of the edges."""
    matcher = _Matcher(switches, doubts)
    # Edges that name both ports go first, so that a vaguer edge cannot take the partner of one.
    by_precision = sorted(enumerate(edges), key=lambda item: item[1].port_names.count(None))
    cables = {index: cable for index, edge in by_precision if (cable := matcher.add(edge))}
    return [cables[index] for index in sorted(cables)]


class _Matcher:
    def __init__(self, switches: Container[str | None], doubts: Doubts) -> None:
        self.switches, self.doubts = switches, doubts
        self.at_port: dict[tuple[str, str, int | str], Cable] = {}
        """By a node, its peer and a port of the node. The cable's first end is at the node."""
        self.lone_arcs: dict[object, deque[Cable]] = defaultdict(deque)
        """Cables that wait for an arc from their first end."""

    def add(self, edge: GraphEdge) -> Cable | None:
        """The new cable, or None if the edge describes a known one."""
        near = CableEnd(edge.source, _port(edge, "src_port"), edge.port_names[0], line=edge.line)
        far = CableEnd(edge.target, _port(edge, "dst_port"), edge.port_names[1], line=edge.line)
        known = self.by_port(edge, near, far) or (self.by_arc(near, far) if edge.directed else None)
        cable = known or (near, far)
        cable[0].edge = edge
        cable[0].attributes |= edge.attributes
        for end, stated in zip(cable, (near, far), strict=True):
            end.port = stated.port if end.port is None else end.port
            end.port_name = end.port_name or stated.port_name
        for ends in (cable, cable[::-1]):
            for key in self.port_keys(*ends):
                self.at_port.setdefault(key, ends)
        if edge.directed and not known:
            reverse = _arc_key(far, near, bool(far.port_name), bool(near.port_name))
            self.lone_arcs[reverse].append((far, near))
        return None if known else cable

    def port_keys(self, near: CableEnd, far: CableEnd) -> Iterator[tuple[str, str, int | str]]:
        """A host's port numbers mean nothing to a model, and files often make them all the same."""
        for port in (near.port_name, near.port if near.node in self.switches else None):
            if port is not None:
                yield near.node, far.node, port

    def by_port(self, edge: GraphEdge, near: CableEnd, far: CableEnd) -> Cable | None:
        """The known cable that shares a port with the edge, with its ends in the same order."""
        sharing = [self.at_port[key] for key in self.port_keys(near, far) if key in self.at_port]
        sharing += [self.at_port[k][::-1] for k in self.port_keys(far, near) if k in self.at_port]
        for start, end in sharing:
            if start.agrees_with(near) and end.agrees_with(far):
                if start.edge:
                    message = "two edges between {} and {} use the same port, and are one link"
                    self.doubts.add(edge.line, message, near.node, far.node)
                return start, end
        for start, end in sharing:
            if edge.directed and not start.edge and end.edge and end.edge.directed:
                message = "the arcs between {} and {} agree in only one port, but are one link"
                self.doubts.add(edge.line, message, near.node, far.node)
                return start, end
        return None

    def by_arc(self, near: CableEnd, far: CableEnd) -> Cable | None:
        """The first lone opposite arc with the same port numbers, and no port named by both."""
        named = [(False,) if end.port_name else (False, True) for end in (near, far)]
        for near_is_named, far_is_named in product(*named):
            waiting = self.lone_arcs.get(_arc_key(near, far, near_is_named, far_is_named))
            while waiting:
                cable = waiting.popleft()
                if not cable[0].edge:
                    return cable
        return None


def _arc_key(near: CableEnd, far: CableEnd, near_is_named: bool, far_is_named: bool) -> object:
    return near.node, near.port, near_is_named, far.node, far.port, far_is_named


def _port(edge: GraphEdge, key: str) -> int | None:
    value = edge.attributes.get(key)
    port = natural(value)
    if value is not None and port is None:
        raise TopologyError(f"{key} must be a natural number, not {quote(value)}", edge.line)
    return port
