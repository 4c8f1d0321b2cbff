"""Compares two parts by their diagrams, in the two cases where a diagram tells the relation.

Each method takes the `facts` that hold on entry and the fields that are `dead` afterwards.
"""

from pnk_engine.analysis.facts import Facts
from pnk_engine.boolean.inclusion import is_included
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import MayCopy, Mode
from pnk_engine.diagrams.cover import Cover
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.diagrams.reading import is_deterministic
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import RANDOM, Term
from pnk_engine.terms.values import only_member


class Parts:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._terms = compilation, compilation.terms
        self._diagrams = compilation.diagrams
        self._cover = Cover(self._diagrams)
        self._action_cover = Cover(self._diagrams, of_actions=True)

    def by_single_packets(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        """Whether one side is deterministic, and `lower` is below `upper` on each packet."""
        diagrams, observed = self._diagrams, self._observed(lower, upper, dead)
        allowed = diagrams.all_of([diagrams.indicator(*fact) for fact in facts.known.items()])
        try:
            sides = [self._diagram(side, facts, observed) for side in (lower, upper)]
        except MayCopy:
            if upper.traits & RANDOM:
                return False
            unseen = self._terms.fields_in(
                dead & (lower.writes | upper.writes) & ~self._terms.counter.bit
            )
            lower, upper = [self._terms.ignoring(side, unseen) for side in (lower, upper)]
            return is_included(self._compilation, lower, upper, facts)
        low, high = [diagrams.multiply(side, allowed) for side in sides]
        is_certain = is_deterministic(low) or is_deterministic(high)
        return is_certain and self._cover.shortfall(low, high) is None

    def by_actions(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        """Whether each side takes one action on all packets, and `upper` takes each as often."""
        observed, sides = self._observed(lower, upper, dead), []
        if self._compilation.liveness.use([lower, upper]).read & ~facts.points:
            return False
        for side in lower, upper:
            if (actions := self.actions(side, facts, observed)) is None:
                return False
            # Where a field has just one value, keeping it and writing it are the same action.
            for field in self._terms.fields_in(observed):
                if (value := only_member(facts.known.get(field, field.domain))) is not None:
                    actions = self._diagrams.assign(field, value, actions, observed)
            sides.append(actions)
        return self._action_cover.shortfall(sides[0], sides[1]) is None

    def actions(self, term: Term, facts: Facts, observed: FieldSet) -> Diagram | None:
        """The distribution of the one action that all packets take, as a diagram with no test.

        It is the term that must not read the packet: the diagram of a coin that all packets share
        is also that of a coin for each.
        """
        if self._compilation.liveness.read(term) & ~facts.points:
            return None
        fixed = self._compilation.analysis.only(facts, facts.points)
        try:
            diagram = self._diagram(term, fixed, observed)
        except MayCopy:
            return None
        return None if diagram.inputs else diagram

    def _observed(self, lower: Term, upper: Term, dead: FieldSet) -> FieldSet:
        return (lower.writes | upper.writes) & ~dead & ~self._terms.counter.bit

    def _diagram(self, term: Term, facts: Facts, observed: FieldSet) -> Diagram:
        diagram = self._compilation.compile(term, Mode(observed), facts)
        return self._diagrams.restrict(diagram, facts)
