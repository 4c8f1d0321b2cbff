"""The rules of step 3 for two sequences: pair their steps, and prove the pairs one by one."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import TypeAlias

from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.compiler import Compilation
from pnk_engine.deciding.alignment import Pairs, alignments, opened, steps_of
from pnk_engine.deciding.parts import Parts
from pnk_engine.diagrams.reading import bounds
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import ON_GRAPH, RANDOM, Choice, Loop, Term, are_independent

Below: TypeAlias = Callable[[Term, Term, Facts, FieldSet], bool]


class InTurn:
    def __init__(self, compilation: Compilation, parts: Parts, below: Below) -> None:
        self._compilation, self._parts, self._below = compilation, parts, below
        self._terms, self._analysis = compilation.terms, compilation.analysis

    def below(self, lower: Term, upper: Term, facts: Facts, dead: FieldSet) -> bool:
        lows, highs = opened(steps_of(lower), steps_of(upper))
        self._compilation.diagrams.budget.spend(len(lows) + len(highs))
        if Counter(lows) == Counter(highs) and are_independent(lows):
            return True
        facts_about = lower.fields | upper.fields
        for pairs in alignments(self._terms, lows, highs):
            if (lower, upper) not in pairs and self._pairs_below(pairs, facts, facts_about, dead):
                return True
        raised = self._with_coins_raised(lows, highs, dead)
        return raised != lows and self._below(self._terms.seq(raised), upper, facts, dead)

    def _pairs_below(
        self, pairs: Pairs, facts: Facts, facts_about: FieldSet, dead: FieldSet
    ) -> bool:
        dead_at = self._dead_at([high for _, high in pairs], dead)
        # The facts at each place up to which the two are known to be nested.
        proved, index = {0: facts}, 0
        while index < len(pairs):
            low, high = pairs[index]
            if self._below(low, high, proved[index], dead_at[index + 1]):
                stretch: range | None = range(index, index + 1)
            else:
                stretch = self._undone(pairs, index, proved[index], dead_at)
                stretch = stretch or self._one_action(pairs, index, proved, dead_at)
            if not stretch:
                return False
            facts = proved[stretch.start]
            for position in stretch:
                facts = self._after(pairs[position][0], facts, facts_about)
            index = stretch.stop
            proved[index] = facts
        return True

    def _undone(
        self, pairs: Pairs, index: int, facts: Facts, dead_at: list[FieldSet]
    ) -> range | None:
        """A difference may be undone by what follows, as when a field is set again."""
        seq, (low, high) = self._terms.seq, pairs[index]
        for stop, (next_low, next_high) in enumerate(pairs[index + 1 :], index + 2):
            if low.traits & high.traits & RANDOM:
                break
            low, high = seq([low, next_low]), seq([high, next_high])
            known = self._analysis.only(facts, low.fields | high.fields)
            if self._parts.by_single_packets(low, high, known, dead_at[stop]):
                return range(index, stop)
        return None

    def _one_action(
        self, pairs: Pairs, index: int, proved: dict[int, Facts], dead_at: list[FieldSet]
    ) -> range | None:
        """The longest stretch around `index` that does not read the packet, if it is nested."""
        for start, facts in proved.items():
            sides = [[pair[side] for pair in pairs[start:]] for side in (0, 1)]
            length = min([self._steps_before_a_read(steps, facts) for steps in sides])
            if start + length > index:
                low, high = [self._terms.seq(steps[:length]) for steps in sides]
                is_below = self._parts.by_actions(low, high, facts, dead_at[start + length])
                return range(start, start + length) if is_below else None
        return None

    def _steps_before_a_read(self, steps: Sequence[Term], facts: Facts) -> int:
        unknown = ~facts.points
        for count, step in enumerate(steps):
            read, kept = self._compilation.liveness.use([step])
            if read & unknown:
                return count
            unknown &= kept
        return len(steps)

    def _with_coins_raised(self, lows: list[Term], highs: list[Term], dead: FieldSet) -> list[Term]:
        """`lows`, with each coin replaced by its like in `highs` or by `skip`, if that only helps.

        A link that fails less often helps, if all that reads it is the test whether it works.
        """
        terms, steps, shared = self._terms, list(lows), set(lows) & set(highs)
        likes = {h.fields: h for h in highs if isinstance(h, Choice) and h not in shared}
        dead_at = self._dead_at(lows, dead)
        for index, coin in enumerate(lows):
            if not isinstance(coin, Choice) or coin in shared:
                continue
            like = likes.get(coin.fields, terms.skip)
            start = index + 1
            while start < len(lows) and not lows[start].fields & coin.fields:
                start += 1
            readers = list(takewhile(lambda step: not step.traits & RANDOM, lows[start:]))
            if not readers:
                break
            low, high = [self._followed(each, terms.seq(readers)) for each in (coin, like)]
            if not self._below(low, high, self._analysis.nothing, dead_at[start + len(readers)]):
                break
            steps[index] = like
        return steps

    def _followed(self, coin: Term, then: Term) -> Term:
        """`coin; then` as one choice. `coin` may be `skip`."""
        if not isinstance(coin, Choice):
            return then
        return self._terms.choice([self._terms.seq([p, then]) for p in coin.parts], coin.weights)

    def _dead_at(self, steps: Sequence[Term], dead: FieldSet) -> list[FieldSet]:
        """Before each step and after the last, the fields that cannot matter to what follows."""
        found = [dead]
        for step in reversed(steps):
            read, kept = self._compilation.liveness.use([step])
            found.append((found[-1] | ~kept) & ~read)
        return found[::-1]

    def _after(self, step: Term, facts: Facts, facts_about: FieldSet) -> Facts:
        facts = self._analysis.after(step, facts, facts_about)
        if not isinstance(step, Loop) or step.guard.traits & ON_GRAPH:
            return facts
        leaves = self._compilation.predicate(self._terms.negate(step.guard))
        return self._analysis.narrowed(facts, bounds(leaves))
