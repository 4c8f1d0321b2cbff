"""A run as lines of text, and the names of the switches and links in it."""

import os
from collections.abc import Sequence

from pnk_language.topology import Link, Topology
from probnetkat.results.runs import MAIN_STEPS, ReportedRun, RunStep

MOST_LINES = 40
WIDEST_PADDING = 64


def abridged(run: ReportedRun) -> tuple[RunStep, ...]:
    """The steps without the middle of a long run."""
    if len(run.steps) <= MOST_LINES:
        return run.steps
    head = MOST_LINES // 3
    tail = MOST_LINES - head - 1
    gap = RunStep("hop", f"… {len(run.steps) - head - tail:,} more steps …")
    return (*run.steps[:head], gap, *run.steps[-tail:])


def run_lines(run: ReportedRun) -> list[str]:
    rows = [(("  " if s.kind in MAIN_STEPS else "    ") + s.text, s.place) for s in abridged(run)]
    fitting = [len(text) for text, place in rows if place and len(text) <= WIDEST_PADDING]
    width, lines = max(fitting, default=0), [run.title]
    for text, place in rows:
        file = place and os.path.basename(place.file)  # noqa: PTH119 - pathlib is slow to load
        lines.append(f"{text:{width}}  {file}:{place.line}" if place else text)
    return lines


def own_label(net: Topology, switch: int) -> str | None:
    """The switch's label, unless it only repeats the number, as "s12" does."""
    label = net.label(switch)
    return label if label and str(switch) not in (label, label[1:]) else None


def link_name(net: Topology, link: Link) -> str:
    labels = [(own_label(net, switch), switch) for switch in (link.switch, link.peer)]
    return "\N{EN DASH}".join(f"{label} ({s})" if label else str(s) for label, s in labels)


def breaking_set(net: Topology, links: Sequence[Link]) -> str:
    if not links:
        return "A packet that has a path can be lost with no link cut."
    names = ", ".join(link_name(net, link) for link in links)
    return f"A smallest set of cuts that can lose a packet which still has a path: {names}."
