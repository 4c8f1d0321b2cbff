"""What we tell users about their files, as plain data that can cross processes.

Places are offsets into the text of a `Source`, which turns them into lines and columns.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

Severity: TypeAlias = Literal["error", "warning", "hint"]


class Span(NamedTuple):
    """The characters `text[start:end]`."""

    start: int
    end: int


class Edit(NamedTuple):
    """Replaces `span` by `text`. An empty span inserts."""

    span: Span
    text: str


class Fix(NamedTuple):
    """Edits to the diagnostic's own file that do not overlap."""

    title: str
    edits: tuple[Edit, ...]


class Related(NamedTuple):
    """Another place that matters, such as a call that led to the error."""

    file: str
    span: Span
    message: str


class SourceDiagnostic(NamedTuple):
    """`code` is stable, and listed in docs/diagnostics.md. `message` is plain text."""

    file: str
    span: Span
    code: str
    message: str
    severity: Severity = "error"
    fixes: tuple[Fix, ...] = ()
    related: tuple[Related, ...] = ()


def replacement(title: str, span: Span, text: str) -> Fix:
    return Fix(title, (Edit(span, text),))


def bracketing(title: str, span: Span, pair: str = "()") -> Fix:
    """Puts brackets around `span`."""
    start, end = span
    return Fix(title, (Edit(Span(start, start), pair[0]), Edit(Span(end, end), pair[1])))


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    pieces: list[str] = []
    done = 0
    for (start, end), new in sorted(edits, key=lambda edit: edit.span):
        pieces += text[done:start], new
        done = end
    return "".join(pieces) + text[done:]
