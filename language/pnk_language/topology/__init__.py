"""Networks of switches: generated, read from a file, or converted from a networkx graph.

A reader in `formats`, or `graphs`, lists nodes and edges in a `description`. `assembly` then finds
the `cables`, numbers switches and ports, and makes the `network`.

This package knows nothing of programs or of source text. Every refusal is a `TopologyError`.
"""

from pnk_language.topology.attributes import Attribute, number_or_text
from pnk_language.topology.errors import TopologyError
from pnk_language.topology.files import SUFFIXES, read_topology
from pnk_language.topology.generators import abfattree, bcube, dcell, fattree, graph, jellyfish
from pnk_language.topology.graphs import from_networkx, is_topohub_name, load_topohub
from pnk_language.topology.network import Link, Topology

__all__ = [
    "SUFFIXES",
    "Attribute",
    "Link",
    "Topology",
    "TopologyError",
    "abfattree",
    "bcube",
    "dcell",
    "fattree",
    "from_networkx",
    "graph",
    "is_topohub_name",
    "jellyfish",
    "load_topohub",
    "number_or_text",
    "read_topology",
]
