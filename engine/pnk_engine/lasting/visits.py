"""How often a packet is expected to pass a hop with each setting of some fields."""

import math
from collections.abc import Sequence

from pnk_engine.answers import DependsOnInput, HiddenHop, Visits
from pnk_engine.lasting.knowledge import Knowledge
from pnk_engine.lasting.steps import TripState
from pnk_engine.lasting.trips import Trips
from pnk_engine.markov import Row, absorb
from pnk_engine.markov.components import components
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Hop
from pnk_engine.weights.kinds import Weight
from pnk_engine.weights.rational import ONE, ZERO, Rational, probability

START = -1


def expected_visits(
    trips: Trips, start: TripState, fields: Sequence[Field], counter: Field
) -> Visits:
    """Visits obey x(t) = [t is the start] + Σ x(s)·P(s, t): absorption, with the arrows turned."""
    nodes, rows = _whole_chain(trips, start)
    hops = {}
    for number, (state, _) in enumerate(nodes):
        step = state.point.step
        if isinstance(step, Hop):
            if unset := [field for field in fields if field not in state.values]:
                raise DependsOnInput(unset[0])
            if step.length:
                hops[number] = tuple([state.values[field] for field in fields]), step.length
        elif step.fields & counter.bit:
            raise HiddenHop
    endless = _endless(rows)
    sources: list[Row[Weight]] = [{} for _ in rows]
    sources[0][START] = ONE
    for number, row in enumerate(rows):
        if number not in endless:
            for target, weight in row.items():
                sources[target][number] = weight
    finite: dict[tuple[int, ...], Rational] = {}
    for number, row in absorb(sources, hops.keys() - endless, trips.budget).items():
        values, length = hops[number]
        finite[values] = probability(row[START]) * length + finite.get(values, ZERO)
    return {**finite, **{hops[number][0]: math.inf for number in hops.keys() & endless}}


def _whole_chain(
    trips: Trips, start: TripState
) -> tuple[list[tuple[TripState, Knowledge]], list[Row[Weight]]]:
    nodes, numbers, rows = [(start, 0)], {(start, 0): 0}, []
    for state, known in nodes:
        row = {}
        for target, more, weight in trips.moves(state, known):
            number = numbers.setdefault((target, more), len(nodes))
            if number == len(nodes):
                nodes.append((target, more))
            row[number] = weight
        trips.budget.spend(len(row))
        rows.append(row)
    return nodes, rows


def _endless(rows: Sequence[Row[Weight]]) -> set[int]:
    """The nodes of the components that nothing leaves, not even by a drop."""
    endless: set[int] = set()
    for group in components(dict(enumerate(rows)), [0]):
        if len(group) > 1 or group[0] in rows[group[0]]:
            members = set(group)
            if all(
                rows[n].keys() <= members and sum(map(probability, rows[n].values()), ZERO) == ONE
                for n in group
            ):
                endless |= members
    return endless
