"""The classes of input packets from which a program's trips start."""

import math
from collections.abc import Iterator

from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.compiler import Compilation
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.lasting.steps import ReadsInput
from pnk_engine.sets.classes import atoms
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.values import Values, intersection

MOST_CLASSES = 1_000_000


class StartClasses:
    """Cuts each field that is read into atoms. The least value of an atom stands for it.

    A value that is assigned is an atom of its own, so a field that ends with the value it started
    with can be said to have kept it. Raises `ReadsInput` if there are too many classes.
    """

    def __init__(self, compilation: Compilation, facts: Facts, *programs: Term) -> None:
        self._diagrams, self._facts = compilation.diagrams, facts
        read = compilation.liveness.use(programs).read & ~facts.points
        fields = sorted(compilation.terms.fields_in(read), key=self._diagrams.level)
        self.atoms = list(atoms(programs, fields).items()) if fields else []
        self.fixed = {f: v[0] for f, v in facts.known.items() if f.bit & facts.points}
        if math.prod([len(pieces) for _, pieces in self.atoms]) > MOST_CLASSES:
            raise ReadsInput(fields[0])

    def allows(self, field: Field, atom: Values) -> bool:
        return bool(intersection(atom, self._facts.known.get(field, atom)))

    def packets(self, allowed: Diagram) -> Iterator[Packet]:
        """One of each class that satisfies the predicate `allowed`, which cuts no atom."""
        pending = [(0, self.fixed, self._diagrams.restrict(allowed, self._facts))]
        while pending:
            depth, packet, rest = pending.pop()
            if depth == len(self.atoms):
                yield packet
                continue
            field, pieces = self.atoms[depth]
            for atom in reversed(pieces):
                narrower = self._diagrams.cofactor(rest, field, atom[0])
                if narrower is not self._diagrams.zero and self.allows(field, atom):
                    pending.append((depth + 1, packet | {field: atom[0]}, narrower))
