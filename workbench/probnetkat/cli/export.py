"""`pnk export`: the Markov chain of a `prob` query, for other tools."""

import sys
from pathlib import Path
from typing import get_args

import click

from probnetkat.cli.errors import CommandError
from probnetkat.cli.open_model import choices, open_model
from probnetkat.cli.options import for_option, limit_options, out_option, set_option
from probnetkat.cli.output_files import save
from probnetkat.cli.terminal import print_lines
from probnetkat.jobs import commands
from probnetkat.jobs.exports import ExportFormat
from probnetkat.results import Limits
from probnetkat.wording.sweeps import bindings


@click.command("export")
@click.argument("file")
@click.option("--only", metavar="LABEL", required=True, help="The label of the query.")
@for_option
@click.option(
    "--format",
    "kind",
    type=click.Choice(get_args(ExportFormat)),
    help="Default: mtx if --out ends so, or else prism.",
)
@out_option
@set_option
@limit_options
def command(
    file: str,
    only: str,
    chosen: tuple[str, ...],
    kind: ExportFormat | None,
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
    kind = kind or ("mtx" if out.lower().endswith(".mtx") else "prism")
    with open_model(file, settings, Limits(timeout, memory), [only]) as model:
        model.refuse_to_overwrite(out)
        rows, (row, *others) = model.bindings(chosen)
        if others:
            left = choices([rows[index] for index in (row, *others)])
            raise CommandError(f"choose one binding with --for NAME=VALUE; {left}")
        title = f'The Markov chain of "{only}" in {Path(file).name}'
        if given := (*settings.items(), *rows[row]):
            title += f", with {bindings(given)}"
        text, summary = model.ask(commands.exported_chain, model.query.number, row, title, kind)
        save(out, text.encode())
        print_lines([f"{out}: {summary}"], stream=sys.stderr)
