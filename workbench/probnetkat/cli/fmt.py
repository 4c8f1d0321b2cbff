"""`pnk fmt`"""

import sys
from pathlib import Path

import click

from probnetkat.cli.output_files import write_atomically
from probnetkat.cli.statuses import ERROR
from probnetkat.cli.terminal import complain, print_diagnostics, print_lines

WOULD_CHANGE = 1


@click.command("fmt")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--check", is_flag=True, help="Change nothing; list the files that would change.")
def command(paths: tuple[str, ...], check: bool) -> None:
    """Format files in place.

    A folder stands for the .pnk files in and below it. Comments, the encoding and line ends are
    kept, and a file with a syntax error is left as it is.

    Exit status: 2 after an error, else 1 if --check finds a file that would change, else 0.
    """
    statuses = [_format(file, check) for path in paths for file in _files_at(path)]
    raise click.exceptions.Exit(max(statuses, default=0))


def _files_at(path: str) -> list[str]:
    if not path or not Path(path).is_dir():
        return [path]
    return [
        str(file)
        for file in sorted(Path(path).rglob("*.pnk"))
        # Hidden folders hold other people's files, such as a virtual environment.
        if file.is_file() and not any(part[0] == "." for part in file.relative_to(path).parts)
    ]


def _format(file: str, only_check: bool) -> int:
    from pnk_language.formatting import Unformattable, format_source
    from pnk_language.text import UnreadableFile, read_source

    try:
        source = read_source(file)
        text = format_source(source)
        if text != source.text and not only_check:
            write_atomically(file, source.encode(text))
    except UnreadableFile as error:
        complain(str(error))
    except Unformattable as error:
        print_diagnostics(error.errors, {file: source}, sys.stderr)
    except OSError as error:
        complain(f"cannot write {file}: {str(error.strerror).lower()}")
    else:
        if text == source.text:
            return 0
        print_lines([f"{'would format' if only_check else 'formatted'} {file}"])
        return WOULD_CHANGE if only_check else 0
    return ERROR
