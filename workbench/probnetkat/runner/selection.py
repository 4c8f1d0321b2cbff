"""Matches the labels and settings that a user gave against the files of a run."""

from collections.abc import Collection, Iterable, Sequence

from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.text import composed
from probnetkat.results import Outline, QueryInfo

MOST_CHOICES_LISTED = 12


def select(queries: Sequence[QueryInfo], only: Sequence[str]) -> tuple[QueryInfo, ...]:
    """The queries that have one of the labels in `only`; all, if that is empty."""
    labels = set(map(composed, only))
    return tuple(
        query
        for query in queries
        if not only or (query.label is not None and composed(query.label) in labels)
    )


def unmatched(
    outlines: Sequence[Outline], settings: Iterable[str], only: Sequence[str]
) -> list[SourceDiagnostic]:
    """An error for each setting that names no `param`, and each label that no query has."""
    if not all(outline.is_loaded for outline in outlines):
        return []
    parameters = [name for outline in outlines for name in outline.parameters]
    labels = [composed(q.label) for o in outlines for q in o.queries if q.label is not None]
    return [
        *(
            SourceDiagnostic(
                "--set", Span(0, 0), "unknown-parameter", no_parameter(name, parameters)
            )
            for name in settings
            if name not in parameters
        ),
        *(
            SourceDiagnostic("--only", Span(0, 0), "unknown-label", no_label(label, labels))
            for label in only
            if composed(label) not in labels
        ),
    ]


def no_parameter(name: str, parameters: Collection[str]) -> str:
    return f"there is no `param {name}`; {_choices('parameters', parameters, '`')}"


def no_label(label: str, labels: Collection[str]) -> str:
    return f'no query has the label "{label}"; ' + _choices("labels", labels, '"')


def _choices(kind: str, names: Collection[str], quote: str) -> str:
    listed = [quote + name + quote for name in dict.fromkeys(names)]
    if len(listed) > MOST_CHOICES_LISTED:
        listed[MOST_CHOICES_LISTED:] = ["…"]
    return f"the {kind} are {', '.join(listed)}" if listed else f"there are no {kind}"
