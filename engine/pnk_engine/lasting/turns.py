"""Trips and plain diagrams take turns, under a step limit that doubles until one of them ends.

Neither is always the quicker: diagrams win where a packet reads most links of a small network.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from pnk_engine.budget import OutOfSteps
from pnk_engine.compile.interface import MayCopy
from pnk_engine.lasting.trips import Trips

T = TypeVar("T")

FIRST_STEP_LIMIT = 200_000
# The steps of diagrams are dearer, above all in memory, so they get this much fewer.
TRIP_STEPS_PER_DIAGRAM_STEP = 4
# Where packets go in circles even with nothing down, trips get this much fewer.
HANDICAP_OF_WANDERING = 16


class Turns:
    """A turn gives `None` if it reaches its limit."""

    def __init__(self, trips: Trips) -> None:
        self._trips, self._budget, self._limit = trips, trips.budget, FIRST_STEP_LIMIT
        self._diagrams_apply = True

    def of_trips(self, work: Callable[[], T]) -> T | None:
        self._limited(self._trips.survey, self._limit)
        handicap = HANDICAP_OF_WANDERING if self._trips.wanders else 1
        return self._limited(work, self._limit // handicap)

    def of_diagrams(self, work: Callable[[], T]) -> T | None:
        self._limit *= 2
        try:
            if self._diagrams_apply:
                return self._limited(work, self._limit // TRIP_STEPS_PER_DIAGRAM_STEP)
        except MayCopy:
            self._diagrams_apply = False
        return None

    def _limited(self, work: Callable[[], T], limit: int) -> T | None:
        # If the limit reached in the last turn was that of a caller, this ends the turns.
        self._budget.spend()
        with suppress(OutOfSteps), self._budget.step_limit(limit):
            return work()
        return None
