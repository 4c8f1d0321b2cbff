"""Where a sparse Markov chain ends up, exactly, for any kind of weight. Knows no packet."""

from pnk_engine.markov.absorption import Absorption, absorb
from pnk_engine.markov.rows import Row

__all__ = ["Absorption", "Row", "absorb"]
