"""The run behind a failed check, as plain data and plain text."""

import os
from typing import Literal, NamedTuple, TypeAlias

from pnk_language.diagnostics import Span

Kind: TypeAlias = Literal["start", "draw", "hop", "drop", "loop", "because", "call", "end"]
Side: TypeAlias = Literal["left", "right"]
Fields: TypeAlias = tuple[tuple[str, int], ...]

MOST_LINES = 40
WIDEST_PADDING = 64


class Place(NamedTuple):
    """`line` and `column` count from 1."""

    file: str
    span: Span
    line: int
    column: int


class FailedLink(NamedTuple):
    """Seen from its lower switch."""

    switch: int
    port: int
    peer: int
    peer_port: int


class Step(NamedTuple):
    """`because` and `call` steps say, innermost first, how a `drop` or `loop` was reached.

    `assigned` is what a draw sets. In other steps it lists, in order, every assignment since the
    hop before, private ones too. `links` are those that a draw takes down.
    """

    kind: Kind
    text: str
    place: Place | None = None
    packets: tuple[Fields, ...] = ()
    assigned: Fields = ()
    probability: str | None = None
    links: tuple[FailedLink, ...] = ()

    def to_json(self) -> dict[str, object]:
        data: dict[str, object] = {"kind": self.kind, "text": self.text}
        if self.place:
            data |= {"file": self.place.file, "line": self.place.line, "column": self.place.column}
        if self.kind in ("start", "hop", "drop", "loop", "end"):
            data["packets"] = [dict(packet) for packet in self.packets]
        if self.kind == "draw":
            data |= {"assigned": dict(self.assigned), "probability": self.probability}
        if self.links:
            data["links"] = [link._asdict() for link in self.links]
        return data


class Story(NamedTuple):
    """`probability` is exact. It counts the `routine_draws`, which have no step of their own."""

    title: str
    side: Side | None
    probability: str
    most_likely: bool
    routine_draws: int
    steps: tuple[Step, ...]

    def abridged(self) -> tuple[Step, ...]:
        """The steps without the middle of a long run."""
        if len(self.steps) <= MOST_LINES:
            return self.steps
        head = MOST_LINES // 3
        tail = MOST_LINES - head - 1
        gap = Step("hop", f"… {len(self.steps) - head - tail:,} more steps …")
        return (*self.steps[:head], gap, *self.steps[-tail:])

    def lines(self) -> list[str]:
        rows = [(_indent(step) + step.text, step.place) for step in self.abridged()]
        fitting = [len(text) for text, place in rows if place and len(text) <= WIDEST_PADDING]
        width = max(fitting, default=0)
        return [
            self.title,
            *(f"{text:{width}}  {_where(place)}" if place else text for text, place in rows),
        ]

    def to_json(self) -> dict[str, object]:
        return {
            "side": self.side,
            "probability": self.probability,
            "most_likely": self.most_likely,
            "routine_draws": self.routine_draws,
            "steps": [step.to_json() for step in self.steps],
        }


def _indent(step: Step) -> str:
    return "    " if step.kind in ("draw", "because", "call") else "  "


def _where(place: Place) -> str:
    return f"{os.path.basename(place.file)}:{place.line}"  # noqa: PTH119 - pathlib is slow to load
