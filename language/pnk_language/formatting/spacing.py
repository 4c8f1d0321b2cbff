"""Where a space stands between two tokens of one line."""

from collections.abc import Iterator
from typing import Final

from pnk_language.syntax.lexer import ATOM_KINDS, CLOSER_OF, CLOSERS, STATEMENT_KEYWORDS, Lexed

_STARTS_FACTOR: Final = ATOM_KINDS | {"(", "[", "case", "PREFIX_START"}
_TIGHT_BEFORE: Final = frozenset({")", "]", ",", ";", ".."})
_TIGHT_AFTER: Final = frozenset({"(", "[", "+[", "..", "\\", "PREFIX_START"})


def spaced_words(lexed: Lexed) -> Iterator[str]:
    """Each token but `END`, with a space in front unless it clings to the one before."""
    kinds = lexed.kinds
    statement = ""
    openers: list[str] = []
    after_operand = clings = False
    for index, kind in enumerate(kinds[:-1]):
        word = lexed.words[index]
        tight_before, tight_after = kind in _TIGHT_BEFORE, kind in _TIGHT_AFTER
        ends_operand = kind in ATOM_KINDS
        if kind in CLOSER_OF:
            is_domain = kind == "{" and kinds[index - 1] == ":"
            openers.append("domain" if is_domain else kind)
            tight_before, tight_after = after_operand and kind in "([", tight_after or is_domain
            word = word[0] + "[" if kind == "+[" else word
        elif kind in CLOSERS:
            opener = openers.pop()
            tight_before, ends_operand = opener != "{", opener != "+["
        elif kind in STATEMENT_KEYWORDS:
            statement = kind
        elif kind == "*":
            tight_before = kinds[index + 1] not in _STARTS_FACTOR
        elif kind == "/":
            tight_before = tight_after = _is_fraction(lexed, index)
        elif kind == "-":
            tight_after = not after_operand
        elif kind == ":":
            tight_before = statement != "field"
        elif kind == "not":
            tight_after = word != kind
        elif kind == "per packet":
            word = kind
        yield word if clings or tight_before else " " + word
        after_operand, clings = ends_operand, tight_after


def _is_fraction(lexed: Lexed, slash: int) -> bool:
    """An address is no numerator: `10.0.0.0 / 8` is a division, and `10.0.0.0/8` a prefix."""
    between_numbers = lexed.kinds[slash - 1] == lexed.kinds[slash + 1] == "NUMBER"
    return between_numbers and lexed.words[slash - 1].count(".") < 2
