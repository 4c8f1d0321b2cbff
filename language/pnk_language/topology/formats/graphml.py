"""GraphML, after its schema at http://graphml.graphdrawing.org, read as a stream by expat.

A document type may declare nothing, so no entity is ever expanded and no other file is opened.
"""

import re
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from pnk_language.text import LINE_END
from pnk_language.topology.attributes import Attribute, number_or_text
from pnk_language.topology.description import (
    Description,
    GraphEdge,
    GraphNode,
    check_depth,
    size_of,
)
from pnk_language.topology.errors import SECOND_GRAPH, TopologyError, quote
from pnk_language.topology.formats.drawings import is_transparent, port_name, shown_label

recognises = re.compile(r"\s*<").match

_NUMERIC_TYPES = ("int", "integer", "long", "float", "double")
_BOOLEANS = {"true": 1, "1": 1, "false": 0, "0": 0}
_YED_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")
_YED_REFERENCE = re.compile(r"\{y:GraphMLReference (\w+)\}")
_UNSUPPORTED = {
    "hyperedge": "a hyperedge is not a link; draw a switch in its place",
    "locator": "a locator points to another file, which is never read",
}


@dataclass
class _Element:
    """An open element. `values` are the attributes that its `data` children have given it."""

    tag: str
    xml: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    values: dict[str, Attribute] = field(default_factory=dict)
    has_children: bool = False
    edge_index: int | None = None
    """For an <edge>, its place in the description."""


def read(text: str, description: Description) -> None:
    _GraphmlReader(text, description).read()


