"""Keeps the places in a result right while the text around them moves.

A place is anchored to the text of the statement that holds it. A result that is still current
depends only on statements whose text is unchanged, so all its anchors can be found again.
"""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

from pnk_language.diagnostics import Edit, SourceDiagnostic, Span
from pnk_language.loading.program import LoadedProgram
from pnk_language.text import Source
from probnetkat.results import QueryResult
from probnetkat.results.runs import ReportedRun, RunStep, SourcePlace

Move: TypeAlias = Callable[[str, Span], Span]


class StatementGone(Exception):
    """The statement that held a place has been edited or removed."""


class StatementIndex:
    """Where each statement of a program stands."""

    def __init__(self, program: LoadedProgram) -> None:
        self.program = program
        self._units = {unit.file: unit for unit in program.units}
        self._starts: dict[str, dict[str, int]] = {}

    def statement_at(self, file: str, offset: int) -> Span:
        return self._units[file].entry_at(offset).node.span

    def start_of(self, file: str, text: str) -> int:
        if file not in self._starts:
            entries = self._units[file].entries if file in self._units else ()
            self._starts[file] = {entry.text: entry.node.start for entry in entries}
        if text not in self._starts[file]:
            raise StatementGone
        return self._starts[file][text]


class Anchors:
    """For each place, the text of the statement that holds it and where that statement began."""

    def __init__(self, statements: StatementIndex, visit: Callable[[Move], object]) -> None:
        """`visit` calls its argument on each place, as `moved_result` does."""
        self._anchors: dict[tuple[str, Span], tuple[str, int]] = {}

        @cache
        def anchor(file: str, statement: Span) -> tuple[str, int]:
            return statements.program.sources[file].excerpt(statement), statement.start

        def record(file: str, span: Span) -> Span:
            self._anchors[file, span] = anchor(file, statements.statement_at(file, span.start))
            return span

        visit(record)

    def __bool__(self) -> bool:
        return bool(self._anchors)

    def mover(self, statements: StatementIndex, own: Span | None = None) -> Move:
        """From the anchored places to those in `statements`. The function may raise `Gone`.

        Two queries may read alike, so `own` says which of them the result is for.
        """
        root = statements.program.source
        own_text = root.excerpt(own) if own else None

        def move(file: str, span: Span) -> Span:
            text, was = self._anchors[file, span]
            is_own = own is not None and file == root.file and text == own_text
            now = own.start if own and is_own else statements.start_of(file, text)
            return Span(span.start + now - was, span.end + now - was)

        return move


def moved_diagnostic(diagnostic: SourceDiagnostic, move: Move) -> SourceDiagnostic:
    file = diagnostic.file
    return diagnostic._replace(
        span=move(file, diagnostic.span),
        related=tuple(r._replace(span=move(r.file, r.span)) for r in diagnostic.related),
        fixes=tuple(
            fix._replace(edits=tuple(Edit(move(file, span), text) for span, text in fix.edits))
            for fix in diagnostic.fixes
        ),
    )


def moved_result(result: QueryResult, move: Move, sources: dict[str, Source]) -> QueryResult:
    def moved(run: ReportedRun | None) -> ReportedRun | None:
        return run and run._replace(steps=tuple(_moved_step(s, move, sources) for s in run.steps))

    answer, run = result.answer, moved(result.answer.run)
    left, right = (
        found and found._replace(run=moved(found.run))
        for found in (answer.left_ahead, answer.right_ahead)
    )
    answer = answer._replace(left_ahead=left, right_ahead=right)
    diagnostics = tuple(moved_diagnostic(diagnostic, move) for diagnostic in answer.diagnostics)
    warnings = tuple(moved_diagnostic(warning, move) for warning in answer.warnings)
    answer = answer._replace(run=run, diagnostics=diagnostics, warnings=warnings)
    return result._replace(answer=answer)


def _moved_step(step: RunStep, move: Move, sources: dict[str, Source]) -> RunStep:
    if step.place is None:
        return step
    file = step.place.file
    span = move(file, step.place.span)
    line, column = sources[file].position(span.start)
    return step._replace(place=SourcePlace(file, span, line + 1, column + 1))
