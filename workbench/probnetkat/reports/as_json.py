"""The JSON of `pnk check --json`. It is public: keys may be added, but never changed."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.text import Source
from pnk_language.values.bounds import Bounds
from probnetkat.results import (
    Answer,
    Cell,
    Distribution,
    Kind,
    Packet,
    QueryResult,
    ReportedCounterexample,
    RowTable,
)
from probnetkat.results.rates import RateAnswer, RateRegion
from probnetkat.results.report import Report, line_and_column
from probnetkat.results.runs import MAIN_STEPS, ReportedRun, RunStep
from probnetkat.wording.numbers import exact

Object: TypeAlias = dict[str, Any]


def json_text(report: Report) -> str:
    """ASCII, so that it means the same in any terminal's encoding."""
    return json.dumps(
        {
            "diagnostics": [
                diagnostic_object(found, report.sources) for found in report.diagnostics
            ],
            "results": [result_object(result) for result in report.results],
            "interrupted": report.interrupted,
        }
    )


def diagnostic_object(found: SourceDiagnostic, sources: Mapping[str, Source]) -> Object:
    return {
        **_place(found.file, found.span, sources),
        "severity": found.severity,
        "code": found.code,
        "message": found.message,
        "related": [
            {**_place(other.file, other.span, sources), "message": other.message}
            for other in found.related
        ],
        "fixes": [fix.title for fix in found.fixes],
    }


def _place(file: str, span: Span, sources: Mapping[str, Source]) -> Object:
    line, column = line_and_column(sources, file, span.start)
    end_line, end_column = line_and_column(sources, file, span.end)
    start = {"file": file, "line": line, "column": column}
    return {**start, "end_line": end_line, "end_column": end_column}


def result_object(result: QueryResult) -> Object:
    return {
        "file": result.query.file,
        "line": result.query.line,
        "kind": result.query.kind,
        "label": result.query.label,
        "bindings": dict(result.bindings),
        "status": result.answer.status,
        "seconds": round(result.seconds, 4),
        **{
            key: value
            for key, value in _findings(result.answer, result.query.kind).items()
            if value is not None
        },
    }


def _findings(answer: Answer, kind: Kind) -> Object:
    return {
        "value": None if answer.value is None else exact(answer.value),
        "bounds": answer.bounds and _cell(answer.bounds),
        "is_uptime": answer.is_uptime or None,
        "text": answer.text,
        **(_table(answer.rows) if answer.rows else {}),
        "distribution": answer.distribution and _distribution(answer.distribution),
        **(_rates(answer.rates, kind) if answer.rates else {}),
        "relation": answer.relation,
        "reason": answer.reason,
        "shortfall": answer.shortfall
        and dict(zip(answer.shortfall._fields, map(_cell, answer.shortfall), strict=True)),
        "counterexample": _counterexample(answer.counterexample),
        "left_ahead": _counterexample(answer.left_ahead),
        "right_ahead": _counterexample(answer.right_ahead),
        "packet": None if answer.packet is None else _packet(answer.packet),
        "run": answer.run and _run(answer.run),
    }


def _rates(rates: RateAnswer, kind: Kind) -> Object:
    found: Object = {"variable": rates.variable}
    if rates.witness is not None:
        found["witness"] = exact(rates.witness)
    if formula := rates.formula:
        found["formula"] = [
            _region(region) | {side: list(map(exact, c)) for side, c in each._asdict().items()}
            for region, each in formula
        ]
    elif kind == "check":
        found["holds_on"] = list(map(_region, rates.where("holds")))
        found["undecided_on"] = list(map(_region, rates.where("undecided"))) or None
    else:
        name = "relation" if kind == "compare" else "text"
        found[f"{name}s"] = [_region(region) | {name: text} for region, text in rates.texts]
    return found


def _region(region: RateRegion) -> Object:
    return {"from": _cell(region.start), "to": _cell(region.end), "closed": list(region.closed)}


def _table(table: RowTable) -> Object:
    return {
        "rows": [list(map(_cell, row)) for row in table.cells],
        "columns": table.columns and list(table.columns),
        "labels": list(map(list, table.labels)) or None,
        "open_places": list(table.open_places) or None,
        "rows_cut": table.size > len(table.cells) or None,
    }


def _cell(cell: Cell) -> str | list[str]:
    if isinstance(cell, Bounds):
        return [exact(cell.low), exact(cell.high)]
    return cell if isinstance(cell, str) else exact(cell)


def _run(run: ReportedRun) -> Object:
    facts = {key: value for key, value in run._asdict().items() if key not in ("title", "trip")}
    facts["steps"] = [_step(step) for step in run.steps]
    if trip := run.trip:
        down = [link._asdict() for link in trip.down]
        facts["trip"] = trip._asdict() | {"down": down, "path": list(trip.path)}
    return facts


def _step(step: RunStep) -> Object:
    data: Object = {"kind": step.kind, "text": step.text}
    if step.place:
        data |= {"file": step.place.file, "line": step.place.line, "column": step.place.column}
    if step.kind in MAIN_STEPS:
        data["packets"] = [dict(packet) for packet in step.packets]
    if step.kind == "draw":
        data |= {"assigned": dict(step.assigned), "probability": step.probability}
    if step.is_folded:
        data["folded"] = True
    if step.links:
        data["links"] = [link._asdict() for link in step.links]
    return data


def _counterexample(found: ReportedCounterexample | None) -> Object | None:
    if found is None:
        return None
    return {
        "input": _packets(found.input),
        "event": found.event,
        "output": _packets(found.output),
        "left": exact(found.left),
        "right": exact(found.right),
    } | ({"run": _run(found.run)} if found.run else {})


def _distribution(distribution: Distribution) -> Object:
    classes = [
        {
            "input": inputs.condition,
            "delivered": exact(inputs.delivered),
            "outputs": [
                {"changes": _packets(outcome.packets), "probability": exact(outcome.probability)}
                | ({"unlisted": str(outcome.unlisted)} if outcome.unlisted else {})
                for outcome in inputs.outcomes
            ],
            "cut": inputs.outcomes_cut,
        }
        for inputs in distribution.classes
    ]
    return {"classes": classes, "cut": distribution.classes_cut}


def _packets(packets: Sequence[Packet]) -> list[Object]:
    return [_packet(packet) for packet in packets]


def _packet(packet: Packet) -> Object:
    return {value.field: value.number for value in packet}
