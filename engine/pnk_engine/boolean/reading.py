"""Reads packets, classes of inputs and terms out of relations, without listing all of them."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pnk_engine.boolean.algebra import PacketRelation, RelationAlgebra, Row, bits_in
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.values import Values


class AlikeInputs(NamedTuple):
    """Inputs to which some relations make the same changes, and one `packet` of them.

    `overwritten` are the fields that vary in the class and get the same values throughout it.
    """

    conditions: dict[Field, Values]
    packet: Packet
    overwritten: frozenset[Field]


def least_packet(algebra: RelationAlgebra, predicate: PacketRelation) -> Packet:
    """Of a predicate that is not `zero`. The packet has every field."""
    packet = {alphabet.field: alphabet.field.domain[0] for alphabet in algebra.alphabets}
    while predicate is not algebra.one:
        alphabet = algebra.alphabets[predicate.level]
        atom = min(predicate.rows, key=alphabet.starts.__getitem__)
        packet[alphabet.field], predicate = alphabet.starts[atom], predicate.rows[atom][0][1]
    return packet


def on_packet(algebra: RelationAlgebra, node: PacketRelation, packet: Packet) -> PacketRelation:
    """`node` on the class of one packet, which has every field."""
    point = algebra.one
    for alphabet in reversed(algebra.alphabets):
        atom = alphabet.atom_of(packet[alphabet.field])
        point = algebra.select(alphabet.field, [([atom], point)])
    return algebra.compose(point, node)


def outputs(
    algebra: RelationAlgebra, node: PacketRelation, packet: Packet, most: int
) -> list[Packet]:
    """The least few outputs on `packet`, each with every field."""
    return list(islice(_outputs(algebra, on_packet(algebra, node, packet), packet), most))


def _outputs(algebra: RelationAlgebra, root: PacketRelation, packet: Packet) -> Iterator[Packet]:
    pending = [(root, packet)]
    while pending:
        node, output = pending.pop()
        if node is algebra.one:
            yield output
        for row in node.rows.values():
            alphabet = algebra.alphabets[node.level]
            entries = {
                alphabet.starts[bit] if bit < alphabet.assigned else packet[alphabet.field]: entry
                for mask, entry in row
                for bit in bits_in(mask)
            }
            values = sorted(entries, reverse=True)
            pending += [(entries[value], output | {alphabet.field: value}) for value in values]


def count_outputs(node: PacketRelation, counts: dict[PacketRelation, int]) -> int:
    """Of a relation on one packet. `counts` starts with those of `zero` and `one`."""
    if node not in counts:
        (row,) = node.rows.values()
        counts[node] = sum([mask.bit_count() * count_outputs(e, counts) for mask, e in row])
    return counts[node]


def input_classes(
    algebra: RelationAlgebra, roots: Sequence[PacketRelation]
) -> Iterator[AlikeInputs]:
    """Disjoint classes that hold every input with an output."""
    least = least_packet(algebra, algebra.one)
    pending = [(set(roots) - {algebra.zero}, AlikeInputs({}, least, frozenset()))]
    while pending:
        nodes, so_far = pending.pop()
        if nodes == {algebra.one}:
            yield so_far
        elif nodes:
            level = min([node.level for node in nodes])
            alphabet = algebra.alphabets[level]
            field = alphabet.field
            for rows, atoms in reversed(_alike_atoms(algebra, level, list(nodes))):
                is_all, keeps = len(atoms) == alphabet.size, _has(rows, alphabet.stays)
                narrower = AlikeInputs(
                    so_far.conditions | ({} if is_all else {field: alphabet.values_of(atoms)}),
                    so_far.packet | {field: alphabet.starts[atoms[0]]},
                    so_far.overwritten if keeps else so_far.overwritten | {field},
                )
                pending.append(({entry for row in rows for _, entry in row}, narrower))


def _alike_atoms(
    algebra: RelationAlgebra, level: int, nodes: Sequence[PacketRelation]
) -> list[tuple[tuple[Row, ...], list[int]]]:
    """The atoms that have the same rows, least first. One that is alone is read as kept."""
    alphabet = algebra.alphabets[level]
    algebra.budget.spend(alphabet.size * len(nodes))
    same: dict[tuple[Row, ...], list[int]] = {}
    for atom in range(alphabet.size):
        same.setdefault(tuple([algebra.row_at(n, level, atom) for n in nodes]), []).append(atom)
    groups: dict[tuple[Row, ...], list[int]] = {}
    for rows, atoms in same.items():
        if len(atoms) == 1:
            own, stays = alphabet.own_bit(atoms[0]), alphabet.stays
            rows = tuple(
                algebra.row([(mask & ~own | stays if mask & own else mask, e) for mask, e in row])
                for row in rows
            )
        groups.setdefault(rows, []).extend(atoms)
    start = alphabet.starts.__getitem__
    found = [(rows, sorted(atoms, key=start)) for rows, atoms in groups.items() if any(rows)]
    return sorted(found, key=lambda group: start(group[1][0]))


def _has(rows: Sequence[Row], bit: int) -> bool:
    return any(mask & bit for row in rows for mask, _ in row)
