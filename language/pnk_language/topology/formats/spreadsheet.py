"""Rows and numbers from CSV and TSV, as spreadsheets save them in any country. Knows no link."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from pnk_engine.weights.rational import Rational
from pnk_language.quantities import MAX_ITEMS, whole_if_possible
from pnk_language.topology.attributes import Attribute, number_or_text
from pnk_language.topology.errors import Doubts, TopologyError

# A comma is last because it may be a decimal mark.
_DELIMITERS = "\t;|,"
_STATED_DELIMITER = re.compile(r'(?i)"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])')
_ROWS_SAMPLED = 100
_END_OF_FILE = "\0"
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


class SheetRow(NamedTuple):
    line: int
    cells: list[str]
    """Without the space around them, and without the empty ones at the end."""

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Sheet(NamedTuple):
    """All rows that are not empty, with any title and header."""

    rows: list[SheetRow]
    delimiter: str


def read_sheet(text: str, is_header: Callable[[SheetRow], bool] = lambda _: False) -> Sheet:
    """A row that `is_header` shows which delimiter the file has."""
    if stated := _STATED_DELIMITER.match(text):
        text, delimiter = text[stated.end() :], stated[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _fitness(sample(text, mark), is_header))
    rows = list(_rows(text, delimiter))
    if sum(len(row.cells) for row in rows) > MAX_ITEMS:
        raise TopologyError("the file has more than the limit of ten million cells")
    return Sheet(rows, delimiter)


def samples(text: str) -> Iterator[list[SheetRow]]:
    """The first rows, as each delimiter would split them."""
    return (sample(text, delimiter) for delimiter in _DELIMITERS)


def sample(text: str, delimiter: str) -> list[SheetRow]:
    rows = []
    with suppress(TopologyError):
        for row in islice(_rows(text[:100_000], delimiter), _ROWS_SAMPLED):
            rows.append(row)
    return rows


def _fitness(rows: list[SheetRow], is_header: Callable[[SheetRow], bool]) -> tuple[bool, int]:
    split = [row for row in rows if len(row.cells) > 1 and not row.cells[0].startswith("#")]
    return any(map(is_header, rows)), len(split)


def _rows(text: str, delimiter: str) -> Iterator[SheetRow]:
    # `csv` lets an open quote swallow the rest of the file. It then swallows this mark too.
    lines = chain(io.StringIO(text, newline=""), [_END_OF_FILE])
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for written in reader:
            if written and written[-1].endswith(_END_OF_FILE):
                if written != [_END_OF_FILE]:
                    raise TopologyError("a quote is never closed", line)
                return
            cells = [_cell(cell) for cell in written]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield SheetRow(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise TopologyError("a cell is too long, or a quote is never closed", line) from None


def _cell(written: str) -> str:
    """Exporters write `="007"` to keep a spreadsheet from making a number of it."""
    cell = written.strip().strip("\u200b\ufeff")
    return formula[1] if (formula := _TEXT_FORMULA.fullmatch(cell)) else cell


def _numeral(decimal_mark: str, group_mark: str) -> re.Pattern[str]:
    first_group = rf"[1-9][0-9]{{0,2}}(?P<group>[{group_mark} \u202f\u2009'’])[0-9]{{3}}"
    grouped = first_group + "(?:(?P=group)[0-9]{3})*"
    return re.compile(
        rf"""(?![0-9]+(?:\.[0-9]+){{3}}$)  # an IP address
        (?P<sign>[-+]?) (?P<whole>{grouped}|[0-9]*) (?:[{decimal_mark}](?P<fraction>[0-9]*))?
        (?P<exponent>[eE][-+]?[0-9]+)? \s?(?P<percent>%?)""",
        re.VERBOSE,
    )


# The minus sign, and the full-width characters of East Asian keyboards.
_TO_ASCII = {0x2212: "-"} | {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}
_NUMERALS = {".": _numeral(".", ","), ",": _numeral(",", ".")}


def readings(cell: str) -> dict[str, Attribute]:
    """The number that the cell is under each decimal mark: `1,250` has two, and text has none."""
    found: dict[str, Attribute] = {}
    for mark, numeral in _NUMERALS.items():
        if match := numeral.fullmatch(cell.translate(_TO_ASCII)):
            parts = match.groupdict("")
            sign, whole = (
                parts["sign"],
                parts["whole"].replace(parts["group"], ""),
            )
            number = number_or_text(f"{sign}{whole}.{parts['fraction']}{parts['exponent']}")
            if not isinstance(number, str):
                found[mark] = (
                    whole_if_possible(Rational(number) / 100) if parts["percent"] else number
                )
    return found


class CellValues:
    """Reads cells as exact numbers or text. The cells that are clear say how to read the rest."""

    def __init__(self, cells: list[str], delimiter: str, doubts: Doubts) -> None:
        self._readings = {cell: readings(cell) for cell in set(cells)}
        marks = Counter(
            mark for found in self._readings.values() if len(found) == 1 for mark in found
        )
        self._known_mark = next(iter(marks)) if len(marks) == 1 else None
        self._delimiter, self._doubts = delimiter, doubts

    def value(self, cell: str, line: int) -> Attribute:
        found = self._readings[cell]
        if len(set(found.values())) < 2:
            return next(iter(found.values()), cell)
        if self._known_mark:
            return found[self._known_mark]
        # Spreadsheets use semicolons where the decimal mark is a comma, and commas where it is not.
        if "," in cell and self._delimiter == ",":
            self._doubts.add(line, "the comma in {} is taken to group thousands", cell)
            return found["."]
        if "," in cell or self._delimiter == ";":
            self._doubts.add(line, "{} is taken to have decimals, not thousands", cell)
        return found["," if "," in cell else "."]
