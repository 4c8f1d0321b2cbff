"""The files that options such as `--out` name: refused before the work, and written after it."""

import os
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO, TypeVar

import click

from probnetkat.cli.errors import CommandError

Kind = TypeVar("Kind", bound=str)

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


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Whole or not at all. Keeps permissions, and writes through a link. Raises `OSError`."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe, such as /dev/stdout, must be written to and never replaced.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _replace(target: Path, data: bytes) -> None:
    if target.exists():
        # Renaming would get around a read-only file's protection.
        target.open("ab").close()
    if not target.parent.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".pnk-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def format_of(path: str, known: Sequence[Kind]) -> Kind:
    """By the ending of `path`. With no ending, it is the first of `known`."""
    by_ending = {".txt" if kind == "text" else f".{kind}": kind for kind in known}
    ending = Path(path).suffix.lower().replace(".text", ".txt")
    if ending and ending not in by_ending:
        *others, last = by_ending
        raise CommandError(
            f"--out must end in {', '.join(others)} or {last}, unless --format is given"
        )
    return by_ending.get(ending, known[0])
