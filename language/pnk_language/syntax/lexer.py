"""Cuts text into tokens. It never fails: what is no token of the language gets the kind `BAD`.

One regular expression does the work in C, and the result is held in columns, so a large table
costs one Python object for each distinct word, not for each token.
"""

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Final, NamedTuple

from pnk_language.diagnostics import Span

DECLARING_KEYWORDS: Final = frozenset({"field", "let", "param"})
QUERY_KEYWORDS: Final = frozenset({"check", "compare", "show", "plot"})
STATEMENT_KEYWORDS: Final = DECLARING_KEYWORDS | QUERY_KEYWORDS | {"import"}
RESERVED: Final = STATEMENT_KEYWORDS | {
    *("if", "then", "else", "while", "do", "var", "in", "case", "for", "ignoring"),
    *("not", "and", "or", "skip", "drop", "true", "false", "dup"),
}
BLOCK_WORDS: Final = frozenset({"union", "seq", "uniform", "choice"})
NAME_KINDS: Final = BLOCK_WORDS | {"NAME"}
ATOM_KINDS: Final = NAME_KINDS | {"NUMBER", "STRING", "skip", "drop", "true", "false"}

CLOSER_OF: Final = {"(": ")", "[": "]", "+[": "]", "{": "}"}
CLOSERS: Final = frozenset(CLOSER_OF.values())
PUNCTUATION: Final = frozenset({",", ":"})
OPERATORS: Final = frozenset(
    {"==", "!==", "<", "<=", ">", ">=", "&", ";", "=", "!=", "<-", "->", "@", ".."}
    | {"+", "-", "*", "/", "%", "^", "\\"}
)
# U+0338 is the stroke of ≢ and ≠, which some editors save as a character of its own.
_OTHER_SPELLINGS: Final = {
    "≡": "==",
    "≢": "!==",
    "≡\u0338": "!==",
    "≤": "<=",
    "≥": ">=",
    "¬": "not",
    "!": "not",
    "≠": "!=",
    "=\u0338": "!=",
    "←": "<-",
    ":=": "<-",
}
_FIXED_KINDS: Final = _OTHER_SPELLINGS | {
    word: word for word in (*RESERVED, *BLOCK_WORDS, *CLOSER_OF, *CLOSERS, *PUNCTUATION, *OPERATORS)
}

# Zero-width spaces come with pasted text, a byte-order mark with joined files, Ctrl-Z from DOS.
SPACE: Final = r"\s\u200b\u2060\ufeff\x1a"
COMMENT: Final = re.compile(r"#[^\r\n]*")
_TRIVIA: Final = rf"[{SPACE}]*+(?:{COMMENT.pattern}[{SPACE}]*+)*+"
# Any non-ASCII character but our own symbols counts as a letter; `_kind_of` then checks the word.
_LETTER: Final = rf"[^\x00-/:-@\[-^`{{-\x7f{SPACE}≡≢≤≥¬≠←⊕“”„]"
_NUMBER: Final = r"[0-9]\w*(?:\.[0-9]\w*)*"
_STRING: Final = r'"[^"\\\r\n]*(?:\\[^\r\n]?[^"\\\r\n]*)*'
# The first match wins: symbols (other languages' too, so that they can be named), MAC addresses,
# exponents, prefixes, other numbers, words, strings, curly strings, foreign comments, the rest.
_TOKEN: Final = rf"""
      [,;\[\]{{}})@%*]
    | && | \|\| | => | =< | <>
    | <- | -> | := | \+\[ | \.\. | !==? | [=≡]\u0338 | ={{1,3}} | <= | >= | ⊕[{SPACE}]*\[
    | [0-9a-fA-F]{{2}}(?::[0-9a-fA-F]{{2}}){{5}}(?!\w)
    | [0-9]+(?:\.[0-9]+)?[eE][-+][0-9]\w*
    | [0-9]+\.[0-9]+\.[0-9]+\.[0-9]+/(?:{_NUMBER}|(?![{SPACE}#/*]))
    | {_NUMBER}
    | per[{SPACE}]+packet(?!{_LETTER}|')
    | {_LETTER}+'*
    | {_STRING}"?
    | [“”„][^“”"\r\n]*[“”"]?
    | //[^\r\n]*
    | \(\*(?:(?:(?!\(\*).)*?\*\)|[^\r\n]*)
    | /\*(?:(?:(?!/\*).)*?\*/|[^\r\n]*)
    | .
"""
_LEADING_TRIVIA: Final = re.compile(_TRIVIA)
_TOKEN_AND_TRIVIA: Final = re.compile(f"({_TOKEN})({_TRIVIA.replace('#', '[#]')})", re.X | re.S)
_TOKENS_AT_ONCE: Final = 100_000  # so that the pieces of a large file are never all in memory
_CLOSED_STRING: Final = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"')


