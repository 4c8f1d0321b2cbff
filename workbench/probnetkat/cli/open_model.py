"""What the subcommands that work on one model share: `plot`, `draw`, `explain` and `export`."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NoReturn, TypeVar, TypeVarTuple, cast

import click

from pnk_language.diagnostics import SourceDiagnostic
from probnetkat.cli.errors import CommandError
from probnetkat.cli.statuses import BY_WORST_RESULT
from probnetkat.cli.terminal import complain, print_diagnostics
from probnetkat.jobs import commands
from probnetkat.jobs.session import Session
from probnetkat.results import Answer, Bindings, Limits, ModelSource, QueryInfo, QueryResult, Status
from probnetkat.results.report import Report
from probnetkat.runner import running
from probnetkat.runner.selection import select, unmatched
from probnetkat.wording.sweeps import bindings
from probnetkat.workers import Worker

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")

MOST_BINDINGS_LISTED = 6


@contextmanager
def open_model(
    file: str, settings: Mapping[str, str], limits: Limits, only: Sequence[str] = ()
) -> Iterator["OpenModel"]:
    """Ends the command at the end of the `with` statement."""
    with Worker(limits) as worker:
        model = OpenModel(worker, ModelSource(file, settings), only)
        yield model
        model.end("done")


class OpenModel:
    """A model that is loaded in a worker. Its diagnostics go to standard error, once each."""

    def __init__(self, worker: Worker, source: ModelSource, only: Sequence[str]) -> None:
        worker.start(may_fork=True)
        self.worker, self.outline = worker, running.outline(worker, source)
        self._report = Report(sources=dict(self.outline.sources))
        self.selected = select(self.outline.queries, only)
        mistakes = unmatched([self.outline], source.settings, only)
        self.print([*self.outline.errors, *mistakes])
        if mistakes or not self.outline.is_loaded:
            self.end("error")

    def ask(self, job: Callable[[Session, *Arguments], T], *arguments: *Arguments) -> T:
        """What the job returns. If it cannot be done, ends the command."""
        reply = running.ask(
            self.worker,
            self.outline.model,
            running.WHOLE_FILE,
            commands.with_warnings,
            job,
            arguments,
        )
        if isinstance(reply, Answer):
            self.give_up(reply)
        value, warnings, sources = reply
        self._report.sources.update(sources)
        self.print(warnings)
        if isinstance(value, Answer):
            self.give_up(value)
        return cast(T, value)

    def results(self, query: QueryInfo) -> Iterator[QueryResult]:
        return running.run_query(self.worker, self.outline.model, query)

    def answer(self, rows: Sequence[Bindings], row: int) -> Answer:
        """Of one binding of the selected query."""
        model, share = self.outline.model, range(row, row + 1)
        (result,) = running.run_rows(self.worker, model, self.query, rows, share)
        self.print(result.answer.warnings)
        return result.answer

    @property
    def query(self) -> QueryInfo:
        """The one that the label selects."""
        if len(self.selected) > 1:
            lines = ", ".join(str(query.line) for query in self.selected)
            raise CommandError(
                f"the queries on lines {lines} have the same label; give each its own"
            )
        return self.selected[0]

    def bindings(self, chosen: Sequence[str]) -> tuple[Sequence[Bindings], list[int]]:
        """All the bindings of the selected query, and the numbers of those that `--for` allows."""
        rows = running.plan(self.worker, self.outline.model, self.query)
        if isinstance(rows, QueryResult):
            self.give_up(rows.answer)
        if numbers := self.ask(commands.rows_matching, self.query.number, chosen):
            return rows, numbers
        raise CommandError(f"the query has no such binding; {choices(rows)}")

    def refuse_to_overwrite(self, path: str | None) -> None:
        """A topology and a chain can both be DOT files, so this slip is easy to make."""
        if path is not None and os.path.realpath(path) in self.outline.files_read:
            raise CommandError(f"--out would overwrite {path}, which is a model or is read by one")

    def give_up(self, answer: Answer) -> NoReturn:
        """Ends the command with what an `error` or `undecided` answer says."""
        self.print(answer.diagnostics)
        if answer.reason:
            complain(answer.reason)
        self.end(answer.status)

    def end(self, status: Status) -> NoReturn:
        """An error in the file counts, even if the work did not depend on it."""
        raise click.exceptions.Exit(BY_WORST_RESULT["error" if self._report.errors else status])

    def print(self, found: Iterable[SourceDiagnostic]) -> None:
        """Those that are new."""
        print_diagnostics(self._report.add_diagnostics(found), self._report.sources, sys.stderr)


def choices(rows: Sequence[Bindings]) -> str:
    if not rows or not rows[0]:
        return "its `for` clauses give none" if not rows else "it has no `for` clause"
    listed = [bindings(row) for row in rows[:MOST_BINDINGS_LISTED]]
    return f"it has {'; '.join(listed)}" + "; …" * (len(rows) > MOST_BINDINGS_LISTED)
