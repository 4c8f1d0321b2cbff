"""A graph whose links may fail."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pnk_engine.weights.kinds import Weight


class FallibleLink(NamedTuple):
    """Works if its own coin says so, with `chance`, and each cause in `needs` spares it.

    `needs` gives, for the number of a cause, the outcomes that spare the link.
    """

    start: int
    end: int
    chance: Weight
    needs: Mapping[int, frozenset[int]]


class FallibleGraph(NamedTuple):
    """`causes[c][o]` is the chance of outcome o of cause c. Causes and coins are independent."""

    links: Sequence[FallibleLink]
    causes: Sequence[Sequence[Weight]]
    terminals: frozenset[int]
