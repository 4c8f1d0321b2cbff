"""From Python's values, as networkx holds them or JSON gives them, to nodes and attributes."""

from collections.abc import Collection, Hashable, Mapping
from decimal import Decimal
from numbers import Rational as AnyRational
from numbers import Real
from typing import Any

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import whole_if_possible
from pnk_language.topology.attributes import Attribute, as_number, number_or_text
from pnk_language.topology.description import GraphNode


def names_of(nodes: Collection[Hashable]) -> dict[Hashable, str]:
    """Distinct names, also where one node is 1 and another is "1"."""
    names = {node: str(node) for node in nodes}
    return names if len(set(names.values())) == len(names) else {node: repr(node) for node in nodes}


def nodes_of(rows: list[tuple[str, Mapping[Any, Any], int | None]]) -> list[GraphNode]:
    """A row is a name, data and a line. `pos` gives `lon` and `lat` if it can do so for all."""
    on_map = all(is_on_the_globe(data["pos"]) for _, data, _ in rows if "pos" in data)
    nodes = []
    for name, data, line in rows:
        position = _flat(data.get("pos", ())) if on_map else ()
        place = dict(zip(("lon", "lat"), position, strict=False))
        nodes.append(GraphNode(name, attributes_of({**place, **data}), line))
    return nodes


def is_on_the_globe(position: Any) -> bool:
    try:
        east, north = _flat(position)
        return bool(abs(east) <= 360 and abs(north) <= 90)
    except (TypeError, ValueError):
        return False


def attributes_of(data: Mapping[Any, Any]) -> dict[str, Attribute]:
    """Numbers and text. A float means the decimal that Python prints for it, so 0.1 is 1/10."""
    return {str(key): found for key in data if (found := _attribute(data[key])) is not None}


def demands_of(graph: Any) -> list[tuple[str, str, int | Rational]]:
    """TopoHub's matrix, `demands[source][target]`, among a graph's own attributes, if it is one."""
    matrix = graph.get("demands") if isinstance(graph, Mapping) else None
    if not isinstance(matrix, Mapping) or not all(isinstance(r, Mapping) for r in matrix.values()):
        return []
    demands = []
    for source, row in matrix.items():
        for target, written in row.items():
            if (amount := as_number(_attribute(written))) is None:
                return []
            demands.append((str(source), str(target), amount))
    return demands


def _attribute(value: Any) -> Attribute | None:
    if hasattr(value, "dtype") and getattr(value, "size", 0) == 1:
        # numpy: a scalar, or an array or a matrix of one item. Its booleans are no `Real`.
        (value,) = _flat(value)
        value = bool(value) if getattr(value, "dtype", None) == "bool" else value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, AnyRational):
        return whole_if_possible(Rational(int(value.numerator), int(value.denominator)))
    return number_or_text(str(value)) if isinstance(value, Real | Decimal) else None


def _flat(value: Any) -> Any:
    """The items of a numpy array of any shape. Those of a matrix would be matrices again."""
    return getattr(value, "flat", value)
