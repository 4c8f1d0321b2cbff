"""Sorts by lazy keys without deciding the order, which a tie would make as dear as exact keys.

The result has real rows. Each of their numbers is lazy: "column j of whichever row comes k-th".
Keys are compared as pairs (key, position), which are distinct and make the sort stable. The k-th
pair lies between the k-th of the lower bounds and the k-th of the upper ones, so only rows whose
bounds meet that range can come k-th.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import ListValue
from pnk_language.values.lazy_numbers import Calculated, LazyNumber, as_lazy, simplest
from pnk_language.values.limits import MOST_COLUMNS
from pnk_language.values.narrowing import Narrowable, refresh


class Ranking(Narrowable):
    operands: Sequence[LazyNumber]

    def __init__(self, keys: Sequence[LazyNumber]) -> None:
        self.operands = keys
        self._lows: list[tuple[Rational, int]] = []
        self._highs: list[tuple[Rational, int]] = []
        refresh([self])

    def update(self) -> None:
        lows = [(key.low, row) for row, key in enumerate(self.operands)]
        highs = [(key.high, row) for row, key in enumerate(self.operands)]
        if lows != self._lows or highs != self._highs:
            self._lows, self._highs = lows, highs
            self._ranges = list(zip(sorted(lows), sorted(highs), strict=True))
            self._candidates: dict[int, list[int]] = {}
            self.likeliest = sorted(range(len(lows)), key=lambda row: lows[row][0] + highs[row][0])
            """The rows by the middles of their bounds. Each is a candidate for its place."""

    def candidates(self, place: int) -> list[int]:
        """The rows that may come at this place."""
        if place not in self._candidates:
            least, most = self._ranges[place]
            pairs = zip(self._lows, self._highs, strict=True)
            self._candidates[place] = [lo[1] for lo, hi in pairs if lo <= most and hi >= least]
        return self._candidates[place]

    def undecided_keys(self, place: int) -> list[LazyNumber]:
        rows = self.candidates(place)
        return [self.operands[row] for row in rows] if len(rows) > 1 else []


class RankedNumber(Calculated):
    """The number in `column` of the row that comes at `place`."""

    def __init__(self, ranking: Ranking, place: int, column: Sequence[LazyNumber]) -> None:
        self.ranking, self.place, self._column = ranking, place, column
        super().__init__(self._candidates())
        self.operands = [ranking, *self.operands]  # type: ignore[list-item]

    @property
    def likeliest(self) -> LazyNumber:
        return self._column[self.ranking.likeliest[self.place]]

    def enclosure(self) -> Bounds:
        numbers = self._candidates()
        return Bounds(min([each.low for each in numbers]), max([each.high for each in numbers]))

    def needs(self, width: Rational) -> Iterable[tuple[Narrowable, Rational]]:
        yield from [(key, key.next_width()) for key in self.ranking.undecided_keys(self.place)]
        numbers = self._candidates()
        # Of several, only one will count, so none needs to be exact yet.
        yield from [
            (n, width if len(numbers) == 1 else max(width, n.next_width())) for n in numbers
        ]

    def _candidates(self) -> list[LazyNumber]:
        return [self._column[row] for row in self.ranking.candidates(self.place)]


def lazily_sorted(items: Sequence[Any], keys: Sequence[Any]) -> tuple[Any, ...] | None:
    """`None` unless a key is lazy, and the items are finite numbers or like rows of them."""
    site = next((key.site for key in keys if isinstance(simplest(key), LazyNumber)), None)
    if site is None or not all(map(_is_finite, keys)):
        return None
    first = items[0]
    are_rows = type(first) is ListValue
    if are_rows and not all(_is_like(item, first) for item in items):
        return None
    rows = [item.items if are_rows else [item] for item in items]
    if not all(_is_finite(cell) for row in rows for cell in row):
        return None
    ranking = Ranking([as_lazy(key, site) for key in keys])
    columns = [[as_lazy(cell, site) for cell in column] for column in zip(*rows, strict=True)]

    def item_at(place: int) -> Any:
        if len(candidates := ranking.candidates(place)) == 1:
            return items[candidates[0]]
        cells = tuple([simplest(RankedNumber(ranking, place, column)) for column in columns])
        return ListValue(cells, first.columns) if are_rows else cells[0]

    return tuple(map(item_at, range(len(items))))


def _is_like(item: Any, row: ListValue) -> bool:
    is_list = type(item) is ListValue and item.size <= MOST_COLUMNS
    return is_list and item.size == row.size and item.columns == row.columns


def _is_finite(value: Any) -> bool:
    return isinstance(value, int | Rational | LazyNumber)
