"""A run's steps as they are told: each assignment goes with its draw or its hop."""

from typing import NamedTuple

from pnk_engine import Field
from pnk_engine.runs.steps import Circle, Draw, Drop, Move, Run, Write
from pnk_engine.weights.rational import ONE
from pnk_language.topology import Link
from probnetkat.jobs.trips import TripReader
from probnetkat.results.runs import Fields


class RunEvent(NamedTuple):
    """A step, with the links that it takes down or the assignments since the hop before.

    `switch` is where the packet is, for links that are down only there.
    """

    step: Draw | Move | Drop | Circle
    links: dict[Field, Link]
    assigned: Fields = ()
    switch: int | None = None


def events_of(run: Run, trip: TripReader | None) -> list[RunEvent]:
    """A link that goes down belongs to the draw that decided it, or else to a draw of its own."""
    events: list[RunEvent] = []
    assigned: list[tuple[str, int]] = []
    hop_start, lasting = 0, set[Link]()
    for index, step in enumerate(run.steps):
        if not isinstance(step, Write):
            events.append(RunEvent(step, {}, () if isinstance(step, Draw) else tuple(assigned)))
            if isinstance(step, Move):
                assigned, hop_start = [], len(events)
            continue
        assigned.append((step.field.name, step.value))
        if not (trip and (link := trip.link_set_by(index, step))):
            continue
        if step.value:  # it is mended before the packet moves on
            for event in events[hop_start:]:
                event.links.pop(step.field, None)
            lasting -= {trip.legend.link(step.field)}
            continue
        lasts = bool(trip.legend.link(step.field))
        if not (events and _has_set(events[-1].step, step)):
            if link in lasting:
                continue
            events.append(RunEvent(Draw(step.trail, None, {step.field: 0}, ONE, True), {}))
        events[-1] = events[-1]._replace(switch=None if lasts else trip.switch(step.packets))
        events[-1].links[step.field] = link
        lasting |= {link} if lasts else set()
    return events


def _has_set(draw: Draw | Move | Drop | Circle, write: Write) -> bool:
    if not isinstance(draw, Draw):
        return False
    if draw.changes is None:
        return write.trail[: len(draw.trail)] == draw.trail
    return draw.changes.get(write.field) == write.value
