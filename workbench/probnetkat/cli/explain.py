"""`pnk explain`: a program's big-step matrix and small-step chain."""

import sys
from pathlib import Path
from typing import Literal, TypeAlias, get_args

import click

from probnetkat.cli.failure import CommandError
from probnetkat.cli.loading import end, load
from probnetkat.cli.making import format_of, make, spare_inputs
from probnetkat.cli.options import limit_options, set_option
from probnetkat.cli.outputs import OutputFile, save
from probnetkat.cli.terminal import echo
from probnetkat.explaining.explanation import as_dot, as_text, explain
from probnetkat.jobs.operands import predicate, program
from probnetkat.jobs.session import Session
from probnetkat.workers import Limits, Worker

Format: TypeAlias = Literal["text", "dot", "svg", "png", "pdf"]
ENDINGS = ("", ".txt", *(f".{kind}" for kind in get_args(Format)))


@click.command("explain")
@click.argument("file")
@click.argument("expression", metavar="PROGRAM")
@click.option(
    "--input", "inputs", metavar="PREDICATE", default="true", help="Show only these input packets."
)
@click.option(
    "--format",
    "kind",
    type=click.Choice(get_args(Format)),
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
    kind: Format | None,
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
    if not kind and Path(out or "").suffix.lower() not in ENDINGS:
        raise CommandError(
            "--out must end in .txt, .dot, .svg, .png or .pdf, unless --format is given"
        )
    kind = format_of(out, kind, get_args(Format), "text")
    if kind in ("png", "pdf") and out is None:
        raise CommandError(f"--format {kind} needs --out")
    with Worker(Limits(timeout, memory)) as worker:
        outline = load(worker, file, settings)
        if out is not None:
            make(worker, outline, spare_inputs, out)
        data = make(worker, outline, _explanation, expression, inputs, kind)
    if out is not None:
        save(out, data)
    elif kind == "text":
        echo(data.decode().removesuffix("\n"))
    else:
        sys.stdout.buffer.write(data)
    end(outline)


def _explanation(session: Session, expression: str, inputs: str, kind: Format) -> bytes:
    explanation = explain(
        session, program(session, expression, "PROGRAM"), predicate(session, inputs)
    )
    if kind == "text" or kind == "dot":
        return (as_text if kind == "text" else as_dot)(explanation).encode()
    from probnetkat.pictures.chains import semantics_picture

    return semantics_picture(explanation, kind)
