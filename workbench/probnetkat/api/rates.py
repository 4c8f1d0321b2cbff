"""Formulas and regions of rates, as Python users see them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import overload

from pnk_engine import Rational
from probnetkat.api.errors import Undecided
from probnetkat.api.numbers import ends, fraction, shown
from probnetkat.results.rates import RateAnswer, RateRegion
from probnetkat.wording.rates import formula_text, region_text


@dataclass(frozen=True)
class Region:
    """Some rates. `start` and `end` each enclose an end point, tightly if it is rational, and
    `closed` says whether each end belongs. `rate in region` tests one."""

    start: tuple[Fraction, Fraction]
    end: tuple[Fraction, Fraction]
    closed: tuple[bool, bool]

    def __contains__(self, rate: float | Fraction) -> bool:
        """Raises `Undecided` for a rate inside the enclosure of an irrational end."""
        if any(low < rate < high for low, high in (self.start, self.end)):
            raise Undecided(f"{shown(rate)} is too close to an end of the region", None)
        for (low, high), is_closed in zip((self.start, self.end), self.closed, strict=True):
            if low == rate == high:
                return is_closed
        return self.start[1] <= rate <= self.end[0]


@dataclass(frozen=True)
class FormulaPiece(Region):
    """A quotient of polynomials, whose coefficients run upwards from the constant."""

    numerator: list[Fraction]
    denominator: list[Fraction]


class PiecewiseFormula(list[FormulaPiece]):
    """The pieces in ascending order. Call it with a rate for its value there."""

    def __init__(self, rates: RateAnswer) -> None:
        self._variable, self._pieces = rates.variable, rates.formula or []
        super().__init__(
            FormulaPiece(
                ends(where.start),
                ends(where.end),
                where.closed,
                list(map(fraction, formula.numerator)),
                list(map(fraction, formula.denominator)),
            )
            for where, formula in self._pieces
        )

    @overload
    def __call__(self, rate: int | Fraction) -> Fraction: ...
    @overload
    def __call__(self, rate: float) -> float: ...
    def __call__(self, rate: float | Fraction) -> float | Fraction:
        """Exact, and then rounded if `rate` is a float."""
        exactly = Fraction(rate)
        for piece, (_, formula) in zip(self, self._pieces, strict=True):
            if exactly in piece:
                value = fraction(formula.at(Rational(exactly.numerator, exactly.denominator)))
                return float(value) if isinstance(rate, float) else value
        low, high = self[0].start[0], self[-1].end[0]
        message = f"{self._variable} lies strictly between {shown(low)} and {shown(high)}"
        raise ValueError(f"{message}, and {shown(rate)} does not")

    def __repr__(self) -> str:
        return "\n".join(
            f"{formula_text(formula, self._variable)} for {region_text(where, self._variable)}"
            for where, formula in self._pieces
        )


def region(where: RateRegion) -> Region:
    return Region(ends(where.start), ends(where.end), where.closed)
