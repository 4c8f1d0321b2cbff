"""Hovers and documentation as blocks, rendered so that users' text is shown and never obeyed."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias
from urllib.parse import quote

from pnk_language.text import LINE_END
from probnetkat.results import Grid
from probnetkat.wording.grids import clipped


@dataclass(frozen=True)
class Code:
    text: str
    language: str = "pnk"


@dataclass(frozen=True)
class Prose:
    text: str


@dataclass(frozen=True)
class CommandLink:
    """A link that runs a command of the editor's, after some `text`. `label` is never a user's."""

    text: str
    label: str
    command: str
    argument: object


Block: TypeAlias = Code | Prose | CommandLink | Grid

# Only what has a meaning is escaped, because some editors show the backslashes.
_MARKUP = re.compile(
    r"""[\\`*\[\]<>&|~$@]
      | (?<![^\W_])_ | _(?![^\W_])      # not inside a word
      | :(?=//) | (?<=www)\.            # bare links
      | ^[-+=\#:]                       # lists, headings, rules
    """,
    re.VERBOSE | re.IGNORECASE,
)
_NUMBERED_ITEM = re.compile(r"^(\d+)([.)])(?=\s|$)")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029]")
_WORD_JOINER = "\u2060"


def markdown(blocks: Iterable[Block], *, pad_cells: bool = False) -> str:
    return "\n\n".join(_as_markdown(block, pad_cells) for block in blocks)


def plain_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join(
        "\n".join(map("  ".join, _aligned([block.columns, *block.rows])))
        if isinstance(block, Grid)
        else block.text
        for block in blocks
    )


def inert(text: str) -> str:
    """For messages and titles, where VS Code still follows `[a](b)` and draws `$(icon)`."""
    return text.replace("](", f"]{_WORD_JOINER}(").replace("$(", f"${_WORD_JOINER}(")


def one_line(text: str, width: int) -> str:
    return clipped(" ".join(text[: 8 * width].split()), width)


def first_lines(text: str, count: int) -> str:
    lines = text.split("\n")
    if len(lines) > count:
        lines[count:] = [f"… and {len(lines) - count:,} more lines"]
    return "\n".join(lines)


def _as_markdown(block: Block, pad_cells: bool) -> str:
    if isinstance(block, Code):
        fence = "`" * max([2, *map(len, re.findall("`+", block.text))]) + "`"
        return f"{fence}{block.language}\n{block.text}\n{fence}"
    if isinstance(block, Prose):
        return "  \n".join(_escape(line) for line in LINE_END.split(block.text))
    if isinstance(block, CommandLink):
        target = f"command:{block.command}?{quote(json.dumps([block.argument]), safe='')}"
        return f"{_escape(block.text)} [{block.label}]({target})".lstrip()
    gap = "&emsp;" if pad_cells else ""
    cells = [[_escape(cell) + gap for cell in row] for row in (block.columns, *block.rows)]
    heading, *rows = _aligned(cells)
    rule = [":" + "-" * max(len(cell) - 1, 1) for cell in heading]
    return "\n".join(f"| {' | '.join(row)} |" for row in (heading, rule, *rows))


def _escape(text: str) -> str:
    line = _CONTROL.sub(" ", LINE_END.sub(" ", text)).strip()
    return _NUMBERED_ITEM.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", line))


def _aligned(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [[cell.ljust(width) for cell, width in zip(row, widths, strict=True)] for row in rows]
