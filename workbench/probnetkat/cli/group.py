"""Reads the command line and finds the subcommand."""

import sys
from collections.abc import Iterator
from glob import glob
from importlib import import_module

import click

# Each is a module here with a click command called `command`, imported when it is needed.
COMMANDS = ("check", "explain", "plot", "draw", "export", "fmt", "init")


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"probnetkat.cli.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS:
            from difflib import get_close_matches

            is_model = args[0].lower().endswith(".pnk")
            for meant in ["check FILE"] if is_model else get_close_matches(args[0], COMMANDS, 1):
                ctx.fail(f"No such command {args[0]!r}. Did you mean `pnk {meant}`?")
        return super().resolve_command(ctx, args)


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="probnetkat", message="pnk %(version)s")
def pnk() -> None:
    """Exact verdicts and probabilities for networks written in Probabilistic NetKAT.

    \b
    To begin:
      pnk init
      pnk check model.pnk
    """


def run(arguments: list[str]) -> int:
    """Unlike click's own `main`, this leaves Ctrl-C and a closed pipe to the caller.

    Click would end both with status 1, which here means that a check fails.
    """
    try:
        with pnk.make_context("pnk", [*_with_wildcards(arguments)]) as context:
            pnk.invoke(context)
    except click.exceptions.Exit as end:
        return end.exit_code
    except click.ClickException as error:
        error.show()
        return error.exit_code
    return 0


def _with_wildcards(arguments: list[str]) -> Iterator[str]:
    """The shells of Windows leave `*.pnk` for the program to expand."""
    for argument in arguments:
        is_pattern = sys.platform == "win32" and argument.endswith(".pnk") and "*" in argument
        matches = sorted(glob(argument)) if is_pattern else []  # noqa: PTH207 - may be absolute
        yield from matches or [argument]
