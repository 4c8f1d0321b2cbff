"""Built-ins that make a topology or ask about one."""

from collections.abc import Callable, Iterable
from pathlib import PurePath
from typing import Any

from pnk_language import topology as networks
from pnk_language.builtins.registry import builtin
from pnk_language.builtins.runtime import Runtime
from pnk_language.text import UnreadableFile
from pnk_language.topology import Topology, TopologyError
from pnk_language.topology.errors import Doubts
from pnk_language.values.kinds import ListValue, Value
from pnk_language.values.limits import items_of
from pnk_language.values.refusals import Refusal


def _built(runtime: Runtime, build: Callable[..., Topology], *arguments: Any) -> Topology:
    key = (build, *arguments)
    if key not in runtime.topologies:
        net = build(*arguments)
        runtime.count_bulk(len(net.switches) + 2 * net.link_count)
        runtime.topologies[key] = net
    return runtime.topologies[key]


@builtin
def _fattree(runtime: Runtime, k: int) -> Topology:
    """The fat tree of switches with `k` ports. Edge switches come first, from 1."""
    return _built(runtime, networks.fattree, k)


@builtin
def _abfattree(runtime: Runtime, k: int) -> Topology:
    """F10's AB FatTree of switches with `k` ports: its odd pods are wired as type B."""
    return _built(runtime, networks.abfattree, k)


@builtin
def _jellyfish(runtime: Runtime, n: int, degree: int, seed: int) -> Topology:
    """A connected random network of `n` switches with `degree` links each, fixed by `seed`."""
    return _built(runtime, networks.jellyfish, n, degree, seed)


@builtin
def _bcube(runtime: Runtime, n: int, k: int) -> Topology:
    """BCube of level `k`, from switches with `n` ports. Its servers count as switches."""
    return _built(runtime, networks.bcube, n, k)


@builtin
def _dcell(runtime: Runtime, n: int, k: int) -> Topology:
    """DCell of level `k`, from switches with `n` ports. Its servers count as switches."""
    return _built(runtime, networks.dcell, n, k)


@builtin
def _graph(runtime: Runtime, links: ListValue) -> Topology:
    """The network with the links `[[s, t], …]`. Ports count from 1, by ascending peer."""
    for link in items_of(links):
        if not (type(link) is ListValue and link.size == 2 and {*map(type, link.items)} == {int}):
            raise Refusal("wrong-kind", "each link is a pair of switch numbers, such as [1, 2]", 0)
    return _built(runtime, networks.graph, tuple(tuple(link.items) for link in items_of(links)))


@builtin
def _topology(runtime: Runtime, file: str) -> Topology:
    """The network in a GML, GraphML, DOT, JSON, CSV, edge list or containerlab file, whose path is
    relative to this file. `"topohub:NAME"` names one of TopoHub's."""
    net = _named(runtime, file)
    for warning in net.warnings:
        runtime.warn("doubtful-topology", warning)
    return net


def _named(runtime: Runtime, file: str) -> Topology:
    from pnk_language.topology.files import read_topology
    from pnk_language.topology.graphs import load_topohub

    if networks.is_topohub_name(file):
        return _built(runtime, load_topohub, file)
    found, data = _read(runtime, file)
    try:
        return _built(runtime, read_topology, data, found)
    except TopologyError as error:
        raise Refusal("unreadable-topology", f"cannot read {found}: {error}") from None


def _read(runtime: Runtime, file: str) -> tuple[str, bytes]:
    if file.startswith(("http://", "https://")):
        raise Refusal("unreadable-file", "nothing is downloaded; save the file and give its path")
    try:
        return runtime.read_topology_file(runtime.caller[0], file)
    except UnreadableFile as error:
        raise Refusal("unreadable-file", str(error)) from None


