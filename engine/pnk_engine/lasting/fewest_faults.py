"""The fewest unusual outcomes of the lasting draws under which a packet may be lost."""

from collections.abc import Mapping

from pnk_engine.answers import Breakdown
from pnk_engine.lasting.knowledge import Knowledge
from pnk_engine.lasting.steps import TripState
from pnk_engine.lasting.trips import Trips
from pnk_engine.terms.fields import Packet
from pnk_engine.weights.rational import ONE, ZERO, probability


def fewest_faults(trips: Trips, starts: Mapping[TripState, Packet], most: int) -> Breakdown | None:
    """A breadth-first search, in which a step is free and an unusual outcome costs one."""
    observations = trips.control.observations
    done: set[tuple[TripState, Knowledge]] = set()
    # Each node comes with the start and the unusual outcomes of the first trip that reached it.
    layer = [(start, 0, start, 0) for start in reversed(list(starts))]
    for count in range(most + 1):
        with_one_more = []
        while layer:
            state, known, start, unusual = layer.pop()
            if not state.point.successors or (state, known) in done:
                continue
            done.add((state, known))
            moves = trips.advance(state, known)
            if sum([probability(weight) for _, _, weight in moves], ZERO) < ONE:
                return Breakdown(starts[start], _faults(trips, unusual))
            for target, more, _ in moves:
                if not (news := more & ~known & ~observations.usual):
                    layer.append((target, more, start, unusual))
                elif count < most:
                    with_one_more.append((target, more, start, unusual | news))
        if not (layer := with_one_more[::-1]):
            break
    return None


def _faults(trips: Trips, unusual: Knowledge) -> Packet:
    """The fields that were read and that these outcomes take from their usual values."""
    faults = {}
    for drawn in trips.control.drawn:
        for field, reader in drawn.readers.items():
            known = sum([each.mask & unusual or each.usual for each in reader.observations])
            if isinstance(value := reader.read(known), int) and value != reader.usual_value:
                faults[field] = value
    return faults
