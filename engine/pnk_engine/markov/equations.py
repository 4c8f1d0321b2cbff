"""The equations x = Qx + b of a large chain, in integers and, factored once, in floats.

Floats only make guesses. Whatever is concluded from one is checked with `Equations.times`.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu

from pnk_engine.budget import Budget
from pnk_engine.markov.rows import Row
from pnk_engine.weights.rational import Rational

Array: TypeAlias = Any
# Of Python's or GMP's integers.
Vector: TypeAlias = list[Any]

# Scales the expected numbers of steps, so that rounding them to integers does no harm.
STEPS_SCALE = 2**20


class FloatsFail(Exception):
    """Floats cannot hold this chain, or tell too little about it."""


class Equations:
    """Ax = b, where A is I − Q with each row scaled to integers. Raises `FloatsFail`.

    Target ~j of a row is its entry in the j-th right side b. No weight may be negative.
    """

    def __init__(self, rows: Sequence[Row[Rational]], budget: Budget) -> None:
        self.budget, self.size = budget, len(rows)
        self.rows: list[Row[int]] = []
        self._sides: dict[int, Row[int]] = {}
        for state, row in enumerate(rows):
            budget.spend()
            self._add(state, row)
        self.diagonal = [row[state] for state, row in enumerate(self.rows)]
        # Hadamard's inequality bounds the determinant, which every denominator divides.
        try:
            self.most_bits = math.ceil(sum(map(math.log2, self.diagonal)))
            self._factors = self._factor()
            self.steps = [int(t * STEPS_SCALE) for t in self.guess(numpy.ones(self.size)).tolist()]
        except (ArithmeticError, RuntimeError, ValueError) as error:
            raise FloatsFail from error
        # A vector t > 0 with At > 0 proves that A has an inverse, with no negative entry.
        self.margins = self.times(self.steps)
        if min(self.steps) <= 0 or min(self.margins) <= 0:
            raise FloatsFail

    def _add(self, state: int, row: Row[Rational]) -> None:
        scale = math.lcm(*[int(weight.denominator) for weight in row.values()])
        scaled = {state: scale}
        for target, weight in row.items():
            entry = int(weight.numerator) * (scale // int(weight.denominator))
            if entry < 0:
                raise FloatsFail
            if target < 0:
                self._sides.setdefault(~target, {})[state] = entry
            else:
                scaled[target] = scaled.get(target, 0) - entry
        self.rows.append(scaled)

    def _factor(self) -> Any:
        # With 1 on the diagonal, a state that nearly always stays costs no precision.
        entries = [a / row[state] for state, row in enumerate(self.rows) for a in row.values()]
        matrix = csr_array((entries, *layout(self.rows)), shape=(self.size, self.size))
        # Such a matrix needs no pivoting, so the order that fills in least can be kept.
        options = {"SymmetricMode": True}
        return splu(matrix.T, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)

    def side(self, number: int) -> Vector:
        entries = self._sides.get(number, {})
        return [entries.get(state, 0) for state in range(self.size)]

    def guess(self, side: Array) -> Array:
        """About the solution, for a right side that has been divided by the diagonal."""
        return self._factors.solve(side, "T")

    def times(self, vector: Vector) -> Vector:
        """A · vector, exactly."""
        product = []
        for row in self.rows:
            self.budget.spend()
            product.append(sum([entry * vector[target] for target, entry in row.items()]))
        return product

    def fill(self) -> Array:
        """For each state, how many others it leads to when it is eliminated."""
        return numpy.diff(self._factors.L.indptr).astype(float)


def layout(rows: Sequence[Row[int]]) -> tuple[Array, Array]:
    """The columns of all entries, and where each row starts among them."""
    columns = numpy.array([target for row in rows for target in row], dtype=numpy.intc)
    return columns, numpy.cumsum([0, *map(len, rows)], dtype=numpy.intc)
