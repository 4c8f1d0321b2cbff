"""The words by which a model can refer to the parts of a topology."""

from pnk_language.topology.errors import close_spelling
from pnk_language.topology.network import Topology, one_line

TOPOHUB = "topohub:"


def is_topohub_name(name: str) -> bool:
    return name.startswith(TOPOHUB)


def switch_labels(net: Topology) -> dict[str, int]:
    """For each switch, the most readable text that `switch` takes for it alone."""
    labels = {}
    for switch in net.switches:
        name = net.attributes(switch).get("name")
        for text in net.label(switch), name, net.origin.node_names.get(switch):
            if text is not None and net.switches_called.get(one_line(text)) == [switch]:
                labels[one_line(text)] = switch
                break
    return labels


def switch_attributes(net: Topology) -> set[str]:
    return {name for switch in net.switches for name in net.attributes(switch)}


def link_attributes(net: Topology) -> set[str]:
    return {name for s in net.switches for j in net.ports(s) for name in net.link_attributes(s, j)}


def label_meant(net: Topology, label: str) -> str | None:
    """`label` or a close spelling of it, if that names exactly one switch."""
    called = net.switches_called
    if one_line(label) in called:
        return label if len(called[one_line(label)]) == 1 else None
    if one_line(label) in net.origin.host_names:
        return None
    meant = close_spelling(label, list(called))
    return meant if meant is not None and len(called[meant]) == 1 else None
