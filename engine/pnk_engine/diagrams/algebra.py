"""Sums, products and Boolean operations on diagrams.

Each operation is memoised on the bases of its arguments, so its cost is at most the number of
combinations of nodes that it meets, whatever their weights.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from operator import attrgetter, sub

from pnk_engine.budget import Budget
from pnk_engine.diagrams.nodes import KEEP, LEAF, Diagram, Store, pieces
from pnk_engine.terms.fields import Field
from pnk_engine.terms.values import Values, by_label
from pnk_engine.weights.kinds import Weight, WeightKind

# A sum whose parts overlap more than this, on average, is cheaper taken in halves.
MOST_OVERLAP = 16

level_of: Callable[[Diagram], int] = attrgetter("level")


class Algebra(Store):
    def __init__(self, order: Iterable[Field], budget: Budget, kind: WeightKind) -> None:
        super().__init__(order, budget, kind)
        self._indicators: dict[tuple[Field, Values], Diagram] = {}
        self._totals: dict[tuple[Diagram, ...], Diagram] = {}
        self._products: dict[tuple[Diagram, Diagram], Diagram] = {}
        self._complements: dict[Diagram, Diagram] = {}
        self._repeats: dict[Diagram, Diagram] = {}

    def indicator(self, field: Field, values: Values) -> Diagram:
        """The function that is 1 where `field` has one of `values`, which lie in its domain."""
        result = self._indicators.get((field, values))
        if result is None:
            starts_inside = values[:1] == field.domain[:1]
            cuts = [flip for flip in values if flip not in field.domain]
            children = [self.zero, self.one] * (len(cuts) // 2 + 2)
            result = self.test(field, cuts, children[starts_inside:])
            self._indicators[field, values] = result
        return result

    def total(self, parts: Sequence[Diagram]) -> Diagram:
        if len(parts) > 1:
            parts = self._by_base(parts)
        if len(parts) < 2:
            return parts[0] if parts else self.zero
        factor = parts[0].factor
        key = tuple(self.scale_all(parts, self.inverse(factor)))
        result = self._totals.get(key)
        if result is None:
            result = self._totals[key] = self._new_total(key)
        return self.scale(result, factor)

    def write_sums(self, field: Field, by_value: dict[int, list[Diagram]]) -> Diagram:
        """Like `write`, with a sum under each value."""
        values = tuple(sorted(by_value))
        columns = [by_value[value] for value in values]
        return self.write(field, values, [c[0] if len(c) == 1 else self.total(c) for c in columns])

    def multiply(self, node: Diagram, function: Diagram) -> Diagram:
        """Weights each input of `node` by `function`."""
        if function.level == LEAF:
            return self.scale(node, function)
        if node.level == LEAF:
            return self.scale(function, node)
        key = (node.base, function.base)
        result = self._products.get(key)
        if result is None:
            result = self._products[key] = self._new_product(node.base, function.base)
        if node.factor is function.factor is self.one:
            return result
        return self.scale(result, self.scale(node.factor, function.factor))

    def select(self, field: Field, cuts: Sequence[int], children: Sequence[Diagram]) -> Diagram:
        """Like `test`, for children at any level."""
        level, top = self.level(field), min(map(level_of, children))
        if top > level:
            return self.test(field, cuts, children)
        if top < level:
            return self._lifted(field, cuts, children)
        starts: list[int] = []
        spliced: list[Diagram] = []
        for (start, stop), child in zip(pieces(field, cuts), children, strict=True):
            inner_cuts, branches = self.window(child, level, start, stop)
            starts += (start, *inner_cuts)
            spliced += branches
        return self.test(field, starts[1:], spliced)

    def complement(self, function: Diagram) -> Diagram:
        return self._pointwise(function, partial(sub, self.kind.one), self._complements)

    def repeat(self, stay: Diagram) -> Diagram:
        """For each input, the total weight of going round a loop of weight `stay`."""
        return self._pointwise(stay, self.kind.repeat, self._repeats)

    def all_of(self, functions: Sequence[Diagram]) -> Diagram:
        """The product, taken as a balanced tree."""
        while len(functions) > 1:
            pairs = zip(functions[::2], functions[1::2], strict=False)
            odd_one = functions[-1:] if len(functions) % 2 else []
            functions = [*[self.multiply(left, right) for left, right in pairs], *odd_one]
        return functions[0] if functions else self.one

    def any_of(self, functions: Sequence[Diagram]) -> Diagram:
        """The chance that one of some independent events happens; on predicates, `or`."""
        if len(functions) == 1:
            return functions[0]
        return self.complement(self.all_of([self.complement(f) for f in functions]))

    def _by_base(self, parts: Sequence[Diagram]) -> Sequence[Diagram]:
        """Adds up the parts that differ only in their factor, and leaves out zero."""
        bases = {part.base for part in parts}
        if len(bases) == len(parts):
            return [part for part in parts if part is not self.zero]
        weights: dict[Diagram, Weight] = {}
        counts = Counter(parts).items() if len(parts) > 8 else [(part, 1) for part in parts]
        for part, count in counts:
            weights[part.base] = weights.get(part.base, self.kind.zero) + part.weight * count
        weights.pop(self.zero, None)
        return [self.scale(base, self.leaf(weight)) for base, weight in weights.items()]

    def _new_total(self, parts: Sequence[Diagram]) -> Diagram:
        level = min(map(level_of, parts))
        top = [part for part in parts if part.level == level]
        below = [part for part in parts if part.level != level]
        if top[0].is_write:
            by_value = {KEEP: below} if below else {}
            for part in top:
                for value, child in zip(part.keys, self.branches(part), strict=True):
                    by_value.setdefault(value, []).append(child)
            return self.write_sums(top[0].field, by_value)
        cuts = sorted({cut for part in top for cut in part.keys})
        columns = self._columns(top, cuts, [self.total(below)] if below else [])
        if columns is None:
            half = len(parts) // 2
            return self.total([self.total(parts[:half]), self.total(parts[half:])])
        return self.test(top[0].field, cuts, [self.total(column) for column in columns])

    def _columns(
        self, tests: Sequence[Diagram], cuts: Sequence[int], common: list[Diagram]
    ) -> list[list[Diagram]] | None:
        """For each piece, the branches that cover it; `None` if they overlap too much."""
        columns = [common.copy() for _ in range(len(cuts) + 1)]
        position = {cut: index for index, cut in enumerate(cuts, 1)}
        allowance = MOST_OVERLAP * sum([len(test.children) for test in tests])
        for test in tests:
            start = 0
            stops = [*[position[cut] for cut in test.keys], len(columns)]
            for stop, child in zip(stops, self.branches(test), strict=True):
                if child is not self.zero:
                    allowance -= stop - start
                    for column in columns[start:stop]:
                        column.append(child)
                start = stop
            if allowance < 0:
                return None
        return columns

    def _new_product(self, node: Diagram, function: Diagram) -> Diagram:
        if node.level < function.level:
            return self.rebuild(node, [self.multiply(child, function) for child in node.children])
        if function.level < node.level:
            return self.rebuild(function, [self.multiply(node, f) for f in function.children])
        # Going by the coarser one makes a narrow test of a wide node cheap.
        node_is_coarser = len(node.keys) < len(function.keys)
        coarse, fine = (node, function) if node_is_coarser else (function, node)
        starts: list[int] = []
        products: list[Diagram] = []
        for (start, stop), child in zip(
            pieces(node.field, coarse.keys), coarse.children, strict=True
        ):
            if child is self.zero:
                starts.append(start)
                products.append(child)
                continue
            cuts, others = self.window(fine, node.level, start, stop)
            starts += (start, *cuts)
            if child is self.one:
                products += others
            elif node_is_coarser:
                products += [self.multiply(child, other) for other in others]
            else:
                products += [self.multiply(other, child) for other in others]
        return self.test(node.field, starts[1:], products)

    def _lifted(self, field: Field, cuts: Sequence[int], children: Sequence[Diagram]) -> Diagram:
        regions = by_label(field.domain, cuts, children)
        regions.pop(self.zero, None)
        return self.total([self.multiply(c, self.indicator(field, v)) for c, v in regions.items()])

    def _pointwise(
        self,
        function: Diagram,
        operation: Callable[[Weight], Weight],
        done: dict[Diagram, Diagram],
    ) -> Diagram:
        result = done.get(function)
        if result is None:
            if function.level == LEAF:
                result = self.leaf(operation(function.weight))
            else:
                mapped = [
                    done.get(branch) or self._pointwise(branch, operation, done)
                    for branch in self.branches(function)
                ]
                result = self.test(function.field, function.keys, mapped)
            done[function] = result
        return result
