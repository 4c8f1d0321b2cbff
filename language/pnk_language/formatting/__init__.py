"""The formatter. It changes only the space between tokens, so it cannot change a file's meaning.

The author decides where a statement breaks into lines. The formatter sets the spaces in a line,
the indentation, the blank lines and the column of comments at the ends of lines. It must not
know what names mean.
"""

from pnk_language.diagnostics import SourceDiagnostic
from pnk_language.formatting.lines import break_into_lines, render
from pnk_language.syntax.parser import parse
from pnk_language.text import Source

__all__ = ["Unformattable", "format_source"]


class Unformattable(Exception):
    """The file has these syntax errors."""

    def __init__(self, errors: tuple[SourceDiagnostic, ...]) -> None:
        super().__init__(errors)
        self.errors = errors


def format_source(source: Source) -> str:
    """The text in the standard layout, with its own line ends. Raises `Unformattable`."""
    module = parse(source)
    if module.errors:
        raise Unformattable(module.errors)
    return "".join(line + source.line_end for line in render(break_into_lines(module)))
