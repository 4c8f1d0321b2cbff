"""The rows of a CSV or TSV file that is no topology, such as a traffic matrix."""

from collections import Counter

from pnk_language.topology.attributes import Attribute, tidy
from pnk_language.topology.charsets import text_of
from pnk_language.topology.errors import Doubts, TopologyError
from pnk_language.topology.formats.spreadsheet import CellValues, SheetRow, read_sheet, readings


def read_rows(data: bytes, doubts: Doubts) -> list[tuple[Attribute, ...]]:
    """Those below the header, each with a cell for every column."""
    sheet = read_sheet(text_of(data, doubts))
    if not sheet.rows:
        raise TopologyError("the file is empty")
    start = _header_index(sheet.rows)
    for title in sheet.rows[:start]:
        if not _is_comment(title) and any(map(readings, title.cells)):
            doubts.add(title.line, "a row above the header is passed over")
    header, *below = sheet.rows[start:]
    width = len(header.cells)
    if _is_data(header, below):
        doubts.add(header.line, "there is no header, so the row with {} is kept", header.cells[0])
        rows = [row for row in (header, *below) if _is_kept(row, doubts)]
        width = max([len(row.cells) for row in rows], default=0)
    else:
        rows = [row for row in below if row.cells != header.cells and _is_kept(row, doubts)]
    for row in rows:
        if len(row.cells) > width:
            cause = "this row has more cells than the header; name each column, and put quotes"
            raise TopologyError(f"{cause} around a cell that holds {sheet.delimiter!r}", row.line)
    cells = ["", *[cell for row in rows for cell in row.cells]]
    values = CellValues(cells, sheet.delimiter, doubts)
    found = [[values.value(row.cell(column), row.line) for column in range(width)] for row in rows]
    return [tuple([tidy(v) if isinstance(v, str) else v for v in row]) for row in found]


def _header_index(rows: list[SheetRow]) -> int:
    """Titles above the header are narrower than most rows, and end before the numbers start."""
    widths = Counter(len(row.cells) for row in rows if not _is_comment(row))
    usual = max(widths, key=lambda width: (widths[width], width), default=0)
    index = next(n for n, row in enumerate(rows) if len(row.cells) >= usual)
    while _is_comment(rows[index]) and index + 1 < len(rows) and not _has_number(rows[index + 1]):
        index += 1
    # Rows that are wider than their header are a mistake to report, not a file with no header.
    is_below_header = index > 0 and _has_number(rows[index]) and len(rows[index - 1].cells) > 1
    return index - 1 if is_below_header and not _is_comment(rows[index - 1]) else index


def _is_data(first: SheetRow, below: list[SheetRow]) -> bool:
    """It is if it has numbers, and in the same columns as the row below."""
    numbers = [[bool(readings(cell)) for cell in row.cells] for row in (first, *below[:1])]
    return _has_number(first) and all(len(set(pair)) == 1 for pair in zip(*numbers, strict=False))


def _has_number(row: SheetRow) -> bool:
    return any(map(readings, row.cells))


def _is_comment(row: SheetRow) -> bool:
    """`#7` is the name of something."""
    return row.cells[0].startswith("#") and not row.cells[0][1:2].isdigit()


def _is_kept(row: SheetRow, doubts: Doubts) -> bool:
    if _is_comment(row) and len(row.cells) > 1 and row.cells[0][1:2].strip():
        doubts.add(row.line, "the row with {} is taken for a comment", row.cells[0])
    return not _is_comment(row)
