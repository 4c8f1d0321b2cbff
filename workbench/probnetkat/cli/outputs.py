"""The files that options such as `--out` name: refused before the work, and written after it."""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

import click

from probnetkat.cli.saving import write_atomically

STANDARD_OUTPUT = "-"


class OutputFile(click.ParamType[str]):
    """`spared` are the endings of inputs, which a slip must not overwrite."""

    name = "path"

    def __init__(self, *spared: str) -> None:
        self._spared = (".pnk", *spared)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        path = str(value)
        if not path or path.endswith(("/", os.sep)) or Path(path).is_dir():
            self.fail(f"give the name of a file, not the folder {path or '.'!r}", param, ctx)
        if path.lower().endswith(self._spared):
            self.fail(f"it would overwrite {path!r}, which is named like an input", param, ctx)
        return path


def save(path: str, data: bytes) -> None:
    if stream := _standard_stream(path):
        stream.flush()
        stream.buffer.write(data)
        stream.buffer.flush()
    else:
        write_atomically(path, data)


def _standard_stream(path: str) -> TextIO | None:
    """With `>> log`, /dev/stdout leads to that file, and to replace it would lose its text."""
    if path == STANDARD_OUTPUT:
        return sys.stdout
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            if os.path.samestat(Path(path).stat(), os.fstat(stream.fileno())):
                return stream
    return None
