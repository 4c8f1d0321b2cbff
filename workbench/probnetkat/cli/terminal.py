"""Writes to the terminal, whatever its encoding, so that users' text cannot steer it."""

import codecs
import io
import os
import sys
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TextIO

import click

from probnetkat.reports.escaping import visible

if TYPE_CHECKING:
    from pnk_language.diagnostics import SourceDiagnostic
    from pnk_language.text import Source

COLOURS = {
    "holds": "green",
    "fails": "red",
    "error": "red",
    "undecided": "yellow",
    "warning": "yellow",
}
# A generated file can repeat one mistake on each of its lines.
MOST_OF_A_CODE = 20
# Our own symbols. One character for one keeps columns and carets in line.
IN_ASCII = {"≈": "~", "…": "~", "·": "-"}


def prepare_streams() -> None:
    codecs.register_error("pnk-ascii", _in_ascii)
    # A closed standard descriptor would be given to the next pipe or file that is opened.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(descriptor)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pnk-ascii")


def echo(text: str) -> None:
    print_lines(text.split("\n"))


def print_lines(lines: Iterable[str], tone: str = "", stream: TextIO | None = None) -> None:
    """`tone` is a status or a severity, which colours the first line."""
    stream = stream or sys.stdout
    shown = [visible(line) for line in lines]
    if shown and tone in COLOURS and is_rich(stream) and not os.environ.get("NO_COLOR"):
        shown[0] = click.style(shown[0], fg=COLOURS[tone])
    stream.write("".join(f"{line}\n" for line in shown))
    stream.flush()


def complain(message: str) -> None:
    print_lines([f"error: {message}"], "error", sys.stderr)


def print_diagnostics(
    diagnostics: "Iterable[SourceDiagnostic]",
    sources: "Mapping[str, Source]",
    stream: TextIO | None = None,
) -> None:
    """Errors and warnings. Hints are for editors."""
    from probnetkat.reports.excerpts import diagnostic_lines

    counts = Counter[str]()
    for found in diagnostics:
        if found.severity != "hint":
            counts[found.code] += 1
            if counts[found.code] <= MOST_OF_A_CODE:
                print_lines(diagnostic_lines(found, sources), found.severity, stream)
    for code, count in counts.items():
        if (more := count - MOST_OF_A_CODE) > 0:
            print_lines([f"… and {more:,} more [{code}]; `pnk check --json` lists all"], "", stream)


def is_rich(stream: TextIO) -> bool:
    """Whether `stream` is a terminal that knows escape sequences."""
    if sys.platform == "win32" and not {"WT_SESSION", "TERM_PROGRAM", "TERM"} & set(os.environ):
        return False
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(IN_ASCII.get(each) or ascii(each)[1:-1] for each in missing), error.end
