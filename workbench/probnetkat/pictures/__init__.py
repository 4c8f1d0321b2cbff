"""Plots, topologies and chains as SVG, PNG or PDF. Knows no session, worker or file.

Matplotlib is slow to load, so only `plots` and `chains` import it when they are imported.
"""

from typing import Literal, TypeAlias

Format: TypeAlias = Literal["svg", "png", "pdf"]
FORMATS: tuple[Format, ...] = ("svg", "png", "pdf")


class NoPicture(Exception):
    """The message says why, and what to do about it."""
