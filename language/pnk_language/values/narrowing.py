"""Closes the bounds of a graph of calculations, whose leaves can do work to become narrower.

Each step goes down the graph to say how narrow each part should be, lets each leaf that is wider
do one share of work, and goes up again. Bounds that have not been brought up to date are only
wider than they could be, so they hold at all times.
"""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Final, TypeAlias

from pnk_engine.budget import UndecidedError
from pnk_engine.weights.rational import ONE, ZERO, Rational

_SECONDS_BETWEEN_REPORTS: Final = 0.2
_GAIN_PER_STEP: Final = 32
_WIDTH_OF_A_LIKELY_TIE: Final = Rational(1, 10**30)

Wanted: TypeAlias = Mapping["Narrowable", Rational]
"""The width that each should have. 0 asks for the exact value."""
Watcher: TypeAlias = Callable[[], None]


class Narrowable:
    """A node of the graph. One with no `operands` is a leaf."""

    operands: Sequence["Narrowable"] = ()
    low, high = ZERO, ONE

    @property
    def width(self) -> Rational:
        return self.high - self.low

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    def update(self) -> None:
        """Takes its bounds from those of its operands."""

    def needs(self, width: Rational) -> Iterable[tuple["Narrowable", Rational]]:
        """How narrow nodes below it should be, for it to have this width."""
        return ()

    def work(self, width: Rational) -> None:
        """A leaf does one share of the work towards this width."""

    def next_width(self) -> Rational:
        """What to ask for when no one knows how narrow is enough. Only exactness settles a tie."""
        return self.width / _GAIN_PER_STEP if self.width > _WIDTH_OF_A_LIKELY_TIE else ZERO


def narrow(
    roots: Sequence[Narrowable], still_wanted: Callable[[], Wanted], watch: Watcher | None = None
) -> None:
    """Works until nothing more is wanted of `roots` and the nodes below them.

    `watch` is called as the bounds close, and once more if time runs out.
    """
    order = refresh(roots)
    while wanted := still_wanted():
        due = 0.0
        try:
            for leaf, width in _shares(order, dict(wanted)):
                if watch and time.monotonic() > due:
                    refresh(roots)
                    watch()
                    due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
                leaf.work(width)
        except UndecidedError:
            if watch:
                refresh(roots)
                watch()
            raise
        order = refresh(roots)


def refresh(roots: Iterable[Narrowable]) -> list[Narrowable]:
    """Updates the nodes that were not exact, and lists them, each after its operands."""
    order, seen = [], set()
    pending = [(root, False) for root in roots]
    while pending:
        node, has_operands_done = pending.pop()
        if has_operands_done:
            node.update()
            order.append(node)
        elif node not in seen and not node.is_exact:
            seen.add(node)
            pending.append((node, True))
            pending += [(operand, False) for operand in node.operands]
    return order


def _shares(
    order: list[Narrowable], wanted: dict[Narrowable, Rational]
) -> list[tuple[Narrowable, Rational]]:
    leaves = []
    for node in reversed(order):
        if node in wanted and not node.is_exact:
            if not node.operands:
                leaves.append((node, wanted[node]))
            for below, width in node.needs(wanted[node]):
                wanted[below] = min(width, wanted.get(below, width))
    # The widths asked for are a guide. If they are met and were not enough, all leaves go on.
    too_wide = [(leaf, width) for leaf, width in leaves if leaf.width > width]
    return too_wide or [(leaf, leaf.next_width()) for leaf, _ in leaves]
