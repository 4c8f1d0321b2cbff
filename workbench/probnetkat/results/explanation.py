"""A program's big-step matrix and small-step chain, with sets and numbers as text."""

from typing import NamedTuple

from probnetkat.results.answers import Grid


class ReportedState(NamedTuple):
    """`kind` is transient, saturated or absorbing. `moves` has each next state's probability."""

    current: str
    accumulated: str
    kind: str
    is_start: bool
    moves: dict[int, str]
    absorbed_by: int | None


class Explanation(NamedTuple):
    """There are no `states` if no packet gets to a star or a loop."""

    matrix: Grid
    matrix_notes: tuple[str, ...]
    states: tuple[ReportedState, ...]
    chain_notes: tuple[str, ...]
