"""`pnk explain`: a program's big-step matrix and small-step chain."""

from typing import get_args

import click

from probnetkat.cli.errors import CommandError
from probnetkat.cli.open_model import open_model
from probnetkat.cli.options import limit_options, set_option
from probnetkat.cli.output_files import STANDARD_OUTPUT, OutputFile, format_of, save
from probnetkat.cli.terminal import echo
from probnetkat.jobs import commands
from probnetkat.results import Limits

FORMATS = get_args(commands.ExplanationFormat)


@click.command("explain")
@click.argument("file")
@click.argument("expression", metavar="PROGRAM")
@click.option(
    "--input", "inputs", metavar="PREDICATE", default="true", help="Show only these input packets."
)
@click.option(
    "--format",
    "kind",
    type=click.Choice(FORMATS),
    help="Default: by the ending of --out, or else text.",
)
@click.option(
    "--out",
    metavar="PATH",
    type=OutputFile(),
    help="Write this file instead of printing.",
)
@set_option
@limit_options
def command(
    file: str,
    expression: str,
    inputs: str,
    kind: commands.ExplanationFormat | None,
    out: str | None,
    settings: dict[str, str],
    timeout: float,
    memory: int,
) -> None:
    """Show a program's matrix and chain.

    PROGRAM is a name or an expression, read in the scope of FILE. Shows its big-step matrix
    and, for its first star or loop, the small-step chain with its saturated and absorbing states.

    \b
    Examples:
      pnk explain model.pnk '(f <- 0 +[1/2] f <- 1)*' --input 'f = 0'
      pnk explain model.pnk network --out chain.svg
    """
    kind = kind or format_of(out or "", FORMATS)
    if kind in ("png", "pdf") and out is None:
        raise CommandError(f"--format {kind} needs --out")
    with open_model(file, settings, Limits(timeout, memory)) as model:
        model.refuse_to_overwrite(out)
        data = model.ask(commands.explanation_file, expression, inputs, kind)
        if out is None and kind == "text":
            echo(data.decode().removesuffix("\n"))
        else:
            save(out or STANDARD_OUTPUT, data)
