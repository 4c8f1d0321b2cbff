"""Results for people."""

from collections.abc import Sequence

from probnetkat.results import QueryInfo, QueryResult, overall
from probnetkat.results.report import Report
from probnetkat.wording.grids import answer_grid
from probnetkat.wording.numbers import counted
from probnetkat.wording.sweeps import evidence, summary


def query_lines(query: QueryInfo, results: Sequence[QueryResult]) -> list[str]:
    """A heading, and below it the table, counterexamples and distributions."""
    answer = results[0].answer if results else None
    title = f'"{query.label}"' if query.label else query.title
    heading = f"{query.file}:{query.line}: {query.kind} {title}"
    if answer and not results[0].bindings and answer.status == "error":
        # The diagnostic is printed by itself, with its source line.
        return [f"{heading}: error"]
    if answer and overall(results) == "done" and (results[0].bindings or answer_grid(answer, 1)):
        return [f"{heading}:", *_indented(evidence(results))]
    return [f"{heading}: {summary(results)}", *_indented(evidence(results))]


def summary_line(report: Report, seconds: float) -> str:
    statuses = report.statuses
    warnings = sum(found.severity == "warning" for found in report.diagnostics)
    parts = [
        (statuses["holds"], "check holds", "checks hold"),
        (statuses["fails"], "check fails", "checks fail"),
        (statuses["undecided"], "undecided", "undecided"),
        (statuses["done"], "answer", "answers"),
        (len(report.errors), "error", "errors"),
        (warnings, "warning", "warnings"),
    ]
    counts = ", ".join(counted(*part) for part in parts if part[0]) or "no results"
    return f"{'Interrupted: ' * report.interrupted}{counts} in {seconds:.2f} s"


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]
