"""Prints, by Graphillion, what models/availability.pnk asks of each TopoHub network named."""

import sys

import topohub
from graphillion import GraphSet

for name in sys.argv[1:]:
    network = topohub.get(name)
    links = [(int(link["source"]), int(link["target"])) for link in network["edges"]]
    switches = [int(node["id"]) for node in network["nodes"]]
    GraphSet.set_universe(links)
    print(GraphSet.reliability(dict.fromkeys(links, 0.99), [min(switches), max(switches)]))
