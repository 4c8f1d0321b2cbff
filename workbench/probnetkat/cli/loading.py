"""The first and the last step of a command that works on one file."""

import sys
from collections.abc import Mapping, Sequence
from typing import NoReturn

import click

from probnetkat.cli import ERROR
from probnetkat.cli.terminal import print_diagnostics
from probnetkat.results import ModelSource, Outline
from probnetkat.runner import running
from probnetkat.runner.selection import select, unmatched
from probnetkat.workers import Worker


def load(
    worker: Worker, file: str, settings: Mapping[str, str], only: Sequence[str] = ()
) -> Outline:
    """The outline, with just the queries that `only` selects. Prints the errors found so far.

    Ends the command if the file cannot be loaded, or if a setting or a label matches nothing.
    """
    worker.start(may_fork=True)
    outline = running.outline(worker, ModelSource(file, settings))
    mistakes = unmatched([outline], settings, only)
    print_diagnostics([*outline.errors, *mistakes], outline.sources, sys.stderr)
    if mistakes or not outline.is_loaded:
        raise click.exceptions.Exit(ERROR)
    return outline._replace(queries=select(outline.queries, only))


def end(outline: Outline, status: int = 0) -> NoReturn:
    """An error that `load` printed counts, even if the work did not depend on it."""
    raise click.exceptions.Exit(ERROR if outline.errors else status)
