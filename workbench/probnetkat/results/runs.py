"""The run behind a failed check."""

from typing import Literal, NamedTuple, TypeAlias

from pnk_language.diagnostics import Span
from pnk_language.topology import Link

StepKind: TypeAlias = Literal["start", "draw", "hop", "drop", "loop", "because", "call", "end"]
Ending: TypeAlias = Literal["dropped", "loop", "delivered"]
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
    A step `is_folded` if a trip reads well without it: the path tells it, or it is the library's.
    """

    kind: StepKind
    text: str
    place: SourcePlace | None = None
    packets: tuple[Fields, ...] = ()
    assigned: Fields = ()
    probability: str | None = None
    links: tuple[Link, ...] = ()
    is_folded: bool = False


class Trip(NamedTuple):
    """A run in a network. `place` names the field that holds the packet's switch.

    `path` is empty, and `ending` is `None`, unless the run has one packet whose switch is known.
    `route` is the path in words.
    """

    place: str | None
    destination: int | None
    down: tuple[Link, ...]
    path: tuple[int, ...]
    ending: Ending | None
    route: str


class ReportedRun(NamedTuple):
    """`probability` is exact. It counts the `routine_draws`, which have no step of their own."""

    title: str
    side: Literal["left", "right"] | None
    probability: str
    most_likely: bool
    routine_draws: int
    steps: tuple[RunStep, ...]
    trip: Trip | None = None
