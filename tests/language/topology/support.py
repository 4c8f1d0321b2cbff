"""Plain views of a topology, for tests to compare."""

import networkx
import pytest

from pnk_language.topology import TopologyError
from pnk_language.topology.files import read_topology


def read(text, name="network"):
    return read_topology(text.encode(), name)


def warning(net):
    """The only one, without the file's name."""
    (only,) = net.warnings
    return only.removeprefix(f"{net.name}, ")


def refusal(text, name="network"):
    with pytest.raises(TopologyError) as caught:
        read(text, name)
    return str(caught.value)


def pairs(net):
    """The two switches of each link, ascending."""
    return sorted((link.switch, link.peer) for link in net.links())


def labelled_pairs(net):
    return sorted("".join(sorted(net.label(s) + net.label(t))) for s, t in pairs(net))


def labels(net):
    return [net.label(switch) for switch in net.switches]


def as_networkx(net):
    graph = networkx.MultiGraph(pairs(net))
    graph.add_nodes_from(net.switches)
    return graph


def assert_wired_both_ways(net):
    for switch in net.switches:
        assert not set(net.ports(switch)) & set(net.host_ports(switch))
        for port in net.ports(switch):
            far = net.peer(switch, port), net.peer_port(switch, port)
            assert (net.peer(*far), net.peer_port(*far)) == (switch, port)
