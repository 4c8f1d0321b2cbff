"""Options that several commands share."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import click

from pnk_language.text import composed
from probnetkat.cli.output_files import OutputFile
from probnetkat.results import Limits

Command = TypeVar("Command", bound=Callable[..., Any])


def _settings(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for setting in given:
        name, _equals, expression = (part.strip() for part in setting.partition("="))
        if not name or not expression:
            raise click.BadParameter(f"{setting!r} is not NAME=EXPRESSION, such as k=16")
        settings[composed(name)] = expression
    return settings


def _seconds(_: click.Context, __: click.Parameter, seconds: float) -> float:
    if math.isnan(seconds):
        raise click.BadParameter("nan is not a number of seconds")
    return seconds


set_option = click.option(
    "--set",
    "settings",
    metavar="NAME=EXPRESSION",
    multiple=True,
    callback=_settings,
    help="Override a `param`, as in --set k=16. May be repeated.",
)
only_option = click.option(
    "--only",
    metavar="LABEL",
    multiple=True,
    help="Run only the queries with this label. May be repeated.",
)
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


def limit_options(command: Command) -> Command:
    timeout = click.option(
        "--timeout",
        metavar="SECONDS",
        type=click.FloatRange(min=0),
        default=Limits().seconds,
        callback=_seconds,
        help=f"Time for each query and binding; 0 is no limit. Default: {Limits().seconds}.",
    )
    memory = click.option(
        "--memory",
        metavar="MB",
        type=click.IntRange(min=0),
        default=Limits().megabytes,
        help=f"Memory for each worker; 0 is no limit. Default: {Limits().megabytes}.",
    )
    return timeout(memory(command))
