"""From a description to a topology: which nodes are switches, their numbers, and their ports.

Every source of topologies but the generators comes through here, so all follow the same rules.

Models hold numbers of switches and ports, so these must stay the same from release to release.
That is why only `type=host` keeps a node from being numbered: other hosts, and invisible nodes,
take a number as a switch would, and leave a gap.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from math import inf

from pnk_language.topology.attributes import Attribute, Attributes, natural, tidy
from pnk_language.topology.cables import Cable, cables_of
from pnk_language.topology.description import ROLE_KEYS, Description, GraphEdge, GraphNode
from pnk_language.topology.errors import Doubts, TopologyError, quote
from pnk_language.topology.network import Demand, Origin, Topology, Wiring, one_line


def assemble(name: str, description: Description) -> Topology:
    _check_names(description)
    doubts = description.doubts
    hosts = [node for node in description.nodes if _is_host(node)]
    edges = list(_real_edges(description, {node.name for node in hosts}))
    numbered, linked = _numbered_nodes(description), _ends(edges)
    switches = {
        number: node
        for number, node in numbered.items()
        if not _is_host(node) and (node.name in linked or not (node.invisible or node.needs_link))
    }
    if not switches:
        raise TopologyError("the graph has no switches")
    _doubt_numbers(switches, doubts)

    numbers = {node.name: number for number, node in numbered.items()}
    leaving: dict[str | None, list[Cable]] = {node.name: [] for node in switches.values()}
    for cable in cables_of(edges, numbers, doubts):
        for near, far in (cable, cable[::-1]):
            if near.node in leaving:
                leaving[near.node].append((near, far))
    for cables in leaving.values():
        _assign_ports(cables, numbers, doubts)

    wiring: Wiring = {number: {} for number in switches}
    link_attributes: dict[tuple[int, int], Attributes] = {}
    host_cables: dict[object, list[tuple[int, int]]] = defaultdict(list)
    for number, node in switches.items():
        for near, far in leaving[node.name]:
            assert near.port is not None
            if far.node in leaving:
                assert far.port is not None
                wiring[number][near.port] = (numbers[far.node], far.port)
                named = {"port_name": near.port_name} if near.port_name else {}
                link_attributes[number, near.port] = _tidied(named, far.attributes, near.attributes)
            else:
                host_cables[far.node].append((number, near.port))
        if not hosts:
            host_cables[number].append((number, next(_free_ports(set(wiring[number]), 0))))

    attributes = {number: _labelled(node) for number, node in switches.items()}
    origin = Origin(
        {number: node.name for number, node in switches.items() if node.name is not None},
        frozenset(one_line(text) for node in hosts for text in (node.name, _label(node))),
        doubts.warnings(name),
        description.caveats,
        _demands(description, switches),
    )
    cabled_hosts = map(tuple, host_cables.values())
    return Topology(name, wiring, cabled_hosts, attributes, link_attributes, origin)


def _demands(description: Description, switches: dict[int, GraphNode]) -> tuple[Demand, ...]:
    """None, unless all are between switches: a part of a matrix would give wrong loads."""
    numbers = {node.name: number for number, node in switches.items()}
    if not all(s in numbers and t in numbers for s, t, _ in description.demands):
        return ()
    return tuple([(numbers[s], numbers[t], amount) for s, t, amount in description.demands])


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


def _is_host(node: GraphNode) -> bool:
    return any(
        key.lower() in ROLE_KEYS and str(value).strip().lower() in ("host", "server")
        for key, value in node.attributes.items()
    )


def _ends(edges: list[GraphEdge]) -> set[str]:
    return {end for edge in edges for end in (edge.source, edge.target)}


def _real_edges(description: Description, hosts: set[str | None]) -> Iterator[GraphEdge]:
    for edge in description.edges:
        if edge.invisible:
            message = "the edge between {} and {} is invisible, so it is no link"
        elif edge.source == edge.target:
            message = "the edge from {} to itself is no link"
        elif edge.source in hosts and edge.target in hosts:
            message = "the edge between {} and {} is no link, as both are hosts"
        else:
            yield edge
            continue
        description.doubts.add(edge.line, message, edge.source, edge.target)


def _numbered_nodes(description: Description) -> dict[int, GraphNode]:
    linked = _ends(description.edges)
    nodes = [
        node
        for node in description.nodes
        if str(node.attributes.get("type")).lower() != "host"
        and (not node.needs_link or node.name in linked)
    ]
    for ids in ([node.attributes.get("id") for node in nodes], [node.name for node in nodes]):
        numbered = {
            number: node
            for number, node in zip(map(natural, ids), nodes, strict=True)
            if number is not None
        }
        if len(numbered) == len(nodes):
            return numbered
    return dict(enumerate(nodes, 1))


def _doubt_numbers(switches: dict[int, GraphNode], doubts: Doubts) -> None:
    """Whoever knows a switch as "3" would write 3 in a model, and might get another switch."""
    labels = {number: natural(_label(node)) for number, node in switches.items()}
    are_all_numbers = None not in labels.values()
    for number, node in switches.items():
        label, own_id = labels[number], natural(node.attributes.get("id", node.name))
        if own_id not in (None, number):
            message = "node {} is switch {}, as the ids are not all distinct natural numbers"
            doubts.add(node.line, message, node.attributes.get("id", node.name), number)
        elif label not in (None, number) and (are_all_numbers or label in switches):
            message = "the node labelled {0} is switch {1}; to go by labels, write "
            doubts.add(node.line, message + "`switch(net, {0})`", _label(node), number)


def _assign_ports(cables: list[Cable], numbers: dict[str | None, int], doubts: Doubts) -> None:
    """Numbers the ends at one switch that state no port, or one that an earlier cable took."""
    taken: set[int] = set()
    names: set[str | None] = set()
    for near, _ in cables:
        if near.port in taken:
            message = "port {} of {} is used by two links, so the later one gets a free port"
            doubts.add(near.line, message, near.port, near.node)
            near.port = None
        elif near.port is not None:
            taken.add(near.port)
        if near.port_name and near.port_name in names:
            message = "port {} of {} is used by two links, and both are kept"
            doubts.add(near.line, message, near.port_name, near.node)
        names.add(near.port_name)
    # Cables to numbered nodes choose first, by ascending peer. The others take what is left.
    from_one, from_zero = _free_ports(taken, 1), _free_ports(taken, 0)
    for near, far in sorted(cables, key=lambda cable: numbers.get(cable[1].node, inf)):
        if near.port is None:
            near.port = next(from_one if far.node in numbers else from_zero)
            taken.add(near.port)


def _free_ports(taken: set[int], first: int) -> Iterator[int]:
    return (port for port in count(first) if port not in taken)


def _label(node: GraphNode) -> Attribute | None:
    return node.attributes.get("label", node.attributes.get("name", node.name))


def _labelled(node: GraphNode) -> Attributes:
    return _tidied(node.attributes, {} if _label(node) is None else {"label": str(_label(node))})


def _tidied(*layers: Attributes) -> Attributes:
    """The attributes of all layers. Later ones win."""
    return {
        tidy(key): tidy(value) if isinstance(value, str) else value
        for attributes in layers
        for key, value in attributes.items()
    }
