"""A diagnostic for people: its message, its source line with a caret, and how we got there."""

from collections.abc import Mapping

from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.text import Source
from probnetkat.reports.escaping import visible
from probnetkat.results.report import line_and_column
from probnetkat.wording.grids import width

# A generated file may be one line of several megabytes.
CHARACTERS_BEFORE = 60
LONGEST_EXCERPT = 120


def diagnostic_lines(found: SourceDiagnostic, sources: Mapping[str, Source]) -> list[str]:
    where = _place(sources, found.file, found.span)
    lines = [f"{where}: {found.severity}: {found.message} [{found.code}]"]
    if found.file in sources and sources[found.file].text:
        lines += _excerpt(sources[found.file], found.span)
    lines += [
        f"  {_place(sources, other.file, other.span)}: {other.message}" for other in found.related
    ]
    return lines + [f"  fix: {fix.title}" for fix in found.fixes]


def _place(sources: Mapping[str, Source], file: str, span: Span) -> str:
    if file not in sources or not sources[file].text:
        return file
    line, column = line_and_column(sources, file, span.start)
    return f"{file}:{line}:{column}"


def _excerpt(source: Source, span: Span) -> list[str]:
    number = source.position(span.start).line
    line = source.line_span(number)
    start = max(line.start, span.start - CHARACTERS_BEFORE)
    end = min(line.end, start + LONGEST_EXCERPT)
    before = "…" * (start > line.start) + _shown(source.text[start : span.start])
    marked = _shown(source.text[span.start : min(span.end, end)])
    after = _shown(source.text[span.end : end]) + "…" * (end < line.end)
    margin = str(number + 1)
    return [
        f"  {margin} | {before}{marked}{after}",
        f"  {' ' * len(margin)} | {' ' * width(before)}{'^' * max(width(marked), 1)}",
    ]


def _shown(text: str) -> str:
    return visible(text.replace("\t", "    ").replace("\f", " "))
