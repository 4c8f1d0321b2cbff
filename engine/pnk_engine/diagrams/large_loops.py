"""Keeps the large chains of outermost loops, so that bounds and the exact answer share the work."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pnk_engine.analysis.facts import Facts
from pnk_engine.diagrams.loop_chain import LoopChain, Repetition
from pnk_engine.diagrams.loop_states import Alphabet
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import Diagram


class Rounding(NamedTuple):
    """Towards a bound that is about 2^−`bits` from the exact weight."""

    bits: int
    upwards: bool


class MetLargeChain(Exception):
    """Bounds would be far cheaper than the exact answer that was under way."""


class LargeLoops:
    def __init__(self) -> None:
        self._unsolved: dict[tuple[Repetition, Facts], LoopChain] = {}
        self._exact: dict[tuple[Repetition, Facts], Diagram] = {}
        self._bounds: dict[tuple[Repetition, Facts, int], list[Diagram]] = {}
        self._stops = False

    @contextmanager
    def stopping(self) -> Iterator[None]:
        """Inside, exact work raises `MetLargeChain` in place of solving one."""
        self._stops = True
        try:
            yield
        finally:
            self._stops = False

    def solve(
        self,
        rounding: Rounding | None,
        diagrams: Diagrams,
        loop: Repetition,
        alphabet: Alphabet,
        facts: Facts,
    ) -> Diagram:
        key = (loop, facts)
        if key in self._exact:
            return self._exact[key]
        chain = self._unsolved.get(key) or LoopChain(diagrams, loop, alphabet, facts)
        if chain.absorption.is_large:
            self._unsolved[key] = chain
            if self._stops:
                raise MetLargeChain
            if rounding and (bounds := self._both_bounds(chain, (*key, rounding.bits))):
                return bounds[rounding.upwards]
        self._exact[key] = chain.solve()
        self._unsolved.pop(key, None)
        return self._exact[key]

    def _both_bounds(self, chain: LoopChain, key: tuple[Repetition, Facts, int]) -> list[Diagram]:
        """Empty if floats fail."""
        if key not in self._bounds:
            self._bounds[key] = [chain.diagram(b) for b in chain.absorption.bounds(key[2]) or ()]
        return self._bounds[key]
