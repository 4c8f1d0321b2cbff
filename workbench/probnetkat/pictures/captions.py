"""The words around a plot."""

from typing import NamedTuple


class Captions(NamedTuple):
    """What is left out is taken from the query. An empty title is no title."""

    title: str | None = None
    x: str | None = None
    y: str | None = None
