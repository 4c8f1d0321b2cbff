"""Numbers that depend on the variable of `for p in between(a, b)`.

They exist only inside a cell of the interval, which decides each sign that is asked for here.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final

from pnk_engine.weights.cells import current_cell
from pnk_engine.weights.formula import Formula, order, sign
from pnk_engine.weights.rational import ONE, ZERO, Rational
from pnk_language.quantities import whole_if_possible
from pnk_language.values import arithmetic, limits
from pnk_language.values.kinds import INF, IndirectNumber, Number
from pnk_language.values.refusals import Refusal

_OPERATORS: Final = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@dataclass(frozen=True, slots=True)
class RateNumber(IndirectNumber):
    formula: Formula

    def exact(self) -> Number:
        raise depends_on_rate("a plain number is needed here")

    def known(self) -> Formula:
        return self.formula

    def as_probability(self) -> Any:
        """`None` outside 0..1. At a point where it is 0 or 1 it is that constant, which gives the
        program the shape that it has there."""
        above, below = sign(self.formula), sign(ONE - self.formula)
        if above < 0 or below < 0:
            return None
        return self.formula if above and below else ONE if above else ZERO

    def combine(self, sign: str, left: Any, right: Any) -> Any:
        return _combined(sign, as_weight(left), as_weight(right))

    def relates(
        self, sign: str, left: Any, right: Any, watch: Callable[[], None] | None = None
    ) -> bool:
        holds = arithmetic.COMPARISONS[sign]
        if INF in (left, right):
            return holds(left == INF, right == INF)
        return holds(order(as_weight(left), as_weight(right)), 0)

    def total(self, numbers: Sequence[Any]) -> Any:
        found = 0
        for number in numbers:
            found = arithmetic.combine("+", found, number)
        return found

    def extreme(self, numbers: Sequence[Any], *, greatest: bool) -> Any:
        if greatest and INF in numbers:
            return INF
        finite = [number for number in dict.fromkeys(numbers) if number != INF]
        return (max if greatest else min)(finite, key=as_weight)


def as_number(weight: Any) -> Any:
    """The language's number for a rational or a formula."""
    return RateNumber(weight) if type(weight) is Formula else whole_if_possible(weight)


def depends_on_rate(problem: str) -> Refusal:
    name = current_cell().variable
    message = (
        f"{problem}, but this depends on `{name}`, which stands for a whole interval; `{name}` "
        "can be used in arithmetic and as a probability, but not for the shape of a program"
    )
    return Refusal("depends-on-rate", message)


def as_weight(number: Any) -> Any:
    """The way back from `as_number`."""
    return number.formula if type(number) is RateNumber else number


def _combined(operation: str, left: Any, right: Any) -> Any:
    if operation == "%":
        raise depends_on_rate("a remainder needs plain numbers")
    divisor = right if operation == "/" else left if operation == "^" and right < 0 else 1
    is_by_zero = divisor != INF and not sign(divisor)
    if is_by_zero or INF in (left, right):
        # Only a formula's sign counts here, and the rules for plain numbers give the error.
        signs = [sign(each) if type(each) is Formula else each for each in (left, right)]
        return arithmetic.ARITHMETIC[operation](*signs)
    if operation == "^":
        _require_size(left.degree * abs(right), left.bits * abs(right))
        return as_number(left**right)
    found = _OPERATORS[operation](left, right if type(right) is Formula else Rational(right))
    if type(found) is Formula:
        _require_size(found.degree, found.bits)
    return as_number(found)


def _require_size(degree: int, bits: int) -> None:
    if degree > limits.MAX_DEGREE:
        raise Refusal(*limits.DEGREE_TOO_HIGH)
    if bits > limits.MAX_BITS:
        raise Refusal(*limits.TOO_MANY_DIGITS)
