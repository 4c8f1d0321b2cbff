"""A weight that depends on one rate: a quotient of polynomials. FLINT is loaded on first use."""

from typing import Any, Final

from pnk_engine.budget import UndecidedError
from pnk_engine.weights.cells import current_cell
from pnk_engine.weights.rational import Rational
from pnk_engine.weights.roots import Polynomial, value_at

_HASHED_AT: Final = 1_000_003


class Formula:
    """In lowest terms and never constant: a constant result is a `Rational`, which mixes with it.

    `==` compares formulas as functions. `<` and its kin compare their values in the current cell.
    """

    __slots__ = ("_hash", "bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial) -> None:
        self.top, self.bottom, self._hash = top, bottom, 0

    @staticmethod
    def rate() -> "Formula":
        from flint import fmpz_poly

        return Formula(fmpz_poly([0, 1]), fmpz_poly([1]))

    @property
    def degree(self) -> int:
        return int(max(self.top.degree(), self.bottom.degree()))

    @property
    def bits(self) -> int:
        """Of the longest coefficient."""
        return int(max(self.top.height_bits(), self.bottom.height_bits()))

    def at(self, rate: Rational) -> Rational | None:
        """`None` at a pole."""
        bottom = value_at(self.bottom, rate)
        return value_at(self.top, rate) / bottom if bottom else None

    def __hash__(self) -> int:
        if not self._hash:
            self._hash = hash((self.top(_HASHED_AT), self.bottom(_HASHED_AT)))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return type(other) is Formula and self.top == other.top and self.bottom == other.bottom

    def __add__(self, other: Any) -> Any:
        if not other:
            return self
        top, bottom = self._parts(other)
        if bottom == self.bottom:
            top = top + self.top
            shared = bottom.gcd(top)
            return _quotient(top // shared, bottom // shared)
        shared = bottom.gcd(self.bottom)
        mine, its = self.bottom // shared, bottom // shared
        top = self.top * its + top * mine
        shared = shared.gcd(top)
        return _quotient(top // shared, mine * (bottom // shared))

    def __mul__(self, other: Any) -> Any:
        top, bottom = self._parts(other)
        first, second = self.top.gcd(bottom), top.gcd(self.bottom)
        return _quotient(
            (self.top // first) * (top // second), (self.bottom // second) * (bottom // first)
        )

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Formula":
        return Formula(-self.top, self.bottom)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (Rational(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        return _quotient(self.bottom, self.top) * other

    def __pow__(self, exponent: int) -> Any:
        top, bottom = (self.bottom, self.top) if exponent < 0 else (self.top, self.bottom)
        return _quotient(top ** abs(exponent), bottom ** abs(exponent))

    def __lt__(self, other: Any) -> bool:
        return order(self, other) < 0

    def __le__(self, other: Any) -> bool:
        return order(self, other) <= 0

    def __gt__(self, other: Any) -> bool:
        return order(self, other) > 0

    def __ge__(self, other: Any) -> bool:
        return order(self, other) >= 0

    def _parts(self, other: Any) -> tuple[Polynomial, Polynomial]:
        if type(other) is Formula:
            return other.top, other.bottom
        constant = type(self.top)
        return constant([int(other.numerator)]), constant([int(other.denominator)])


def _quotient(top: Polynomial, bottom: Polynomial) -> Any:
    """The two have no common factor."""
    if not top or (top.degree() == 0 and bottom.degree() == 0):
        return Rational(int(top[0]), int(bottom[0]) if top else 1)
    return Formula(top, bottom) if bottom[bottom.degree()] > 0 else Formula(-top, -bottom)


def sign(number: Any) -> int:
    """Of a rational, or of a formula in the current cell."""
    if type(number) is not Formula:
        return int(number > 0) - int(number < 0)
    cell = current_cell()
    if not (below := cell.sign(number.bottom)):
        raise UndecidedError("a formula has no value at this rate")
    return below * cell.sign(number.top)


def order(left: Any, right: Any) -> int:
    """The sign of `left - right`, which the cell counts as a comparison. `right` may be `inf`."""
    cell = current_cell()
    cell.comparisons += 1
    cell.on_dependence()
    if type(right) is float:
        return -sign(right)
    return 0 if left == right else sign(left - right)
