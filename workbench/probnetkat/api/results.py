"""Results as Python users see them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import Any, Literal, overload

from pnk_engine import Rational
from pnk_language.text import Source, composed
from pnk_language.values.bounds import Bounds
from probnetkat import wording
from probnetkat.api import notebook
from probnetkat.api.errors import ModelError, Undecided, located
from probnetkat.api.numbers import ends, fraction, integer
from probnetkat.api.rates import PiecewiseFormula, region
from probnetkat.reports.as_json import result_object
from probnetkat.reports.as_text import query_lines
from probnetkat.reports.escaping import visible
from probnetkat.results import Cell, Distribution, Grid, QueryResult
from probnetkat.wording.packets import changes
from probnetkat.wording.sweeps import bindings


@dataclass(frozen=True)
class Counterexample:
    """On `input`, the output is exactly, or includes, `output` with these two probabilities."""

    input: list[dict[str, int]]
    event: Literal["exactly", "includes"]
    output: list[dict[str, int]]
    left: Fraction
    right: Fraction
    run: dict[str, Any] | None = field(default=None, repr=False, compare=False)


class Result:
    """One answer. It is true unless it is a check that fails; with no answer, `bool` raises."""

    def __init__(self, result: QueryResult, sources: Mapping[str, Source]) -> None:
        query, answer = result.query, result.answer
        self._data = result
        self.file = query.file
        self.kind = query.kind
        self.label = query.label
        self.line = query.line or None
        self.bindings = {name: _number_or_text(text) for name, text in result.bindings}
        self.status = answer.status
        self.value = None if answer.value is None else fraction(answer.value)
        self.bounds = ends(answer.bounds) if answer.bounds else None
        self.is_uptime = answer.is_uptime
        self.text = answer.text
        table = answer.rows
        self.rows = [list(map(_cell, row)) for row in table.cells] if table else None
        self.columns = list(table.columns) if table and table.columns else None
        self.labels = list(map(list, table.labels)) if table and table.labels else None
        self.open_places = list(table.open_places) if table else None
        self.distribution = _distribution(answer.distribution) if answer.distribution else None
        self.delivered = _delivered(answer.distribution) if answer.distribution else None
        self.cut = bool(answer.distribution and answer.distribution.is_cut)
        self.cut |= bool(table and table.size > len(table.cells))
        self.relation = answer.relation
        rates = answer.rates
        self.variable = rates.variable if rates else None
        self.formula = PiecewiseFormula(rates) if rates and rates.formula else None
        self.witness = None if not rates or rates.witness is None else fraction(rates.witness)
        pieces = (
            [(region(at), text) for at, text in rates.texts] if rates and not self.formula else None
        )
        checked = rates if query.kind == "check" else None
        self.holds_on = list(map(region, checked.where("holds"))) if checked else None
        self.undecided_on = list(map(region, checked.where("undecided"))) if checked else None
        self.relations = pieces if query.kind == "compare" else None
        self.texts = pieces if query.kind == "show" else None
        data = self.to_json()
        self.counterexample = _counterexample(data.get("counterexample"))
        self.left_ahead = _counterexample(data.get("left_ahead"))
        self.right_ahead = _counterexample(data.get("right_ahead"))
        self.run: dict[str, Any] | None = _in_python(data.get("run"))
        self.packet: dict[str, int] | None = _in_python(data.get("packet"))
        self.reason = answer.reason
        self.shortfall = tuple(map(_cell, answer.shortfall)) if answer.shortfall else None
        self.diagnostics = located(answer.diagnostics, sources)
        self.warnings = located(answer.warnings, sources)
        self.seconds = result.seconds

    def to_json(self) -> dict[str, Any]:
        """This result as `pnk check --json` gives it."""
        return result_object(self._data)

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise Undecided(self.reason, self.bounds)
        if self.status == "error":
            raise ModelError(self.diagnostics[0].message, self.diagnostics)
        return self.status != "fails"

    def __repr__(self) -> str:
        answer = self._data.answer
        headline = [] if answer.distribution else [wording.headline(answer)]
        return "\n".join(map(visible, [*headline, *wording.details(answer)]))

    def _repr_html_(self) -> str:
        if self.status == "done" and (grid := wording.answer_grid(self._data.answer)):
            return notebook.table(grid)
        return Results([self])._repr_html_()


class Results(Sequence[Result]):
    """Results in source order. Index it by position, or by label for that query's results."""

    def __init__(self, results: Iterable[Result]) -> None:
        self._results = tuple(results)

    def __len__(self) -> int:
        return len(self._results)

    @overload
    def __getitem__(self, key: int) -> Result: ...
    @overload
    def __getitem__(self, key: slice | str) -> "Results": ...
    def __getitem__(self, key: int | slice | str) -> "Result | Results":
        if not isinstance(key, str):
            return Results(self._results[key]) if isinstance(key, slice) else self._results[key]
        found = [r for r in self if r.label is not None and composed(r.label) == composed(key)]
        if not found:
            raise KeyError(key)
        return Results(found)

    def __bool__(self) -> bool:
        """So that `assert model.run()` cannot pass while a check fails."""
        return not any(result.status == "fails" for result in self) and all(self)

    def __repr__(self) -> str:
        by_query = groupby((result._data for result in self), key=lambda result: result.query)
        lines = [line for query, group in by_query for line in query_lines(query, list(group))]
        return "\n".join(map(visible, lines)) or "no results"

    def _repr_html_(self) -> str:
        results = [result._data for result in self]
        if len({r.query for r in results}) == 1 and results[0].bindings:
            grid = wording.sweep_grid(results)
        else:
            rows = [
                (
                    f"{r.query.kind} {r.query.title}",
                    bindings(r.bindings),
                    wording.headline(r.answer),
                )
                for r in results
            ]
            grid = Grid(("query", "for", "result"), tuple(rows))
        return notebook.table(grid) + "".join(map(_details_html, results))


def _details_html(result: QueryResult) -> str:
    lines = wording.details(result.answer)
    heading = f"{result.query.kind} {result.query.title} {bindings(result.bindings)}".strip()
    if grid := wording.answer_grid(result.answer):
        return notebook.preformatted([f"{heading}:"]) + notebook.table(grid)
    return notebook.preformatted([f"{heading}:", *lines] if lines else [])


def _cell(cell: Cell) -> Fraction | tuple[Fraction, Fraction] | str:
    if isinstance(cell, Bounds):
        return ends(cell)
    return cell if isinstance(cell, str) else fraction(cell)


def _number_or_text(text: str) -> Fraction | str:
    is_number = text.removeprefix("-").replace("/", "", 1).isdecimal()
    return fraction(Rational(text)) if is_number else text


def _distribution(distribution: Distribution) -> dict[str, dict[str, Fraction]]:
    return {
        inputs.condition: {
            changes(o, by_name=False): fraction(o.probability) for o in inputs.outcomes
        }
        for inputs in distribution.classes
    }


def _delivered(distribution: Distribution) -> dict[str, Fraction]:
    return {inputs.condition: fraction(inputs.delivered) for inputs in distribution.classes}


def _in_python(data: Any, key: str = "") -> Any:
    """Part of the JSON, with fractions for probabilities and integers that can be displayed."""
    if isinstance(data, dict):
        return {name: _in_python(value, name) for name, value in data.items()}
    if isinstance(data, list):
        return [_in_python(item) for item in data]
    if isinstance(data, str) and key in ("probability", "left", "right"):
        return fraction(Rational(data))
    return integer(data) if type(data) is int else data


def _counterexample(data: dict[str, Any] | None) -> Counterexample | None:
    return Counterexample(**_in_python(data)) if data else None
