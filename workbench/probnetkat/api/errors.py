"""What the API raises, and warns of."""

import traceback
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from inspect import currentframe
from itertools import takewhile
from typing import Any

from pnk_language import diagnostics as language
from pnk_language.text import Source
from probnetkat.reports.as_json import diagnostic_object
from probnetkat.reports.escaping import visible
from probnetkat.reports.excerpts import diagnostic_lines

# A script asks questions of its own, about any definition.
HARMLESS_IN_A_SCRIPT = "unused-definition"


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning about a model. `line` and `column` count from 1."""

    file: str
    line: int
    column: int
    code: str
    message: str
    # Diagnostics that agree in the five above are equal.
    severity: str = field(default="error", compare=False, repr=False)
    end_line: int = field(default=0, compare=False, repr=False)
    end_column: int = field(default=0, compare=False, repr=False)
    related: Sequence[Mapping[str, Any]] = field(default=(), compare=False, repr=False)
    fixes: Sequence[str] = field(default=(), compare=False, repr=False)


class ModelError(ValueError):
    """A mistake in a model. `diagnostics` is empty for one that was made in Python."""

    def __init__(self, message: str, diagnostics: tuple[Diagnostic, ...] = ()) -> None:
        super().__init__(message)
        self.diagnostics = diagnostics


class Undecided(Exception):
    """There is no answer. The message says what is known, and `bounds` are those reached."""

    def __init__(
        self, message: object = "", bounds: tuple[Fraction, Fraction] | None = None
    ) -> None:
        super().__init__(message)
        self.bounds = bounds


class ModelWarning(UserWarning):
    """Something that is allowed and probably not meant, or that a topology's reader guessed."""

    def __init__(self, message: str, diagnostics: tuple[Diagnostic, ...] = ()) -> None:
        super().__init__(message)
        self.diagnostics = diagnostics


class WarningLog:
    """Issues each warning about one model once."""

    def __init__(self) -> None:
        self._issued: set[language.SourceDiagnostic] = set()

    def issue(
        self, found: Iterable[language.SourceDiagnostic], sources: Mapping[str, Source]
    ) -> None:
        for each in found:
            is_wanted = each.severity == "warning" and each.code != HARMLESS_IN_A_SCRIPT
            if is_wanted and each not in self._issued:
                self._issued.add(each)
                warn(ModelWarning(_text([each], sources), located([each], sources)))


def warn(warning: ModelWarning) -> None:
    """Names the line of the caller's own code that led to it."""
    modules = (
        frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(currentframe())
    )
    ours = takewhile(lambda name: name.startswith("probnetkat."), modules)
    warnings.warn(warning, stacklevel=len(list(ours)) + 1)


def model_error(
    found: Iterable[language.SourceDiagnostic], sources: Mapping[str, Source]
) -> ModelError:
    errors = list(found)
    return ModelError(_text(errors, sources), located(errors, sources))


def _text(found: Iterable[language.SourceDiagnostic], sources: Mapping[str, Source]) -> str:
    return "\n".join(visible(line) for each in found for line in diagnostic_lines(each, sources))


def located(
    found: Iterable[language.SourceDiagnostic], sources: Mapping[str, Source]
) -> tuple[Diagnostic, ...]:
    return tuple(Diagnostic(**diagnostic_object(each, sources)) for each in found)
