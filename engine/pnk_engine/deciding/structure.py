"""Step 3: proves from the shape of two programs that one relation lies inside the other.

`below(p, q, facts, dead)` says that the two can be run together so that, from each packet that
satisfies `facts`, whatever `p` outputs `q` outputs too, except perhaps for the `dead` fields.
Every operator preserves that. Where the shapes part, `Parts` compares the two as wholes.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from pnk_engine.analysis.facts import Facts
from pnk_engine.analysis.tables import branches, options
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import MayCopy, Mode
from pnk_engine.deciding.distributions import can_couple
from pnk_engine.deciding.in_turn import InTurn
from pnk_engine.deciding.laws import restatements
from pnk_engine.deciding.parts import Parts
from pnk_engine.deciding.relations import parts_are_nested
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.diagrams.reading import bounds
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import (
    RANDOM,
    Case,
    Choice,
    Local,
    Loop,
    Seq,
    Star,
    Term,
    Union,
)
from pnk_engine.weights.rational import ONE, Rational

# Disjoint regions of the inputs, each with the program that it runs.
Arms: TypeAlias = dict[Diagram, Term]


class _Meeting(NamedTuple):
    """Two arms whose regions overlap."""

    low_region: Diagram
    high_region: Diagram
    low: Term
    high: Term


class Structure:
    """With `lists_relations` it proves more, at a cost that is exponential in a part's coins."""

    def __init__(self, compilation: Compilation, lists_relations: bool = False) -> None:
        self._compilation, self._terms = compilation, compilation.terms
        self._diagrams, self._analysis = compilation.diagrams, compilation.analysis
        self._lists_relations = lists_relations
        self._parts = Parts(compilation)
        self._in_turn = InTurn(compilation, self._parts, self.below)
        self._known: dict[tuple[Term, Term, Facts, FieldSet], bool] = {}

    def below(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet = 0) -> bool:
        if lower is upper or lower is self._terms.drop:
            return True
        if isinstance(upper, Union) and lower in upper.parts:
            return True
        facts = self._analysis.only(facts, lower.fields | upper.fields)
        dead &= lower.writes | upper.writes
        key = (lower, upper, facts, dead)
        if key not in self._known:
            self._diagrams.budget.spend()
            # Unrolling can lead back to this very claim, which must not count as its own proof.
            self._known[key] = False
            try:
                self._known[key] = self._by_any_rule(lower, upper, facts, dead)
            except BaseException:
                del self._known[key]
                raise
        return self._known[key]

    def _by_any_rule(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        parts, has_coins = self._parts, (lower.traits | upper.traits) & RANDOM
        if not has_coins and parts.by_single_packets(lower, upper, facts, dead):
            return True
        if self._by_shape(lower, upper, facts, dead):
            return True
        if has_coins and (
            parts.by_actions(lower, upper, facts, dead)
            or parts.by_single_packets(lower, upper, facts, dead)
        ):
            return True
        for restated in restatements(self._terms, lower, upper):
            if self.below(restated, upper, facts, dead):
                return True
        for restated in restatements(self._terms, upper, lower):
            if self.below(lower, restated, facts, dead):
                return True
        return self._lists_relations and parts_are_nested(
            self._compilation, lower, upper, facts, dead
        )

    def _by_shape(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        match lower, upper:
            case Star(), Star():
                steady = self._analysis.steady(lower.body, facts)
                unread = dead & ~self._compilation.liveness.read(upper)
                return self.below(lower.body, upper.body, steady, unread)
            case Loop(), Loop() if lower.body_first == upper.body_first:
                return self._loops(lower, upper, facts, dead)
        kinds = {type(lower), type(upper)}
        has_steps = Seq in kinds or any(type(p) is Loop and p.body_first for p in (lower, upper))
        return (
            (has_steps and self._in_turn.below(lower, upper, facts, dead))
            or (Case in kinds and self._cases(lower, upper, facts, dead))
            or (Choice in kinds and self._choices(lower, upper, facts, dead))
            or (Union in kinds and self._unions(lower, upper, facts, dead))
            or (Local in kinds and self._locals(lower, upper, facts, dead))
        )

    def _loops(self, lower: Loop, upper: Loop, facts: Facts, dead: FieldSet) -> bool:
        steady = self._analysis.steady(lower.body, facts)
        guard = self._condition(lower.guard, steady)
        if guard is not self._condition(upper.guard, steady):
            return False
        if not lower.body_first:
            steady = self._analysis.narrowed(steady, bounds(guard))
        unread = dead & ~self._compilation.liveness.use(upper.children).read
        return self.below(lower.body, upper.body, steady, unread)

    def _locals(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        """A field that only one side binds must be unused on the other."""
        low, high = [p if isinstance(p, Local) else Local((), p) for p in (lower, upper)]
        if low.bound & high.fields or high.bound & low.fields:
            return False
        starts = dict(low.bindings)
        if any(starts.get(field, value) != value for field, value in high.bindings):
            return False
        inside = self._analysis.inside(high, self._analysis.inside(low, facts))
        return self.below(low.body, high.body, inside, dead | low.bound | high.bound)

    def _cases(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        """Arm by arm; failing that, with the arms of nested cases as arms of the outer one."""
        ranges = [fact for fact in facts.known.items() if not fact[0].bit & facts.points]
        whole = self._diagrams.all_of([self._diagrams.indicator(*fact) for fact in ranges])
        lows, highs = self._arms({whole: lower}, facts), self._arms({whole: upper}, facts)
        while not self._arms_below(lows, highs, facts, dead):
            finer = self._arms(lows, facts), self._arms(highs, facts)
            if finer == (lows, highs):
                return False
            lows, highs = finer
        return True

    def _arms_below(self, lows: Arms, highs: Arms, facts: Facts, dead: FieldSet) -> bool:
        """Arms draw independently, so a random arm can be run together with just one other."""
        diagrams, pairs = self._diagrams, []
        for region, low in lows.items():
            for other in [region] if region in highs else highs:
                diagrams.budget.spend()
                if diagrams.multiply(region, other) is not diagrams.zero:
                    pairs.append(_Meeting(region, other, low, highs[other]))
        if _share_a_random_arm(pairs):
            pairs = [pair for pair in pairs if not self._drops_all(pair, facts)]
            if _share_a_random_arm(pairs):
                return False
        for region, other, low, high in pairs:
            known = self._analysis.narrowed(facts, bounds(diagrams.multiply(region, other)))
            if not self.below(low, high, known, dead):
                return False
        return True

    def _drops_all(self, pair: _Meeting, facts: Facts) -> bool:
        """Whether the lower arm has no output where the two meet. It is then below anything."""
        try:
            delivered = self._compilation.compile(pair.low, Mode(0, is_whole=True), facts)
        except MayCopy:
            return False
        shared = self._diagrams.all_of([delivered, pair.low_region, pair.high_region])
        return shared is self._diagrams.zero

    def _arms(self, coarse: Arms, facts: Facts) -> Arms:
        """Divides each region whose body is a `case`."""
        diagrams, arms = self._diagrams, {}
        for rest, term in coarse.items():
            if isinstance(term, Case):
                for guard, body in zip(term.guards, term.bodies, strict=True):
                    condition = self._condition(guard, facts)
                    arms[diagrams.multiply(rest, condition)] = body
                    rest = diagrams.multiply(rest, diagrams.complement(condition))
                term = term.default
            arms[rest] = term
        arms.pop(diagrams.zero, None)
        return arms

    def _choices(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        (lows, low_weights), (highs, high_weights) = _options(lower), _options(upper)
        if low_weights == high_weights:
            in_order = zip(lows, highs, strict=True)
            if not [low for low, high in in_order if not self.below(low, high, facts, dead)]:
                return True
        self._diagrams.budget.spend(len(lows) * len(highs))
        allowed = [
            (i, j)
            for i, low in enumerate(lows)
            for j, high in enumerate(highs)
            if self.below(low, high, facts, dead)
        ]
        return len({i for i, _ in allowed}) == len(lows) and can_couple(
            low_weights, high_weights, allowed, self._diagrams.budget
        )

    def _unions(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        """Each branch needs one above it, and two random ones cannot share a random one."""
        lows, highs = Counter(_branches(lower)), Counter(_branches(upper))
        free = list((highs - lows).elements())
        certain = [high for high in highs if not high.traits & RANDOM and high in lows]
        for low in (lows - highs).elements():
            for high in [*free, *certain] if low.traits & RANDOM else highs:
                if self.below(low, high, facts, dead):
                    if low.traits & high.traits & RANDOM:
                        free.remove(high)
                    break
            else:
                return False
        return True

    def _condition(self, guard: Term, facts: Facts) -> Diagram:
        return self._diagrams.restrict(self._compilation.predicate(guard), facts)


def _share_a_random_arm(pairs: Sequence[_Meeting]) -> bool:
    coupled = [pair[:2] for pair in pairs if pair.low.traits & pair.high.traits & RANDOM]
    return any(len(set(regions)) < len(coupled) for regions in zip(*coupled, strict=True))


def _branches(term: Term) -> Sequence[Term]:
    return branches(term) if isinstance(term, Union) else (term,)


def _options(term: Term) -> tuple[list[Term], list[Rational]]:
    if not isinstance(term, Choice):
        return [term], [ONE]
    parts, weights = options(term)
    possible = [part for part, weight in zip(parts, weights, strict=True) if weight]
    return possible, [weight for weight in weights if weight]
