"""Tables for notebooks. Users' text stays text."""

from collections.abc import Iterable
from html import escape

from probnetkat.reports.escaping import visible
from probnetkat.results import Grid

# These classes keep MathJax from reading `$…$` in a label as mathematics.
_NO_MATHS = 'class="tex2jax_ignore mathjax_ignore"'


def table(grid: Grid) -> str:
    rows = "".join(_row("td", row) for row in grid.rows)
    note = f"<caption>{_text(grid.note)}</caption>" if grid.note else ""
    heading = _row("th", grid.columns)
    return f"<table {_NO_MATHS}>{note}<thead>{heading}</thead><tbody>{rows}</tbody></table>"


def preformatted(lines: Iterable[str]) -> str:
    text = "\n".join(map(_text, lines))
    return f"<pre {_NO_MATHS}>{text}</pre>" if text else ""


def _row(tag: str, cells: Iterable[str]) -> str:
    marked = (f'<{tag} style="text-align: left">{_text(cell)}</{tag}>' for cell in cells)
    return f"<tr>{''.join(marked)}</tr>"


def _text(text: str) -> str:
    return escape(visible(text))
