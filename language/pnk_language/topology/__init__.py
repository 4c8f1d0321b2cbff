"""Networks of switches: generated, read from a file, or converted from a networkx graph.

A reader in `formats`, or `graphs`, lists nodes and edges in a `description`. `assembly` then finds
the `cables`, numbers switches and ports, and makes the `network`. Import `files` and `graphs` where
they are needed, so that a model which reads no network starts sooner.

This package knows nothing of programs or of source text. Every refusal is a `TopologyError`.
"""

from pnk_language.topology.attributes import Attribute, number_or_text
from pnk_language.topology.errors import TopologyError
from pnk_language.topology.generators import abfattree, bcube, dcell, fattree, graph, jellyfish
from pnk_language.topology.network import Link, Topology
from pnk_language.topology.vocabulary import is_topohub_name

__all__ = [
    "Attribute",
    "Link",
    "Topology",
    "TopologyError",
    "abfattree",
    "bcube",
    "dcell",
    "fattree",
    "graph",
    "is_topohub_name",
    "jellyfish",
    "number_or_text",
]
