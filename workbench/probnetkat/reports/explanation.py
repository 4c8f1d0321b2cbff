"""A program's big-step matrix and small-step chain as text or DOT."""

import html
from collections.abc import Iterator

from probnetkat.reports.escaping import visible
from probnetkat.results import Grid
from probnetkat.results.explanation import Explanation, ReportedState
from probnetkat.wording import grid_lines

FILLS = {"transient": "#ffffff", "saturated": "#cfe6f5", "absorbing": "#fbe0b5"}


def as_text(explanation: Explanation) -> str:
    lines = ["Big-step matrix", *grid_lines(explanation.matrix), *explanation.matrix_notes]
    if explanation.states:
        rows = tuple(map(_state_row, range(len(explanation.states)), explanation.states))
        lines += [
            "",
            "Small-step chain",
            *grid_lines(Grid(("state", "a", "b", "kind", "moves to"), rows)),
        ]
        lines += explanation.chain_notes
    return "".join(f"{visible(line)}\n" for line in lines)


def _state_row(number: int, state: ReportedState) -> tuple[str, ...]:
    kind = ", ".join(["start"] * state.is_start + [state.kind] * (state.kind != "transient"))
    if state.absorbed_by is not None:
        kind += f": sent to s{state.absorbed_by}"
    moves = ", ".join(f"s{target} ({weight})" for target, weight in state.moves.items())
    return f"s{number}", state.current, state.accumulated, kind, moves


def as_dot(explanation: Explanation) -> str:
    """Every label is an HTML-like one, so that there is one way to escape text."""
    lines = ["rankdir=LR", 'node [fontname="sans-serif", fontsize=11]']
    lines += [
        'edge [fontname="sans-serif", fontsize=10]',
        'graph [fontname="sans-serif", fontsize=10]',
    ]
    notes = dict.fromkeys((*explanation.matrix_notes, *explanation.chain_notes))
    lines.append(f"label=<{'<br/>'.join(map(_escaped, notes))}>")
    lines.append(f"matrix [shape=plain, label=<{_html_table(explanation.matrix)}>]")
    for number, state in enumerate(explanation.states):
        lines += _dot_state(number, state)
    return "digraph semantics {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _dot_state(number: int, state: ReportedState) -> Iterator[str]:
    text = f"a = {_escaped(state.current)}<br/>b = {_escaped(state.accumulated)}"
    if state.kind != "transient":
        text += f"<br/><i>{state.kind}</i>"
    look = f'shape=box, style="rounded,filled", fillcolor="{FILLS[state.kind]}"'
    yield f"s{number} [label=<{text}>, {look}, peripheries={1 + (state.kind == 'absorbing')}]"
    if state.is_start:
        yield f"start{number} [shape=point]"
        yield f"start{number} -> s{number}"
    for target, weight in state.moves.items():
        yield f"s{number} -> s{target} [label=<{_escaped(weight)}>]"
    if state.absorbed_by is not None:
        yield f"s{number} -> s{state.absorbed_by} [style=dashed]"


def _html_table(grid: Grid) -> str:
    rows = [
        "".join(f"<td>{_escaped(cell)}</td>" for cell in row) for row in (grid.columns, *grid.rows)
    ]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<table border="0" cellborder="1" cellspacing="0" cellpadding="4">{body}</table>'


def _escaped(text: str) -> str:
    return html.escape(visible(text), quote=False).replace("\\", "&#92;&#92;")
