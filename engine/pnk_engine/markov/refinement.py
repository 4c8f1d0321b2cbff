"""Any number of binary digits of a solution, from one factoring in floats.

Each step guesses the next digits, takes them off the residual exactly, and scales what is left
back up, so the residual stays small. The method is Wan's (J. Symbolic Computation 41, 2006).
"""

import math

import numpy
from gmpy2 import mpz
from scipy.sparse import csr_array

from pnk_engine.markov.equations import Array, Equations, FloatsFail, Vector, layout

# While refinement works, the last digit is off by about 1. At this many bits it has stalled.
ERROR_BITS = 8
# A row whose entries sum to less has a residual that fits a machine word.
NARROW = 2 ** (62 - ERROR_BITS)
MOST_BYTES_IN_A_DIGIT = 6
# So many digits of each unknown are held in words before they are joined to its integer.
DIGITS_IN_A_BATCH = 256


class Residuals:
    """The arithmetic of a step: machine words for narrow rows, long integers for the wide."""

    def __init__(self, equations: Equations) -> None:
        self.equations, rows = equations, equations.rows
        is_narrow = [sum(map(abs, row.values())) < NARROW for row in rows]
        self._is_narrow = numpy.array(is_narrow)
        self._wide = numpy.flatnonzero(~self._is_narrow)
        narrow = [row if fits else {} for row, fits in zip(rows, is_narrow, strict=True)]
        wide = [rows[state] for state in self._wide]
        # Products may wrap around, which leaves a small result right.
        words = numpy.array([a for row in narrow for a in row.values()], dtype=numpy.int64)
        shape = (len(rows), len(rows))
        self._words = csr_array((words.view(numpy.uint64), *layout(narrow)), shape=shape)
        self.wide_entries = numpy.array([a for row in wide for a in row.values()], dtype=object)
        self._wide_columns, self._wide_starts = layout(wide)
        diagonal, self._wide_diagonal = self.split(equations.diagonal)
        self._diagonal = numpy.maximum(diagonal, 1).astype(float)
        self.digit_bytes = self._bytes_that_floats_get_right()

    def split(self, vector: Vector) -> tuple[Array, Array]:
        whole = numpy.array(vector, dtype=object)
        return numpy.where(self._is_narrow, whole, 0).astype(numpy.int64), whole[self._wide]

    def guess(self, residual: tuple[Array, Array]) -> Array:
        side = residual[0] / self._diagonal
        side[self._wide] = residual[1] / self._wide_diagonal
        return self.equations.guess(side)

    def after(self, residual: tuple[Array, Array], bits: int, digit: Array) -> tuple[Array, Array]:
        """residual · 2^bits − A · digit"""
        narrow, wide = residual
        narrow = (narrow << bits) - (self._words @ digit.view(numpy.uint64)).view(numpy.int64)
        if len(wide):
            products = self.wide_entries * digit.astype(object)[self._wide_columns]
            wide = (wide << bits) - numpy.add.reduceat(products, self._wide_starts[:-1])
        return narrow, wide

    def _bytes_that_floats_get_right(self) -> int:
        """Tries a system whose solution is known."""
        known = numpy.arange(self.equations.size) ** 2 % 251
        side = self.split(self.equations.times(known.tolist()))
        error = numpy.abs(self.guess(side) - known).max() / 251
        if not error < 2.0**-9:
            raise FloatsFail
        return min(MOST_BYTES_IN_A_DIGIT, int(-math.log2(error + 2.0**-60) - 1) // 8)


class Refinement:
    """`scaled` is about 2^`bits` times the solution for one right side. Raises `FloatsFail`."""

    def __init__(self, residuals: Residuals, side: Vector) -> None:
        self._residuals, self._side = residuals, side
        self._start()

    def extend(self, bits: int) -> None:
        """Goes on to at least `bits`. After an exception the object is of no use."""
        while True:
            try:
                return self._add_digits(bits)
            except FloatsFail:
                # The length of a digit comes from one trial system, which may have been easy.
                if self._residuals.digit_bytes == 1:
                    raise
                self._residuals.digit_bytes -= 1
                self._start()

    def _start(self) -> None:
        residuals, equations, side = self._residuals, self._residuals.equations, self._side
        self.bits = 0
        try:
            first = numpy.array([b / a for b, a in zip(side, equations.diagonal, strict=True)])
            whole = [round(value) for value in equations.guess(first).tolist()]
            left = [b - done for b, done in zip(side, equations.times(whole), strict=True)]
            self._residual = residuals.split(left)
        except (OverflowError, ValueError) as error:
            raise FloatsFail from error
        self.scaled: Vector = [mpz(value) for value in whole]

    def _add_digits(self, bits: int) -> None:
        digit_bytes = self._residuals.digit_bytes
        while self.bits < bits:
            count = min(DIGITS_IN_A_BATCH, math.ceil((bits - self.bits) / (8 * digit_bytes)))
            batch = _joined([self._next_digit() for _ in range(count)], digit_bytes)
            shift, scaled = 8 * digit_bytes * count, self.scaled
            for state, low in enumerate(batch):
                scaled[state] = (scaled[state] << shift) + low
            self.bits += shift

    def _next_digit(self) -> Array:
        residuals, bits = self._residuals, 8 * self._residuals.digit_bytes
        residuals.equations.budget.spend(1 + len(self.scaled) // 16)
        error = residuals.guess(self._residual)
        if not numpy.abs(error).max() < 2**ERROR_BITS:
            raise FloatsFail
        digit = numpy.rint(error * 2.0**bits).astype(numpy.int64)
        self._residual = residuals.after(self._residual, bits, digit)
        return digit


def _joined(digits: list[Array], digit_bytes: int) -> list[int]:
    """For each unknown, the integer with these signed digits, of which the first is highest."""
    count, size = len(digits), len(digits[0])
    low_first = numpy.array(digits[::-1], dtype="<i8")
    for place in range(1, count):
        low_first[place] += low_first[place - 1] >> 8 * digit_bytes
    # Each word has passed its high bytes on, except the last, which has the sign.
    low_part = numpy.dtype({"names": ["low"], "formats": [f"V{digit_bytes}"], "itemsize": 8})
    body = numpy.ascontiguousarray(low_first[:-1].view(low_part)["low"].T).tobytes()
    tops, length = low_first[-1].tobytes(), (count - 1) * digit_bytes
    return [
        int.from_bytes(
            body[length * i : length * (i + 1)] + tops[8 * i : 8 * (i + 1)], "little", signed=True
        )
        for i in range(size)
    ]
