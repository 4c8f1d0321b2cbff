"""The nodes of diagrams, and the store that owns them and makes each one only once.

Fields come in a fixed order, and each has two levels: one for its test nodes, and the next for
its write nodes. A path that skips a level does not test that field, or keeps its value.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Final

from pnk_engine.budget import Budget
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.weights.kinds import Weight, WeightKind

# The key under which a write node leaves its field as it is.
KEEP: Final = -1
# The level of leaves, which is below that of every field.
LEAF: Final = 1 << 29


class Diagram:
    """A test node, a write node, or a leaf with a `weight`.

    - A test node picks `children[bisect_right(keys, value)]` by the input's value of `field`.
    - A write node adds up its children, each with `field` set to its key, or left alone if the
      key is `KEEP`.
    - Every diagram is a leaf `factor` times a `base` whose first weight is 1, and `children` are
      those of the base. So coins that differ only in their bias share their nodes.
    - `inputs` are the fields tested anywhere below, and `outputs` those written.

    A diagram with no write node is a *function* of the input, and equal functions are the same
    object. Other equal diagrams may differ, as one can keep a value where the other writes the
    same one again: `cover` compares those.
    """

    __slots__ = (
        "base",
        "children",
        "factor",
        "field",
        "inputs",
        "is_write",
        "keys",
        "level",
        "outputs",
        "weight",
    )
    level: int
    is_write: bool
    field: Field
    keys: tuple[int, ...]
    children: tuple["Diagram", ...]
    inputs: FieldSet
    outputs: FieldSet
    base: "Diagram"
    factor: "Diagram"
    weight: Weight


def test_level(node: Diagram) -> int:
    """The level of the test nodes of the node's field. Its write nodes are one further down."""
    return node.level - node.is_write


def pieces(field: Field, cuts: Sequence[int]) -> Iterator[tuple[int, float]]:
    """The intervals into which `cuts` divide the domain: each one's start, and where it stops."""
    stop = field.domain[1] if len(field.domain) > 1 else math.inf
    return zip((field.domain[0], *cuts), (*cuts, stop), strict=True)


class Store:
    def __init__(self, order: Iterable[Field], budget: Budget, kind: WeightKind) -> None:
        self.budget, self.kind = budget, kind
        self._levels = {field: 2 * position for position, field in enumerate(order)}
        self._nodes: dict[tuple[int, tuple[int, ...], tuple[Diagram, ...]], Diagram] = {}
        self._scaled: dict[tuple[Diagram, Diagram], Diagram] = {}
        self._inverses: dict[Diagram, Diagram] = {}
        self._leaves: dict[Weight, Diagram] = {}
        self.one = Diagram()
        self.one = self.leaf(kind.one)
        self.one.base = self.one
        self.zero = self.leaf(kind.zero)
        self.zero.base = self.zero

    @property
    def size(self) -> int:
        return len(self._nodes) + len(self._scaled)

    def level(self, field: Field) -> int:
        """The level of the field's test nodes. A field that is new goes to the bottom."""
        return self._levels.setdefault(field, 2 * len(self._levels))

    def field_at(self, level: int) -> Field:
        return next(islice(self._levels, level // 2, None))

    def leaf(self, weight: Weight) -> Diagram:
        leaf = self._leaves.get(weight)
        if leaf is None:
            leaf = self._leaves[weight] = Diagram()
            leaf.level, leaf.is_write, leaf.keys, leaf.children = LEAF, False, (), ()
            leaf.inputs = leaf.outputs = 0
            leaf.base, leaf.factor, leaf.weight = self.one, leaf, weight
        return leaf

    def scale(self, node: Diagram, factor: Diagram) -> Diagram:
        """`node` times the leaf `factor`."""
        if factor is self.one:
            return node
        result = self._scaled.get((node, factor))
        if result is None:
            if node is self.zero or factor is self.zero:
                return self.zero
            if node.level == LEAF:
                result = self.leaf(node.weight * factor.weight)
            elif node.base is not node:
                result = self.scale(node.base, self.scale(node.factor, factor))
            else:
                result = Diagram()
                result.level, result.is_write, result.field = node.level, node.is_write, node.field
                result.keys, result.children = node.keys, node.children
                result.inputs, result.outputs = node.inputs, node.outputs
                result.base, result.factor, result.weight = node, factor, factor.weight
            self._scaled[node, factor] = result
        return result

    def scale_all(self, nodes: Sequence[Diagram], factor: Diagram) -> Sequence[Diagram]:
        if factor is self.one:
            return nodes
        known = self._scaled.get
        return [known((node, factor)) or self.scale(node, factor) for node in nodes]

    def inverse(self, factor: Diagram) -> Diagram:
        result = self._inverses.get(factor)
        if result is None:
            result = self._inverses[factor] = self.leaf(self.kind.one / factor.weight)
        return result

    def branches(self, node: Diagram) -> Sequence[Diagram]:
        """The children, with the node's factor."""
        return self.scale_all(node.children, node.factor)

    def test(self, field: Field, cuts: Sequence[int], children: Sequence[Diagram]) -> Diagram:
        """The children must lie below the field's test level."""
        last = children[0]
        keys, kept = [], [last]
        for index, cut in enumerate(cuts, 1):
            if children[index] is not last:
                last = children[index]
                keys.append(cut)
                kept.append(last)
        if not keys:
            return last
        factor = (kept[1] if kept[0] is self.zero else kept[0]).factor
        return self._intern(self.level(field), field, tuple(keys), kept, factor)

    def write(self, field: Field, values: tuple[int, ...], children: Sequence[Diagram]) -> Diagram:
        """The values must ascend, and the children lie below the field."""
        zero = self.zero
        if zero in children:
            values = tuple([v for v, c in zip(values, children, strict=True) if c is not zero])
            children = [child for child in children if child is not zero]
        if not values:
            return zero
        if values[-1] == KEEP:
            return children[0]
        return self._intern(self.level(field) + 1, field, values, children, children[0].factor)

    def rebuild(self, node: Diagram, children: Sequence[Diagram]) -> Diagram:
        if node.is_write:
            return self.write(node.field, node.keys, children)
        return self.test(node.field, node.keys, children)

    def window(
        self, node: Diagram, level: int, start: int, stop: float
    ) -> tuple[Sequence[int], Sequence[Diagram]]:
        """The cuts that `node` makes at a test level inside an interval, and its branches there."""
        if node.level != level:
            return (), (node,)
        first, last = bisect_right(node.keys, start), bisect_left(node.keys, stop)
        return node.keys[first:last], self.scale_all(node.children[first : last + 1], node.factor)

    def _intern(
        self,
        level: int,
        field: Field,
        keys: tuple[int, ...],
        branches: Sequence[Diagram],
        factor: Diagram,
    ) -> Diagram:
        self.budget.spend()
        if factor is not self.one:
            branches = self.scale_all(branches, self.inverse(factor))
        key = (level, keys, tuple(branches))
        node = self._nodes.get(key)
        if node is None:
            node = self._nodes[key] = Diagram()
            node.level, node.keys, node.children = key
            node.field, node.is_write = field, level != self._levels[field]
            node.base, node.factor, node.weight = node, self.one, self.kind.one
            inputs, outputs = (0, field.bit) if node.is_write else (field.bit, 0)
            for child in branches:
                inputs |= child.inputs
                outputs |= child.outputs
            node.inputs, node.outputs = inputs, outputs
        return node if factor is self.one else self.scale(node, factor)
