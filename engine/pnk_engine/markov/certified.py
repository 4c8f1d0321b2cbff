"""Solves a large chain with floats, and proves what it returns. docs/verdicts.md has the proofs.

This file and those that it imports load SciPy, so they are imported late.
"""

from collections.abc import Collection
from typing import Any, TypeAlias

from gmpy2 import mpz

from pnk_engine.budget import Budget
from pnk_engine.markov.equations import Equations, FloatsFail, Vector
from pnk_engine.markov.reconstruction import fractions
from pnk_engine.markov.refinement import ERROR_BITS, Refinement, Residuals
from pnk_engine.markov.rows import Row
from pnk_engine.weights.rational import Rational

Solved: TypeAlias = dict[int, Row[Rational]]
# Numerators, and their common denominator.
_Solution: TypeAlias = tuple[Vector, Any]

# Covers what reconstruction needs beyond twice the bits of the denominator.
EXTRA_BITS = 192


class CertifiedSolver:
    """Every state must be able to reach an exit. Each method may raise `FloatsFail`.

    One system is solved for each exit. If the starts are fewer, one is solved for each start, on
    the reversed chain: that gives the expected visits to each state, and so the exits.
    """

    def __init__(self, rows: Solved, wanted: Collection[int], budget: Budget) -> None:
        self._budget, self._wanted = budget, list(wanted)
        self._index = index = {state: number for number, state in enumerate(rows)}
        self._exits: dict[int, Row[Rational]] = {}
        for state, row in rows.items():
            for target, weight in row.items():
                if target < 0:
                    self._exits.setdefault(target, {})[index[state]] = weight
        self._is_reversed = len(wanted) < len(self._exits)
        self._sides = self._wanted if self._is_reversed else list(self._exits)
        system: list[Row[Rational]] = [{} for _ in rows]
        for source, row in enumerate(rows.values()):
            for target, weight in row.items():
                if target >= 0 and self._is_reversed:
                    system[index[target]][source] = weight
                elif target >= 0:
                    system[source][index[target]] = weight
        for number, side in enumerate(self._sides):
            entries = {index[side]: Rational(1)} if self._is_reversed else self._exits[side]
            for state, weight in entries.items():
                system[state][~number] = weight
        self._equations = Equations(system, budget)
        self._residuals = Residuals(self._equations)

    def beats_elimination(self) -> bool:
        """Compares rough times in nanoseconds. Elimination gains from little fill or many sides."""
        fill, bits = self._equations.fill(), self._equations.most_bits
        step = 30_000 + 3 * fill.sum() + 100 * len(self._residuals.wide_entries)
        refining = (len(self._sides) + 1) * bits / (8 * self._residuals.digit_bytes) * step
        # The last states to go are joined to each other by the longest numbers.
        last = fill.max() ** 2 * (fill.max() + 3 * len(self._exits)) * bits**1.5 / 200
        return bool(refining < 2_000 * (fill**2).sum() + last)

    def exactly(self) -> Solved:
        solved: Solved = {state: {} for state in self._wanted}
        denominator = mpz(1)
        for number, side in enumerate(self._sides):
            numerators, denominator = self._solve(self._equations.side(number), denominator)
            self._enter(solved, side, (numerators, denominator))
        return solved

    def bounds(self, bits: int) -> tuple[Solved, Solved]:
        """Lower and upper bounds on every weight, about 2^−`bits` apart."""
        equations = self._equations
        lower: Solved = {state: {} for state in self._wanted}
        upper: Solved = {state: {} for state in self._wanted}
        for number, side in enumerate(self._sides):
            entries = equations.side(number)
            refinement = Refinement(self._residuals, entries)
            refinement.extend(bits + max(equations.steps).bit_length())
            scaled, scale = refinement.scaled, mpz(1) << refinement.bits
            found = zip(entries, equations.times(scaled), equations.margins, strict=True)
            worst = max([-(-abs(b * scale - ax) // margin) for b, ax, margin in found])
            around = list(zip(scaled, equations.steps, strict=True))
            self._enter(lower, side, ([max(0, x - worst * t) for x, t in around], scale))
            self._enter(upper, side, ([x + worst * t for x, t in around], scale))
        return lower, upper

    def _solve(self, side: Vector, known: Any) -> _Solution:
        """The sides share most of their denominator, so the `known` part saves half the digits."""
        equations = self._equations
        refinement = Refinement(self._residuals, side)
        for bits in _lengths_to_try(known.bit_length(), 2 * equations.most_bits):
            refinement.extend(bits + EXTRA_BITS)
            found = fractions(refinement.scaled, refinement.bits, ERROR_BITS, known, self._budget)
            if found and equations.times(found[0]) == [b * found[1] for b in side]:
                return found
        raise FloatsFail

    def _enter(self, solved: Solved, side: int, solution: _Solution) -> None:
        numerators, denominator = solution
        for other in self._exits if self._is_reversed else self._wanted:
            self._budget.spend(1 + denominator.bit_length() // 256)
            if self._is_reversed:
                total = sum([numerators[s] * weight for s, weight in self._exits[other].items()])
                state, end = side, other
            else:
                total, state, end = numerators[self._index[other]], other, side
            if total:
                solved[state][end] = Rational(total) / denominator


def _lengths_to_try(least: int, most: int) -> list[int]:
    """An answer is often far shorter than its bound, and a symmetry makes it half as long."""
    lengths = [most / 8**step for step in range(5, 0, -1)]
    lengths += [most / 2 ** (step / 3) for step in range(6, -1, -1)]
    return [least, *[int(bits) for bits in lengths if bits > least + EXTRA_BITS or bits == most]]
