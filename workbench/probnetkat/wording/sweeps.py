"""All the results of one query in words. A query with `for` clauses has one for each binding."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from operator import itemgetter

from pnk_language.values.bounds import Bounds
from probnetkat.results import MOST_RUNS, Answer, Bindings, Cell, Grid, QueryResult, overall
from probnetkat.wording.answers import brief, details, headline, uptime
from probnetkat.wording.bounds import enclosing, shortfall_text, span
from probnetkat.wording.grids import grid_lines, grid_of, width
from probnetkat.wording.numbers import counted, exact, figure, is_short, is_whole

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
        return f"{status} for {count:,} of {len(results):,}{_worst_failure(results)}"
    if len(results) <= VALUES_IN_A_SUMMARY:
        return ", ".join(_short_value(result.answer) for result in results)
    return counted(len(results), "result") + _spread(results)


def _short_value(answer: Answer) -> str:
    return brief(answer) if answer.value is None else figure(answer.value)


def _worst_failure(results: Sequence[QueryResult]) -> str:
    """It is called the worst only if every failure has exact figures."""
    failures = [result for result in results if result.answer.status == "fails"]
    if overall(results) != "fails":
        return ""
    if failures[0].answer.rates:
        return f", first at {bindings(failures[0].bindings)}, where it {brief(failures[0].answer)}"
    missed = [(found, r.bindings) for r in failures if (found := r.answer.shortfall)]
    if not missed:
        return f", first at {bindings(failures[0].bindings)}"
    worst, where = max(
        missed, key=lambda pair: abs(enclosing(pair[0].found).low - enclosing(pair[0].needed).low)
    )
    is_sure = len(missed) == len(failures) and not any(r.answer.bounds for r in failures)
    place = "at" if len(failures) == 1 else "worst at" if is_sure else "such as"
    return f", {place} {bindings(where)}: {shortfall_text(worst)}"


def _spread(results: Sequence[QueryResult]) -> str:
    """The least and the greatest of numbers, or how often each relation comes up."""
    answers = [result.answer for result in results]
    if all(answer.relation for answer in answers):
        tally = Counter(map(brief, answers)).most_common()
        return ": " + ", ".join(f"{relation} for {count:,}" for relation, count in tally)
    values = [(r.answer.value, r.bindings) for r in results if r.answer.value is not None]
    if len(values) == len(results):
        (low, at_low), (high, at_high) = (pick(values, key=itemgetter(0)) for pick in (min, max))
        if low == high:
            return f", all {figure(low)}"
        lowest = f"{figure(low, high)} at {bindings(at_low)}"
        return f", from {lowest} to {figure(high, low)} at {bindings(at_high)}"
    ranges = [enclosing(value) for value, _ in values]
    ranges += [answer.bounds for answer in answers if answer.bounds and answer.value is None]
    if len(ranges) < len(results):
        return ""
    hull = Bounds(min(each.low for each in ranges), max(each.high for each in ranges))
    return f", all within {span(hull)}"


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
    """A row for each binding. Short fractions get a column beside the decimals."""
    names = tuple(name for name, _ in results[0].bindings) if results else ()
    values = [result.answer.value for result in results]
    has_decimals = any(value is not None and not is_whole(value) for value in values)
    fractions = [
        exact(v) if v is not None and not is_whole(v) and is_short(v) else "" for v in values
    ]
    has_fractions = any(fractions)
    uptimes = [uptime(result.answer) for result in results]
    has_uptimes = any(uptimes)
    rows = []
    for result, value, short, share in zip(results, values, fractions, uptimes, strict=True):
        answer = result.answer._replace(is_uptime=False)
        cells: list[Cell] = [headline(answer) if value is None else value]
        cells += [short] * has_fractions
        cells += (share or ("", "")) if has_uptimes else ()
        rows.append((*(text for _, text in result.bindings), *cells))
    columns = ("value" if has_decimals else "result", *("fraction",) * has_fractions)
    return grid_of((*names, *columns, *("nines", "down a year") * has_uptimes), rows, spell=figure)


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
