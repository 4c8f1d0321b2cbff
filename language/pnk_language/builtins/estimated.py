"""A probability that the solver narrows on demand: the leaf of every lazy number."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from pnk_engine import Estimate
from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import Bounds
from pnk_language.values.lazy_numbers import LazyNumber
from pnk_language.values.refusals import CallSite, LateRefusal, Refusal


class Estimated(LazyNumber):
    """Work is done inside `working(bounds)`, which turns the solver's errors into refusals."""

    def __init__(
        self,
        estimate: Estimate,
        site: CallSite,
        working: Callable[[Bounds], AbstractContextManager[None]],
    ) -> None:
        self._estimate: Estimate | None = estimate
        self.site, self._working = site, working
        self.low, self.high, self.packet = estimate.low, estimate.high, estimate.packet

    def work(self, width: Rational) -> None:
        if (estimate := self._estimate) is None:
            return
        try:
            with self._working(self.bounds):
                estimate.narrow(width)
        except Refusal as refusal:
            raise LateRefusal(self.site, refusal) from None
        finally:
            self.low, self.high, self.packet = estimate.low, estimate.high, estimate.packet
            if self.is_exact:
                self._estimate = None
