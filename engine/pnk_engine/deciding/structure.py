"""Step 3: proves from the shape of two programs that one relation lies inside the other.

`below(p, q, facts)` says that the two can be run together so that, from each packet that
satisfies `facts`, whatever `p` outputs `q` outputs too. Every operator preserves that. Where the
shapes part, one side must be deterministic and below or above the other on single packets.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from pnk_engine.analysis.facts import Facts
from pnk_engine.analysis.tables import options
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import MayCopy, Mode
from pnk_engine.deciding.alignment import Pairs, alignments, opened
from pnk_engine.deciding.distributions import can_couple
from pnk_engine.diagrams.cover import Cover
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.diagrams.reading import bounds, is_deterministic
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
    are_independent,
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
    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._terms = compilation, compilation.terms
        self._diagrams, self._analysis = compilation.diagrams, compilation.analysis
        self._cover = Cover(self._diagrams)
        self._known: dict[tuple[Term, Term, Facts], bool] = {}

    def below(self, lower: Term, upper: Term, facts: Facts) -> bool:
        if lower is upper or lower is self._terms.drop or lower in _branches(upper):
            return True
        facts = self._analysis.only(facts, lower.fields | upper.fields)
        key = (lower, upper, facts)
        if key not in self._known:
            self._diagrams.budget.spend()
            self._known[key] = self._by_shape(lower, upper, facts) or self._by_single_packets(*key)
        return self._known[key]

    def _by_shape(self, lower: Term, upper: Term, facts: Facts) -> bool:
        if not (lower.traits | upper.traits) & RANDOM and self._by_single_packets(
            lower, upper, facts
        ):
            return True
        match lower, upper:
            case Star(), Star():
                return self.below(lower.body, upper.body, self._analysis.steady(lower.body, facts))
            case Loop(), Loop() if lower.body_first == upper.body_first:
                steady = self._analysis.steady(lower.body, facts)
                guards = [self._condition(loop.guard, steady) for loop in (lower, upper)]
                return guards[0] is guards[1] and self.below(lower.body, upper.body, steady)
            case Local(), Local():
                return self._locals(lower, upper, facts)
        kinds = {type(lower), type(upper)}
        return (
            (Seq in kinds and self._sequences(lower, upper, facts))
            or (Case in kinds and self._cases(lower, upper, facts))
            or (Choice in kinds and self._choices(lower, upper, facts))
            or (Union in kinds and self._unions(lower, upper, facts))
        )

    def _by_single_packets(self, lower: Term, upper: Term, facts: Facts) -> bool:
        compilation, restrict = self._compilation, self._diagrams.restrict
        mode = Mode((lower.writes | upper.writes) & ~self._terms.counter.bit)
        allowed = self._diagrams.all_of([self._diagrams.indicator(*f) for f in facts.known.items()])
        try:
            sides = [restrict(compilation.compile(p, mode, facts), facts) for p in (lower, upper)]
        except MayCopy:
            return False
        low, high = [self._diagrams.multiply(side, allowed) for side in sides]
        is_certain = is_deterministic(low) or is_deterministic(high)
        return is_certain and self._cover.shortfall(low, high) is None

    def _locals(self, lower: Local, upper: Local, facts: Facts) -> bool:
        """A field that only one side binds must be unused on the other."""
        if lower.bound & upper.fields or upper.bound & lower.fields:
            return False
        starts = dict(lower.bindings)
        if any(starts.get(field, value) != value for field, value in upper.bindings):
            return False
        inside = self._analysis.inside(upper, self._analysis.inside(lower, facts))
        return self.below(lower.body, upper.body, inside)

    def _sequences(self, lower: Term, upper: Term, facts: Facts) -> bool:
        lows, highs = opened(lower, upper)
        if Counter(lows) == Counter(highs) and are_independent(lows):
            return True
        facts_about = lower.fields | upper.fields
        for pairs in alignments(self._terms, lows, highs):
            if (lower, upper) not in pairs and self._in_turn(pairs, facts, facts_about):
                return True
        return False

    def _in_turn(self, pairs: Pairs, facts: Facts, facts_about: FieldSet) -> bool:
        seq, pending = self._terms.seq, pairs[::-1]
        while pending:
            low, high = pending.pop()
            is_below = self.below(low, high, facts)
            # A difference may be undone by what follows, as when a field is set again.
            while not is_below:
                if not pending or low.traits & high.traits & RANDOM:
                    return False
                next_low, next_high = pending.pop()
                low, high = seq([low, next_low]), seq([high, next_high])
                is_below = self._by_single_packets(low, high, facts)
            facts = self._analysis.after(low, facts, facts_about)
        return True

    def _cases(self, lower: Term, upper: Term, facts: Facts) -> bool:
        """Arm by arm; failing that, with the arms of nested cases as arms of the outer one."""
        whole = self._diagrams.one
        lows, highs = self._arms({whole: lower}, facts), self._arms({whole: upper}, facts)
        while not self._arms_below(lows, highs, facts):
            finer = self._arms(lows, facts), self._arms(highs, facts)
            if finer == (lows, highs):
                return False
            lows, highs = finer
        return True

    def _arms_below(self, lows: Arms, highs: Arms, facts: Facts) -> bool:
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
            if not self.below(low, high, known):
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

    def _choices(self, lower: Term, upper: Term, facts: Facts) -> bool:
        (lows, low_weights), (highs, high_weights) = _options(lower), _options(upper)
        if low_weights == high_weights:
            in_order = zip(lows, highs, strict=True)
            if not [low for low, high in in_order if not self.below(low, high, facts)]:
                return True
        self._diagrams.budget.spend(len(lows) * len(highs))
        allowed = [
            (i, j)
            for i, low in enumerate(lows)
            for j, high in enumerate(highs)
            if self.below(low, high, facts)
        ]
        return len({i for i, _ in allowed}) == len(lows) and can_couple(
            low_weights, high_weights, allowed
        )

    def _unions(self, lower: Term, upper: Term, facts: Facts) -> bool:
        """Each branch needs one of its own above it."""
        lows, highs = Counter(_branches(lower)), Counter(_branches(upper))
        free = list((highs - lows).elements())
        for low in (lows - highs).elements():
            for high in free:
                if self.below(low, high, facts):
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
    return term.parts if isinstance(term, Union) else (term,)


def _options(term: Term) -> tuple[list[Term], list[Rational]]:
    if not isinstance(term, Choice):
        return [term], [ONE]
    parts, weights = options(term)
    possible = [part for part, weight in zip(parts, weights, strict=True) if weight]
    return possible, [weight for weight in weights if weight]
