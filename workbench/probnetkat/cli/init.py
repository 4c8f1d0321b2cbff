"""`pnk init`"""

import os
import shlex
from pathlib import Path

import click

from probnetkat.cli.errors import CommandError
from probnetkat.cli.output_files import write_atomically
from probnetkat.cli.terminal import print_lines

STARTER = Path(__file__).with_name("starter.pnk")
DEFAULT_NAME = "model.pnk"


@click.command("init")
@click.argument("path", default=DEFAULT_NAME)
def command(path: str) -> None:
    """Write a small starter model.

    PATH is a new .pnk file, or a folder to put model.pnk in. By default it is model.pnk in the
    current folder. An existing file is never overwritten.
    """
    target = Path(path)
    if target.is_dir() or (target.suffix.lower() != ".pnk" and not target.exists()):
        target /= DEFAULT_NAME
    if os.path.lexists(target):
        raise CommandError(
            f"{target} exists already; give another name, as in `pnk init other.pnk`"
        )
    write_atomically(target, STARTER.read_bytes())
    print_lines([f"Wrote {target}. Check it with: pnk check {shlex.quote(str(target))}"])
