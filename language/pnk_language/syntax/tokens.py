"""Tokens as an editor sees them: comments included, and in a few broad kinds."""

from typing import Final, Literal, NamedTuple, TypeAlias

from pnk_language.syntax import lexer
from pnk_language.syntax.lexer import Lexed, lex

TokenKind: TypeAlias = Literal[
    "keyword",
    "name",
    "number",
    "string",
    "operator",
    "bracket",
    "punctuation",
    "comment",
    "invalid",
]

KEYWORDS: Final = lexer.RESERVED | lexer.BLOCK_WORDS | {"per packet", "within"}

_BROAD_KINDS: Final[dict[str, TokenKind]] = {
    **dict.fromkeys(KEYWORDS, "keyword"),
    **dict.fromkeys(lexer.OPERATORS, "operator"),
    **dict.fromkeys((*lexer.CLOSER_OF, *lexer.CLOSERS), "bracket"),
    **dict.fromkeys(lexer.PUNCTUATION, "punctuation"),
    "NAME": "name",
    "NUMBER": "number",
    "PREFIX_START": "number",
    "STRING": "string",
}


class Token(NamedTuple):
    kind: TokenKind
    start: int
    end: int


def tokens(text: str, start: int = 0, end: int | None = None) -> list[Token]:
    """The tokens of `text[start:end]`, where `start` is not inside one."""
    lexed = lex(text, start, end)
    found: list[Token] = []
    for index, token_start in enumerate(lexed.starts):
        if token_start > start + 1 or lexed.kinds[index] == "END":
            comments = lexer.COMMENT.finditer(text, start, token_start)
            found += [Token("comment", *comment.span()) for comment in comments]
        start = lexed.ends[index]
        found.append(Token(_broad_kind(lexed, index), token_start, start))
    return found[:-1]


def is_name(text: str) -> bool:
    """Whether `text` may be declared."""
    lexed = lex(text)
    return lexed.words[0] == text and lexed.kinds[0] in lexer.NAME_KINDS


def _broad_kind(lexed: Lexed, index: int) -> TokenKind:
    kind = lexed.kinds[index]
    if kind in lexer.BLOCK_WORDS and lexed.kinds[index + 1] != "{":
        return "name"
    if kind == "not" and lexed.words[index] != kind:
        return "operator"
    return _BROAD_KINDS.get(kind, "invalid")
