"""GML, after Himsolt's "GML: A portable Graph File Format": nested lists of keys and values.

Beyond that report, keys may hold underscores and accents, an exponent needs no point before it,
and a bare word such as NAN is text. Common tools write all three.
"""

import re
from collections.abc import Iterator

from pnk_language.topology.attributes import Attribute, as_number, number_or_text
from pnk_language.topology.description import Description, GraphEdge, GraphNode, check_depth
from pnk_language.topology.errors import SECOND_GRAPH, TopologyError, quote
from pnk_language.topology.formats.drawings import decode_entities, is_transparent, shown_label
from pnk_language.topology.formats.scanner import Scanner

recognises = re.compile(r"(?s).*?\bgraph\s*+\[").match

_TOKEN = re.compile(
    r"""(?:\s+|\#[^\r\n]*)*+
    (?: (?P<string>"[^"]*") | (?P<word>[^\s"\[\]\#“”„]+) | (?P<end>\Z) | (?P<mark>.) )""",
    re.VERBOSE,
)
_AFTER_VALUE = re.compile(r"[\s\]]|\Z")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]+,[0-9]+")


def read(text: str, description: Description) -> None:
    _GmlReader(text, description).read()


class _GmlReader:
    def __init__(self, text: str, description: Description) -> None:
        self.scanner = Scanner(text, _TOKEN)
        self.description = description

    def read(self) -> None:
        header: dict[str, Attribute] = {}
        graph = None
        while self.scanner.kind != "end":
            line, key = self.scanner.line, _key(self.scanner)
            if key != "graph":
                self.value(key, header, depth=0)
            elif graph is None:
                graph = self.graph()
            else:
                raise TopologyError(SECOND_GRAPH, line)
        if graph is None:
            raise TopologyError("there is no `graph [ … ]` in this GML file")
        is_from_yed = header.get("Creator") == "yFiles"
        for index, edge in enumerate(self.description.edges):
            is_directed = 1 in (as_number(own.get("directed")) for own in (graph, edge.attributes))
            if is_directed and _is_drawn_as_arc(edge.attributes, is_from_yed):
                self.description.edges[index] = edge._replace(directed=True)

    def graph(self) -> dict[str, Attribute]:
        """Adds its nodes and edges to the description, and returns its other keys."""
        settings: dict[str, Attribute] = {}
        for key in _keys_of_list(self.scanner):
            line = self.scanner.line
            if key == "node":
                self.description.nodes.append(_node(self.attributes(), line))
            elif key == "edge":
                self.description.edges.append(_edge(self.attributes(), line))
            else:
                self.value(key, settings, depth=1)
        return settings

    def attributes(self) -> dict[str, Attribute]:
        attributes: dict[str, Attribute] = {}
        for key in _keys_of_list(self.scanner):
            self.value(key, attributes, depth=2)
        return attributes

    def value(self, key: str, into: dict[str, Attribute], depth: int) -> None:
        """A list's own values become `key.inner`, as in `graphics.x`; deeper ones are left out."""
        scanner = self.scanner
        if scanner.text != "[":
            into[key] = _scalar(scanner, key)
            return
        check_depth(depth + 1, "brackets", scanner.line)
        if key.lower() in ("edge", "link"):
            message = "this {} is passed over: a link is an `edge` directly inside the `graph`"
            self.description.doubts.add(scanner.line, message, key)
        for inner in _keys_of_list(scanner):
            if scanner.text == "[":
                self.value(inner, {}, depth + 1)
            else:
                into[f"{key[:100]}.{inner}"] = _scalar(scanner, inner)


def _node(attributes: dict[str, Attribute], line: int) -> GraphNode:
    name = str(attributes["id"]) if "id" in attributes else None
    if "label" in attributes:
        attributes["label"] = shown_label(str(attributes["label"]))
    invisible = attributes.get("graphics.visible") == 0
    return GraphNode(name, attributes, line, attributes.get("isGroup") == 1, invisible)


def _edge(attributes: dict[str, Attribute], line: int) -> GraphEdge:
    for key in ("source", "target"):
        if key not in attributes:
            raise TopologyError(f"an edge has no {key}", line)
    source, target = str(attributes.pop("source")), str(attributes.pop("target"))
    colour = str(attributes.get("graphics.fill", ""))
    invisible = attributes.get("graphics.visible") == 0 or is_transparent(colour)
    return GraphEdge(source, target, False, attributes, line, invisible=invisible)


def _is_drawn_as_arc(attributes: dict[str, Attribute], is_from_yed: bool) -> bool:
    """yEd calls every graph directed, and says nothing of an arrowhead that is not there."""
    if "graphics.arrow" in attributes:
        return attributes["graphics.arrow"] not in ("none", "both")
    heads = [attributes.get(f"graphics.{end}Arrow") for end in ("source", "target")]
    if heads == [None, None]:
        return not is_from_yed
    return sum(head not in (None, "none") for head in heads) == 1


def _scalar(scanner: Scanner, key: str) -> Attribute:
    if scanner.kind == "string":
        if scanner.text.endswith('\\"') and not _AFTER_VALUE.match(scanner.whole, scanner.stop):
            raise TopologyError('GML writes a quote in a string as &quot;, not \\"', scanner.line)
        return decode_entities(re.sub("\r\n?", "\n", scanner.advance()[1:-1]))
    if scanner.kind != "word":
        raise scanner.expected(f"a value for {quote(key)}" if key else "a value")
    if _DECIMAL_COMMA.fullmatch(scanner.text):
        raise TopologyError(
            f"{quote(scanner.text)} has a decimal comma; write a point", scanner.line
        )
    return scanner.advance() if key == "label" else number_or_text(scanner.advance())


def _keys_of_list(scanner: Scanner) -> Iterator[str]:
    """The caller reads each key's value before it asks for the next."""
    line = scanner.line
    if not scanner.accept("["):
        raise scanner.expected("`[`")
    while not scanner.accept("]"):
        if scanner.kind == "end":
            raise TopologyError("this `[` is never closed", line)
        yield _key(scanner)


def _key(scanner: Scanner) -> str:
    if scanner.kind != "word" or not scanner.text[0].isidentifier():
        raise scanner.expected("a key")
    return scanner.advance()
