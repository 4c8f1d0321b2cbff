"""Topologies that are Python objects already: networkx graphs, and the networks of TopoHub."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from numbers import Rational as AnyRational
from numbers import Real
from pathlib import Path
from typing import Any

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import whole_if_possible
from pnk_language.topology.assembly import assemble
from pnk_language.topology.description import Description, Edge, Node, number_or_text
from pnk_language.topology.errors import TopologyError, nearest, quote
from pnk_language.topology.model import Attribute, Topology

_TOPOHUB = "topohub:"

_Data = Mapping[Any, Any]


def from_networkx(graph: Any, name: str = "a networkx graph") -> Topology:
    """A graph of any of networkx's four kinds, read by the same rules as a file."""
    directed, edges = graph.is_directed(), list(graph.edges(data=True))
    if not directed and any("src_port" in data or "dst_port" in data for _, _, data in edges):
        raise TopologyError(
            "an undirected networkx graph forgets which end of an edge is its source, "
            "so src_port and dst_port need a DiGraph"
        )
    return _convert(name, dict(graph.nodes(data=True)), edges, directed)


def is_topohub_name(name: str) -> bool:
    return name.startswith(_TOPOHUB)


def load_topohub(name: str) -> Topology:
    """The network with a name such as `topohub:topozoo/Abilene`."""
    try:
        import topohub
    except ImportError:
        raise TopologyError(
            "networks by name need the extra probnetkat[topohub]; "
            "install it with `pip install topohub`"
        ) from None
    key = name.removeprefix(_TOPOHUB)
    known = _topohub_keys(Path(topohub.__file__).with_name("data"))
    if key not in known:
        same_name = [other for other in known if other.lower().endswith(f"/{key.lower()}")]
        hint = f"; did you mean {quote(same_name[-1])}?" if same_name else nearest(key, known)
        example = '; names look like "topohub:topozoo/Abilene"'
        raise TopologyError(f"TopoHub has no network {quote(key)}{hint or example}")
    found = topohub.get(key)
    nodes = {node["id"]: node for node in found["nodes"]}
    edges = [(edge.pop("source"), edge.pop("target"), edge) for edge in found["edges"]]
    return _convert(name, nodes, edges, found["directed"])


def _topohub_keys(folder: Path) -> list[str]:
    files = folder.rglob("*.json")
    return sorted(file.relative_to(folder).with_suffix("").as_posix() for file in files)


def _convert(
    name: str,
    nodes: Mapping[Hashable, _Data],
    edges: Iterable[tuple[Hashable, Hashable, _Data]],
    directed: bool,
) -> Topology:
    names = {node: str(node) for node in nodes}
    if len(set(names.values())) < len(names):
        names = {node: repr(node) for node in nodes}
    on_map = all(_is_on_the_globe(data["pos"]) for data in nodes.values() if "pos" in data)
    description = Description()
    for node, data in nodes.items():
        place = dict(zip(("lon", "lat"), data.get("pos", ()), strict=False)) if on_map else {}
        description.nodes.append(Node(names[node], _attributes({**place, **data})))
    for source, target, data in edges:
        description.edges.append(Edge(names[source], names[target], directed, _attributes(data)))
    return assemble(name, description)


def _is_on_the_globe(position: Any) -> bool:
    try:
        east, north = position
        return bool(abs(east) <= 360 and abs(north) <= 90)
    except (TypeError, ValueError):
        return False


def _attributes(data: _Data) -> dict[str, Attribute]:
    """Numbers and text. A float means the decimal that Python prints for it, so 0.1 is 1/10."""
    attributes: dict[str, Attribute] = {}
    for key, value in data.items():
        if isinstance(value, str):
            attributes[str(key)] = str(value)
        elif isinstance(value, AnyRational):
            exact = Rational(int(value.numerator), int(value.denominator))
            attributes[str(key)] = whole_if_possible(exact)
        elif isinstance(value, Real | Decimal):
            attributes[str(key)] = number_or_text(str(value))
    return attributes
