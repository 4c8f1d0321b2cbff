"""Topologies that are Python objects already: networkx graphs, and the networks of TopoHub."""

import os
from pathlib import Path
from typing import Any

from pnk_language.topology.assembly import assemble
from pnk_language.topology.description import Description, GraphEdge
from pnk_language.topology.errors import TopologyError, nearest, quote
from pnk_language.topology.network import Topology
from pnk_language.topology.python_data import (
    attributes_of,
    demands_of,
    is_on_the_globe,
    names_of,
    nodes_of,
)
from pnk_language.topology.vocabulary import TOPOHUB

_NOT_A_LENGTH = (
    '"dist" is no length in {}: SNDlib places its nodes on a drawing, '
    "and TopoHub took those places for longitudes and latitudes"
)


def from_networkx(graph: Any, name: str = "a networkx graph") -> Topology:
    """A graph of any of networkx's four kinds, read by the same rules as a file."""
    directed, edges = graph.is_directed(), list(graph.edges(data=True))
    if not directed and any("src_port" in data or "dst_port" in data for _, _, data in edges):
        raise TopologyError(
            "an undirected networkx graph forgets which end of an edge is its source, "
            "so src_port and dst_port need a DiGraph"
        )
    description = _description(dict(graph.nodes(data=True)), edges, directed)
    description.demands = demands_of(graph.graph)
    return assemble(name, description)


def load_topohub(name: str) -> Topology:
    """The network with a name such as `topohub:topozoo/Abilene`."""
    try:
        import topohub
    except ImportError:
        raise TopologyError(
            "networks by name need the extra probnetkat[topohub]; "
            "install it with `pip install topohub`"
        ) from None
    key = name.removeprefix(TOPOHUB)
    folder = Path(topohub.__file__).with_name("data")
    if not _is_filed(folder, key):
        known = _topohub_keys(folder)
        same_name = [other for other in known if other.lower().endswith(f"/{key.lower()}")]
        hint = f"; did you mean {quote(same_name[-1])}?" if same_name else nearest(key, known)
        example = '; names look like "topohub:topozoo/Abilene"'
        raise TopologyError(f"TopoHub has no network {quote(key)}{hint or example}")
    found = topohub.get(key)
    nodes = {node["id"]: node for node in found["nodes"]}
    edges = [(edge.pop("source"), edge.pop("target"), edge) for edge in found["edges"]]
    description = _description(nodes, edges, found["directed"])
    description.demands = demands_of(found["graph"])
    if key.startswith("sndlib/") and not _is_a_map([node["pos"] for node in nodes.values()]):
        description.caveats["dist"] = _NOT_A_LENGTH.format(name)
    return assemble(name, description)


def topohub_names() -> list[str]:
    """All that `load_topohub` takes; none if TopoHub is not installed."""
    try:
        import topohub
    except ImportError:
        return []
    return [TOPOHUB + key for key in _topohub_keys(Path(topohub.__file__).with_name("data"))]


def _is_a_map(places: list[tuple[float, float]]) -> bool:
    """Real places are on the globe, and do not all lie at whole degrees."""
    return all(map(is_on_the_globe, places)) and any(x % 1 or y % 1 for x, y in places)


def _is_filed(folder: Path, key: str) -> bool:
    """Lists only the folders on the way, as listing all networks would slow every start."""
    for part in f"{key}.json".split("/"):
        if not folder.is_dir() or part not in os.listdir(folder):  # noqa: PTH208 - far quicker
            return False
        folder /= part
    return True


def _topohub_keys(folder: Path) -> list[str]:
    files = folder.rglob("*.json")
    return sorted(file.relative_to(folder).with_suffix("").as_posix() for file in files)


def _description(
    nodes: dict[Any, Any], edges: list[tuple[Any, Any, Any]], directed: bool
) -> Description:
    names = names_of(nodes)
    return Description(
        nodes_of([(names[node], data, None) for node, data in nodes.items()]),
        [GraphEdge(names[s], names[t], directed, attributes_of(data)) for s, t, data in edges],
    )
