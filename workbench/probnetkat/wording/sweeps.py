"""All the results of one query in words. A query with `for` clauses has one for each binding."""

from collections.abc import Sequence
from itertools import product

from probnetkat.results import MOST_RUNS, Answer, Bindings, Grid, QueryResult, overall
from probnetkat.wording.answers import brief, details, headline, number_text, uptime
from probnetkat.wording.grids import grid_lines, width
from probnetkat.wording.numbers import counted, decimal, fraction, is_whole

VALUES_IN_A_SUMMARY = 4
WIDEST_CROSS_TABLE = 92
# How many bindings get details below the table. For `show` all do, as they are the answer.
MOST_IN_DETAIL = {"check": MOST_RUNS, "compare": 1, "plot": 0}
NO_BINDINGS = "nothing to run: the `for` clauses give no binding"


def summary(results: Sequence[QueryResult]) -> str:
    """One line."""
    if not results:
        return NO_BINDINGS
    if not results[0].bindings:
        return headline(results[0].answer)
    status = overall(results)
    if status == "holds":
        return f"holds for all {len(results):,}" if len(results) > 1 else "holds"
    if status != "done":
        count = sum(result.answer.status == status for result in results)
        return f"{status} for {count:,} of {len(results):,}"
    if len(results) > VALUES_IN_A_SUMMARY:
        return counted(len(results), "result")
    return ", ".join(brief(result.answer) for result in results)


def message(results: Sequence[QueryResult]) -> str:
    return "\n".join([summary(results), *evidence(results)])


def evidence(results: Sequence[QueryResult]) -> list[str]:
    """The lines below the summary: the table, then counterexamples and distributions."""
    if not results or not results[0].bindings:
        return [line for result in results for line in details(result.answer)]
    lines = grid_lines(_cross_table(results) or sweep_grid(results))
    backed = [(result, backing) for result in results if (backing := details(result.answer))]
    shown = backed[: MOST_IN_DETAIL.get(results[0].query.kind)]
    for result, backing in shown:
        lines += [f"For {bindings(result.bindings)}:", *(f"  {line}" for line in backing)]
    if left_out := len(backed) - len(shown):
        lines.append(f"The details of {counted(left_out, 'more row')} are left out.")
    return lines


def sweep_grid(results: Sequence[QueryResult]) -> Grid:
    """A row for each binding. Numbers get a column for the fraction and one for the decimal."""
    names = tuple(name for name, _ in results[0].bindings) if results else ()
    values = [result.answer.value for result in results]
    has_decimals = any(value is not None and not is_whole(value) for value in values)
    uptimes = [uptime(result.answer) for result in results]
    has_uptimes = any(uptimes)
    rows = []
    for result, value, share in zip(results, values, uptimes, strict=True):
        answer = result.answer._replace(is_uptime=False)
        if not has_decimals:
            cells = [headline(answer)]
        elif value is not None:
            cells = [fraction(value), decimal(value)]
        elif answer.status == "done" and answer.bounds:
            cells = ["", number_text(answer) or ""]
        else:
            cells = [brief(answer), answer.reason or ""]
        cells += (share or ("", "")) if has_uptimes else ()
        rows.append((*(text for _, text in result.bindings), *cells))
    columns = ("value", "decimal") if has_decimals else ("result",)
    return Grid((*names, *columns, *("nines", "down a year") * has_uptimes), tuple(rows))


def _cross_table(results: Sequence[QueryResult]) -> Grid | None:
    """Verdicts under two variables, with a column for each value of the second, if that fits."""
    cells = [_verdict(result.answer) for result in results]
    if len(results[0].bindings) != 2 or not all(cells):
        return None
    pairs = [(result.bindings[0][1], result.bindings[1][1]) for result in results]
    down, across = (tuple(dict.fromkeys(values)) for values in zip(*pairs, strict=True))
    size = len(across)
    if len(down) * size != len(pairs) or pairs != list(product(down, across)):
        return None
    (first, _), (second, _) = results[0].bindings
    rows = tuple((value, *cells[n * size : (n + 1) * size]) for n, value in enumerate(down))
    grid = Grid((f"{first} \\ {second}", *across), rows)
    return grid if width(grid_lines(grid)[1]) <= WIDEST_CROSS_TABLE else None


def _verdict(answer: Answer) -> str:
    return answer.status if answer.status in ("holds", "fails") else answer.relation or ""


def bindings(bound: Bindings) -> str:
    return ", ".join(f"{name} = {text}" for name, text in bound)
