"""Reads a run as a route through a topology. The caller says which fields mean what."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from pnk_language.topology import Link, Topology
from probnetkat.pictures import NoPicture
from probnetkat.results.runs import MAIN_STEPS, Fields, ReportedRun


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


def route(net: Topology, run: ReportedRun, names: FieldNames) -> Route:
    def switches(packets: Iterable[Fields]) -> list[int]:
        values = [dict(packet).get(names.switch) for packet in packets]
        return list(dict.fromkeys(s for s in values if s is not None and s in net))

    here = switches(run.steps[0].packets)
    found = Route([], [], set(), set(), set())
    # The switch and port at one end of each link that failed.
    down = {(link.switch, link.port) for step in run.steps for link in step.links}
    number = 0
    for before, step in pairwise(run.steps):
        if step.kind not in MAIN_STEPS:
            continue
        there, last = switches(step.packets), dict(step.assigned)
        # A program that takes any packet begins by putting it somewhere.
        here = here or switches((pair,) for pair in step.assigned)[:1] or there
        found.starts.extend([] if found.starts else here)
        down |= {(s, j) for s in here for j in net.ports(s) if last.get(f"{names.link}[{j}]") == 0}
        if step.kind in ("drop", "loop"):
            # A packet that waits for ever at one switch, for a port that works, is dropped there.
            may_circle = step.kind == "loop" and before.kind != "draw"
            circling = {s for s, _, _ in found.hops if may_circle and s in there}
            found.looping.update(circling)
            found.dropped.update(set(there) - circling)
        else:
            number += 1
            found.hops.extend((s, t, number) for s, t in _crossings(net, here, there))
            here = there
    found.failed.update(link for link in net.links() if down & {link[:2], link[2:]})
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