@builtin
def _rows(runtime: Runtime, file: str) -> Value:
    """The rows below the header of a CSV or TSV file, as lists of numbers and text. The path is
    relative to this file."""
    # Not declared a list, or the call would be remembered for another file's path of that name.
    from pnk_language.topology.table_rows import read_rows

    key = found, data = _read(runtime, file)
    if key not in runtime.derived:
        doubts = Doubts()
        try:
            rows = list_of_rows(runtime, read_rows(data, doubts))
        except TopologyError as error:
            raise Refusal("unreadable-file", f"cannot read {found}: {error}") from None
        runtime.derived[key] = rows, doubts.warnings(PurePath(found).name)
    found_rows: ListValue = runtime.derived[key][0]
    for warning in runtime.derived[key][1]:
        runtime.warn("doubtful-topology", warning)
    return found_rows


@builtin
def _demands(runtime: Runtime, net: Topology) -> ListValue:
    """The traffic matrix that came with the network, as rows `[s, t, amount]` just as filed."""
    if not net.origin.demands:
        message = (
            f"{net.name} came with no traffic matrix; "
            'write rows `[s, t, amount]`, or read them with `rows("file.csv")`'
        )
        raise Refusal("bad-topology", message, 0)
    return list_of_rows(runtime, net.origin.demands)


@builtin
def _switches(runtime: Runtime, net: Topology) -> ListValue:
    """The switches of a network, ascending."""
    return runtime.lists[net.switches]


@builtin
def _links(runtime: Runtime, net: Topology) -> ListValue:
    """Each link once, ascending, as `[s, t, j]`: `s < t`, and `j` is its port at `s`."""
    return list_of_rows(
        runtime, sorted((link.switch, link.peer, link.port) for link in net.links())
    )


@builtin
def _hosts(runtime: Runtime, net: Topology) -> ListValue:
    """Each host once, as the list of its cables `[s, j]`: a switch, and its port to that host."""
    return runtime.lists[tuple(list_of_rows(runtime, cables) for cables in net.hosts)]


def list_of_rows(runtime: Runtime, rows: Iterable[tuple[Any, ...]]) -> ListValue:
    return runtime.lists[tuple(runtime.lists[row] for row in rows)]


@builtin
def _ports(runtime: Runtime, net: Topology, s: int) -> ListValue:
    """The ports of switch `s` that lead to other switches, ascending."""
    return runtime.lists[net.ports(s)]


@builtin
def _host_ports(runtime: Runtime, net: Topology, s: int) -> ListValue:
    """The ports of switch `s` that lead to hosts, ascending."""
    return runtime.lists[net.host_ports(s)]


@builtin
def _peer(_: Runtime, net: Topology, s: int, j: int) -> int:
    """The switch at the far end of port `j` of switch `s`."""
    return net.peer(s, j)


@builtin
def _peer_port(_: Runtime, net: Topology, s: int, j: int) -> int:
    """The port at the far end of port `j` of switch `s`."""
    return net.peer_port(s, j)


@builtin
def _next_hops(runtime: Runtime, net: Topology, s: int, dst: int) -> ListValue:
    """The ports of `s` on least-cost paths to `dst`; none at `dst` or where there is no path."""
    return runtime.lists[net.next_hops(s, dst)]


@builtin
def _attr(_: Runtime, net: Topology, s: int, name: str) -> Value:
    """An attribute of switch `s`, such as `"label"`, or `"level"` in a fat tree."""
    return net.attr(s, name)


@builtin
def _link_attr(runtime: Runtime, net: Topology, s: int, j: int, name: str) -> Value:
    """An attribute of the link at port `j` of switch `s`. Numbers are read exactly."""
    return link_attribute(runtime, net, s, j, name)


def link_attribute(runtime: Runtime, net: Topology, s: int, j: int, name: str) -> Value:
    if name in net.origin.caveats:
        runtime.warn("doubtful-topology", net.origin.caveats[name])
    return net.link_attr(s, j, name)


@builtin
def _switch(_: Runtime, net: Topology, label: str) -> int:
    """The one switch with that label or, if no label matches, with that name."""
    return net.switch(label)
