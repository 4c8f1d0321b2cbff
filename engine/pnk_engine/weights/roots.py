"""The real roots of polynomials with whole coefficients, exactly. FLINT is loaded on first use."""

from typing import Any, NamedTuple, TypeAlias

from pnk_engine.weights.rational import ONE, Rational

Polynomial: TypeAlias = Any
"""FLINT's `fmpz_poly`."""


def coefficients(polynomial: Polynomial) -> tuple[int, ...]:
    """Upwards from the constant."""
    return tuple(map(int, polynomial.coeffs()))


def value_at(polynomial: Polynomial, point: Rational) -> Rational:
    value = polynomial(_for_flint(point))
    return Rational(int(value.p), int(value.q))


class RealPoint:
    """A rational, or the one root that an irreducible `polynomial` has between `low` and `high`.

    That root is irrational, so it is never an end or the middle of its enclosure.
    """

    def __init__(self, low: Rational, high: Rational, polynomial: Polynomial = None) -> None:
        self.low, self.high, self._polynomial = low, high, polynomial
        self._rises = polynomial is not None and value_at(polynomial, low) < 0

    @property
    def is_rational(self) -> bool:
        return self._polynomial is None

    def halve(self) -> None:
        if not self.is_rational:
            middle = (self.low + self.high) / 2
            if (value_at(self._polynomial, middle) < 0) == self._rises:
                self.low = middle
            else:
                self.high = middle

    def __lt__(self, other: "RealPoint") -> bool:
        """Two objects for one irrational number must not meet: `RootFinder` makes each once."""
        if self is other or (self.is_rational and other.is_rational):
            return self is not other and self.low < other.low
        while self.low < other.high and other.low < self.high:
            max(self, other, key=lambda point: point.high - point.low).halve()
        return self.high <= other.low


class SignChart(NamedTuple):
    """A polynomial's sign at the start of an interval, and its roots inside with multiplicities."""

    first_sign: int
    roots: list[tuple[RealPoint, int]]


class RootFinder:
    """For the open interval from `low` to `high`. Equal roots are the same object."""

    def __init__(self, low: Rational, high: Rational) -> None:
        self._low, self._high = low, high
        self._charts: dict[tuple[int, ...], SignChart] = {}
        self._roots: dict[tuple[int, ...], list[RealPoint]] = {}

    def chart(self, polynomial: Polynomial) -> SignChart:
        key = coefficients(polynomial)
        if key not in self._charts:
            signs = _descartes_signs(polynomial, self._low, self._high)
            factors = polynomial.factor()[1] if _changes(signs) else []
            roots = [(root, int(n)) for factor, n in factors for root in self._roots_of(factor)]
            self._charts[key] = SignChart(1 if signs[-1] else -1, roots)
        return self._charts[key]

    def _roots_of(self, irreducible: Polynomial) -> list[RealPoint]:
        key = coefficients(irreducible if irreducible.coeffs()[-1] > 0 else -irreducible)
        if key not in self._roots:
            if len(key) == 2:
                root = Rational(-key[0], key[1])
                self._roots[key] = [RealPoint(root, root)] if self._low < root < self._high else []
            else:
                self._roots[key] = _isolated(irreducible, self._low, self._high)
        return self._roots[key]


def simplest_between(start: RealPoint, end: RealPoint) -> Rational:
    """The rational with the least denominator strictly between the two."""
    while True:
        guess = _simplest(start.low, end.high)
        # A comparison that rules the guess out also moves the enclosure past it.
        if start < RealPoint(guess, guess) < end:
            return guess


def _simplest(low: Rational, high: Rational) -> Rational:
    """Follows the continued fractions of the two ends until they part."""
    if low < 0:
        return Rational(0) if high > 0 else -_simplest(-high, -low)
    wholes = []
    while (whole := Rational(low // 1)) + 1 >= high:
        wholes.append(whole)
        if low == whole:
            whole = Rational(ONE / (high - whole) // 1)
            break
        low, high = ONE / (high - whole), ONE / (low - whole)
    found = whole + 1
    for whole in reversed(wholes):
        found = whole + ONE / found
    return found


def _isolated(irreducible: Polynomial, low: Rational, high: Rational) -> list[RealPoint]:
    found, pending = [], [(low, high)]
    while pending:
        low, high = pending.pop()
        changes = _changes(_descartes_signs(irreducible, low, high))
        if changes == 1:
            found.append(RealPoint(low, high, irreducible))
        elif changes:
            pending += [(low, (low + high) / 2), ((low + high) / 2, high)]
    return found


def _descartes_signs(polynomial: Polynomial, low: Rational, high: Rational) -> list[bool]:
    """Maps the interval onto the positive numbers, with `low` at infinity, and says which of the
    coefficients other than 0 are then positive. By Descartes' rule, their changes of sign exceed
    the roots in the interval by an even number. The last has the sign just above `low`."""
    from flint import fmpq_poly, fmpz_poly

    line: Any = fmpq_poly([_for_flint(low), _for_flint(high - low)])
    whole: Any = fmpq_poly(polynomial)
    turned: Any = fmpz_poly(whole(line).numer().coeffs()[::-1])
    return [c > 0 for c in turned(fmpz_poly([1, 1])).coeffs() if c]


def _changes(signs: list[bool]) -> int:
    return sum(map(bool.__ne__, signs, signs[1:]))


def _for_flint(number: Rational) -> Any:
    from flint import fmpq

    return fmpq(int(number.numerator), int(number.denominator))
