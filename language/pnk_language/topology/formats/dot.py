"""DOT, after https://graphviz.org/doc/info/lang.html. Each method reads one rule of its grammar."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, product

from pnk_language.topology.attributes import Attribute, number_or_text
from pnk_language.topology.description import (
    Description,
    GraphEdge,
    GraphNode,
    check_depth,
    size_of,
)
from pnk_language.topology.errors import SECOND_GRAPH, TopologyError, quote
from pnk_language.topology.formats import drawings
from pnk_language.topology.formats.scanner import Scanner

_BLANKS = r"(?:\s+|(?://|\#)[^\r\n]*|/\*(?s:.*?)\*/)*+"
recognises = re.compile(rf"(?i){_BLANKS}(?:strict|digraph|graph)\b{_BLANKS}(?!\[)[^{{]*+\{{").match

_LETTER = r"(?:[A-Za-z_]|[^\x00-\x7f\s“”„])"
_NAME_PART = rf"(?:{_LETTER}|[0-9])"
_TOKEN = re.compile(
    rf"""{_BLANKS}
    (?: (?P<string>"(?:[^"\\]+|\\(?s:.))*+")
      | (?P<keyword>(?i:strict|graph|digraph|subgraph|node|edge)(?!{_NAME_PART}))
      | (?P<word>(?:{_LETTER}|-?(?>\.[0-9]+|[0-9]+\.?[0-9]*)(?:[eE][-+][0-9]+)?){_NAME_PART}*+)
      | (?P<end>\Z)
      | (?P<mark>--|->|/\*|.) )""",
    re.VERBOSE,
)
_REST_OF_NAME = re.compile(r"(?:(?:\.|-(?![->]))\w+)+")
_STRING_ESCAPE = re.compile(r"\\(\r\n|.)", re.DOTALL)
_STRING_ESCAPES = {'"': '"', "\n": "", "\r": "", "\r\n": ""}
_LABEL_BREAK = re.compile(r"\\[nlr]|\r\n?|\n")
_MOST_NAMES_IN_A_LABEL = 8  # each \N multiplies the name
_PYDOT_STRAYS = ("\\n", "\\r\\n")  # some versions turn the end of a file they read into a node
_ANGLE = re.compile("[<>]")
_INVISIBLE = re.compile(r"(?i)\binvis(?:ible)?\b")
_ARROWS = {"none": (), "back": ("arrowtail",), "both": ("arrowhead", "arrowtail")}

_Settings = dict[str, str]
_NodeAndPort = tuple[str, str]
"""As in `a:eth1`. The port is empty if there is none."""


@dataclass
class _Subgraph:
    """One that is opened again under its name still has its nodes and its defaults."""

    members: dict[str, None] = field(default_factory=dict)
    defaults: dict[str, _Settings] = field(default_factory=lambda: {"node": {}, "edge": {}})
    named: dict[str, "_Subgraph"] = field(default_factory=dict)


def read(text: str, description: Description) -> None:
    _DotReader(text, description).graph()


class _DotReader:
    def __init__(self, text: str, description: Description) -> None:
        self.scanner = Scanner(text, _TOKEN)
        self.description = description
        self.strict = self.directed = False
        self.open = [_Subgraph()]
        self.nodes: dict[str, tuple[_Settings, int]] = {}
        self.edges: dict[object, tuple[str, str, _Settings, int]] = {}

    def graph(self) -> None:
        self.strict = self.keyword("strict")
        self.directed = self.keyword("digraph")
        if not self.directed and not self.keyword("graph"):
            raise self.scanner.expected("`graph` or `digraph`")
        if self.scanner.text != "{":
            self.identifier("a name or `{`")
        self.statements()
        self.scanner.accept(";")
        if self.scanner.kind == "keyword":
            raise TopologyError(SECOND_GRAPH, self.scanner.line)
        if self.scanner.kind != "end":
            raise self.scanner.expected("the end of the file")
        self.description.nodes = [_node(name, *rest) for name, rest in self.nodes.items()]
        self.description.edges = [_edge(self.directed, *edge) for edge in self.edges.values()]

    def statements(self) -> None:
        line = self.scanner.line
        if not self.scanner.accept("{"):
            raise self.scanner.expected("`{`")
        while not self.scanner.accept("}"):
            if self.scanner.kind == "end":
                raise TopologyError("this `{` is never closed", line)
            if not self.scanner.accept(";"):
                self.statement()

    def statement(self) -> None:
        kind, line = self.scanner.text.lower(), self.scanner.line
        if kind in ("graph", "node", "edge"):
            self.scanner.advance()
            if self.scanner.text != "[":
                raise self.scanner.expected(f"`[` after `{kind}`")
            self.open[-1].defaults.get(kind, {}).update(self.settings())
        elif kind in ("subgraph", "{"):
            self.edges_from(self.subgraph(), line)
        else:
            name = self.identifier("a statement")
            if self.scanner.accept("="):
                self.identifier("a value")
                return
            names = self.node_list(name, line)
            if self.scanner.text in ("--", "->"):
                self.edges_from(names, line)
                return
            settings = self.settings()
            self.description.reserve(len(names) * size_of(settings), line)
            for name, _ in names:
                self.nodes[name][0].update(settings)

    def edges_from(self, first: list[_NodeAndPort], line: int) -> None:
        groups = [first]
        right, kind = ("->", "digraph") if self.directed else ("--", "graph")
        while self.scanner.text in ("--", "->"):
            if not self.scanner.accept(right):
                raise TopologyError(
                    f"the edges of a `{kind}` are written `{right}`", self.scanner.line
                )
            if self.scanner.text.lower() in ("subgraph", "{"):
                groups.append(self.subgraph())
            else:
                groups.append(self.node_list(self.identifier("a node"), line))
        settings, defaults = self.settings(), self.defaults("edge", line)
        for sources, targets in pairwise(groups):
            size = 2 + size_of(defaults) + size_of(settings)
            self.description.reserve(len(sources) * len(targets) * size, line)
            for tail, head in product(sources, targets):
                self.add_edge(tail, head, defaults, settings, line)

    def add_edge(
        self, tail: _NodeAndPort, head: _NodeAndPort, defaults: _Settings, own: _Settings, line: int
    ) -> None:
        (source, tail_port), (target, head_port) = tail, head
        identity = self.identity(source, target, own.get("key"))
        if self.strict and identity in self.edges:
            message = "a repeated edge between {} and {} adds no link, as the graph is `strict`"
            self.description.doubts.add(line, message, source, target)
        edge = self.edges.setdefault(identity, (source, target, dict(defaults), line))
        if edge[0] != source:
            tail_port, head_port = head_port, tail_port
        ports = {"tailport": tail_port, "headport": head_port}
        edge[2].update({key: port for key, port in ports.items() if port} | own)

    def identity(self, source: str, target: str, key: str | None) -> object:
        """A repeated edge is the same edge in a strict graph, or if it repeats its `key`."""
        if not self.strict and key is None:
            return len(self.edges)
        ends = (source, target) if self.directed else frozenset((source, target))
        return ends if self.strict else (ends, key)

    def subgraph(self) -> list[_NodeAndPort]:
        subgraph = _Subgraph()
        if self.keyword("subgraph") and self.scanner.text != "{":
            subgraph = self.open[-1].named.setdefault(self.identifier("a name or `{`"), subgraph)
        self.open.append(subgraph)
        check_depth(len(self.open), "brackets", self.scanner.line)
        self.statements()
        self.open.pop()
        self.description.reserve(len(subgraph.members), self.scanner.line)
        self.open[-1].members.update(subgraph.members)
        return [(name, "") for name in subgraph.members]

    def node_list(self, name: str, line: int) -> list[_NodeAndPort]:
        names = []
        while True:
            if name not in self.nodes:
                self.nodes[name] = (self.defaults("node", line), line)
            self.open[-1].members[name] = None
            port = []
            while self.scanner.accept(":"):
                port.append(self.identifier("a port"))
            names.append((name, ":".join(port)))
            if not self.scanner.accept(","):
                return names
            name = self.identifier("a node")

    def defaults(self, kind: str, line: int) -> _Settings:
        settings: _Settings = {}
        for subgraph in self.open:
            settings.update(subgraph.defaults[kind])
        self.description.reserve(len(self.open) + size_of(settings), line)
        return settings

    def settings(self) -> _Settings:
        settings = {}
        while self.scanner.accept("["):
            while not self.scanner.accept("]"):
                line, key = self.scanner.line, self.identifier("an attribute or `]`")
                if not self.scanner.accept("="):
                    cause = f"expected `=` after {quote(key)}; a comma or a space needs quotes"
                    raise TopologyError(cause, line)
                settings[key] = self.identifier("a value")
                if self.scanner.text in (",", ";"):
                    self.scanner.advance()
        return settings

    def keyword(self, word: str) -> bool:
        return self.scanner.text.lower() == word and bool(self.scanner.advance())

    def identifier(self, what: str) -> str:
        if self.scanner.kind == "word":
            return self.word()
        if self.scanner.text == "<":
            return self.html_text()
        pieces = [self.string(what)]
        while self.scanner.accept("+"):
            pieces.append(self.string("a string"))
        return "".join(pieces)

    def word(self) -> str:
        """Graphviz reads `10.0.0.1` and `core-1` as several nodes, which nobody means."""
        scanner = self.scanner
        if rest := _REST_OF_NAME.match(scanner.whole, scanner.stop):
            cause = f"put quotes around {quote(scanner.text + rest[0])}, or it is several names"
            raise TopologyError(cause, scanner.line)
        return scanner.advance()

    def string(self, what: str) -> str:
        if self.scanner.kind != "string":
            raise self.scanner.expected(what)
        inside = self.scanner.advance()[1:-1]
        return _STRING_ESCAPE.sub(lambda match: _STRING_ESCAPES.get(match[1], match[0]), inside)

    def html_text(self) -> str:
        """The words of an HTML string, without its markup."""
        scanner, depth = self.scanner, 0
        for angle in _ANGLE.finditer(scanner.whole, scanner.start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                markup = scanner.whole[scanner.stop : angle.start()]
                scanner.stop = angle.end()
                scanner.advance()
                return drawings.without_markup(markup)
        raise TopologyError("an HTML string is never closed", scanner.line)


def _node(name: str, settings: _Settings, line: int) -> GraphNode:
    invisible = bool(_INVISIBLE.search(settings.get("style", "")))
    return GraphNode(name, _attributes(settings, name), line, name in _PYDOT_STRAYS, invisible)


def _edge(in_digraph: bool, source: str, target: str, settings: _Settings, line: int) -> GraphEdge:
    attributes = _attributes(settings, "")
    arrows = _ARROWS.get(settings.get("dir", "").lower(), ("arrowhead",))
    is_arc = in_digraph and sum(settings.get(end, "").lower() != "none" for end in arrows) == 1
    colour, width = settings.get("color", ""), attributes.get("penwidth")
    has_no_ink = drawings.is_transparent(colour) or width == 0
    invisible = has_no_ink or bool(_INVISIBLE.search(settings.get("style", "")))
    ports = (_port_name(settings, "tailport"), _port_name(settings, "headport"))
    return GraphEdge(source, target, is_arc, attributes, line, ports, invisible)


def _port_name(edge: _Settings, end: str) -> str | None:
    """A compass point may follow the name, as in `eth1:ne`."""
    written = edge.get(end, "")
    name, _, last = written.rpartition(":")
    return name if name and not drawings.port_name(last) else drawings.port_name(written)


def _attributes(settings: _Settings, name: str) -> dict[str, Attribute]:
    """Quotes mean nothing in DOT, so `"0.5"` is a number too. An empty value is an unset one."""
    return {
        key: _label(value, name) if key == "label" else number_or_text(value)
        for key, value in settings.items()
        if value
    }


def _label(written: str, name: str) -> str:
    """The text that Graphviz would show, on one line."""
    text = written.replace("\\\\", "\0")  # sets escaped backslashes aside
    text = _LABEL_BREAK.sub(" ", text).replace("\\N", name, _MOST_NAMES_IN_A_LABEL)
    return drawings.decode_entities(text.replace("\0", "\\")).strip()
