"""A damaged topology file gives a well-wired network or a one-line refusal."""

import pytest

from pnk_language.topology import TopologyError
from pnk_language.topology.files import read_topology
from tests.fuzz.support import ROOT, cases, damaged, naming
from tests.language.topology.support import assert_wired_both_ways

GML = """\
# Three switches and a host
Creator "us"
graph [
  directed 0 multigraph 1
  node [ id 1 label "Z&uuml;rich" Latitude 47.37 Longitude 8.54 graphics [ x 1.0e2 y -3 ] ]
  node [ id 2 label "Bern" ] node [ id 3 label "Bern" ] node [ id 4 type "host" ]
  edge [ source 1 target 2 rate 0.01 ] edge [ source 1 target 2 ]
  edge [ source 2 target 3 src_port 7 dst_port 1 ] edge [ source 3 target 4 ]
]
"""
GRAPHML = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="label" attr.type="string"/>
  <key id="d1" for="edge" attr.name="rate" attr.type="double"><default>0.5</default></key>
  <key id="d2" for="edge" attr.name="src_port" attr.type="int"/>
  <key id="d3" for="node" attr.name="Latitude" attr.type="double"/>
  <graph edgedefault="undirected">
    <node id="1"><data key="d0">Z&#252;rich</data><data key="d3">47.4</data></node>
    <node id="2"/><node id="3"><graph><node id="4"/></graph></node> <!-- nested -->
    <edge source="1" target="2"><data key="d1">1e-2</data><data key="d2">7</data></edge>
    <edge source="2" target="3" directed="true"/>
  </graph>
</graphml>
"""
DOT = """\
/* Three switches */ strict graph "net" {
  node [type=switch]; edge [rate=.01]  // defaults
  s1 [id=1, label="Zü" + "rich", pos="8.5,47.4"]; s2 [id=2 label=<<b>Bern</b>>]; h1 [type=host]
  s1 -- s2 [src_port=1, dst_port=2]; s2:n -- "s 3" -- h1
  subgraph core { 5; -6.5 } -- { s1 s2 }
  rankdir = LR
}
"""
JSON = """\
{"directed": true, "multigraph": false, "graph": {},
 "nodes": [{"id": 1, "pos": [8.5, 47.4]}, {"id": [2, 0]}, {"id": "h", "role": "host"}],
 "links": [{"source": 1, "target": [2, 0], "rate": 1e-2}, {"source": "h", "target": 1}]}
"""
CSV = """\
Links;;
Source;Source port;Target;Target port;rate
Zürich;eth1;"Bern; Ost";eth2;0,1
Bern;eth1;Zürich;eth2;1.250 %
"""
EDGES = """\
# from to
1 2 0.5
2 "New York" {'rate': 0.1}
3 -> 1 rate=2
"""
YAML = """\
topology:
  kinds: {linux: &small {type: a, labels: {role: server}}}
  nodes:
    r1: {<<: *small, labels: {}}
    r2:
    h: {kind: linux}
  links:
    - endpoints: ["r1:e1", "r2:e1"]
    - endpoints: [{node: h, interface: eth1}, {node: r1, interface: e2}]
"""
WRITTEN = {
    "gml": GML,
    "graphml": GRAPHML,
    "dot": DOT,
    "json": JSON,
    "csv": CSV,
    "edges": EDGES,
    "yml": YAML,
}
WORDS = [
    *("*small", "&small", "<<", "null", "endpoint", "host:x", "style=invis", "dir=none", ":p"),
    *("graph", "digraph", "node", "edge", "subgraph", "id", "source", "target", "host", "label"),
    *("src_port", "directed 1", "->", "--", "0", "1", "2", "0.5", "NaN", "INF", "&amp;", "&#0;"),
    *("&#99999999999;", "&x;", "utf-16", "big5", "hex", "<!DOCTYPE a>", "<![CDATA[", "boolean"),
]


def seeds(suffix, written):
    samples = sorted((ROOT / "samples").rglob(f"*.{suffix}"))
    return [written, *(path.read_text(encoding="utf-8") for path in samples)]


def is_read(data, name):
    try:
        net = read_topology(data, name)
    except TopologyError as error:
        assert len(str(error).splitlines()) == 1
        return False
    assert list(net.switches) == sorted(set(net.switches))
    assert_wired_both_ways(net)
    assert all(len(warning.splitlines()) == 1 for warning in net.warnings)
    for switch in net.switches:
        assert net.coordinates(switch) is None or len(net.coordinates(switch)) == 2
        assert set(net.next_hops(switch, net.switches[0])) <= set(net.ports(switch))
    return True


@pytest.mark.parametrize(
    ("suffix", "written"),
    WRITTEN.items(),
    ids=WRITTEN,
)
def test_damaged_files(suffix, written):
    texts, name = seeds(suffix, written), f"network.{suffix}"
    assert all(is_read(text.encode(), name) for text in texts)
    outcomes = set()
    for rng in cases(500):
        encoding = rng.choice(["utf-8", "utf-8", "utf-16", "cp1252"])
        data = damaged(rng, rng.choice(texts), WORDS).encode(encoding, "replace")
        with naming(data):
            outcomes.add(is_read(data, name))
    assert outcomes == {True, False}
