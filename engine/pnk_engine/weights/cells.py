"""Where in its interval the rate is taken to lie while formulas are compared.

Work is done on one cell at a time, from left to right. An open cell starts just above a point, and
each sign that is asked for ends it no later than that polynomial's next root. So the same work
would go the same way at every rate in the cell.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pnk_engine.weights.rational import Rational
from pnk_engine.weights.roots import Polynomial, RealPoint, RootFinder, simplest_between

_CURRENT: ContextVar["RateCell | None"] = ContextVar("cell", default=None)


class RateCell:
    """The rates strictly between `start` and `end`, or just `start` if the two are one object.

    `on_dependence` is called before any answer that must not be carried to another cell.
    """

    def __init__(
        self, variable: str, start: RealPoint, end: RealPoint, last: RealPoint, roots: RootFinder
    ) -> None:
        self.variable, self.start, self.end = variable, start, end
        self._last, self._roots = last, roots
        self.comparisons = 0
        self.on_dependence: Callable[[], None] = lambda: None

    @classmethod
    def first(cls, variable: str, low: Rational, high: Rational) -> "RateCell":
        last = RealPoint(high, high)
        return cls(variable, RealPoint(low, low), last, last, RootFinder(low, high))

    def following(self) -> "RateCell | None":
        """Call it once the work on this cell is done."""
        if self.end is self._last:
            return None
        end = self._last if self.is_point else self.end
        return RateCell(self.variable, self.end, end, self._last, self._roots)

    @property
    def is_point(self) -> bool:
        return self.start is self.end

    def simplest(self) -> Rational | None:
        """`None` for an irrational point."""
        if self.is_point:
            return self.start.low if self.start.is_rational else None
        return simplest_between(self.start, self.end)

    def sign(self, polynomial: Polynomial) -> int:
        if polynomial.degree() < 1:
            return int(polynomial[0] > 0) - int(polynomial[0] < 0)
        sign, roots = self._roots.chart(polynomial)
        if roots:
            self.on_dependence()
        for root, multiplicity in roots:
            if self.start < root:
                self.end = min(self.end, root)
            elif root is self.end:
                return 0
            elif multiplicity % 2:
                sign = -sign
        return sign

    @contextmanager
    def entered(self) -> Iterator[None]:
        token = _CURRENT.set(self)
        try:
            yield
        finally:
            _CURRENT.reset(token)


def is_in_cell() -> bool:
    return _CURRENT.get() is not None


def current_cell() -> RateCell:
    cell = _CURRENT.get()
    assert cell, "formulas have signs only inside a cell"
    return cell
