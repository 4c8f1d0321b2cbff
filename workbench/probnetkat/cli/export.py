"""`pnk export`: the Markov chain of a `prob` query, for other tools."""

import sys
from pathlib import Path
from typing import get_args

import click

from pnk_engine.explain.delivery import delivery_chain
from pnk_language.evaluation.questions import Question, Shown, ValueCheck
from pnk_language.evaluation.runtime import Measurement
from probnetkat.cli.failure import CommandError
from probnetkat.cli.loading import end, load
from probnetkat.cli.making import (
    bindings_for,
    choices,
    for_option,
    format_of,
    make,
    out_option,
    spare_inputs,
    the_query,
)
from probnetkat.cli.options import limit_options, set_option
from probnetkat.cli.outputs import save
from probnetkat.cli.terminal import print_lines
from probnetkat.explaining.exports import Format, export
from probnetkat.jobs.queries import question
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.wording import number
from probnetkat.wording.numbers import counted
from probnetkat.wording.sweeps import bindings
from probnetkat.workers import Limits, Worker


@click.command("export")
@click.argument("file")
@click.option("--only", metavar="LABEL", required=True, help="The label of the query.")
@for_option
@click.option(
    "--format",
    "kind",
    type=click.Choice(get_args(Format)),
    help="Default: mtx if --out ends so, or else prism.",
)
@out_option
@set_option
@limit_options
def command(
    file: str,
    only: str,
    chosen: tuple[str, ...],
    kind: Format | None,
    out: str,
    settings: dict[str, str],
    timeout: float,
    memory: int,
) -> None:
    """Write the Markov chain of a `prob` query.

    As a PRISM model with exact probabilities, in which P=? [F "delivered"] is the query's value,
    or as a matrix in Matrix Market format.

    \b
    Example:
      pnk export model.pnk --only delivery --format prism --out delivery.prism
    """
    kind = format_of(out, kind, get_args(Format), "prism")
    with Worker(Limits(timeout, memory)) as worker:
        outline = load(worker, file, settings, [only])
        make(worker, outline, spare_inputs, out)
        rows, (row, *others) = bindings_for(worker, outline, chosen)
        if others:
            left = choices([rows[index] for index in (row, *others)])
            raise CommandError(f"choose one binding with --for NAME=VALUE; {left}")
        title = f'The Markov chain of "{only}" in {Path(file).name}'
        if given := (*settings.items(), *rows[row]):
            title += f", with {bindings(given)}"
        text, summary = make(worker, outline, _export, the_query(outline).number, row, title, kind)
    save(out, text.encode())
    print_lines([f"{out}: {summary}"], stream=sys.stderr)
    end(outline)


def _export(session: Session, query: int, row: int, title: str, kind: Format) -> tuple[str, str]:
    measured = _measured(question(session.evaluator, query, row))
    if not measured or measured.name != "prob":
        raise NoPicture("only a query for the value of `prob(…)` has a Markov chain to export")
    chain = delivery_chain(session.solver, measured.program, measured.hops)
    size = (
        f"{counted(len(chain.rows), 'state')}, {counted(sum(map(len, chain.rows)), 'transition')}"
    )
    summary = f"{size}; delivered with probability {number(measured.value)}"
    return export(session, chain, title, kind), summary


def _measured(asked: Question) -> Measurement | None:
    """The solver's answer that the query shows or compares, unless it computes with it first."""
    if not isinstance(asked, Shown | ValueCheck) or not asked.measurement:
        return None
    numbers = [asked.value] if isinstance(asked, Shown) else [asked.left, asked.right]
    return asked.measurement if asked.measurement.value in numbers else None
