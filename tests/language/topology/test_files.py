"""However a file was saved, it is the same network."""

import codecs
import gzip
import unicodedata
from fractions import Fraction

import networkx
import pytest

from pnk_language.text import MAX_FILE_BYTES
from pnk_language.topology import TopologyError
from pnk_language.topology.files import read_topology
from tests.language.topology.support import pairs, read

FILES = {
    "gml": """# two cities
graph [
  node [ id 1 label "Zürich" ]
  node [ id 2 label "Besançon" ]
  edge [ source 1 target 2 débit 0.1 ]
]
""",
    "dot": """// two cities
graph {
  Zürich -- "Besançon"
  [débit=0.1]
  Zürich
}
""",
    "graphml": """<?xml version="1.0" encoding="UTF-8"?>
<graphml>
  <key id="d" for="edge" attr.name="débit" attr.type="double"/>
  <graph edgedefault="undirected">
    <node id="Zürich"/> <node id="Besançon"/>
    <edge source="Zürich" target="Besançon"><data key="d">0.1</data></edge>
  </graph>
</graphml>
""",
}
WAYS_TO_SAVE = {
    "utf-8": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace("  ", "\t").encode(),
    "form feeds": lambda text: text.replace("\n", "\n\f").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank first line": lambda text: f"\n{text}".encode(),
    "dos end mark": lambda text: f"{text}\x1a".encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "half decomposed": lambda text: text.replace("ü", "u\u0308", 1).encode(),
}


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("kind", FILES)
def test_an_ordinary_file_reads_like_a_clean_one(kind, way):
    net = read_topology(WAYS_TO_SAVE[way](FILES[kind]), "some folder/réseau.txt")
    assert (net.name, pairs(net)) == ("réseau.txt", [(1, 2)])
    assert (net.switch("Zürich"), net.switch("Besanc\u0327on")) == (1, 2)
    assert net.link_attr(2, 1, "débit") == Fraction(1, 10)


@pytest.mark.parametrize("kind", FILES)
def test_the_content_decides_the_format(kind):
    for suffix in FILES:
        assert pairs(read(FILES[kind], f"a.{suffix}")) == [(1, 2)]


@pytest.mark.parametrize("write", [networkx.generate_gml, networkx.generate_graphml])
def test_what_networkx_writes_is_read_back(write):
    graph = networkx.MultiGraph(networkx.gnm_random_graph(30, 40, seed=1))
    graph.add_edges_from(list(graph.edges())[:5], weight=1e-7)
    net = read("\n".join(write(graph)))
    assert net.switches == tuple(range(30))
    assert pairs(net) == sorted(tuple(sorted(edge)) for edge in graph.edges())
    weights = [net.link_attributes(*link[:2]).get("weight") for link in net.links()]
    assert weights.count(Fraction(1, 10**7)) == 5


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "the file is empty"),
        (b'{"nodes": []}', 'JSON has "nodes", and "links" or "edges"'),
        (b"Dear all,\nthe map of the network follows.\nBest wishes to you", "is no number"),
        (gzip.compress(FILES["gml"].encode(), mtime=0), "binary"),
        (b" " * (MAX_FILE_BYTES + 1), "32 MB"),
    ],
    ids=["empty", "json", "prose", "compressed", "large"],
)
def test_what_is_no_topology_is_refused(data, cause):
    with pytest.raises(TopologyError, match=cause):
        read_topology(data, "a.txt")
