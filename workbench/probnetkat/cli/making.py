"""What the commands that make a picture or an export share: one job, and one output file."""

import os
import sys
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple, NoReturn, TypeVar, cast

import click

from pnk_engine import Undecided
from pnk_language.diagnostics import Diagnostic
from pnk_language.evaluation.failure import Failure as ModelError
from pnk_language.text import Source
from probnetkat import wording
from probnetkat.cli import ERROR, UNDECIDED
from probnetkat.cli.failure import CommandError
from probnetkat.cli.loading import end
from probnetkat.cli.outputs import OutputFile
from probnetkat.cli.terminal import complain, print_diagnostics
from probnetkat.jobs import queries
from probnetkat.jobs.answers import why_undecided
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.results import Bindings, Outline, QueryInfo, QueryResult
from probnetkat.runner import running
from probnetkat.workers import Worker

Made = TypeVar("Made")
Kind = TypeVar("Kind", bound=str)

MOST_BINDINGS_LISTED = 6

out_option = click.option(
    "--out",
    metavar="PATH",
    type=OutputFile(),
    required=True,
    help="The file to write, or - for standard output.",
)
for_option = click.option(
    "--for",
    "chosen",
    metavar="NAME=VALUE",
    multiple=True,
    help="Choose a binding of the query's `for` clauses, as in --for p=1/4. May be repeated.",
)


class _Refused(NamedTuple):
    reason: str | Diagnostic
    is_undecided: bool = False


_printed: set[Diagnostic] = set()


def make(worker: Worker, outline: Outline, job: Callable[..., Made], *arguments: Any) -> Made:
    """`job(session, *arguments)`, in the worker. If it cannot be done, ends the command."""
    made, warnings, sources = worker.call(outline.model, _attempt, job, arguments)
    report(outline, warnings, sources)
    if not isinstance(made, _Refused):
        return cast(Made, made)
    if made.is_undecided:
        give_up(outline, str(made.reason))
    if isinstance(made.reason, str):
        raise CommandError(made.reason)
    report(outline, [made.reason], sources)
    raise click.exceptions.Exit(ERROR)


def give_up(outline: Outline, reason: str) -> NoReturn:
    complain(reason)
    end(outline, UNDECIDED)


def _attempt(
    session: Session, job: Callable[..., object], arguments: Sequence[object]
) -> tuple[object, list[Diagnostic], dict[str, Source]]:
    try:
        made = job(session, *arguments)
    except ModelError as error:
        made = _Refused(error.diagnostic)
    except Undecided as undecided:
        made = _Refused(why_undecided(session, undecided), is_undecided=True)
    except NoPicture as refusal:
        made = _Refused(str(refusal))
    return made, session.evaluator.warnings(), session.program.sources


def report(outline: Outline, found: Sequence[Diagnostic], sources: dict[str, Source]) -> None:
    """Prints those that have not been printed already."""
    new = [each for each in dict.fromkeys(found) if each not in {*outline.errors, *_printed}]
    _printed.update(new)
    print_diagnostics(new, {**outline.sources, **sources}, sys.stderr)


def the_query(outline: Outline) -> QueryInfo:
    if len(outline.queries) > 1:
        lines = ", ".join(str(query.line) for query in outline.queries)
        raise CommandError(f"the queries on lines {lines} have the same label; give each its own")
    return outline.queries[0]


def bindings_for(
    worker: Worker, outline: Outline, chosen: Sequence[str]
) -> tuple[Sequence[Bindings], list[int]]:
    """All the bindings of the outline's one query, and the numbers of those that `--for` allows."""
    rows = running.plan(worker, outline.model, the_query(outline))
    if isinstance(rows, QueryResult):
        report(outline, rows.answer.diagnostics, {})
        if rows.answer.reason:
            give_up(outline, rows.answer.reason)
        raise CommandError("the query has an error")
    numbers = make(worker, outline, queries.rows_matching, the_query(outline).number, chosen)
    if not numbers:
        raise CommandError(f"the query has no such binding; {choices(rows)}")
    return rows, numbers


def choices(rows: Sequence[Bindings]) -> str:
    if not rows or not rows[0]:
        return "its `for` clauses give none" if not rows else "it has no `for` clause"
    listed = [wording.sweeps.bindings(row) for row in rows[:MOST_BINDINGS_LISTED]]
    return f"it has {'; '.join(listed)}" + "; …" * (len(rows) > MOST_BINDINGS_LISTED)


def format_of(path: str | None, given: Kind | None, known: Collection[Kind], default: Kind) -> Kind:
    suffix = Path(path or "").suffix.lower().removeprefix(".")
    return given or next((kind for kind in known if kind == suffix), default)


def spare_inputs(session: Session, path: str) -> None:
    """A topology and a chain can both be DOT files, so this slip is easy to make."""
    if os.path.realpath(path) in session.program.watched:
        raise NoPicture(f"--out would overwrite {path}, which is a model or is read by one")
