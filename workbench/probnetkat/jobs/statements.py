"""The query statements of a loaded file, described as plain data."""

from typing import cast

from pnk_language.diagnostics import Edit, Span, apply_edits
from pnk_language.loading import program as language
from pnk_language.syntax.tokens import tokens
from pnk_language.text import Source
from probnetkat.results import Kind, QueryInfo
from probnetkat.wording.grids import clipped

LONGEST_TITLE = 72


def queries_of(program: language.LoadedProgram) -> tuple[QueryInfo, ...]:
    return tuple(
        QueryInfo(
            program.file,
            query.number,
            query.span,
            program.source.position(query.span.start).line + 1,
            cast(Kind, query.kind),
            query.label,
            query.label or _opening(program.source, query),
            bool(query.variables),
        )
        for query in program.queries
    )


def _opening(source: Source, query: language.Query) -> str:
    """The start of what follows the keyword, on one line and without comments."""
    start = query.span.start + len(query.kind)
    text = source.excerpt(Span(start, min(query.span.end, start + 8 * LONGEST_TITLE)))
    if "#" in text:
        comments = [Span(t.start, t.end) for t in tokens(text) if t.kind == "comment"]
        text = apply_edits(text, [Edit(span, "") for span in comments])
    return clipped(" ".join(text.split()), LONGEST_TITLE)
