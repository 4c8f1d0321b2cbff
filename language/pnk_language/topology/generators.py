"""Topologies built from a few numbers. Each checks its size before it builds anything.

Fat trees follow Al-Fares et al. (SIGCOMM 2008) and Liu et al. (NSDI 2013), Jellyfish follows
Singla et al. (NSDI 2012), and BCube and DCell follow Guo et al. (SIGCOMM 2009 and 2008).
"""

from collections.abc import Iterable, Mapping

from pnk_language.quantities import MAX_ITEMS
from pnk_language.topology.attributes import Attributes
from pnk_language.topology.errors import TopologyError
from pnk_language.topology.network import Topology, Wiring
from pnk_language.topology.random_regular import random_regular_links


def fattree(k: int) -> Topology:
    return _fat_tree("fattree", k, alternate=False)


def abfattree(k: int) -> Topology:
    return _fat_tree("abfattree", k, alternate=True)


def _fat_tree(kind: str, k: int, *, alternate: bool) -> Topology:
    if k < 2 or k % 2:
        raise TopologyError(f"{kind}(k) needs an even number of ports k, 2 or more")
    _check_size(kind, 5 * k**3 // 4)
    half = k // 2
    # Each number is made once, and all that mention a switch share it, which is kind to caches.
    numbers = list(range(1, k * k + half * half + 1))
    edges, aggregations, cores = numbers[: k * half], numbers[k * half : k * k], numbers[k * k :]
    wiring: Wiring = {switch: {} for switch in numbers}
    attributes: dict[int, Attributes] = dict.fromkeys(cores, {"level": "core"})  # noqa: RUF024
    for pod in range(k):
        is_b = alternate and pod % 2 == 1
        subtree, in_pod = "B" if is_b else "A", slice(pod * half, (pod + 1) * half)
        below = edges[in_pod]
        for i, aggregation in enumerate(aggregations[in_pod]):
            attributes[below[i]] = {"level": "edge", "pod": pod, "subtree": subtree}
            attributes[aggregation] = {"level": "aggregation", "pod": pod, "subtree": subtree}
            above = cores[i::half] if is_b else cores[i * half : (i + 1) * half]
            ends = [(edge, half + i) for edge in below] + [(core, pod) for core in above]
            wiring[aggregation] = dict(enumerate(ends))
            for port, (peer, peer_port) in enumerate(ends):
                wiring[peer][peer_port] = aggregation, port
    hosts = [((edge, port),) for edge in edges for port in range(half)]
    return Topology(f"{kind}({k})", wiring, hosts, attributes)


def graph(links: Iterable[tuple[int, int]]) -> Topology:
    """The switches that `links` name. A self-loop names its switch and adds no link."""
    pairs = list(links)
    switches = {switch for pair in pairs for switch in pair}
    if any(switch < 0 for switch in switches):
        raise TopologyError("the switches of a graph are natural numbers")
    return _by_ascending_peer("graph(…)", switches, pairs)


def jellyfish(n: int, degree: int, seed: int) -> Topology:
    """A connected random graph on switches 1..n, each with `degree` links."""
    if not 2 <= degree < n or n * degree % 2 or not 0 <= seed < 2**64:
        raise TopologyError(
            "jellyfish(n, degree, seed) needs 2 <= degree < n, an even n * degree, "
            "and a seed from 0 to 2^64 - 1"
        )
    _check_size("jellyfish", n * degree)
    links = [(a + 1, b + 1) for a, b in random_regular_links(n, degree, seed)]
    return _by_ascending_peer(f"jellyfish({n}, {degree}, {seed})", range(1, n + 1), links)


def bcube(n: int, k: int) -> Topology:
    """BCube_k with n-port switches. Servers relay packets, so they are switches too."""
    if n < 2 or k < 0:
        raise TopologyError("bcube(n, k) needs n >= 2 ports and k >= 0 levels")
    servers = 1
    for _ in range(k + 1):
        servers *= n
        _check_size("bcube", 2 * servers * (k + 1))
    attributes = _servers(servers)
    links = []
    for level in range(k + 1):
        stride = n**level
        for address in range(servers):
            without_digit = address // (stride * n) * stride + address % stride
            switch = servers + level * (servers // n) + without_digit + 1
            attributes[switch] = {"level": "switch", "layer": level + 1}
            links.append((address + 1, switch))
    name = f"bcube({n}, {k})"
    return _by_ascending_peer(name, attributes, links, range(1, servers + 1), attributes)


def dcell(n: int, k: int) -> Topology:
    """DCell_k with n-port switches. Servers relay packets, so they are switches too."""
    if n < 2 or k < 0:
        raise TopologyError("dcell(n, k) needs n >= 2 ports and k >= 0 levels")
    sizes = [n]
    _check_size("dcell", 2 * n)
    for _ in range(k):
        sizes.append(sizes[-1] * (sizes[-1] + 1))
        _check_size("dcell", sizes[-1] * (k + 2))
    servers = sizes[-1]
    attributes = _servers(servers)
    links = [(server + 1, servers + server // n + 1) for server in range(servers)]
    attributes.update({switch: {"level": "switch"} for _, switch in links})
    for part in sizes[:-1]:
        for first in range(1, servers + 1, part * (part + 1)):
            links += [
                (first + i * part + j - 1, first + j * part + i)
                for j in range(part + 1)
                for i in range(j)
            ]
    name = f"dcell({n}, {k})"
    return _by_ascending_peer(name, attributes, links, range(1, servers + 1), attributes)


def _servers(count: int) -> dict[int, Attributes]:
    return {server: {"level": "server", "layer": 0} for server in range(1, count + 1)}


def _check_size(kind: str, ports: int) -> None:
    if ports > MAX_ITEMS:
        raise TopologyError(f"this {kind} would have more than the limit of ten million ports")


def _by_ascending_peer(
    name: str,
    switches: Iterable[int],
    links: Iterable[tuple[int, int]],
    with_hosts: Iterable[int] | None = None,
    attributes: Mapping[int, Attributes] | None = None,
) -> Topology:
    wiring: Wiring = {switch: {} for switch in switches}
    # In this order each switch meets its lower peers first, then its higher ones.
    for low, high in sorted((a, b) if a < b else (b, a) for a, b in links if a != b):
        low_port, high_port = len(wiring[low]) + 1, len(wiring[high]) + 1
        wiring[low][low_port] = (high, high_port)
        wiring[high][high_port] = (low, low_port)
    hosts = [((switch, 0),) for switch in (wiring if with_hosts is None else with_hosts)]
    return Topology(name, wiring, hosts, attributes)
