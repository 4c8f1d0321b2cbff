"""The run behind a failed check."""

from typing import Literal, NamedTuple, TypeAlias

from pnk_language.diagnostics import Span
from pnk_language.topology import Link

StepKind: TypeAlias = Literal["start", "draw", "hop", "drop", "loop", "because", "call", "end"]
Fields: TypeAlias = tuple[tuple[str, int], ...]

# The kinds of step that say where packets are. The others are details of those.
MAIN_STEPS = ("start", "hop", "drop", "loop", "end")


class SourcePlace(NamedTuple):
    """`line` and `column` count from 1."""

    file: str
    span: Span
    line: int
    column: int


class RunStep(NamedTuple):
    """`because` and `call` steps say, innermost first, how a `drop` or `loop` was reached.

    `assigned` is what a draw sets. In other steps it lists, in order, every assignment since the
    hop before, private ones too. `links` are those that a draw takes down, from their lower switch.
    """

    kind: StepKind
    text: str
    place: SourcePlace | None = None
    packets: tuple[Fields, ...] = ()
    assigned: Fields = ()
    probability: str | None = None
    links: tuple[Link, ...] = ()


class ReportedRun(NamedTuple):
    """`probability` is exact. It counts the `routine_draws`, which have no step of their own."""

    title: str
    side: Literal["left", "right"] | None
    probability: str
    most_likely: bool
    routine_draws: int
    steps: tuple[RunStep, ...]
