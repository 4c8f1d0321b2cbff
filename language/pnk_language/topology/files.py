"""Which format a topology file has. Its content decides, and its name where that cannot."""

from importlib import import_module
from pathlib import PurePath
from types import ModuleType

from pnk_engine.deep import deep_work
from pnk_language.topology.assembly import assemble
from pnk_language.topology.charsets import text_of
from pnk_language.topology.description import Description
from pnk_language.topology.errors import TopologyError
from pnk_language.topology.network import Topology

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
_NO_FORMAT = "it is not a GML, GraphML, DOT, JSON, CSV or containerlab file, nor an edge list"
SUFFIXES = tuple(suffix for suffixes in _FORMATS.values() for suffix in suffixes)


def read_topology(data: bytes, name: str) -> Topology:
    """The network in the file `name`, whose content is `data`."""
    description, path = Description(), PurePath(name)
    text = text_of(data, description.doubts)
    if not text.strip():
        raise TopologyError("the file is empty")
    named = next((kind for kind in _FORMATS if path.suffix.lower() in _FORMATS[kind]), "")
    # Almost any text could be an edge list, so none is recognised as one.
    candidates = (kind for kind in (named, *_FORMATS) if kind not in ("", "edge_list"))
    # If no reader recognises the text, the one that its name suggests can say what is wrong.
    kind = next((kind for kind in candidates if _reader(kind).recognises(text)), named)
    with deep_work():
        try:
            _reader(kind or "edge_list").read(text, description)
        except TopologyError as error:
            raise error if kind else TopologyError(f"{_NO_FORMAT} ({error})") from None
        return assemble(path.name, description)


def _reader(kind: str) -> ModuleType:
    return import_module(f"pnk_language.topology.formats.{kind}")
