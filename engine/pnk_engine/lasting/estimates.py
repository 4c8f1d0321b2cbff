"""A probability with proved bounds that close on demand."""

from pnk_engine.answers import OtherWays
from pnk_engine.compile.interface import MayCopy
from pnk_engine.connectivity.frontier import FrontierSweep
from pnk_engine.lasting.flow import Flow
from pnk_engine.lasting.steps import ReadsInput, TripState
from pnk_engine.lasting.trips import Trips
from pnk_engine.lasting.turns import Turns
from pnk_engine.terms.fields import Packet
from pnk_engine.weights.rational import ONE, ZERO, Rational, probability

# The first sweep keeps this many partitions, and each later one four times as many.
FIRST_PARTITIONS = 256
# The flow gets a turn after a sweep that narrows the bounds by less than this factor.
GAIN_PER_SWEEP = 10


class TripEstimate:
    """An `Estimate` for a program with lasting draws."""

    def __init__(
        self,
        trips: Trips,
        starts: dict[TripState, Packet],
        sweep: FrontierSweep | None,
        others: OtherWays,
    ) -> None:
        self._sweep, self._partitions, self._is_sweeps_turn = sweep, FIRST_PARTITIONS, True
        self._trips, self._starts, self._others = trips, starts, others
        self._turns = Turns(trips)
        self._flows: dict[TripState, Flow] = {}
        self.low, self.high, self.packet = ZERO, ONE, next(iter(starts.values()))

    def narrow(self, width: Rational) -> None:
        if self.high - self.low <= width:
            return
        exact = None
        with self._others.working():
            try:
                if self._sweep and self._is_sweeps_turn:
                    self._sweep_once(self._sweep)
                elif not self._turns.of_trips(lambda: self._round(width)):
                    self._is_sweeps_turn = True
                    exact = self._turns.of_diagrams(self._others.by_diagrams)
            except (MayCopy, ReadsInput):
                exact = self._others.by_any_means()
        if exact:
            self.low, self.high, self.packet = exact.value, exact.value, exact.packet

    def _sweep_once(self, sweep: FrontierSweep) -> None:
        gap = self.high - self.low
        low, high = sweep.bounds(self._partitions)
        self.low, self.high = max(self.low, probability(low)), min(self.high, probability(high))
        self._partitions *= 4
        self._is_sweeps_turn = (self.high - self.low) * GAIN_PER_SWEEP <= gap

    def _round(self, width: Rational) -> bool:
        if not self._flows:
            self._trips.survey()
            self._flows = {start: Flow(self._trips, start) for start in self._starts}
        flows = self._flows
        try:
            for flow in flows.values():
                # An input that is surely better off than another cannot be the worst.
                if flow.low < self.high:
                    flow.narrow(width)
        finally:
            worst = min(flows, key=lambda start: flows[start].high)
            self.low = max(self.low, min([flow.low for flow in flows.values()]))
            self.high, self.packet = min(self.high, flows[worst].high), self._starts[worst]
        return True
