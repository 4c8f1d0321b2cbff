"""Narrows the lazy numbers of a value that is to be shown, and says what is known of it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from pnk_engine.weights.rational import ZERO, Rational
from pnk_language.builtins.display import label_of
from pnk_language.builtins.runtime import Measurement, Runtime
from pnk_language.evaluation.attribution import Side, behind
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import Column, ListValue, Value
from pnk_language.values.lazy_numbers import LazyNumber, Uptime, simplest
from pnk_language.values.limits import MOST_CELLS, MOST_COLUMNS, items_of
from pnk_language.values.narrowing import Narrowable, narrow
from pnk_language.values.rankings import RankedNumber

Known: TypeAlias = Value | Bounds
"""A value in which each number is exact, or else `Bounds`."""


class ShownRows(NamedTuple):
    """The first rows of a table. `labels` has a text for each cell that its column labels.

    At the `open_places`, which count from 0, the bounds do not prove which row belongs there.
    """

    columns: tuple[str, ...] | None
    rows: list[Sequence[Known]]
    labels: list[tuple[str | None, ...]] | None
    open_places: tuple[int, ...]


class Shown(NamedTuple):
    """`bounds` are short ones around a number that is not exact, or was asked for `within`."""

    value: Known
    measurement: Measurement | None = None
    bounds: Bounds | None = None
    is_uptime: bool = False
    table: ShownRows | None = None


class Showing:
    """A `width` of 0 asks for exact numbers."""

    def __init__(self, runtime: Runtime, value: Value, width: Rational = ZERO) -> None:
        self._runtime, self._value, self._width = runtime, value, width
        self._measurements = list(runtime.measurements)
        self._rows = _rows_of(value)
        self._columns = _columns_of(self._rows or ())
        # The bounds are rounded outwards afterwards, which needs some room.
        goal = width * 15 / 16
        self._goals: dict[LazyNumber, Rational] = {}
        self._ranked: dict[RankedNumber, Rational] = {}
        seen: set[ListValue] = set()
        for row in self._rows or ():
            seen.add(row)
            for index, cell in enumerate(row.items):
                if isinstance(cell, LazyNumber | ListValue):
                    is_labelled = self._columns and self._columns[index].label
                    self._want(cell, ZERO if is_labelled else goal, seen, is_cell=True)
        self._want(value, goal, seen)
        self._key_goal = goal

    def finish(self, watch: Callable[[Shown], None] | None = None) -> Shown:
        roots = [*self._goals, *self._ranked, *[cell.ranking for cell in self._ranked]]
        narrow(roots, self._still_wanted, watch and (lambda: watch(self._so_far())))
        return self._so_far()

    def _want(
        self, value: Any, goal: Rational, seen: set[ListValue], is_cell: bool = False
    ) -> None:
        if isinstance(value, LazyNumber):
            is_ranked = is_cell and isinstance(value, RankedNumber)
            goals: dict[Any, Rational] = self._ranked if is_ranked else self._goals
            goals[value] = min(goal, goals.get(value, goal))
        elif type(value) is ListValue and value not in seen and type(value.items) is tuple:
            seen.add(value)
            for item in value.items:
                self._want(item, goal, seen)

    def _still_wanted(self) -> dict[Narrowable, Rational]:
        """A table shows the likeliest row for each place, so it needs no proof of the order."""
        goals = list(self._goals.items())
        for cell, goal in self._ranked.items():
            if not cell.is_exact:
                goals.append((cell.likeliest, goal))
                goals += [(key, self._key_goal) for key in cell.ranking.undecided_keys(cell.place)]
        wanted: dict[Narrowable, Rational] = {}
        for number, goal in goals:
            if number.width > goal:
                wanted[number] = min(goal, wanted.get(number, goal))
        return wanted

    def _so_far(self) -> Shown:
        value = self._value
        measurement = behind(Side(value, self._measurements))
        if type(value) is ListValue:
            return self._list_so_far(value, measurement)
        known = value.known() if isinstance(value, LazyNumber) else value
        bounds = self._shortened(known) if isinstance(known, Bounds) else None
        if self._width and isinstance(known, int | Rational):
            bounds = Bounds(Rational(known), Rational(known))
        return Shown(known, measurement, bounds, isinstance(value, Uptime))

    def _list_so_far(self, value: ListValue, measurement: Measurement | None) -> Shown:
        open_places: list[int] = []
        if self._goals or self._ranked:
            made: dict[ListValue, ListValue] = {}
            for place, row in enumerate(self._rows or ()):
                ranked = {c for c in row.items if type(c) is RankedNumber and not c.is_exact}
                cells = [self._known(c.likeliest if c in ranked else c, made) for c in row.items]
                made[row] = ListValue(tuple(cells))
                if any(cell.ranking.undecided_keys(cell.place) for cell in ranked):
                    open_places.append(place)
            value = self._known(value, made)
        if self._rows is None:
            return Shown(value, measurement)
        shown = MOST_CELLS // self._rows[0].size if self._rows else 0
        rows, columns = [row.items for row in items_of(value)[:shown]], self._columns
        names = tuple([column.name for column in columns]) if columns else None
        labels = None
        if columns and any(column.label for column in columns):
            pairs = [zip(columns, row, strict=True) for row in rows]
            labels = [tuple([self._label(column, cell) for column, cell in row]) for row in pairs]
        return Shown(value, measurement, table=ShownRows(names, rows, labels, tuple(open_places)))

    def _known(self, value: Any, made: dict[ListValue, ListValue]) -> Any:
        if isinstance(value, LazyNumber):
            return simplest(value) if value.is_exact else self._shortened(value.bounds)
        if type(value) is not ListValue or type(value.items) is range:
            return value
        if value not in made:
            made[value] = ListValue(tuple([self._known(item, made) for item in value.items]))
        return made[value]

    def _shortened(self, bounds: Bounds) -> Bounds:
        room = self._width - bounds.width
        return bounds.shortened(room if room >= 0 else None)

    def _label(self, column: Column, cell: Any) -> str | None:
        if column.label is None or isinstance(cell, Bounds):
            return None
        return label_of(self._runtime, column.label, cell)


def _rows_of(value: Value) -> Sequence[ListValue] | None:
    """A table is a list of lists of one length."""
    if type(value) is not ListValue or type(value.items) is range:
        return None
    sizes = {row.size if type(row) is ListValue else 0 for row in value.items}
    is_table = len(sizes) <= 1 and all(0 < size <= MOST_COLUMNS for size in sizes)
    return value.items if is_table else None


def _columns_of(rows: Sequence[ListValue]) -> tuple[Column, ...] | None:
    """Those that all the rows have. Rows from two networks share names, but not labels."""
    headings: list[Any] = list({row.columns for row in rows})
    if len({heading and tuple(column.name for column in heading) for heading in headings}) != 1:
        return None
    if headings[0] is None:
        return None
    alike = zip(*headings, strict=True)
    return tuple([same[0] if len({*same}) == 1 else Column(same[0].name, None) for same in alike])
