"""Which format a topology file has. Its content decides, and its name where that cannot."""

from importlib import import_module
from pathlib import PurePath
from types import ModuleType

from pnk_engine.deep import deep_work
from pnk_language.topology.assembly import assemble
from pnk_language.topology.charsets import text_of
from pnk_language.topology.description import Description
from pnk_language.topology.errors import Doubts, TopologyError
from pnk_language.topology.model import Topology

# The modules of `formats` in the order in which they are tried, and how their files' names end.
_FORMATS = {
    "graphml": (".graphml", ".xml"),
    "node_link": (".json",),
    "dot": (".dot", ".gv"),
    "gml": (".gml",),
    "containerlab": (".yml", ".yaml"),
    "link_table": (".csv", ".tsv", ".tab"),
    "edge_list": (".edges", ".edgelist", ".el", ".txt"),
}
SUFFIXES = tuple(suffix for suffixes in _FORMATS.values() for suffix in suffixes)


def read_topology(data: bytes, name: str) -> Topology:
    """The network in the file `name`, whose content is `data`."""
    doubts, path = Doubts(), PurePath(name)
    text = text_of(data, doubts)
    if not text.strip():
        raise TopologyError("the file is empty")
    with deep_work():
        description = _describe(text, path.suffix.lower())
        description.doubts.update(doubts)
        return assemble(path.name, description)


def _describe(text: str, suffix: str) -> Description:
    named = [kind for kind, suffixes in _FORMATS.items() if suffix in suffixes]
    recognised = (kind for kind in (*named, *_FORMATS) if _reader(kind).recognises(text))
    # If no reader recognises the text, the one that its name suggests can say what is wrong.
    kind = next(recognised, named[0] if named else "edge_list")
    try:
        description: Description = _reader(kind).read(text)
    except TopologyError as error:
        if kind == "edge_list" and not named:
            cause = (
                "it is not a GML, GraphML, DOT, JSON, CSV or containerlab file, nor an edge list"
            )
            raise TopologyError(f"{cause} ({error})") from None
        raise
    return description


def _reader(kind: str) -> ModuleType:
    return import_module(f"pnk_language.topology.formats.{kind}")
