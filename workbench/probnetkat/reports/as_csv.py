"""Results as CSV, in which no cell is a spreadsheet formula.

A result is one row, but a table with named columns has a row for each of its own, and an answer
over an interval one for each piece.
"""

import csv
import io
import re

from pnk_language.values.bounds import Bounds
from probnetkat.reports.escaping import visible
from probnetkat.results import Answer, QueryResult, RowTable
from probnetkat.results.rates import RateAnswer
from probnetkat.results.report import Report
from probnetkat.wording.numbers import exact, scientific

BEFORE_BINDINGS = ("file", "line", "kind", "label")
AFTER_BINDINGS = ("status", "value", "decimal", "relation", "reason", "seconds")
DIGITS_OF_A_DOUBLE = 17

# Where the decimal mark is a comma, a spreadsheet starts a new cell after each semicolon.
_FORMULA_START = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[-+=@＝＋－＠])""")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(/[0-9]+)?")


def csv_bytes(report: Report) -> bytes:
    names = list({name: None for result in report.results for name, _ in result.bindings})
    taken = {*BEFORE_BINDINGS, *AFTER_BINDINGS}
    text = io.StringIO()
    writer = csv.writer(text)
    variables = [f"for {name}" if name in taken else name for name in names]
    extras = [(result, _extra_cells(result.answer)) for result in report.results]
    more = list({name: None for _, rows in extras for cells in rows for name in cells})
    writer.writerow([*BEFORE_BINDINGS, *variables, *AFTER_BINDINGS, *map(_inert, more)])
    for result, rows in extras:
        start = _row(result, names)
        writer.writerows([*start, *(cells.get(name, "") for name in more)] for cells in rows)
    return text.getvalue().encode()


def _extra_cells(answer: Answer) -> list[dict[str, str]]:
    """By heading. Each heading has a space in it, so none is the name of a variable."""
    if table := _named_table(answer):
        return [_table_cells(table, place) for place in range(len(table.cells))]
    if answer.rates:
        return _piece_cells(answer.rates)
    return [_bound_cells("", answer.bounds) if answer.bounds else {}]


def _piece_cells(rates: RateAnswer) -> list[dict[str, str]]:
    def end_cell(end: Bounds) -> str:
        return scientific(end.low, DIGITS_OF_A_DOUBLE)

    witness = {} if rates.witness is None else {"rate: witness": exact(rates.witness)}
    return [
        {
            "rate: variable": _inert(rates.variable),
            "rate: from": end_cell(region.start),
            "rate: to": end_cell(region.end),
            "rate: includes from": str(region.closed[0]).lower(),
            "rate: includes to": str(region.closed[1]).lower(),
            "rate: answer": _inert("equivalent" if text == "==" else text),
            **witness,
        }
        for region, text in rates.texts
    ]


def _named_table(answer: Answer) -> RowTable | None:
    return answer.rows if answer.rows and answer.rows.columns else None


def _table_cells(table: RowTable, place: int) -> dict[str, str]:
    cells = {"row number": str(place + 1)}
    names = table.columns or ()
    for index, (name, cell) in enumerate(zip(names, table.cells[place], strict=True)):
        heading = f"column {name}" + f" [{index}]" * (names.count(name) > 1)
        if isinstance(cell, Bounds):
            cells |= _bound_cells(f"{heading}: ", cell)
        elif isinstance(cell, str):
            cells[heading] = _inert(cell)
        else:
            cells[heading] = scientific(cell, DIGITS_OF_A_DOUBLE) if cell % 1 else exact(cell)
        if table.labels and (label := table.labels[place][index]) is not None:
            cells[f"{heading}: label"] = _inert(label)
    return cells | ({"row order": "open"} if place in table.open_places else {})


def _bound_cells(prefix: str, bounds: Bounds) -> dict[str, str]:
    low, high = bounds.decimals()
    return {f"{prefix}lower bound": low, f"{prefix}upper bound": high}


def _row(result: QueryResult, names: list[str]) -> list[object]:
    query, answer = result.query, result.answer
    bound = [dict(result.bindings).get(name, "") for name in names]
    if answer.value is None:
        value, decimal = "" if _named_table(answer) else _inert(answer.text or ""), ""
    else:
        value, decimal = exact(answer.value), scientific(answer.value, DIGITS_OF_A_DOUBLE)
    reason = answer.reason or "; ".join(found.message for found in answer.diagnostics)
    return [
        _inert(query.file),
        query.line,
        query.kind,
        _inert(query.label or ""),
        *(text if _NEGATIVE_NUMBER.fullmatch(text) else _inert(text) for text in bound),
        answer.status,
        value,
        decimal,
        "equivalent" if answer.relation == "==" else answer.relation,
        _inert(reason),
        f"{result.seconds:.4f}",
    ]


def _inert(text: str) -> str:
    return _FORMULA_START.sub("'", visible(text))
