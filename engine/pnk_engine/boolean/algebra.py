"""Relations between packets, each made only once, and the operations on them. Knows no term."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from pnk_engine.boolean.alphabets import FieldAtoms
from pnk_engine.budget import Budget
from pnk_engine.terms.fields import Field

# Sets of outputs as bits, each with its entry. The sets are disjoint and ascend, and the entries
# are distinct and not `zero`.
Row: TypeAlias = tuple[tuple[int, "PacketRelation"], ...]


class PacketRelation:
    """A matrix over the atoms of the field at `level`, whose entries are relations further down.

    `rows` has no empty row. A field whose matrix would be one entry times the identity has no
    node. A value that is kept and one that is written again are the same place in the matrix, so
    equal relations are the same object. A *predicate* is a part of the identity.
    """

    __slots__ = ("level", "rows")

    def __init__(self, level: int, rows: dict[int, Row]) -> None:
        self.level, self.rows = level, rows


def bits_in(mask: int) -> list[int]:
    found = []
    while mask:
        found.append(top := mask.bit_length() - 1)
        mask ^= 1 << top
    return found


class RelationAlgebra:
    def __init__(self, alphabets: Sequence[FieldAtoms], budget: Budget) -> None:
        self.alphabets, self.budget = alphabets, budget
        self.levels = {alphabet.field: level for level, alphabet in enumerate(alphabets)}
        self.zero, self.one = PacketRelation(len(alphabets), {}), PacketRelation(len(alphabets), {})
        self._nodes: dict[tuple[int, tuple[int, ...], tuple[Row, ...]], PacketRelation] = {}
        self._unions: dict[frozenset[PacketRelation], PacketRelation] = {}
        self._products: dict[tuple[PacketRelation, PacketRelation], PacketRelation] = {}
        self._differences: dict[tuple[PacketRelation, PacketRelation], PacketRelation] = {}
        self._domains = {self.zero: self.zero, self.one: self.one}
        self._hidden: dict[tuple[PacketRelation, int, int], PacketRelation] = {}

    def alphabet(self, field: Field) -> FieldAtoms:
        return self.alphabets[self.levels[field]]

    def node(self, level: int, rows: dict[int, Row]) -> PacketRelation:
        self.budget.spend(len(rows) + 1)
        atoms = tuple(sorted([atom for atom, row in rows.items() if row]))
        if not atoms:
            return self.zero
        if len(atoms) == self.alphabets[level].size:
            own_bit, entry = self.alphabets[level].own_bit, rows[0][0][1]
            if all(rows[atom] == ((own_bit(atom), entry),) for atom in atoms):
                return entry
        key = (level, atoms, tuple([rows[atom] for atom in atoms]))
        node = self._nodes.get(key)
        if node is None:
            node = self._nodes[key] = PacketRelation(level, dict(zip(atoms, key[2], strict=True)))
        return node

    def row(self, pairs: Iterable[tuple[int, PacketRelation]]) -> Row:
        """The normal form of any sets of outputs: where they overlap, their entries are united."""
        masks: dict[PacketRelation, int] = {}
        for mask, entry in pairs:
            masks[entry] = masks[entry] | mask if entry in masks else mask
        masks.pop(self.zero, None)
        if len(masks) > 1:
            seen = shared = 0
            for mask in masks.values():
                shared |= seen & mask
                seen |= mask
            if shared:
                self._separate(masks, shared)
            return tuple(sorted([(mask, entry) for entry, mask in masks.items() if mask]))
        for entry, mask in masks.items():
            return ((mask, entry),) if mask else ()
        return ()

    def row_at(self, node: PacketRelation, level: int, atom: int) -> Row:
        """`node` is at `level` or below it."""
        if node.level == level:
            return node.rows.get(atom, ())
        return () if node is self.zero else ((self.alphabets[level].own_bit(atom), node),)

    def before_row(self, first: PacketRelation, row: Row) -> Row:
        """Puts `first` in front of each entry."""
        if first is self.one:
            return row
        return self.row([(mask, self.compose(first, entry)) for mask, entry in row])

    def assignment(self, field: Field, value: int, atoms: Iterable[int]) -> PacketRelation:
        """`field <- value`, on the inputs in `atoms`."""
        row = ((1 << self.alphabet(field).atom_of(value), self.one),)
        return self.node(self.levels[field], dict.fromkeys(atoms, row))

    def select(
        self, field: Field, arms: Iterable[tuple[Sequence[int], PacketRelation]]
    ) -> PacketRelation:
        """The union of some relations, each on the inputs that have one of its atoms."""
        level, above = self.levels[field], []
        rows: dict[int, Row] = {}
        for atoms, body in arms:
            if body.level < level:
                above.append(self.compose(self.select(field, [(atoms, self.one)]), body))
                continue
            for atom in atoms:
                row = self.row_at(body, level, atom)
                rows[atom] = self.row(rows[atom] + row) if atom in rows else row
        return self.union([self.node(level, rows), *above])

    def union(self, parts: Iterable[PacketRelation]) -> PacketRelation:
        key = frozenset([part for part in parts if part is not self.zero])
        if len(key) < 2:
            return next(iter(key), self.zero)
        result = self._unions.get(key)
        if result is None:
            level = min([part.level for part in key])
            tops = [part.rows for part in key if part.level == level]
            if len(tops) < len(key):
                tops.append(self._rows(self.union([p for p in key if p.level > level]), level))
            columns: dict[int, list[Row]] = {}
            for rows in tops:
                for atom, row in rows.items():
                    columns.setdefault(atom, []).append(row)
            sums = {
                atom: self.row([pair for row in rows for pair in row]) if rows[1:] else rows[0]
                for atom, rows in columns.items()
            }
            result = self._unions[key] = self.node(level, sums)
        return result

    def compose(self, first: PacketRelation, then: PacketRelation) -> PacketRelation:
        if first is self.one or then is self.zero:
            return then
        if then is self.one or first is self.zero:
            return first
        result = self._products.get((first, then))
        if result is None:
            if first.level == then.level:
                rows = self._matrix_product(first, then)
            elif first.level > then.level:
                images = {row: self.before_row(first, row) for row in set(then.rows.values())}
                rows = {atom: images[row] for atom, row in then.rows.items()}
            else:
                images = {
                    row: self.row([(mask, self.compose(entry, then)) for mask, entry in row])
                    for row in set(first.rows.values())
                }
                rows = {atom: images[row] for atom, row in first.rows.items()}
            result = self._products[first, then] = self.node(min(first.level, then.level), rows)
        return result

    def difference(self, whole: PacketRelation, part: PacketRelation) -> PacketRelation:
        if whole is part or whole is self.zero:
            return self.zero
        if part is self.zero:
            return whole
        result = self._differences.get((whole, part))
        if result is None:
            level, rows = min(whole.level, part.level), {}
            for atom, row in self._rows(whole, level).items():
                removed, pairs = self.row_at(part, level, atom), []
                for mask, entry in row:
                    for other_mask, other in removed:
                        if both := mask & other_mask:
                            pairs.append((both, self.difference(entry, other)))
                            mask ^= both
                    pairs.append((mask, entry))
                rows[atom] = self.row(pairs) if removed else row
            result = self._differences[whole, part] = self.node(level, rows)
        return result

    def complement(self, predicate: PacketRelation) -> PacketRelation:
        return self.difference(self.one, predicate)

    def domain(self, node: PacketRelation) -> PacketRelation:
        """The predicate of the inputs that have an output."""
        result = self._domains.get(node)
        if result is None:
            own_bit = self.alphabets[node.level].own_bit
            rows: dict[int, Row] = {
                atom: ((own_bit(atom), self.union([self.domain(entry) for _, entry in row])),)
                for atom, row in node.rows.items()
            }
            result = self._domains[node] = self.node(node.level, rows)
        return result

    def hide(self, node: PacketRelation, level: int, atom: int) -> PacketRelation:
        """`node` with a private copy of the field at `level`, which starts in `atom`."""
        if node.level > level:
            return node
        if node.level == level:
            return self.union([entry for _, entry in node.rows.get(atom, ())])
        result = self._hidden.get((node, level, atom))
        if result is None:
            rows = {
                start: self.row([(mask, self.hide(entry, level, atom)) for mask, entry in row])
                for start, row in node.rows.items()
            }
            result = self._hidden[node, level, atom] = self.node(node.level, rows)
        return result

    def _rows(self, node: PacketRelation, level: int) -> dict[int, Row]:
        if node.level == level:
            return node.rows
        return {atom: self.row_at(node, level, atom) for atom in range(self.alphabets[level].size)}

    def _separate(self, masks: dict[PacketRelation, int], shared: int) -> None:
        """Moves each output of `shared` to the union of the entries that have it."""
        cells: list[tuple[int, tuple[PacketRelation, ...]]] = [(shared, ())]
        for entry, mask in masks.items():
            if mask & shared:
                masks[entry] = mask & ~shared
                inside = [(both, (*es, entry)) for cell, es in cells if (both := cell & mask)]
                cells = inside + [(rest, es) for cell, es in cells if (rest := cell & ~mask)]
        self.budget.spend(len(cells))
        for cell, entries in cells:
            entry = self.union(entries)
            masks[entry] = masks.get(entry, 0) | cell

    def _matrix_product(self, first: PacketRelation, then: PacketRelation) -> dict[int, Row]:
        alphabet, onward = self.alphabets[first.level], then.rows
        stays, useful = alphabet.stays, -1
        if len(onward) <= len(first.rows):
            useful = sum([1 << atom for atom in onward if atom < alphabet.assigned])
        images: dict[int, Row] = {0: ()}
        rows = {}
        for atom, row in first.rows.items():
            pairs: list[tuple[int, PacketRelation]] = []
            for mask, entry in row:
                if mask >= stays:
                    mask ^= stays
                    pairs += self.before_row(entry, onward.get(atom, ()))
                mask &= useful
                if mask not in images:
                    self.budget.spend()
                    reached = [pair for via in bits_in(mask) for pair in onward.get(via, ())]
                    images[mask] = self.row(reached)
                pairs += self.before_row(entry, images[mask])
            rows[atom] = self.row(pairs) if len(pairs) > 1 else tuple(pairs)
        return rows
