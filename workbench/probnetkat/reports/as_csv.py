"""Results as CSV, a row for each, in which no cell is a spreadsheet formula."""

import csv
import io
import re

from probnetkat.reports.escaping import visible
from probnetkat.results import QueryResult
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
    writer.writerow([*BEFORE_BINDINGS, *variables, *AFTER_BINDINGS])
    writer.writerows(_row(result, names) for result in report.results)
    return text.getvalue().encode()


def _row(result: QueryResult, names: list[str]) -> list[object]:
    query, answer = result.query, result.answer
    bound = [dict(result.bindings).get(name, "") for name in names]
    if answer.value is None:
        value, decimal = _inert(answer.text or ""), ""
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
