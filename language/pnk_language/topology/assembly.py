"""From a description to a topology: which nodes are switches, their numbers, and their ports.

Every source of topologies but the generators comes through here, so all follow the same rules.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

from pnk_language.topology.description import Description, Edge, Node, natural
from pnk_language.topology.errors import TopologyError, quote
from pnk_language.topology.model import Attribute, Attributes, Host, Topology, Wiring, tidy


@dataclass(slots=True)
class _End:
    """One end of a link, with the edge whose attributes hold from here. A host has no `switch`."""

    node: str
    switch: int | None
    port: int | None
    edge: Edge


_Link = tuple[_End, _End]


def assemble(name: str, description: Description) -> Topology:
    _check_names(description)
    switches = _numbered_switches(description)
    leaving: dict[int, list[_Link]] = {number: [] for number in switches}
    for link in _links(description.edges, {node.name: n for n, node in switches.items()}):
        for near, far in (link, link[::-1]):
            if near.switch is not None:
                leaving[near.switch].append((near, far))
    ports = {number: _assign_ports(switches[number], links) for number, links in leaving.items()}
    wiring, link_attributes = _wire(leaving)
    if any(_is_host(node) for node in description.nodes):
        hosts = _hosts(leaving)
    else:
        hosts = [((n, next(_free_ports(ports[n], 0))),) for n in switches]
    attributes = {number: _labelled(node) for number, node in switches.items()}
    return Topology(name, wiring, hosts, attributes, link_attributes)


def _wire(leaving: dict[int, list[_Link]]) -> tuple[Wiring, dict[tuple[int, int], Attributes]]:
    wiring: Wiring = {number: {} for number in leaving}
    attributes: dict[tuple[int, int], Attributes] = {}
    for number, links in leaving.items():
        for near, far in links:
            if far.switch is not None:
                assert near.port is not None and far.port is not None
                wiring[number][near.port] = (far.switch, far.port)
                attributes[number, near.port] = _tidied(near.edge.attributes)
    return wiring, attributes


def _hosts(leaving: dict[int, list[_Link]]) -> list[Host]:
    cables = defaultdict(list)
    for number, links in leaving.items():
        for near, far in links:
            if far.switch is None and near.port is not None:
                cables[far.node].append((number, near.port))
    return [tuple(host) for host in cables.values()]


def _check_names(description: Description) -> None:
    names: set[str | None] = set()
    for node in description.nodes:
        if node.name is not None and node.name in names:
            raise TopologyError(f"a second node has the id {quote(node.name)}", node.line)
        names.add(node.name)
    for edge in description.edges:
        for end in (edge.source, edge.target):
            if end not in names:
                raise TopologyError(
                    f"an edge names {quote(end)}, but no node has that id", edge.line
                )


def _is_host(node: Node) -> bool:
    return str(node.attributes.get("type")).lower() == "host"


def _numbered_switches(description: Description) -> dict[int, Node]:
    linked = {end for edge in description.edges for end in (edge.source, edge.target)}
    switches = [
        node
        for node in description.nodes
        if not _is_host(node) and (not node.needs_link or node.name in linked)
    ]
    if not switches:
        raise TopologyError("the graph has no switches")
    for ids in ([node.attributes.get("id") for node in switches], [node.name for node in switches]):
        numbered = {
            number: node
            for number, node in zip(map(natural, ids), switches, strict=True)
            if number is not None
        }
        if len(numbered) == len(switches):
            return numbered
    return dict(enumerate(switches, 1))


def _links(edges: Iterable[Edge], numbers: dict[str | None, int]) -> list[_Link]:
    """An arc and its reverse are one link, and so are two edges between the same two ports."""
    links = []
    unanswered: dict[tuple[object, object], deque[_End]] = defaultdict(deque)
    for edge in edges:
        if edge.source == edge.target:
            continue
        near = _End(edge.source, numbers.get(edge.source), _stated_port(edge, "src_port"), edge)
        far = _End(edge.target, numbers.get(edge.target), _stated_port(edge, "dst_port"), edge)
        tail, head = (edge.source, near.port), (edge.target, far.port)
        has_reverse = edge.directed or None not in (near.port, far.port)
        if has_reverse and unanswered.get((tail, head)):
            known = unanswered[tail, head].popleft()
            known.edge = edge._replace(attributes=known.edge.attributes | edge.attributes)
        else:
            links.append((near, far))
            if has_reverse:
                unanswered[head, tail].append(far)
    return links


def _stated_port(edge: Edge, key: str) -> int | None:
    value = edge.attributes.get(key)
    port = natural(value)
    if value is not None and port is None:
        raise TopologyError(f"{key} must be a natural number, not {quote(value)}", edge.line)
    return port


def _assign_ports(switch: Node, links: list[_Link]) -> set[int]:
    """Gives a free port to each of a switch's ends that states none. Returns all its ports."""
    taken: set[int] = set()
    for near, _ in links:
        if near.port in taken:
            cause = f"port {near.port} of {quote(switch.name)} is used by two links"
            raise TopologyError(cause, near.edge.line)
        if near.port is not None:
            taken.add(near.port)
    # Links to switches choose first, by ascending peer. Hosts take what is left, from 0.
    for_switches, for_hosts = _free_ports(taken, 1), _free_ports(taken, 0)
    for near, far in sorted(links, key=lambda link: (link[1].switch is None, link[1].switch or 0)):
        if near.port is None:
            near.port = next(for_hosts if far.switch is None else for_switches)
            taken.add(near.port)
    return taken


def _free_ports(taken: set[int], first: int) -> Iterator[int]:
    return (port for port in count(first) if port not in taken)


def _labelled(node: Node) -> Attributes:
    label = node.attributes.get("label", node.attributes.get("name", node.name))
    return _tidied(node.attributes if label is None else {**node.attributes, "label": str(label)})


def _tidied(attributes: Attributes) -> dict[str, Attribute]:
    return {
        tidy(key): tidy(value) if isinstance(value, str) else value
        for key, value in attributes.items()
    }
