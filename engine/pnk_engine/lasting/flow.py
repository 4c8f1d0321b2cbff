"""Bounds on the chance of delivery, by following the likeliest trips first.

Probability flows from the start along the chain. What has arrived is a lower bound, and that plus
what is still under way is an upper one. Floats only choose what to follow next.
"""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from pnk_engine.lasting.knowledge import Knowledge
from pnk_engine.lasting.steps import TripState
from pnk_engine.lasting.trips import Trips
from pnk_engine.weights.rational import ONE, ZERO, Rational, probability

# A round aims to narrow the bounds by this factor, unless less is asked for.
GAIN_PER_ROUND = 1000
# A trip that is being followed goes on until it falls this far below the round's threshold.
LEEWAY = 2


class Flow:
    """`low` and `high` are valid at all times, also after an exception."""

    def __init__(self, trips: Trips, start: TripState) -> None:
        self._trips = trips
        self._under_way: dict[tuple[int, Knowledge, int], Rational] = {}
        self.low, self.high = ZERO, ONE
        if start.point.successors:
            self._under_way[trips.ranks.get(start, 0), 0, start.number] = ONE
        else:
            self.low = ONE

    def narrow(self, width: Rational) -> None:
        """One round of work towards bounds that are `width` apart."""
        gap = self.high - self.low
        if gap <= width:
            return
        masses = {node: float(mass) for node, mass in self._under_way.items()}
        # With nothing remembered there is one node for each state, and all cost no more than some.
        may_stay = float(max(width, gap / GAIN_PER_ROUND)) * 0.75
        threshold = (
            _least_worth_following(masses.values(), may_stay) if self._trips.remembers else 0
        )
        try:
            self._follow([node for node, mass in masses.items() if mass >= threshold], threshold)
        finally:
            self.high = self.low + sum(self._under_way.values(), ZERO)

    def _follow(self, nodes: list[tuple[int, Knowledge, int]], threshold: float) -> None:
        """By rank and then by knowledge, so that all the ways into a node come before it."""
        trips, under_way, least = self._trips, self._under_way, threshold / LEEWAY
        states, rank = trips.steps.states, trips.ranks.get
        heapify(nodes)
        while nodes:
            node = heappop(nodes)
            if node not in under_way:
                continue
            moves = trips.advance(states[node[2]], node[1])
            mass = under_way.pop(node)
            for state, known, weight in moves:
                share = mass * probability(weight)
                if not state.point.successors:
                    self.low += share
                    continue
                node = (rank(state, 0), known, state.number)
                if node in under_way:
                    share += under_way[node]
                under_way[node] = share
                if float(share) >= least:
                    heappush(nodes, node)


def _least_worth_following(masses: Iterable[float], may_stay: float) -> float:
    """The masses below it add up to less than `may_stay`."""
    mass = 0.0
    for mass in sorted(masses):
        may_stay -= mass
        if may_stay <= 0:
            break
    return mass
