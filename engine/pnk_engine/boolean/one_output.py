"""Rewrites the coin-free stretches of a random program so that weighted diagrams can take them.

Only a stretch with at most one output for each input is rewritten: a weighted diagram would count
each copy of a packet as a chance of its own.
"""

from collections.abc import Sequence
from itertools import groupby

from pnk_engine.boolean.algebra import PacketRelation, Row, bits_in
from pnk_engine.boolean.compiler import RelationCompiler
from pnk_engine.terms.kinds import FORKS, RANDOM, Choice, Local, Located, Seq, Term


class OneOutput:
    def __init__(self, compiler: RelationCompiler) -> None:
        self._compiler, self._algebra, self._terms = compiler, compiler.algebra, compiler.terms
        zero, one = self._algebra.zero, self._algebra.one
        self._copying = {zero: zero, one: zero}
        self._as_terms = {zero: self._terms.drop, one: self._terms.skip}
        self._rewritten: dict[tuple[Term, bool], Term] = {}

    def rewritten(self, term: Term, only_delivery: bool = False) -> Term:
        """The same random relation, or with `only_delivery` one that delivers in the same runs.

        The result may use fewer fields, and has lost the hops of the stretches.
        """
        if not term.traits & FORKS:
            return term
        key = term, only_delivery
        if key not in self._rewritten:
            self._rewritten[key] = self._new_rewritten(term, only_delivery)
        return self._rewritten[key]

    def copying(self, node: PacketRelation) -> PacketRelation:
        """The predicate of the inputs that have several outputs."""
        if node not in self._copying:
            algebra, own_bit = self._algebra, self._algebra.alphabets[node.level].own_bit
            rows: dict[int, Row] = {}
            for atom, row in node.rows.items():
                seen, twice = algebra.zero, []
                for mask, entry in row:
                    domain = algebra.domain(entry)
                    twice += [domain if mask & (mask - 1) else self.copying(entry)]
                    twice += [algebra.compose(seen, domain)]
                    seen = algebra.union([seen, domain])
                rows[atom] = algebra.row([(own_bit(atom), algebra.union(twice))])
            self._copying[node] = algebra.node(node.level, rows)
        return self._copying[node]

    def _new_rewritten(self, term: Term, only_delivery: bool) -> Term:
        terms = self._terms
        if not term.traits & RANDOM:
            node = self._compiler.relation(term)
            node = self._algebra.domain(node) if only_delivery else node
            return self._as_term(node) if self.copying(node) is self._algebra.zero else term
        if isinstance(term, Seq):
            *first, last = self._stretches(term.parts)
            parts = [self.rewritten(part) for part in first]
            return terms.seq([*parts, self.rewritten(last, only_delivery)])
        ends_with_parts = only_delivery and isinstance(term, Choice | Local | Located)
        return terms.with_children(
            term, [self.rewritten(p, ends_with_parts) for p in term.children]
        )

    def _stretches(self, parts: Sequence[Term]) -> list[Term]:
        stretches: list[Term] = []
        for is_random, alike in groupby(parts, key=lambda part: bool(part.traits & RANDOM)):
            steps = list(alike)
            stretches += steps if is_random else [self._terms.seq(steps)]
        return stretches

    def _as_term(self, node: PacketRelation) -> Term:
        if node not in self._as_terms:
            terms, alphabet = self._terms, self._algebra.alphabets[node.level]
            arms: dict[Term, list[int]] = {}
            for atom, row in node.rows.items():
                guards, bodies = [], []
                for mask, entry in row:
                    steps = [self._as_term(entry)]
                    if mask != alphabet.own_bit(atom):
                        steps += [terms.assign(alphabet.field, alphabet.starts[bits_in(mask)[0]])]
                    bodies.append(terms.seq(steps))
                    if len(bodies) < len(row):
                        guards.append(self._as_term(self._algebra.domain(entry)))
                arms.setdefault(terms.case(guards, bodies[:-1], bodies[-1]), []).append(atom)
            tests = [terms.test(alphabet.field, alphabet.values_of(a)) for a in arms.values()]
            self._as_terms[node] = terms.case(tests, list(arms), terms.drop)
        return self._as_terms[node]
