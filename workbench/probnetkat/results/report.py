"""All the results and diagnostics of one command, gathered as it arrives."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from pnk_language.diagnostics import SourceDiagnostic
from pnk_language.text import Source
from probnetkat.results.answers import Status
from probnetkat.results.queries import QueryResult, overall


@dataclass
class Report:
    results: list[QueryResult] = field(default_factory=list)
    # A dict as an ordered set: many bindings and queries can meet the same error.
    diagnostics: dict[SourceDiagnostic, None] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)
    files_read: set[str] = field(default_factory=set)
    interrupted: bool = False

    def add_diagnostics(self, diagnostics: Iterable[SourceDiagnostic]) -> list[SourceDiagnostic]:
        """Returns those that are new."""
        new = [found for found in dict.fromkeys(diagnostics) if found not in self.diagnostics]
        self.diagnostics.update(dict.fromkeys(new))
        return new

    def add_results(self, results: Sequence[QueryResult]) -> list[SourceDiagnostic]:
        """Returns the diagnostics that are new."""
        self.results += results
        return self.add_diagnostics(
            d for r in results for d in (*r.answer.diagnostics, *r.answer.warnings)
        )

    @property
    def errors(self) -> list[SourceDiagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    @property
    def errors_outside_results(self) -> list[SourceDiagnostic]:
        inside = {found for result in self.results for found in result.answer.diagnostics}
        return [error for error in self.errors if error not in inside]

    @property
    def statuses(self) -> Counter[Status]:
        return Counter(result.answer.status for result in self.results)

    @property
    def status(self) -> Status:
        return "error" if self.errors else overall(self.results)


def line_and_column(sources: Mapping[str, Source], file: str, offset: int) -> tuple[int, int]:
    """Both count from 1."""
    line, column = sources[file].position(offset) if file in sources else (0, 0)
    return line + 1, column + 1