class _GraphmlReader:
    def __init__(self, text: str, description: Description) -> None:
        # XML allows nothing before its declaration, but pasted text often has a blank line there.
        stripped = text.lstrip()
        self.skipped_lines = len(LINE_END.findall(text, 0, len(text) - len(stripped)))
        self.data = stripped.encode(errors="replace")
        self.parser = expat.ParserCreate("utf-8")
        self.description = description
        self.open: list[_Element] = []
        self.owner_of_data: _Element | None = None
        self.data_depth = 0
        self.keys: dict[str, dict[str, str]] = {}
        self.defaults: dict[str, dict[str, Attribute]] = {"node": {}, "edge": {}}
        self.has_graph = False
        self.shared_styles: dict[str, _Element] = {}

    def read(self) -> None:
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = lambda text: self.open[-1].text.append(text)
        self.parser.EntityDeclHandler = self.refuse_entity
        self.parser.SkippedEntityHandler = self.refuse_entity
        self.parser.AttlistDeclHandler = self.refuse_attribute_list
        try:
            self.parser.Parse(self.data, True)
        except expat.ExpatError as error:
            at = max(self.parser.ErrorByteIndex - 12, 0)
            near = quote(self.data[at : at + 30].decode(errors="ignore"))
            cause = f"bad XML: {expat.ErrorString(error.code)}, near {near}"
            raise TopologyError(cause, error.lineno + self.skipped_lines) from None
        if not self.has_graph:
            raise TopologyError("there is no <graph> in this GraphML file")

    def refuse(self, cause: str) -> NoReturn:
        raise TopologyError(cause, self.parser.CurrentLineNumber + self.skipped_lines)

    def refuse_entity(self, name: str, *_: object) -> NoReturn:
        self.refuse(
            f"the XML entity {quote(name)} is refused, as entities can expand without bound "
            "or read other files; write its text in place"
        )

    def refuse_attribute_list(self, *_: object) -> NoReturn:
        self.refuse("an ATTLIST is refused, as it can expand without bound; use a key's <default>")

    def start(self, name: str, xml: dict[str, str]) -> None:
        line = self.parser.CurrentLineNumber + self.skipped_lines
        element = _Element(name.rpartition(":")[2], xml, line)
        check_depth(len(self.open) + 1, "elements", line)
        if self.open:
            self.open[-1].has_children = True
        elif element.tag != "graphml":
            self.refuse(f"this XML file starts with {quote(name)}, not with <graphml>")
        if self.owner_of_data is None:
            self.start_structure(element)
        self.open.append(element)

    def start_structure(self, element: _Element) -> None:
        if element.tag in _UNSUPPORTED:
            self.refuse(_UNSUPPORTED[element.tag])
        elif element.tag in ("data", "default"):
            self.owner_of_data, self.data_depth = self.open[-1], len(self.open)
        elif element.tag == "key":
            self.keys[self.required(element, "id")] = element.xml
        elif element.tag == "graph":
            self.start_graph()
        elif element.tag in ("node", "edge"):
            self.start_item(element)
        elif {"source", "target"} <= {name.lower() for name in element.xml}:
            message = "the element {} is passed over: a link is an <edge>"
            self.description.doubts.add(element.line, message, element.tag)

    def start_graph(self) -> None:
        if self.open[-1].tag == "node":
            nodes = self.description.nodes
            if nodes[-1].attributes is self.open[-1].values:
                nodes[-1] = nodes[-1]._replace(needs_link=True)
        elif self.has_graph and len(self.open) == 1:
            self.refuse(SECOND_GRAPH)
        self.has_graph = True

    def start_item(self, element: _Element) -> None:
        self.description.reserve(size_of(self.defaults[element.tag]), element.line)
        element.values.update(self.defaults[element.tag])
        if element.tag == "node":
            name = self.required(element, "id")
            self.description.nodes.append(GraphNode(name, element.values, element.line))
            return
        source, target = self.required(element, "source"), self.required(element, "target")
        by_default = self.open[-1].xml.get("edgedefault") == "directed"
        directed = bool(_BOOLEANS.get(element.xml.get("directed", ""), by_default))
        near, far = (port_name(element.xml.get(end, "")) for end in ("sourceport", "targetport"))
        # yEd Live makes up two new ports for every line that is drawn, so they say nothing.
        if "yfiles-common" in self.open[0].xml.get("xmlns:y", ""):
            near = far = None
        edges, element.edge_index = self.description.edges, len(self.description.edges)
        edges.append(GraphEdge(source, target, directed, element.values, element.line, (near, far)))

    def required(self, element: _Element, name: str) -> str:
        if name not in element.xml:
            self.refuse(f"this <{element.tag}> has no {name}")
        return element.xml[name]

    def end(self, _: str) -> None:
        element, owner = self.open.pop(), self.owner_of_data
        if owner is None:
            return
        text = "".join(element.text).strip()
        if len(self.open) == self.data_depth:
            self.owner_of_data = None
            if not element.has_children:
                self.store(element, owner, text)
            if (reference := _YED_REFERENCE.fullmatch(text)) and reference[1] in self.shared_styles:
                self.apply_style(self.shared_styles[reference[1]], owner)
        elif element.tag in _YED_LABELS and text:
            owner.values.setdefault("label", shown_label(text))
        elif element.tag == "Label" and "Text" in element.xml:
            owner.values.setdefault("label", shown_label(element.xml["Text"]))
        elif element.tag == "Arrow":
            self.open[-1].xml["type"] = element.xml.get("type", "default")
        elif element.tag.endswith(("EdgeStyle.sourceArrow", "EdgeStyle.targetArrow")):
            self.open[-1].xml[element.tag.rpartition(".")[2]] = element.xml.get("type", "default")
        else:
            self.apply_style(element, owner)
            if "x:Key" in element.xml:
                self.shared_styles[element.xml["x:Key"]] = element

    def apply_style(self, style: _Element, owner: _Element) -> None:
        """yEd calls every graph directed, so only its drawing tells an arc from a cable.

        The desktop editor writes <Arrows> and <LineStyle>, and yEd Live an <…EdgeStyle>.
        """
        if owner.edge_index is None:
            return
        edge, xml = self.description.edges[owner.edge_index], style.xml
        if style.tag == "Arrows" or style.tag.endswith("EdgeStyle"):
            heads = [xml.get(end, xml.get(f"{end}Arrow", "none")) for end in ("source", "target")]
            if sum(head.lower() != "none" for head in heads) != 1:
                edge = edge._replace(directed=False)
        elif style.tag == "LineStyle":
            has_no_ink = xml.get("hasColor") == "false" or is_transparent(xml.get("color", ""))
            edge = edge._replace(invisible=has_no_ink)
        self.description.edges[owner.edge_index] = edge

    def store(self, element: _Element, owner: _Element, text: str) -> None:
        """An undeclared key is its own name, as in the files that Gephi and Neo4j write."""
        if element.tag == "default":
            key = owner.xml
            targets = [
                defaults
                for kind, defaults in self.defaults.items()
                if key.get("for", "all") in (kind, "all")
            ]
        else:
            identity = self.required(element, "key")
            key, targets = self.keys.get(identity, {"id": identity}), [owner.values]
        for values in targets:
            values[key.get("attr.name") or key.get("id", "")] = _typed(text, key.get("attr.type"))


def _typed(text: str, declared: str | None) -> Attribute:
    if declared == "boolean":
        return _BOOLEANS.get(text.lower(), text)
    return number_or_text(text) if declared in _NUMERIC_TYPES else text
