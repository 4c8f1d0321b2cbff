"""Questions about a diagram that build no new one. Each is linear in its nodes."""

from collections.abc import Iterable, Iterator
from itertools import chain

from pnk_engine.diagrams.nodes import KEEP, LEAF, Diagram
from pnk_engine.terms.fields import Field, FieldSet, Packet
from pnk_engine.terms.values import Values, by_label, union
from pnk_engine.weights.kinds import Weight


def nodes_in(roots: Iterable[Diagram], testing: FieldSet | None = None) -> set[Diagram]:
    """The inner nodes; with `testing`, only those that depend on one of these fields."""
    found: set[Diagram] = set()
    layer = set(roots)
    while layer:
        bases = {
            node.base
            for node in layer
            if node.level != LEAF and (testing is None or node.inputs & testing)
        }
        bases -= found
        found |= bases
        layer = set().union(*[node.children for node in bases])
    return found


def cuts_on(field: Field, *roots: Diagram) -> list[int]:
    """Where any of the diagrams starts to treat the values of `field` differently."""
    tests = [node.keys for node in nodes_in(roots, field.bit) if node.field is field]
    return sorted(set[int]().union(*tests))


def is_deterministic(root: Diagram) -> bool:
    """Whether every weight is 0 or 1. A program's weights sum to at most 1, so it then has one
    certain output or none for each input, even where a write node has several branches."""
    children = (child for node in nodes_in([root]) for child in node.children)
    return all(node.base is node for node in chain([root], children))


def count_outcomes(root: Diagram) -> int:
    """Of a diagram that tests nothing."""
    counts: dict[Diagram, int] = {}
    for node in sorted(nodes_in([root]), key=lambda node: -node.level):
        counts[node] = sum([counts.get(child.base, 1) for child in node.children])
    return counts.get(root.base, 1)


def outcomes(root: Diagram) -> Iterator[tuple[Weight, Packet]]:
    """Each weight of a diagram that tests nothing, with the values that it writes."""
    pending: list[tuple[Diagram, Weight, Packet]] = [(root, root.weight, {})]
    while pending:
        node, weight, changes = pending.pop()
        if node.level == LEAF:
            yield weight, changes
        for value, child in zip(node.keys, node.children, strict=True):
            written = changes if value == KEEP else changes | {node.field: value}
            pending.append((child, weight * child.weight, written))


def by_child(node: Diagram) -> dict[Diagram, Values]:
    """The children of a test node that are not zero, each with the values that lead to it."""
    regions = by_label(node.field.domain, node.keys, node.children)
    return {child: values for child, values in regions.items() if child.weight}


def boxes(predicate: Diagram) -> Iterator[dict[Field, Values]]:
    """Disjoint conjunctions of tests that together are the predicate."""
    pending: list[tuple[Diagram, dict[Field, Values]]] = [(predicate, {})]
    while pending:
        node, conditions = pending.pop()
        if node.level != LEAF:
            branches = reversed(by_child(node).items())
            pending += [(child, conditions | {node.field: values}) for child, values in branches]
        elif node.weight:
            yield conditions


def bounds(predicate: Diagram) -> dict[Field, Values]:
    """For some of its fields, all the values that a packet can have and satisfy the predicate."""
    found = {}
    layer = {predicate.base}
    # Stops at the first field that a path skips, which is enough for a guard or an egress.
    while len(levels := {node.level for node in layer}) == 1 and LEAF not in levels:
        branches = [by_child(node) for node in layer]
        found[layer.pop().field] = union([values for each in branches for values in each.values()])
        layer = {child.base for each in branches for child in each}
    return found
