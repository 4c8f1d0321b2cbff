"""Numbers that are known by their bounds until more is needed, and interval arithmetic on them.

Sums and multiples are kept as one linear form, so `x - x` is 0 and `(a - c) < (b - c)` never
looks at `c`. A divisor is narrowed until it cannot be 0 before it is used, so that error is
raised where the division is written.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, Final

from pnk_engine.budget import UndecidedError
from pnk_engine.weights.rational import ONE, ZERO, Rational
from pnk_language.quantities import whole_if_possible
from pnk_language.values import arithmetic
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import INF, IndirectNumber, Number
from pnk_language.values.narrowing import Narrowable, Watcher, narrow, refresh
from pnk_language.values.refusals import CallSite, LateRefusal, Refusal

# Longer bounds are rounded outwards, by this share of their width.
_MOST_BITS: Final = 2048
_ROUNDING_BITS: Final = 64
_SHARE_OF_A_FIGURE: Final = Rational(1, 100)

_Needs = Iterable[tuple[Narrowable, Rational]]


class LazyNumber(IndirectNumber, Narrowable):
    """Always finite. `site` is the user's call that it comes from, where a late error goes."""

    site: CallSite

    @property
    def bounds(self) -> Bounds:
        return Bounds(self.low, self.high)

    def exact(self) -> Number:
        narrow([self], lambda: {} if self.is_exact else {self: ZERO})
        return whole_if_possible(self.low)

    def known(self) -> Any:
        refresh([self])
        return whole_if_possible(self.low) if self.is_exact else self.bounds

    def combine(self, sign: str, left: Any, right: Any) -> Any:
        left, right = simplest(left), simplest(right)
        if sign == "/":
            right = _away_from_zero(right)
        elif sign == "^" and right < 0:
            left = _away_from_zero(left)
        if sign == "+" and INF in (left, right):
            return INF
        is_lazy = isinstance(left, LazyNumber) or isinstance(right, LazyNumber)
        if is_lazy and sign != "%" and INF not in (left, right):
            # Only the exact numbers can tell whether there are too many digits, or a divisor of 0.
            with suppress(Refusal):
                return _combined(sign, left, right)
        return arithmetic.ARITHMETIC[sign](_exact(left), _exact(right))

    def relates(self, sign: str, left: Any, right: Any, watch: Watcher | None = None) -> bool:
        holds = arithmetic.COMPARISONS[sign]
        if INF in (left, right):
            return holds(left == INF, right == INF)
        gap = _linear([(left, 1), (right, -1)])
        if not isinstance(gap, LazyNumber):
            return holds(gap, 0)

        def is_decided() -> bool:
            nearest_to_zero = min(max(gap.low, ZERO), gap.high)
            return holds(gap.low, 0) == holds(nearest_to_zero, 0) == holds(gap.high, 0)

        narrow([gap], lambda: {} if is_decided() else {gap: gap.next_width()}, watch)
        return holds(gap.low, 0)

    def total(self, numbers: Sequence[Any]) -> Any:
        return INF if INF in numbers else _linear([(number, 1) for number in numbers])

    def extreme(self, numbers: Sequence[Any], *, greatest: bool) -> Any:
        if greatest and INF in numbers:
            return INF
        finite = [as_lazy(number, self.site) for number in dict.fromkeys(numbers) if number != INF]
        found = simplest(finite[0] if len(finite) == 1 else _Extreme(finite, greatest))
        is_uptime = all(isinstance(number, Uptime) for number in numbers)
        return Uptime(as_lazy(found, self.site)) if is_uptime else found


class _Constant(LazyNumber):
    def __init__(self, number: Any, site: CallSite) -> None:
        self.low = self.high = number if type(number) is Rational else Rational(number)
        self.site = site


class Calculated(LazyNumber):
    """Its bounds follow from those of other numbers, and only ever close."""

    operands: Sequence[LazyNumber]

    def __init__(self, operands: Sequence[LazyNumber]) -> None:
        self.operands, self.site = operands, operands[0].site
        self.low, self.high = _coarse(self.enclosure())

    def enclosure(self) -> Bounds:
        """Exact if the operands are. May refuse a number with too many digits."""
        raise NotImplementedError

    def update(self) -> None:
        try:
            low, high = _coarse(self.enclosure())
        except Refusal as refusal:
            if all(operand.is_exact for operand in self.operands):
                raise LateRefusal(self.site, refusal) from None
        else:
            self.low, self.high = max(low, self.low), min(high, self.high)

    def needs(self, width: Rational) -> _Needs:
        return [(operand, operand.width * width / self.width) for operand in self.operands]


class Uptime(Calculated):
    """Its operand, marked as a share of time. Arithmetic takes the mark off."""

    def __init__(self, share: LazyNumber) -> None:
        super().__init__([share])
        self.update()

    def enclosure(self) -> Bounds:
        return self.operands[0].bounds

    def update(self) -> None:
        """Never rounded, so that a report can tell which probability this is."""
        self.low, self.high = self.enclosure()


class _LinearForm(Calculated):
    def __init__(self, constant: Any, factors: dict[LazyNumber, Any]) -> None:
        self.constant, self.factors = constant, factors
        super().__init__(list(factors))

    def enclosure(self) -> Bounds:
        low = high = Rational(self.constant)
        for part, factor in self.factors.items():
            low += factor * (part.low if factor > 0 else part.high)
            high += factor * (part.high if factor > 0 else part.low)
        return Bounds(low, high)

    def needs(self, width: Rational) -> _Needs:
        """Equal shares of the width. What a narrow part does not use goes to the wider ones."""
        spreads = {part: part.width * abs(factor) for part, factor in self.factors.items()}
        for done, part in enumerate(sorted(spreads, key=spreads.__getitem__)):
            share = width / (len(spreads) - done)
            yield part, share / abs(self.factors[part])
            width -= min(share, spreads[part])


