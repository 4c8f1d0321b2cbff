"""Diagrams as matrices: fixing an input, writing an output, composing, and summing a row."""

from bisect import bisect_right
from collections.abc import Iterable

from pnk_engine.analysis.facts import Facts
from pnk_engine.budget import Budget
from pnk_engine.diagrams.algebra import Algebra
from pnk_engine.diagrams.nodes import KEEP, LEAF, Diagram, pieces, test_level
from pnk_engine.terms.fields import Field, FieldSet
from pnk_engine.weights.kinds import WeightKind


class Diagrams(Algebra):
    """Every operation, on the diagrams of one order of fields."""

    def __init__(self, order: Iterable[Field], budget: Budget, kind: WeightKind) -> None:
        super().__init__(order, budget, kind)
        self._cofactors: dict[tuple[Field, int], dict[Diagram, Diagram]] = {}
        self._restricted: dict[tuple[Diagram, Facts], Diagram] = {}
        self._written: dict[tuple[Diagram, Field, int], Diagram] = {}
        self._composed: dict[tuple[Diagram, Diagram, FieldSet], Diagram] = {}
        self._supports: dict[Diagram, Diagram] = {}
        self._masses: dict[Diagram, Diagram] = {}

    def cofactor(self, node: Diagram, field: Field, value: int) -> Diagram:
        """`node`, on the inputs where `field` is `value`."""
        if not node.inputs & field.bit:
            return node
        if node.field is field:
            return self.scale(node.children[bisect_right(node.keys, value)], node.factor)
        done = self._cofactors.setdefault((field, value), {})
        result = done.get(node)
        if result is None:
            if node.base is node:
                fixed = [done.get(c) or self.cofactor(c, field, value) for c in node.children]
                done.update(zip(node.children, fixed, strict=True))
                result = self.rebuild(node, fixed)
            else:
                result = self.scale(self.cofactor(node.base, field, value), node.factor)
            done[node] = result
        return result

    def restrict(self, node: Diagram, facts: Facts) -> Diagram:
        """The cofactor for every field that has just one value in `facts`."""
        if not node.inputs & facts.points:
            return node
        result = self._restricted.get((node.base, facts))
        if result is None:
            if node.field.bit & facts.points and not node.is_write:
                child = node.children[bisect_right(node.keys, facts.known[node.field][0])]
                result = self.restrict(child, facts)
            else:
                result = self.rebuild(node, [self.restrict(c, facts) for c in node.children])
            self._restricted[node.base, facts] = result
        return self.scale(result, node.factor)

    def assign(self, field: Field, value: int, then: Diagram, observed: FieldSet) -> Diagram:
        """`field <- value; then`. The output shows the assignment only if it is observed."""
        if then.inputs & field.bit:
            then = self.cofactor(then, field, value)
        return self.overwrite(then, field, value) if observed & field.bit else then

    def compose(self, first: Diagram, then: Diagram, observed: FieldSet) -> Diagram:
        """`first; then`, without the outputs of `first` that are not observed."""
        if not first.outputs:
            return self.multiply(then, first)
        if then is self.zero:
            return then
        key = (first.base, then.base, first.outputs & observed)
        result = self._composed.get(key)
        if result is None:
            result = self._composed[key] = self._new_composition(first.base, then.base, observed)
        return self.scale(result, self.scale(first.factor, then.factor))

    def support(self, node: Diagram) -> Diagram:
        """The predicate of the inputs that may have an output."""
        if node.level == LEAF:
            return node.base
        result = self._supports.get(node.base)
        if result is None:
            parts = [self.support(child) for child in node.children]
            if node.is_write:
                result = self.any_of([*dict.fromkeys(parts)])
            else:
                result = self.rebuild(node, parts)
            self._supports[node.base] = result
        return result

    def mass(self, node: Diagram) -> Diagram:
        """The function that gives each input the sum of its outputs' weights."""
        if not node.outputs:
            return node
        result = self._masses.get(node.base)
        if result is None:
            parts = [self.mass(child) for child in node.children]
            result = self.total(parts) if node.is_write else self.rebuild(node, parts)
            self._masses[node.base] = result
        return self.scale(result, node.factor)

    def overwrite(self, node: Diagram, field: Field, value: int) -> Diagram:
        """`node`, writing `value` wherever it keeps `field`."""
        result = self._written.get((node, field, value))
        if result is None:
            level = self.level(field) + 1
            if node.level > level:
                result = self.write(field, (value,), (node,))
            elif node.base is not node:
                result = self.scale(self.overwrite(node.base, field, value), node.factor)
            elif node.level < level:
                written = [self.overwrite(child, field, value) for child in node.children]
                result = self.rebuild(node, written)
            elif node.keys[0] == KEEP:
                assigned = self.write(field, node.keys[1:], node.children[1:])
                result = self.total([assigned, self.write(field, (value,), node.children[:1])])
            else:
                result = node
            self._written[node, field, value] = result
        return result

    def _new_composition(self, first: Diagram, then: Diagram, observed: FieldSet) -> Diagram:
        field, level = first.field, test_level(first)
        if then.level < level:
            return self.rebuild(then, [self.compose(first, c, observed) for c in then.children])
        if first.is_write:
            return self._after_write(first, then, then, observed)
        results = []
        for (start, stop), child in zip(pieces(field, first.keys), first.children, strict=True):
            keeps = child.level != level + 1 or child.keys[0] == KEEP
            if child is self.zero or not keeps or then.level != level:
                results.append(self.compose(child, then, observed))
                continue
            near = self.test(field, *self.window(then, level, start, stop))
            if child.level == level + 1:
                results.append(self._after_write(child, then, near, observed))
            else:
                results.append(self.compose(child, near, observed))
        return self.select(field, first.keys, results)

    def _after_write(
        self, first: Diagram, then: Diagram, if_kept: Diagram, observed: FieldSet
    ) -> Diagram:
        parts = []
        for value, child in zip(first.keys, self.branches(first), strict=True):
            if value == KEEP:
                parts.append(self.compose(child, if_kept, observed))
            elif (rest := self.cofactor(then, first.field, value)) is not self.zero:
                rest = self.compose(child, rest, observed)
                parts.append(self.assign(first.field, value, rest, observed))
        return self.total(parts)
