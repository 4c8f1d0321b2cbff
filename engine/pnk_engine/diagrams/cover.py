"""How far one diagram covers another: the least ratio of their entries, and where it is met.

This one search decides `<=` (a ratio of at least 1), `==` (both ways) and `min_prob`. It is
memoised on pairs of bases, and it is the only place that has to know that keeping a value and
writing the same one give the same packet.
"""

from bisect import bisect_right
from typing import NamedTuple

from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import KEEP, LEAF, Diagram, pieces, test_level
from pnk_engine.terms.fields import Packet
from pnk_engine.weights.kinds import Weight


class MatrixEntry(NamedTuple):
    """An input and an output, on the fields that matter, with their weight in each diagram."""

    input: Packet
    output: Packet
    covered: Weight
    covering: Weight


class _Branch(NamedTuple):
    input: int
    output: int
    covered: Diagram
    covering: Diagram


class Cover:
    """In a cover `of_actions`, keeping a value and writing one never add up, as if no domain had
    an end."""

    def __init__(self, diagrams: Diagrams, *, of_actions: bool = False) -> None:
        self._diagrams, self._of_actions = diagrams, of_actions
        self._least: dict[tuple[Diagram, Diagram], Weight] = {}

    def shortfall(self, covered: Diagram, covering: Diagram) -> MatrixEntry | None:
        """An entry in which `covered` is the greater, if there is one."""
        if covered is self._diagrams.zero or not self._falls_short(covered, covering):
            return None
        return self.worst(covered, covering)

    def worst(self, covered: Diagram, covering: Diagram) -> MatrixEntry:
        """The entry of `covered`, which is not zero, where `covering` is least in proportion."""
        before, after = {}, {}
        while (top := min(covered, covering, key=lambda node: node.level)).level != LEAF:
            branches = self._branches(covered, covering)
            ratios = [self._ratio(branch.covered, branch.covering) for branch in branches]
            worst = branches[ratios.index(min(ratios))]
            before[top.field], after[top.field], covered, covering = worst
        return MatrixEntry(before, after, covered.weight, covering.weight)

    def _falls_short(self, covered: Diagram, covering: Diagram) -> bool:
        return self._ratio(covered, covering) < self._diagrams.kind.one

    def _ratio(self, covered: Diagram, covering: Diagram) -> Weight:
        if covering is self._diagrams.zero:
            return covering.weight
        ratio = covering.weight / covered.weight
        if covered.base is covering.base:
            return ratio
        key = (covered.base, covering.base)
        if key not in self._least:
            pairs = {(branch.covered, branch.covering) for branch in self._branches(*key)}
            self._least[key] = min([self._ratio(left, right) for left, right in pairs])
        return ratio * self._least[key]

    def _branches(self, covered: Diagram, covering: Diagram) -> list[_Branch]:
        """Enough pairs of an input and an output value of the top field to meet the least ratio."""
        top = covered if covered.level < covering.level else covering
        field, level = top.field, test_level(top)
        cuts = {cut for node in (covered, covering) if node.level == level for cut in node.keys}
        branches = []
        for start, stop in pieces(field, sorted(cuts)):
            left, right = self._row(covered, level, start), self._row(covering, level, start)
            self._diagrams.budget.spend(len(left))
            branches += self._in_piece(left, right, start, stop)
        return [branch for branch in branches if branch.covered is not self._diagrams.zero]

    def _row(self, node: Diagram, level: int, value: int) -> dict[int, Diagram]:
        if node.level == level:
            node = self._diagrams.scale(node.children[bisect_right(node.keys, value)], node.factor)
        if node.level == level + 1:
            return dict(zip(node.keys, self._diagrams.branches(node), strict=True))
        return {KEEP: node}

    def _in_piece(
        self, left: dict[int, Diagram], right: dict[int, Diagram], start: int, stop: float
    ) -> list[_Branch]:
        zero, total = self._diagrams.zero, self._diagrams.total
        fresh = start
        while fresh in left or fresh in right:
            fresh += 1
        if fresh < stop or self._of_actions:
            # On a value that is written, two entries add up, and a sum has no lower a ratio.
            return [
                _Branch(fresh, fresh if value == KEEP else value, child, right.get(value, zero))
                for value, child in left.items()
            ]
        branches = []
        for value in range(start, int(stop)):
            sums = [total([row.get(KEEP, zero), row.get(value, zero)]) for row in (left, right)]
            branches.append(_Branch(value, value, *sums))
        for value, child in left.items():
            other = start + (value == start)
            if value != KEEP and other < stop:
                branches.append(_Branch(other, value, child, right.get(value, zero)))
        return branches
