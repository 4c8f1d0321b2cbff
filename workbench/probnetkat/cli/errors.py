"""An error that ends a command."""

from typing import IO, Any

import click

from probnetkat.cli.statuses import ERROR
from probnetkat.cli.terminal import complain


class CommandError(click.ClickException):
    exit_code = ERROR

    def show(self, file: IO[Any] | None = None) -> None:
        complain(self.message)
