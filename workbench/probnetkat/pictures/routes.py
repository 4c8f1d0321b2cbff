"""Reads a run as a way through a topology. The caller names the fields that mean something."""

from typing import NamedTuple

from pnk_language.topology import Link, Topology
from probnetkat.explaining.links import link_at
from probnetkat.pictures import NoPicture
from probnetkat.story import Fields, Step, Story


class FieldNames(NamedTuple):
    """`switch` holds the packet's switch, and `link[j] = 0` says that its port j is down."""

    switch: str = "sw"
    link: str = "up"


class Route(NamedTuple):
    """`hops` are (from, to, number). Each of `failed` is seen from its lower switch."""

    starts: list[int]
    hops: list[tuple[int, int, int]]
    failed: set[Link]
    dropped: set[int]
    looping: set[int]


def route(net: Topology, story: Story, names: FieldNames) -> Route:
    def switches(packets: tuple[Fields, ...]) -> list[int]:
        values = [dict(packet).get(names.switch) for packet in packets]
        return list(dict.fromkeys(s for s in values if s is not None and s in net))

    here = switches(story.steps[0].packets)
    found = Route([], [], set(), set(), set())
    number = 0
    for step in story.steps[1:]:
        found.failed.update(Link(*link) for link in step.links)
        if step.kind in ("hop", "drop", "loop", "end"):
            there = switches(step.packets)
            # A program that takes any packet begins by putting it somewhere.
            here = here or switches(tuple((pair,) for pair in step.assigned))[:1] or there
            found.starts.extend([] if found.starts else here)
            found.failed.update(link for s in here for link in _failed(net, s, step, names.link))
            if step.kind in ("drop", "loop"):
                (found.dropped if step.kind == "drop" else found.looping).update(there)
            else:
                number += 1
                found.hops.extend((s, t, number) for s, t in _crossings(net, here, there))
                here = there
    if not found.starts:
        raise NoPicture(
            f"the run's packets have no field `{names.switch}` that names a switch of {net.name}; "
            "say which field does with --switch-field"
        )
    return found


def _crossings(net: Topology, here: list[int], there: list[int]) -> list[tuple[int, int]]:
    """Of several packets, each is taken to have come from a neighbour."""
    pairs = [(s, t) for s in here for t in there if s != t]
    if len(here) == 1:
        return pairs
    return [(s, t) for s, t in pairs if any(net.peer(s, port) == t for port in net.ports(s))]


def _failed(net: Topology, switch: int, step: Step, family: str) -> list[Link]:
    last = dict(step.assigned)
    down = [port for port in net.ports(switch) if last.get(f"{family}[{port}]") == 0]
    return [Link(*link_at(net, switch, port)) for port in down]
