"""Bounds on delivery through a large chain, from a compilation rounded down and one rounded up.

Outside loops, a program that copies no packet only adds and multiplies weights that are not
negative. So rounding each outermost loop one way moves its chance of delivery that way.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from typing import TypeAlias

from pnk_engine.answers import DependsOnInput, Minimum, NoSuchPacket
from pnk_engine.diagrams.large_loops import LargeLoops, MetLargeChain, Rounding
from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import FORKS, LOOPS, ON_GRAPH, RANDOM, Term
from pnk_engine.weights.rational import ONE, ZERO, Rational

FIRST_BITS = 64
# Whoever wants closer bounds than these is probably asking about an equality.
MOST_BITS = 2048

Delivery: TypeAlias = Callable[[Rounding | None], Minimum]
Working: TypeAlias = Callable[[], AbstractContextManager[object]]


class ChainEstimate:
    """An `Estimate`. `delivery` runs inside `working`."""

    def __init__(self, delivery: Delivery, working: Working) -> None:
        self._delivery, self._working, self._bits = delivery, working, 0
        self.low, self.high = ZERO, ONE
        self.packet: Packet = {}

    def narrow(self, width: Rational) -> None:
        """The first call gives bounds even for a width of 0, in case time runs out later."""
        if self.high - self.low <= width:
            return
        needed = width.denominator.bit_length() - width.numerator.bit_length() + 8
        bits = max(FIRST_BITS, 2 * self._bits, needed)
        with self._working():
            if self._bits and (not width or self._bits >= MOST_BITS):
                low = high = self._delivery(None)
            else:
                low = self._delivery(Rounding(bits, upwards=False))
                high = self._delivery(Rounding(bits, upwards=True))
        if high.value <= self.high or not self._bits:
            self.packet = high.packet
        self.low, self.high, self._bits = max(self.low, low.value), min(self.high, high.value), bits


def may_round(program: Term) -> bool:
    return program.traits & (LOOPS | RANDOM | FORKS | ON_GRAPH) == LOOPS | RANDOM


def meets_large_chain(loops: LargeLoops, delivery: Delivery) -> bool:
    """Starts on the exact answer. If that meets none, it is left in the caches."""
    try:
        with loops.stopping(), suppress(DependsOnInput, NoSuchPacket):
            delivery(None)
    except MetLargeChain:
        return True
    return False
