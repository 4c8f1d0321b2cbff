"""The parts of a results panel, as the JSON that docs/protocol.md describes."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from lsprotocol import types

from pnk_language.diagnostics import Span
from probnetkat.jobs.panels import Picture
from probnetkat.results import Grid
from probnetkat.results.runs import ReportedRun, RunStep
from probnetkat.wording.numbers import exact
from probnetkat.wording.runs import abridged, is_detail

Section: TypeAlias = dict[str, Any]
Locate: TypeAlias = Callable[[str, Span], types.Location]

# Of the long fractions in one table.
MOST_DIGITS = 4_000_000


def text(
    title: str, lines: Sequence[str], exactly: Iterable[tuple[str, str]] = (), *, lead: bool = False
) -> Section:
    values = [{"name": name, "value": value} for name, value in exactly]
    return {"title": title, "kind": "text", "text": "\n".join(lines), "lead": lead, "exact": values}


def table(title: str, grid: Grid) -> Section:
    fractions, room = [], MOST_DIGITS
    for row, column, value in grid.exact:
        if (room := room - len(fraction := exact(value))) < 0:
            break
        fractions.append((row, column, fraction))
    return {"title": title, "kind": "table", **grid._asdict(), "exact": fractions}


def run(found: ReportedRun, locate: Locate) -> Section:
    def described(steps: Sequence[RunStep]) -> list[dict[str, Any]]:
        return [
            {
                "text": "  " * is_detail(found, step) + step.text,
                "location": step.place and locate(step.place.file, step.place.span),
            }
            for step in steps
        ]

    brief = abridged(found)
    return {
        "title": found.title.removesuffix(":"),
        "kind": "run",
        "steps": described(found.steps),
        "brief": None if brief == found.steps else described(brief),
    }


def picture(found: Picture) -> Section:
    if not found.is_drawn:
        return text(found.title, [found.content])
    return {"title": found.title, "kind": "picture", "svg": found.content, "map": found.is_map}
