"""All that diagrams and chains may ask of a weight.

Arithmetic goes through the weights' own operators, so a rational pays for no indirection.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, Self


class Weight(Protocol):
    """Immutable and hashable. Zero is false, and equal weights compare equal."""

    def __add__(self, other: Any, /) -> Self: ...

    def __mul__(self, other: Any, /) -> Self:
        """`other` is a weight, or a count: `w * 3` is `w + w + w`."""

    def __sub__(self, other: Any, /) -> Self:
        """Used only for 1 − w, the chance that an event does not happen."""

    def __truediv__(self, other: Any, /) -> Self: ...

    def __lt__(self, other: Any, /) -> bool:
        """Used only to answer questions, never to build a diagram or to solve a chain."""


class WeightKind(NamedTuple):
    """`repeat(w)` is 1 + w + w² + …: the total weight of going round a loop of weight w."""

    zero: Weight
    one: Weight
    repeat: Callable[[Any], Weight]
