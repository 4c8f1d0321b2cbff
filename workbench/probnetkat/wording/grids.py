"""Tables: a program's output distribution, a list of rows, and any table as lines of text."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence

from pnk_engine.weights.rational import ONE, ZERO, Rational
from pnk_language.values.bounds import Bounds
from probnetkat.results import Answer, Cell, Distribution, DistributionRow, Grid, RowTable
from probnetkat.wording.bounds import span
from probnetkat.wording.numbers import counted, is_short, number
from probnetkat.wording.packets import changes

# One long cell must not push the next column of every row far to the right.
WIDEST_PADDING = 72
MOST_ROWS = 1000


def answer_grid(answer: Answer, most_rows: int = MOST_ROWS) -> Grid | None:
    """The table that an answer is, if it is one."""
    if answer.distribution:
        return distribution_grid(answer.distribution)
    return _rows_grid(answer.rows, most_rows) if answer.rows and answer.rows.cells else None


def grid_of(
    columns: Sequence[str],
    rows: Sequence[Iterable[Cell]],
    note: str | None = None,
    spell: Callable[[Rational], str] = number,
) -> Grid:
    """Puts the numbers into words, and keeps those that the words do not give exactly."""
    texts, long = [], []
    for place, row in enumerate(rows):
        cells = list(row)
        texts.append(tuple(_text(cell, spell) for cell in cells))
        for column, cell in enumerate(cells):
            if isinstance(cell, Rational) and not is_short(cell):
                long.append((place, column, cell))
    return Grid(tuple(columns), tuple(texts), note, tuple(long))


def _text(cell: Cell, spell: Callable[[Rational], str] = number) -> str:
    if isinstance(cell, Bounds):
        return span(cell)
    return cell if isinstance(cell, str) else spell(cell)


def _rows_grid(table: RowTable, most_rows: int) -> Grid:
    """Columns without names are numbered as their items are indexed."""
    columns = table.columns or tuple(f"[{index}]" for index in range(len(table.cells[0])))
    rows = [
        tuple(map(_cell, row, table.labels[place] if table.labels else [None] * len(row)))
        for place, row in enumerate(table.cells[:most_rows])
    ]
    notes = []
    if open_places := {place for place in table.open_places if place < len(rows)}:
        columns = (*columns, "order")
        rows = [(*row, "?" * (place in open_places)) for place, row in enumerate(rows)]
        notes.append("? marks a place where bounds overlap, so another row may belong there.")
    if table.size > len(rows):
        notes.append(f"Only the first {len(rows):,} of {counted(table.size, 'row')} are shown.")
    return grid_of(columns, rows, " ".join(notes) or None)


def _cell(cell: Cell, label: str | None) -> Cell:
    """A label is followed by what it stands for, as labels need not be distinct."""
    return cell if label is None or label == _text(cell) else f"{label} ({_text(cell)})"


def distribution_grid(distribution: Distribution) -> Grid:
    """The class that is least likely to be delivered comes first."""
    rows = [row for inputs in worst_first(distribution) for row in _rows_of(inputs)]
    if distribution.drops_others and not distribution.classes_cut:
        rows.append(("any other" if rows else "any", ZERO, "drop", ONE))
    notes = []
    if distribution.classes_cut:
        notes.append(f"Only the first {len(distribution.classes)} classes of input are shown.")
    if any(inputs.outcomes_cut for inputs in distribution.classes):
        notes.append("A row with … stands for further outputs.")
    columns = ("input", "delivered", "output", "probability")
    return grid_of(columns, rows, " ".join(notes) or None)


def worst_first(distribution: Distribution) -> list[DistributionRow]:
    return sorted(distribution.cut_off + distribution.classes, key=lambda inputs: inputs.delivered)


def grid_lines(grid: Grid) -> list[str]:
    rows = (grid.columns, *grid.rows)
    widths = [min(max(map(width, column)), WIDEST_PADDING) for column in zip(*rows, strict=True)]
    rule = ["-" * size for size in widths]
    lines = [
        "  ".join(cell + " " * (size - width(cell)) for cell, size in zip(row, widths, strict=True))
        for row in (grid.columns, rule, *grid.rows)
    ]
    return [line.rstrip() for line in lines] + ([grid.note] if grid.note else [])


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def width(text: str) -> int:
    """The number of cells that `text` fills in a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if not unicodedata.combining(character)
    )


def _rows_of(inputs: DistributionRow) -> list[tuple[Cell, ...]]:
    outputs = [(changes(outcome), outcome.probability) for outcome in inputs.outcomes]
    if inputs.outcomes_cut:
        rest = 1 - sum((outcome.probability for outcome in inputs.outcomes), ZERO)
        outputs.append(("…", rest))
    first, *others = outputs
    return [
        (clipped(inputs.named or inputs.condition, WIDEST_PADDING), inputs.delivered, *first),
        *(("", "", *output) for output in others),
    ]
