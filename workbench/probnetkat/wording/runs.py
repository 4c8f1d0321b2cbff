"""A run as lines of text, and the paths and links in it."""

import os
from collections.abc import Sequence
from itertools import groupby

from pnk_language.topology import Link, Topology
from pnk_language.values.kinds import INF, Number
from probnetkat.results.runs import ReportedRun, RunStep
from probnetkat.wording.numbers import counted

MOST_LINES = 40
WIDEST_PADDING, WIDEST_PADDING_IN_A_TRIP = 64, 88
LONGEST_PATH = 16
MOST_LINKS = 10
FRAMES = ("call", "because")


def abridged(run: ReportedRun) -> tuple[RunStep, ...]:
    """What is shown at first: a trip in brief, and a long run without its middle."""
    steps = _unfolded(run)
    if len(steps) <= MOST_LINES:
        return tuple(steps)
    head = MOST_LINES // 3
    tail = MOST_LINES - head - 1
    gap = RunStep("hop", f"… {len(steps) - head - tail:,} more steps …")
    return (*steps[:head], gap, *steps[-tail:])


def _unfolded(run: ReportedRun) -> list[RunStep]:
    """The path stands for the hops, and one line for the library's frames around a loss."""
    steps: list[RunStep] = []
    route = run.trip and run.trip.route
    for is_frame, group in groupby(run.steps, lambda step: step.kind in FRAMES):
        members = list(group)
        for step in members:
            if route and step.kind in ("drop", "loop", "end"):
                steps.append(RunStep("hop", route))
                route = None
            steps += [] if step.is_folded else [step]
        if is_frame and (folded := [step for step in members if step.is_folded]):
            text = f"in the library ({counted(len(folded), 'frame')})"
            steps.append(folded[0]._replace(text=text))
    return steps


def is_detail(run: ReportedRun, step: RunStep) -> bool:
    """Whether the step stands indented, below another."""
    return step.kind in (FRAMES if run.trip and run.steps[0].is_folded else (*FRAMES, "draw"))


def run_lines(run: ReportedRun) -> list[str]:
    rows = [(("    " if is_detail(run, s) else "  ") + s.text, s.place) for s in abridged(run)]
    widest = WIDEST_PADDING_IN_A_TRIP if run.trip else WIDEST_PADDING
    fitting = [len(text) for text, place in rows if place and len(text) <= widest]
    width, lines = max(fitting, default=0), [run.title]
    for text, place in rows:
        file = place and os.path.basename(place.file)  # noqa: PTH119 - pathlib is slow to load
        lines.append(f"{text:{width}}  {file}:{place.line}" if place else text)
    return lines


def path_text(net: Topology, switches: Sequence[int]) -> str:
    names = [net.switch_name(switch) for switch in switches]
    if len(names) > LONGEST_PATH:
        half = LONGEST_PATH // 2 - 1
        names[half:-half] = [f"… {len(names) - 2 * half:,} more …"]
    return " → ".join(names)


def route_text(net: Topology, path: Sequence[int], destination: int | None) -> str:
    towards = "" if destination is None else f" towards {net.switch_name(destination)}"
    return f"path{towards}: {path_text(net, path)}"


def are_down(net: Topology, links: Sequence[Link]) -> str:
    *names, last = map(net.link_name, links)
    if len(names) >= MOST_LINKS:
        names, last = names[: MOST_LINKS - 1], f"{len(links) - MOST_LINKS + 1:,} more"
    return f"{', '.join(names)} and {last} are down" if names else f"{last} is down"


def lost_to_few(most: Number) -> str:
    if most == INF:
        return "A packet can be lost."
    links = f"at most {counted(int(most), 'link')}" if most > 0 else "no link"
    return f"A packet can be lost with {links} down."


def breaking_set(net: Topology, links: Sequence[Link]) -> str:
    if not links:
        return "A packet that has a path can be lost with no link cut."
    names = ", ".join(map(net.link_name, links))
    return f"A smallest set of cuts that can lose a packet which still has a path: {names}."
