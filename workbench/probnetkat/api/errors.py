"""What the API raises."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pnk_language import diagnostics as language
from pnk_language.text import Source
from probnetkat.reports.excerpts import diagnostic_lines
from probnetkat.reports.report import line_and_column
from probnetkat.wording.escaping import visible


@dataclass(frozen=True)
class Diagnostic:
    """An error in a model. `line` and `column` count from 1."""

    file: str
    line: int
    column: int
    code: str
    message: str


class ModelError(ValueError):
    """A mistake in a model. `diagnostics` is empty for one that was made in Python."""

    def __init__(self, message: str, diagnostics: tuple[Diagnostic, ...] = ()) -> None:
        super().__init__(message)
        self.diagnostics = diagnostics


class Undecided(Exception):
    """Nothing was proved. The message says what is known."""


def model_error(found: Iterable[language.Diagnostic], sources: Mapping[str, Source]) -> ModelError:
    errors = list(found)
    lines = [visible(line) for error in errors for line in diagnostic_lines(error, sources)]
    return ModelError("\n".join(lines), located(errors, sources))


def located(
    found: Iterable[language.Diagnostic], sources: Mapping[str, Source]
) -> tuple[Diagnostic, ...]:
    return tuple(
        Diagnostic(d.file, *line_and_column(sources, d.file, d.span.start), d.code, d.message)
        for d in found
    )
