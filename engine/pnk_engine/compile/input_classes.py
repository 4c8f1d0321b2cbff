"""Reads a diagram out as classes of input packets, each with its likeliest outcomes."""

from collections.abc import Iterator
from itertools import islice

from pnk_engine.answers import InputClass, Outcome, Table
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import KEEP, LEAF, Diagram, pieces
from pnk_engine.diagrams.reading import cuts_on
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import Values, by_label, only_member
from pnk_engine.weights.rational import ONE, Rational, probability


class Tabulator:
    def __init__(self, terms: Terms, diagrams: Diagrams, max_outcomes: int) -> None:
        self._terms, self._diagrams, self._max_outcomes = terms, diagrams, max_outcomes
        self._likeliest: dict[Diagram, list[tuple[Rational, Packet]]] = {}

    def table(self, root: Diagram, max_classes: int) -> Table:
        found = list(islice(self._classes(root), max_classes + 1))
        return Table(
            tuple(self.describe(conditions, row) for conditions, row in found[:max_classes]),
            classes_cut=len(found) > max_classes,
            drops_others=self._diagrams.support(root) is not self._diagrams.one,
        )

    def _classes(self, root: Diagram) -> Iterator[tuple[dict[Field, Values], Diagram]]:
        diagrams = self._diagrams
        pending: list[tuple[dict[Field, Values], Diagram]] = [({}, root)]
        while pending:
            conditions, node = pending.pop()
            if node.inputs:
                field = min(self._terms.fields_in(node.inputs), key=diagrams.level)
                rows = reversed(self._split(node, field).items())
                pending += [(conditions | {field: values}, row) for row, values in rows]
            elif node is not diagrams.zero:
                yield conditions, node

    def _split(self, node: Diagram, field: Field) -> dict[Diagram, Values]:
        cuts = cuts_on(field, node)
        rows = [self._diagrams.cofactor(node, field, start) for start, _ in pieces(field, cuts)]
        return by_label(field.domain, cuts, rows)

    def describe(self, conditions: dict[Field, Values], row: Diagram) -> InputClass:
        diagrams = self._diagrams
        pinned = {
            f: v for f, values in conditions.items() if (v := only_member(values)) is not None
        }
        row = self._without_echoes(row, pinned, {})
        delivered = probability(diagrams.mass(row).weight)
        outcomes = [Outcome((changes,), weight) for weight, changes in self._best(row)]
        if delivered < ONE:
            outcomes.append(Outcome((), ONE - delivered))
        return InputClass.likeliest(conditions, delivered, outcomes, self._max_outcomes)

    def _without_echoes(
        self, node: Diagram, pinned: Packet, done: dict[Diagram, Diagram]
    ) -> Diagram:
        """Writing the value that a field already has is no change."""
        diagrams = self._diagrams
        if node.level == LEAF:
            return node
        if node.base not in done:
            parts = []
            for value, child in zip(node.keys, node.children, strict=True):
                written = KEEP if value == pinned.get(node.field) else value
                rest = self._without_echoes(child, pinned, done)
                parts.append(diagrams.write(node.field, (written,), (rest,)))
            done[node.base] = diagrams.total(parts)
        return diagrams.scale(done[node.base], node.factor)

    def _best(self, node: Diagram) -> list[tuple[Rational, Packet]]:
        """The likeliest outcomes, with one more than is shown so that the caller sees the cut."""
        factor = probability(node.weight)
        if node.level == LEAF:
            return [(factor, {})] if factor else []
        if node.base not in self._likeliest:
            options = [
                (weight, changes if value == KEEP else {node.field: value} | changes)
                for value, child in zip(node.keys, node.children, strict=True)
                for weight, changes in self._best(child)
            ]
            options.sort(key=lambda option: option[0], reverse=True)
            self._likeliest[node.base] = options[: self._max_outcomes + 1]
        return [(factor * weight, changes) for weight, changes in self._likeliest[node.base]]