class _LazyProduct(Calculated):
    def enclosure(self) -> Bounds:
        a, b = self.operands
        return _hull([arithmetic.multiply(x, y) for x in (a.low, a.high) for y in (b.low, b.high)])

    def needs(self, width: Rational) -> _Needs:
        for part, other in (self.operands, self.operands[::-1]):
            yield part, width / 2 / (max(abs(other.low), abs(other.high)) or ONE)


class _LazyPower(Calculated):
    """If the exponent is negative, the bounds of the base do not hold 0."""

    def __init__(self, base: LazyNumber, exponent: int) -> None:
        self._exponent = exponent
        super().__init__([base])

    def enclosure(self) -> Bounds:
        base = self.operands[0]
        ends = [base.low, base.high, *([ZERO] if base.low < 0 < base.high else [])]
        return _hull([arithmetic.power(end, self._exponent) for end in ends])


class _Extreme(Calculated):
    def __init__(self, operands: Sequence[LazyNumber], greatest: bool) -> None:
        self._greatest = greatest
        super().__init__(operands)

    def enclosure(self) -> Bounds:
        pick, parts = max if self._greatest else min, self.operands
        return Bounds(pick([part.low for part in parts]), pick([part.high for part in parts]))

    def needs(self, width: Rational) -> _Needs:
        if self._greatest:
            return [(part, width) for part in self.operands if part.high > self.low]
        return [(part, width) for part in self.operands if part.low < self.high]


def sharpen(numbers: Sequence[LazyNumber]) -> None:
    """Narrows each to a small share of its distance from 0 and from 1, while time allows."""

    def still_wanted() -> dict[Narrowable, Rational]:
        widths = {
            number: _SHARE_OF_A_FIGURE
            * min(max(abs(number.low - end), abs(number.high - end)) for end in (0, 1))
            for number in numbers
        }
        return {number: width / 2 for number, width in widths.items() if number.width > width}

    with suppress(UndecidedError, LateRefusal):
        narrow(numbers, still_wanted)


def as_lazy(number: Any, site: CallSite) -> LazyNumber:
    return number if isinstance(number, LazyNumber) else _Constant(number, site)


def simplest(number: Any) -> Any:
    """Without a mark, and a plain number if it is known to be exact."""
    while isinstance(number, Uptime):
        number = number.operands[0]
    is_known = isinstance(number, LazyNumber) and number.is_exact
    return whole_if_possible(number.low) if is_known else number


def _exact(number: Any) -> Any:
    return number.exact() if isinstance(number, IndirectNumber) else number


def _away_from_zero(number: Any) -> Any:
    """Narrows until the number is exact, or its bounds do not hold 0."""

    def still_wanted() -> dict[Narrowable, Rational]:
        may_be_zero = number.low <= 0 <= number.high and not number.is_exact
        return {number: number.next_width()} if may_be_zero else {}

    if isinstance(number, LazyNumber):
        narrow([number], still_wanted)
    return simplest(number)


def _combined(sign: str, left: Any, right: Any) -> Any:
    if sign in "+-":
        return _linear([(left, 1), (right, 1 if sign == "+" else -1)])
    if sign == "^":
        return simplest(_LazyPower(left, right)) if right else 1
    if left is right:
        return 1 if sign == "/" else simplest(_LazyPower(left, 2))
    if sign == "/":
        is_lazy = isinstance(right, LazyNumber)
        right = _LazyPower(right, -1) if is_lazy else arithmetic.divide(1, right)
    if not isinstance(left, LazyNumber):
        return _linear([(right, left)])
    if not isinstance(right, LazyNumber):
        return _linear([(left, right)])
    return simplest(_LazyProduct([left, right]))


def _linear(terms: Iterable[tuple[Any, Any]]) -> Any:
    """The sum of the numbers, each times its plain factor."""
    add, multiply = arithmetic.add, arithmetic.multiply
    constant: Any = 0
    factors: dict[LazyNumber, Any] = {}
    for given, factor in terms:
        number = simplest(given)
        parts = [(number, 1)]
        if isinstance(number, _LinearForm):
            parts = [(number.constant, 1), *number.factors.items()]
        for part, inner in parts:
            scale = multiply(factor, inner)
            if isinstance(part, LazyNumber):
                factors[part] = add(factors.get(part, 0), scale)
            else:
                constant = add(constant, multiply(part, scale))
    factors = {part: factor for part, factor in factors.items() if factor}
    if not constant and list(factors.values()) == [1]:
        return simplest(next(iter(factors)))
    return simplest(_LinearForm(constant, factors)) if factors else constant


def _hull(numbers: list[Any]) -> Bounds:
    return Bounds(Rational(min(numbers)), Rational(max(numbers)))


def _coarse(bounds: Bounds) -> Bounds:
    width = bounds.width
    if width.denominator.bit_length() <= _MOST_BITS:
        return bounds
    size = width.numerator.bit_length() - width.denominator.bit_length()
    return bounds.on_grid(Rational(2) ** (size - _ROUNDING_BITS))
