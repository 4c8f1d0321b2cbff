"""Step 1: two programs on single packets, by diagrams or, if one copies packets, on sets."""

from collections.abc import Iterator
from functools import cached_property
from typing import Protocol

from pnk_engine.answers import EngineCounterexample
from pnk_engine.budget import Budget
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import Mode
from pnk_engine.deciding.distributions import Claim, find_gap
from pnk_engine.deciding.pair import Pair
from pnk_engine.diagrams.cover import Cover, MatrixEntry
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.diagrams.reading import boxes, is_deterministic
from pnk_engine.sets.big_step import UNKNOWN
from pnk_engine.sets.classes import ClassOutputs, SinglePackets
from pnk_engine.sets.packets import delivered
from pnk_engine.sets.saturation import SaturatingBigStep
from pnk_engine.terms.fields import Field
from pnk_engine.terms.values import Values
from pnk_engine.weights.rational import ONE, probability


class OnSinglePackets(Protocol):
    def refute(self, claim: Claim) -> EngineCounterexample | None: ...

    def has_deterministic_side(self) -> bool: ...

    def live(self) -> Iterator[dict[Field, Values]]:
        """Disjoint classes that hold every packet which either program may deliver.

        Iterating must spend no budget: a generator that `OutOfSteps` has passed through looks
        finished, and the classes that it never gave would go unchecked.
        """


class ByDiagrams:
    """Raises `MayCopy`."""

    def __init__(self, pair: Pair, compilation: Compilation) -> None:
        self._pair, self._diagrams = pair, compilation.diagrams
        self._cover = Cover(self._diagrams)
        mode = Mode(sum(field.bit for field in pair.shown), is_whole=True)
        nothing, one = compilation.analysis.nothing, self._diagrams.one
        self._left = compilation.whole(pair.left, mode, nothing, one)
        self._right = compilation.whole(pair.right, mode, nothing, one)

    def refute(self, claim: Claim) -> EngineCounterexample | None:
        mass = self._diagrams.mass
        if claim == "==" and (entry := self._gap(mass(self._left), mass(self._right), claim)):
            # A packet that one side loses is the plainest difference.
            packet = self._pair.completed(entry.input)
            left, right = probability(entry.covered), probability(entry.covering)
            return EngineCounterexample((packet,), "exactly", (), ONE - left, ONE - right)
        if not (entry := self._gap(self._left, self._right, claim)):
            return None
        packet = self._pair.completed(entry.input)
        output = {field: entry.output.get(field, packet[field]) for field in self._pair.shown}
        left, right = probability(entry.covered), probability(entry.covering)
        return EngineCounterexample((packet,), self._pair.event(claim), (output,), left, right)

    def has_deterministic_side(self) -> bool:
        return is_deterministic(self._left) or is_deterministic(self._right)

    def live(self) -> Iterator[dict[Field, Values]]:
        support = self._diagrams.support
        return boxes(self._diagrams.any_of([support(self._left), support(self._right)]))

    def _gap(self, left: Diagram, right: Diagram, claim: Claim) -> MatrixEntry | None:
        """An entry against the claim, with the left weight first."""
        if claim != ">=" and (entry := self._cover.shortfall(left, right)):
            return entry
        if claim != "<=" and (entry := self._cover.shortfall(right, left)):
            return entry._replace(covered=entry.covering, covering=entry.covered)
        return None


class BySets:
    def __init__(self, pair: Pair, budget: Budget) -> None:
        self._pair, self._budget = pair, budget
        self._big_step = SaturatingBigStep(pair.fields, budget)
        self._packets = SinglePackets(self._big_step, pair.with_resets)

    def refute(self, claim: Claim) -> EngineCounterexample | None:
        fields = self._pair.fields
        for _, packet, rows in self._packets.outputs(self._packets.distinct_outputs):
            if find_gap(rows[0], rows[1], claim, self._budget):
                values = zip(fields, packet, strict=True)
                inputs = frozenset([tuple(f.domain[0] if v == UNKNOWN else v for f, v in values)])
                return self._pair.refute_on(inputs, claim, self._big_step, self._budget)
        return None

    def has_deterministic_side(self) -> bool:
        return any(all(len(rows[side]) == 1 for _, _, rows in self._outputs) for side in (0, 1))

    def live(self) -> Iterator[dict[Field, Values]]:
        return (where for where, _, rows in self._outputs if any(map(delivered, rows)))

    @cached_property
    def _outputs(self) -> list[ClassOutputs]:
        return list(self._packets.outputs(self._packets.distinct_outputs))