class Lexed(NamedTuple):
    """A column for each property of the tokens. The last token is an empty one of kind `END`.

    The kind of a keyword or a symbol is its ASCII spelling. The other kinds are `NAME`, `NUMBER`,
    `STRING`, `PREFIX_START` (the `10.0.0.0/` of `10.0.0.0/bits`), `FOREIGN_COMMENT` and `BAD`.
    """

    text: str
    kinds: list[str]
    words: list[str]
    starts: Sequence[int]
    ends: Sequence[int]

    def span(self, first: int, last: int | None = None) -> Span:
        return Span(self.starts[first], self.ends[first if last is None else last])

    def gap_before(self, index: int) -> str:
        """The space and comments since the token before."""
        return self.text[self.ends[index - 1] if index else 0 : self.starts[index]]

    def starts_line(self, index: int) -> bool:
        gap = self.gap_before(index)
        return index == 0 or "\n" in gap or "\r" in gap


def lex(text: str, start: int = 0, end: int | None = None) -> Lexed:
    end = len(text) if end is None else min(end, len(text))
    if leading := _LEADING_TRIVIA.match(text, start, end):
        start = leading.end()
    words: list[str] = []
    offsets = array("q", [start])
    spellings: dict[str, str] = {}
    rest = text[start:end]
    while rest:
        *pieces, rest = _TOKEN_AND_TRIVIA.split(rest, _TOKENS_AT_ONCE)
        del pieces[::3]  # what lies between two matches, which is nothing
        offsets.extend(accumulate(map(len, pieces), initial=offsets.pop()))
        words += map(spellings.setdefault, batch := pieces[::2], batch)
    kinds = list(map(_Kinds(_FIXED_KINDS).__getitem__, words))
    if "within" in spellings:
        _mark_within(kinds, words)
    kinds.append("END")
    words.append("")
    offsets.append(offsets[-1])
    return Lexed(text, kinds, words, offsets[::2], offsets[1::2])


def _mark_within(kinds: list[str], words: list[str]) -> None:
    """`within` is a keyword only after an operand, where no name could stand."""
    openers: list[str] = []
    after_operand = False
    for index, kind in enumerate(kinds):
        if after_operand and words[index] == "within":
            kinds[index] = kind = "within"
        after_operand = kind in ATOM_KINDS
        if kind in CLOSER_OF:
            openers.append(kind)
        elif kind in CLOSERS:
            after_operand = not openers or openers.pop() != "+["


def back_from(kinds: Sequence[str], stop: int, first: int = 0) -> Iterator[int]:
    """The tokens before `stop`, nearest first. Of a closed pair of brackets, only the closer."""
    depth = 0
    for index in range(stop - 1, first - 1, -1):
        if not depth:
            yield index
        depth = max(depth + (kinds[index] in CLOSERS) - (kinds[index] in CLOSER_OF), 0)


def in_closure_head(kinds: Sequence[str], index: int) -> bool:
    """Whether only a closure's backslash and parameters lead up to the token at `index`."""
    index -= 1
    while index >= 0 and (kinds[index] in NAME_KINDS or kinds[index] == ","):
        index -= 1
    return index >= 0 and kinds[index] == "\\"


class _Kinds(dict[str, str]):
    """Works out the kind of each distinct word once."""

    def __missing__(self, word: str) -> str:
        self[word] = kind = _kind_of(word)
        return kind


def _kind_of(word: str) -> str:
    if "0" <= word[0] <= "9":
        return "PREFIX_START" if word[-1] == "/" else "NUMBER"
    if word.rstrip("'").isidentifier():
        return "NAME"
    if word[0] == '"':
        return "STRING" if _CLOSED_STRING.fullmatch(word) else "BAD"
    if word.startswith(("//", "(*", "/*")):
        return "FOREIGN_COMMENT"
    if word[0] == "⊕" and word[-1] == "[":
        return "+["
    if word[2:3] == ":":
        return "NUMBER"
    if word.startswith("per") and word.endswith("packet") and re.search(f"[{SPACE}]", word):
        return "per packet"
    return "BAD"
