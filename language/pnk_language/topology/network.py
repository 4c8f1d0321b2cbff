"""A topology: switches, the ports that join them, and their attributes.

Lookups are plain dictionary reads, because building a program asks about every port.
Least-cost paths take one search for each destination, done on first use.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple, TypeAlias

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import whole_if_possible
from pnk_language.text import LINE_END
from pnk_language.topology.attributes import Attribute, Attributes, as_number, natural, tidy
from pnk_language.topology.errors import TopologyError, nearest, quote

Wiring: TypeAlias = dict[int, dict[int, tuple[int, int]]]
"""Switch → port → the peer and its port."""
Host: TypeAlias = tuple[tuple[int, int], ...]
"""The switch and the port of each of its cables."""
Cost: TypeAlias = int | Rational
Demand: TypeAlias = tuple[int, int, int | Rational]
"""A source, a destination and an amount."""

_LAYERS = {"edge": 0, "aggregation": 1, "core": 2}
_COORDINATE_NAMES = (("Longitude", "Latitude"), ("longitude", "latitude"), ("lon", "lat"))
_MOST_LISTED = 8
_LONGEST_LABEL = 40
_DASH = "\N{EN DASH}"


class Link(NamedTuple):
    switch: int
    port: int
    peer: int
    peer_port: int


class Origin(NamedTuple):
    """What the file or the graph that a topology was read from says beyond the network."""

    node_names: Mapping[int, str] = {}
    host_names: frozenset[str] = frozenset()
    warnings: tuple[str, ...] = ()
    caveats: Mapping[str, str] = {}
    """For a link attribute that is not what it seems, a warning to whoever reads it."""
    demands: tuple[Demand, ...] = ()


class Topology:
    """An immutable network. It can be pickled, and is equal only to itself."""

    def __init__(
        self,
        name: str,
        wiring: Wiring,
        hosts: Iterable[Host],
        attributes: Mapping[int, Attributes] | None = None,
        link_attributes: Mapping[tuple[int, int], Attributes] | None = None,
        origin: Origin | None = None,
    ) -> None:
        self.name = name
        self.origin = origin or Origin()
        self._base: Topology | None = None
        self.switches = tuple(sorted(wiring))
        self._wiring = wiring
        self._ports = {switch: tuple(sorted(ends)) for switch, ends in wiring.items()}
        self.hosts = tuple(sorted([host if len(host) < 2 else (*sorted(host),) for host in hosts]))
        self._attributes = attributes or {}
        self._link_attributes = link_attributes or {}
        self._costs: Mapping[tuple[int, int], Cost] = {}
        self._distances: dict[int, Mapping[int, Cost]] = {}
        self._id_stride = max([100, *[ports[-1] + 1 for ports in self._ports.values() if ports]])

    def weighted(self, name: str, costs: Mapping[tuple[int, int], Cost]) -> "Topology":
        """`costs` has a positive one for leaving each switch by each of its ports."""
        return self._variant(name, self._wiring, costs)

    def without(self, name: str, ends: Iterable[tuple[int, int]]) -> "Topology":
        """Less the links at these switches and ports."""
        wiring = {switch: dict(ports) for switch, ports in self._wiring.items()}
        for near in ends:
            for switch, port in near, self._wiring[near[0]][near[1]]:
                wiring[switch].pop(port, None)
        return self._variant(name, wiring, self._costs)

    def _variant(
        self, name: str, wiring: Wiring, costs: Mapping[tuple[int, int], Cost]
    ) -> "Topology":
        kept = {
            end: found for end, found in self._link_attributes.items() if end[1] in wiring[end[0]]
        }
        variant = Topology(name, wiring, self.hosts, self._attributes, kept, self.origin)
        variant._costs, variant._id_stride, variant._base = costs, self._id_stride, self.base
        return variant

    @property
    def base(self) -> "Topology":
        """The network that `weighted` and `without` made this one from, or else itself."""
        return self._base or self

    def __repr__(self) -> str:
        return self.name

    def __contains__(self, switch: object) -> bool:
        return switch in self._wiring

    @property
    def warnings(self) -> tuple[str, ...]:
        """One line for each kind of guess that its reader made."""
        return self.origin.warnings

    @property
    def link_count(self) -> int:
        return sum(map(len, self._ports.values())) // 2

    def links(self) -> Iterator[Link]:
        """Each link once, from its lower switch, in ascending order."""
        for switch in self.switches:
            for port in self._ports[switch]:
                peer, peer_port = self._wiring[switch][port]
                if switch < peer:
                    yield Link(switch, port, peer, peer_port)

    def ports(self, switch: int) -> tuple[int, ...]:
        """The ports that lead to switches, ascending."""
        try:
            return self._ports[switch]
        except KeyError:
            raise self._no_switch(switch) from None

    @cached_property
    def _host_ports(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for switch, port in sorted(chain.from_iterable(self.hosts)):
            found.setdefault(switch, []).append(port)
        return found

    def host_ports(self, switch: int) -> tuple[int, ...]:
        self.ports(switch)
        return tuple(self._host_ports.get(switch, ()))

    def peer(self, switch: int, port: int) -> int:
        try:
            return self._wiring[switch][port][0]
        except KeyError:
            raise self._no_link(switch, port) from None

    def peer_port(self, switch: int, port: int) -> int:
        try:
            return self._wiring[switch][port][1]
        except KeyError:
            raise self._no_link(switch, port) from None

    def far_ends(self, switch: int, ports: Iterable[int]) -> tuple[tuple[int, ...], ...]:
        """The peers at one or more ports, and then the peers' ports."""
        try:
            return tuple(zip(*map(self._wiring[switch].__getitem__, ports), strict=True))
        except KeyError:
            raise TopologyError(f"switch {switch} lacks one of these ports") from None

    def link(self, switch: int, port: int) -> Link:
        """As `links` gives it."""
        low, high = sorted([(switch, port), self._wiring[switch][port]])
        return Link(*low, *high)

    def link_id(self, switch: int, port: int) -> int:
        """The same from both ends, and in each network that is made from this one."""
        peer = self.peer(switch, port)
        if peer < switch:
            switch, port = self._wiring[switch][port]
        return switch * self._id_stride + port

    def cost(self, switch: int, port: int) -> Cost:
        return self._costs.get((switch, port), 1)

    def distances(self, destination: int) -> Mapping[int, Cost]:
        """The least cost to `destination`, from each switch that has a path to it."""
        found = self._distances.get(destination)
        if found is None:
            self.ports(destination)
            search = self._least_costs if self._costs else self._fewest_hops
            found = self._distances[destination] = search(destination)
        return found

    def _fewest_hops(self, destination: int) -> Mapping[int, Cost]:
        found = {destination: 0}
        queue = [destination]
        for switch in queue:
            further = found[switch] + 1
            for peer, _ in self._wiring[switch].values():
                if peer not in found:
                    found[peer] = further
                    queue.append(peer)
        return found

    def _least_costs(self, destination: int) -> Mapping[int, Cost]:
        found: dict[int, Cost] = {}
        heap = [(Rational(0), destination)]
        while heap:
            distance, switch = heappop(heap)
            if switch not in found:
                found[switch] = whole_if_possible(distance)
                for far in self._wiring[switch].values():
                    if far[0] not in found:
                        heappush(heap, (distance + self._costs[far], far[0]))
        return found

    def next_hops(self, switch: int, destination: int) -> tuple[int, ...]:
        """The ports on least-cost paths; none at the destination or where there is no path."""
        ports = self.ports(switch)
        distances = self.distances(destination)
        if switch not in distances:
            return ()
        ends, least = self._wiring[switch], distances[switch]
        if costs := self._costs:
            return tuple([j for j in ports if distances[ends[j][0]] + costs[switch, j] == least])
        nearer = least - 1
        return tuple([port for port in ports if distances[ends[port][0]] == nearer])

    def attributes(self, switch: int) -> Attributes:
        self.ports(switch)
        return self._attributes.get(switch, {})

    def link_attributes(self, switch: int, port: int) -> Attributes:
        self.peer(switch, port)
        return self._link_attributes.get((switch, port), {})

    def attr(self, switch: int, name: str) -> Attribute:
        try:
            return self._attributes[switch][name]
        except KeyError:
            return _find(self.attributes(switch), name, f"switch {_short(switch)}")

    def link_attr(self, switch: int, port: int, name: str) -> Attribute:
        try:
            return self._link_attributes[switch, port][name]
        except KeyError:
            owner = f"the link at port {_short(port)} of switch {_short(switch)}"
            return _find(self.link_attributes(switch, port), name, owner)

    def label(self, switch: int) -> str | None:
        label = self.attributes(switch).get("label")
        return None if label is None else one_line(label)

    def own_label(self, switch: int) -> str | None:
        """A label that says more than the number does, as "s12" does not. It is kept short."""
        label = self.label(switch) if switch in self else None
        if not label or str(switch) in (label, label[1:]):
            return None
        return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"

    def switch_name(self, switch: int) -> str:
        """Such as `Seattle (3)`, as labels need not be distinct."""
        label = self.own_label(switch)
        return f"{label} ({switch})" if label else str(switch)

    def link_name(self, link: Link) -> str:
        """The labels of its ends, with numbers and a port wherever those alone could mislead."""

        def end(switch: int) -> str:
            label = self.own_label(switch)
            is_clear = label and self._label_counts[label] == 1 and _DASH not in label
            return label if label and is_clear and not label.isdigit() else self.switch_name(switch)

        peers = [peer for peer, _ in self.base._wiring[link.switch].values()]
        port = f" (port {link.port})" * (peers.count(link.peer) > 1)
        return f"{end(link.switch)}{_DASH}{end(link.peer)}{port}"

    @cached_property
    def _label_counts(self) -> Counter[str | None]:
        return Counter(map(self.own_label, self.switches))

    def switch(self, label: str) -> int:
        """The one switch with that label or, if there is none, with that name."""
        found = self.switches_called.get(one_line(label), [])
        if len(found) == 1:
            return found[0]
        if found:
            raise TopologyError(
                f"{len(found)} switches have the label {quote(label)}: "
                f"{_listing([str(switch) for switch in found])}; use one of these numbers"
            )
        if one_line(label) in self.origin.host_names:
            raise TopologyError(f"{quote(label)} is a host, not a switch")
        hint = nearest(label, list(self.switches_called))
        raise TopologyError(f"no switch has the label {quote(label)}{hint}")

    @cached_property
    def switches_called(self) -> dict[str, list[int]]:
        """A label hides the name of a node, which hides an attribute `name`."""
        labels = {switch: self.label(switch) for switch in self.switches}
        names = {switch: self.attributes(switch).get("name") for switch in self.switches}
        called: dict[str, list[int]] = {}
        for texts in (names, self.origin.node_names, labels):
            found: dict[str, list[int]] = {}
            for switch, text in texts.items():
                if text is not None:
                    found.setdefault(one_line(text), []).append(switch)
            called |= found
        return called

    def coordinates(self, switch: int) -> tuple[float, float] | None:
        """Longitude and latitude, for drawing. Real maps lack them for some switches."""
        attributes = self.attributes(switch)
        for east, north in _COORDINATE_NAMES:
            x, y = as_number(attributes.get(east)), as_number(attributes.get(north))
            if x is not None and y is not None and x * x + y * y < 10**18:
                return float(x), float(y)
        return None

    def layer(self, switch: int) -> int | None:
        """The row of a switch in a layered drawing, from 0 at the bottom."""
        attributes = self.attributes(switch)
        level = attributes.get("level")
        if isinstance(level, str) and level in _LAYERS:
            return _LAYERS[level]
        return natural(attributes.get("layer"))

    def _no_switch(self, switch: int) -> TopologyError:
        return TopologyError(
            f"{self.name} has no switch {_short(switch)}; its switches are {_span(self.switches)}"
        )

    def _no_link(self, switch: int, port: int) -> TopologyError:
        if port in self.host_ports(switch):
            return TopologyError(f"port {port} of switch {switch} leads to a host, not a switch")
        return TopologyError(
            f"switch {switch} has no port {_short(port)}; "
            f"its ports to switches are {_span(self.ports(switch))}"
        )


def one_line(name: object) -> str:
    """A label or a name as a string in a model spells it."""
    return LINE_END.sub(" ", tidy(str(name)).strip())


def _find(attributes: Attributes, name: str, owner: str) -> Attribute:
    """The slow path of a lookup: `name` may have been typed with decomposed accents."""
    found = attributes.get(tidy(name))
    if found is not None:
        return found
    names = sorted(attributes)
    hint = nearest(name, names) or f"; it has {_listing([quote(known) for known in names])}"
    raise TopologyError(f"{owner} has no attribute {quote(name)}{hint}")


def _short(number: int) -> str:
    return str(number) if abs(number) < 10**30 else "with so large a number"


def _span(numbers: tuple[int, ...]) -> str:
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"{numbers[0]}..{numbers[-1]}"
    return _listing([_short(number) for number in numbers[: _MOST_LISTED + 1]])


def _listing(items: list[str]) -> str:
    more = ", …" if len(items) > _MOST_LISTED else ""
    return ", ".join(items[:_MOST_LISTED]) + more if items else "none"
