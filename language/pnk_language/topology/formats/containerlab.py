"""containerlab's topology definition, after https://containerlab.dev/manual/topo-def-file."""

import re
from typing import Any

from pnk_language.topology.attributes import Attribute, number_or_text
from pnk_language.topology.description import Description, GraphEdge, GraphNode, size_of
from pnk_language.topology.errors import TopologyError
from pnk_language.topology.formats.records import Record

recognises = re.compile(r"""(?:\A|[\r\n{,])[ ]{0,8}["']?topology["']?[ ]*:(?:\s|\{)""").search

_SECTIONS = ("nodes", "links", "defaults", "kinds", "groups")
_OUTSIDE_THE_LAB = ("host", "mgmt-net", "macvlan")


def read(text: str, description: Description) -> None:
    from pnk_language.topology.formats.yaml_tree import parse  # PyYAML is slow to import

    root = parse(text, description.reserve)
    if not isinstance(root, Record) or not root.record("topology").record("nodes"):
        raise TopologyError("a containerlab file has `nodes` under `topology`, and this has none")
    lab = root.record("topology")
    strays = [(lab, key) for key in lab if key not in _SECTIONS and isinstance(lab[key], list)]
    for owner, key in strays + [(root, "links")] * ("links" in root):
        first = next(iter(owner[key]), None)
        message = "the list {} is passed over: links belong in `links`, under `topology`"
        description.doubts.add(getattr(first, "line", owner.line), message, key)
    nodes = lab.record("nodes")
    for name in nodes:
        node = nodes.record(name)
        attributes = _inherited(lab, node)
        description.reserve(size_of(attributes), node.line)
        description.nodes.append(GraphNode(name, attributes, node.line))
    for link in lab.records("links"):
        _add_link(description, link, nodes)


def _inherited(lab: Record, node: Record) -> dict[str, Attribute]:
    """A node's own settings hide those of its group, then its kind, then the defaults."""

    def named(section: str, key: str, *owners: Record) -> Record:
        name = next((owner[key] for owner in owners if isinstance(owner.get(key), str)), "")
        return lab.record(section).record(name)

    defaults = lab.record("defaults")
    group = named("groups", "group", node, defaults)
    kind = named("kinds", "kind", node, group, defaults)
    return _attributes(defaults) | _attributes(kind) | _attributes(group) | _attributes(node)


def _attributes(settings: Record) -> dict[str, Attribute]:
    """The plain settings, with those under `labels` and `vars`."""
    nested = [inner for key in ("vars", "labels") if isinstance(inner := settings.get(key), Record)]
    return {
        key: value if key == "label" else number_or_text(value)
        for record in (*nested, settings)
        for key, value in record.items()
        if isinstance(value, str)
    }


def _add_link(description: Description, link: Record, nodes: Record) -> None:
    written = [link["endpoint"]] if "endpoint" in link else link.get("endpoints")
    if not isinstance(written, list) or len(written) != (1 if "endpoint" in link else 2):
        raise TopologyError('a link has two `endpoints`, such as ["r1:eth1", "r2:eth1"]', link.line)
    ends = [_endpoint(end, link.line) for end in written]
    inside = [end for end in ends if end[0] in nodes or end[0] not in _OUTSIDE_THE_LAB]
    if len(inside) < 2:
        message = "the link at {} leads out of the lab, and is passed over"
        description.doubts.add(link.line, message, (inside or ends)[0][0])
        return
    (source, near), (target, far) = ends
    description.edges.append(
        GraphEdge(source, target, False, _attributes(link), link.line, (near, far))
    )


def _endpoint(written: Any, line: int) -> tuple[str, str | None]:
    """A node and its interface, from `"r1:eth1"` or from `{node: r1, interface: eth1}`."""
    node = interface = None
    if isinstance(written, str):
        node, _, interface = written.partition(":")
    elif isinstance(written, Record):
        node, interface = written.get("node"), written.get("interface") or ""
    if not isinstance(node, str) or not isinstance(interface, str):
        raise TopologyError('an endpoint is "node:interface", or has `node` and `interface`', line)
    return node.strip(), interface.strip() or None
