"""The star of a relation, by solving its matrix one field at a time.

Row a of the star is the least solution of X[a] = (stay at a) & union of M[a][b]; X[b]. Where the
atoms form no cycle, that takes one union of rows for each entry, however long the paths are.
"""

from heapq import heapify, heappop, heappush
from typing import TypeAlias

from pnk_engine.boolean.algebra import PacketRelation, RelationAlgebra, Row, bits_in
from pnk_engine.markov.components import components

# For each atom, its entries by the atom that they lead to.
Edges: TypeAlias = dict[int, dict[int, PacketRelation]]


class Closures:
    def __init__(self, algebra: RelationAlgebra) -> None:
        self._algebra = algebra
        self._stars = {algebra.zero: algebra.one, algebra.one: algebra.one}

    def star(self, node: PacketRelation) -> PacketRelation:
        result = self._stars.get(node)
        if result is None:
            result = self._stars[node] = self._algebra.node(node.level, self._solved(node))
            self._stars[result] = result
        return result

    def _solved(self, node: PacketRelation) -> dict[int, Row]:
        algebra, alphabet = self._algebra, self._algebra.alphabets[node.level]
        edges: Edges = {atom: {} for atom in range(alphabet.size)}
        for atom, row in node.rows.items():
            for mask, entry in row:
                for bit in bits_in(mask):
                    edges[atom][bit if bit < alphabet.assigned else atom] = entry
        solved: dict[int, Row] = {}
        for component in components(edges, edges):
            exits: dict[int, Row] = {}
            inner: Edges = {}
            for atom in component:
                pairs, inner[atom] = [(alphabet.own_bit(atom), algebra.one)], {}
                for target, entry in edges[atom].items():
                    if target in solved:
                        pairs += algebra.before_row(entry, solved[target])
                    else:
                        inner[atom][target] = entry
                exits[atom] = algebra.row(pairs)
            solved.update(self._within(inner, exits) if inner[atom] else exits)
        return solved

    def _within(self, edges: Edges, exits: dict[int, Row]) -> dict[int, Row]:
        """Solves a component in which each atom leads to every other."""
        algebra = self._algebra
        if all(entry is algebra.one for entries in edges.values() for entry in entries.values()):
            return dict.fromkeys(exits, algebra.row([p for row in exits.values() for p in row]))
        for atom in reversed(self._eliminate(edges, exits)):
            algebra.budget.spend(len(edges[atom]))
            onward = [algebra.before_row(e, exits[target]) for target, e in edges[atom].items()]
            exits[atom] = algebra.row([pair for row in (exits[atom], *onward) for pair in row])
        return exits

    def _eliminate(self, edges: Edges, exits: dict[int, Row]) -> list[int]:
        """Gaussian elimination, cheapest atom first. Each then leads only to those after it."""
        algebra = self._algebra
        sources: dict[int, set[int]] = {atom: set() for atom in edges}
        for atom, entries in edges.items():
            for target in entries:
                sources[target].add(atom)
        queue, order = [(0, atom) for atom in edges], []
        heapify(queue)
        while queue:
            listed, atom = heappop(queue)
            if (cost := len(sources[atom]) * len(edges[atom])) > listed:
                heappush(queue, (cost, atom))
                continue
            algebra.budget.spend(cost)
            order.append(atom)
            rounds = self.star(edges[atom].pop(atom, algebra.zero))
            edges[atom] = {target: algebra.compose(rounds, e) for target, e in edges[atom].items()}
            exits[atom] = algebra.before_row(rounds, exits[atom])
            for source in sources[atom] - {atom}:
                entries = edges[source]
                entering = entries.pop(atom)
                exits[source] = algebra.row(
                    exits[source] + algebra.before_row(entering, exits[atom])
                )
                for target, entry in edges[atom].items():
                    if (through := algebra.compose(entering, entry)) is not algebra.zero:
                        entries[target] = algebra.union([through, entries.get(target, through)])
                        sources[target].add(source)
            for target in edges[atom]:
                sources[target].discard(atom)
        return order
