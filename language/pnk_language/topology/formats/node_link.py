"""The node-link JSON of networkx and D3: a list of `nodes`, and one of `links` or `edges`."""

import json
import re
from collections.abc import Hashable, Iterator
from typing import Any

from pnk_language.text import Source
from pnk_language.topology.attributes import number_or_text
from pnk_language.topology.description import Description, GraphEdge, check_depth
from pnk_language.topology.errors import Doubts, TopologyError, quote
from pnk_language.topology.formats.records import Record
from pnk_language.topology.python_data import attributes_of, demands_of, names_of, nodes_of

recognises = re.compile(r'\s*\{\s*"').match

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]+|\\.)*+"?|[][{}]')
_ENDS = ("source", "target")


def read(text: str, description: Description) -> None:
    graph = _parse(text)
    keys = [key for key in ("links", "edges") if isinstance(graph, Record) and key in graph]
    if not keys or "nodes" not in graph:
        raise TopologyError(
            'node-link JSON has "nodes", and "links" or "edges", as networkx.node_link_data gives'
        )
    nodes, links = graph.records("nodes"), graph.records(keys[0]) or graph.records(keys[-1])
    if graph.records(keys[-1]) not in ([], links):
        raise TopologyError('"links" and "edges" differ; keep one of them', graph.line)

    ids = _node_ids(nodes)
    names = names_of(ids)
    description.nodes = nodes_of([(names[i], n, n.line) for i, n in zip(ids, nodes, strict=True)])
    pairs = [[_end(link, end) for end in _ENDS] for link in links]
    if _are_positions(pairs, ids, names):
        message = "the ends of the links are no ids, so they are taken for positions in the nodes"
        description.doubts.add(links[0].line, message)
        names = dict(enumerate(names[i] for i in ids))
    directed = _flag(graph, "directed") is True
    for link, pair in zip(links, pairs, strict=True):
        source, target = (names.get(end, str(end)) for end in pair)
        attributes = attributes_of({key: link[key] for key in link if key not in _ENDS})
        description.edges.append(GraphEdge(source, target, directed, attributes, link.line))
    description.demands = demands_of(graph.get("graph"))
    if _flag(graph, "multigraph") is False:
        _doubt_parallel_links(description.edges, description.doubts)


def _parse(text: str) -> Any:
    lines = iter(list(_lines_of_objects(text)))

    def record(pairs: list[tuple[str, Any]]) -> Record:
        made = Record(next(lines))
        for key, value in pairs:
            made.put(_whole_characters(key), _whole_characters(value), made.line)
        return made

    try:
        return json.loads(
            text,
            object_pairs_hook=record,
            parse_int=number_or_text,
            parse_float=number_or_text,
            parse_constant=str,
            strict=False,
        )
    except json.JSONDecodeError as error:
        near = quote(text[max(error.pos - 12, 0) : error.pos + 18].strip())
        cause = f"bad JSON: {error.msg.removesuffix(' at').lower()}, near {near}"
        raise TopologyError(cause, Source("", text).position(error.pos).line + 1) from None


def _lines_of_objects(text: str) -> Iterator[int]:
    """Where each object starts, in the order in which they end, as `json` hands them over."""
    source, starts = Source("", text), []
    for token in _STRING_OR_BRACKET.finditer(text):
        if token[0] in ("{", "["):
            starts.append(source.position(token.start()).line + 1)
            check_depth(len(starts), "brackets", starts[-1])
        elif token[0] in ("}", "]") and starts:
            line = starts.pop()
            if token[0] == "}":
                yield line


def _whole_characters(value: Any) -> Any:
    """An escape can spell half of a surrogate pair, which no terminal or file could take."""
    return value.encode(errors="replace").decode() if isinstance(value, str) else value


def _flag(graph: Record, key: str) -> bool | None:
    if graph.get(key) is None:
        return None
    written = str(graph[key]).lower()
    if written not in ("true", "false", "1", "0"):
        raise TopologyError(f"{quote(key)} must be true or false", graph.line)
    return written in ("true", "1")


def _node_ids(nodes: list[Record]) -> list[Hashable]:
    """D3's nodes may have only a name, or nothing but their position."""
    key = next((key for key in ("id", "name") if any(key in node for node in nodes)), None)
    if key is None:
        return list(range(len(nodes)))
    return [_identity(node.get(key), f"this node has no {key}", node.line) for node in nodes]


def _end(link: Record, end: str) -> Hashable:
    node = link.get(end)
    if isinstance(node, Record):  # D3 puts the node itself in place of its id
        node = node.get("id", node.get("name"))
    return _identity(node, f"an edge has no {end}", link.line)


def _identity(value: Any, cause_if_missing: str, line: int) -> Hashable:
    """networkx writes a tuple as a list."""
    if value is None or isinstance(value, Record):
        raise TopologyError(cause_if_missing, line)
    if isinstance(value, list):
        return tuple([_identity(item, cause_if_missing, line) for item in value])
    identity: Hashable = value
    return identity


def _are_positions(
    pairs: list[list[Hashable]], ids: list[Hashable], names: dict[Hashable, str]
) -> bool:
    """Old versions of networkx and D3 refer to a node by its place in the list, from 0."""
    ends, known = {end for pair in pairs for end in pair}, set(names.values())
    return bool(ends) and all(
        type(end) is int and 0 <= end < len(ids) and str(end) not in known for end in ends
    )


def _doubt_parallel_links(edges: list[GraphEdge], doubts: Doubts) -> None:
    seen = set()
    for edge in edges:
        ends = (edge.source, edge.target)
        if ends in seen:
            message = (
                '{} and {} are linked again, though "multigraph" is false; both links are kept'
            )
            doubts.add(edge.line, message, *ends)
        seen |= {ends} if edge.directed else {ends, ends[::-1]}
