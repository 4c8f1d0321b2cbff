"""A model's queries, and the result of each binding of one."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, TypeAlias

from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.text import Source
from probnetkat.results.answers import Answer, Status
from probnetkat.results.models import ModelSource

Kind: TypeAlias = Literal["check", "compare", "show", "plot"]
# Each `for` variable with its value as text, outermost first.
Bindings: TypeAlias = tuple[tuple[str, str], ...]

WORST_FIRST: tuple[Status, ...] = ("error", "fails", "undecided", "holds", "done")
# Of a query's bindings, only the first failures get a run: one can cost far more than its verdict.
MOST_RUNS = 3


class QueryInfo(NamedTuple):
    """A query statement. `number` counts the file's queries from 0, and `line` from 1."""

    file: str
    number: int
    span: Span
    line: int
    kind: Kind
    label: str | None
    title: str
    has_clauses: bool


class Outline(NamedTuple):
    """A model as loaded. Run its queries on `model`, which later edits cannot change."""

    model: ModelSource
    queries: tuple[QueryInfo, ...]
    diagnostics: tuple[SourceDiagnostic, ...]
    sources: Mapping[str, Source]
    parameters: tuple[str, ...]
    files_read: frozenset[str] = frozenset()

    @property
    def errors(self) -> list[SourceDiagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    @property
    def is_loaded(self) -> bool:
        """False if the file could not even be read."""
        source = self.sources.get(self.model.file)
        return bool(source and source.text) or not self.errors


class QueryResult(NamedTuple):
    query: QueryInfo
    bindings: Bindings
    answer: Answer
    seconds: float


def worst(statuses: Iterable[Status]) -> Status:
    return min(statuses, key=WORST_FIRST.index, default="done")


def overall(results: Iterable[QueryResult]) -> Status:
    return worst(result.answer.status for result in results)
