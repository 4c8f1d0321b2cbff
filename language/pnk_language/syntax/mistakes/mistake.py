"""A syntax error before it is tied to a file, and the pieces of wording that several share."""

from typing import Final

from pnk_language.diagnostics import Fix, SourceDiagnostic, Span, replacement

_LONGEST_QUOTE: Final = 30


class Mistake(Exception):
    def __init__(self, span: Span, code: str, message: str, *fixes: Fix) -> None:
        self.span, self.code, self.message, self.fixes = span, code, message, fixes

    def diagnostic(self, file: str) -> SourceDiagnostic:
        return SourceDiagnostic(file, self.span, self.code, self.message, fixes=self.fixes)


def spaced_choice(span: Span) -> Mistake:
    message = "a choice is written `p +[r] q`, with no space between `+` and `[`"
    return Mistake(span, "syntax-error", message, replacement("Write +[", span, "+["))


def quoted(text: str) -> str:
    """Users' text for a message: short, on one line, and with nothing a terminal would obey."""
    shown = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return "`" + "".join(char if char.isprintable() else " " for char in shown) + "`"


def set_apart(text: str, span: Span, word: str) -> str:
    """`word` with the spaces that it needs to take the place of the symbol at `span`."""
    if not word.isalpha():
        return word
    before, after = text[span.start - 1 : span.start], text[span.end : span.end + 1]
    return " " * (not before.isspace()) + word + " " * (not after.isspace())
