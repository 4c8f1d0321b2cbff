"""Explains text that is no token: pasted characters, open strings, other languages' symbols."""

import re
import unicodedata
from typing import Final

from pnk_language.diagnostics import Fix, Span, replacement
from pnk_language.syntax.lexer import Lexed
from pnk_language.syntax.mistakes.mistake import Mistake, quoted, set_apart
from pnk_language.text import LINE_END

_FOREIGN_OPERATORS: Final = {
    "&&": ("and", "write `and` for the conjunction of two tests"),
    "||": ("or", "write `or` between tests, or `&` for the union of programs"),
    "|": ("&", "write `&` for the union of programs, or `or` between tests"),
    "=>": ("->", "write `->` in a `case`, or `>=` to compare"),
    "=<": ("<=", "write `<=`"),
    "<>": ("!=", "write `!=`"),
    "===": ("==", "write `==`"),
    "~": ("not", "write `not`"),
    **dict.fromkeys("·⋅", (";", "write `;` between programs, or `*` between numbers")),
}
_LOOKALIKES: Final = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("’‘′´", "'"),
    **dict.fromkeys("×∗⋆", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("→⟶⇒↦", "->"),
    **dict.fromkeys("⊑⩽≦", "<="),
    **dict.fromkeys("⊒⩾≧", ">="),
    "⊏": "<",
    "⊐": ">",
    "⟵": "<-",
    "≔": ":=",
    "…": "..",
    "∪": "&",
    "⨁": "⊕",
    "″": "''",
    "∧": "and",
    "∨": "or",
    "∈": "in",
    "∞": "inf",
    "½": "1/2",
    "¼": "1/4",
    "¾": "3/4",
}
_CURLY: Final = "“”„"
_SINGLY_QUOTED: Final = re.compile(r"['‘’`]([^'‘’`\"#\r\n]{0,1000})['‘’`]")


def bad_token(lexed: Lexed, index: int) -> Mistake:
    word, span = lexed.words[index], lexed.span(index)
    if word[0] in '"' + _CURLY:
        return _bad_string(word, span)
    if match := _SINGLY_QUOTED.match(lexed.text, span.start):
        name = "a curly quote" if word[0] in "‘’" else quoted(word[0])
        message = f'a string stands between straight double quotes, `"`, not {name}'
        span = Span(*match.span())
        return Mistake(span, "bad-character", message, _requoted(match[1], span))
    if word in _FOREIGN_OPERATORS:
        better, advice = _FOREIGN_OPERATORS[word]
        fix = replacement(f"Write {better}", span, set_apart(lexed.text, span, better))
        return Mistake(span, "foreign-operator", f"`{word}` is no operator here: {advice}", fix)
    offset = next((at for at, char in enumerate(word) if not _may_stand(char, at)), 0)
    return _bad_character(lexed.text, span.start + offset)


def foreign_comment(lexed: Lexed, index: int) -> Mistake:
    word, (start, end) = lexed.words[index], lexed.span(index)
    opener = word[:2]
    closer = {"(*": "*)", "/*": "*/"}.get(opener, "")
    comment = "#" + LINE_END.sub(r"\g<0># ", word[2:].removesuffix(closer).rstrip())
    line_end = LINE_END.search(lexed.text, 0, 4096)
    if lexed.kinds[index + 1] != "END" and not lexed.starts_line(index + 1):
        comment += line_end[0] if line_end else "\n"
    style = f"{opener} {closer}".strip()
    message = f"a comment starts with `#` and runs to the end of the line; `{style}` is no comment"
    fix = replacement("Write the comment with #", Span(start, end), comment)
    return Mistake(Span(start, start + 2), "foreign-comment", message, fix)


def _bad_string(word: str, span: Span) -> Mistake:
    curly = next((at for at, char in enumerate(word) if char in _CURLY), None)
    if curly is None:
        message = 'this string does not end on its line: close it with `"`'
        if word.endswith('\\"'):
            message += '; `\\"` is a quote inside it, and `\\\\` a backslash'
        return Mistake(span, "unclosed-string", message)
    if curly:
        span, word = Span(span.start, span.start + curly + 1), word[: curly + 1]
    message = f'`{word[curly]}` is a curly quote: a string stands between straight quotes, `"`'
    return Mistake(span, "bad-character", message, _requoted(word.strip('"' + _CURLY), span))


def _requoted(content: str, span: Span) -> Fix:
    return replacement("Use straight double quotes", span, f'"{content}"')


def _may_stand(char: str, offset: int) -> bool:
    return ("a" + char if offset else char).isidentifier()


def _bad_character(text: str, start: int) -> Mistake:
    char, span = text[start], Span(start, start + 1)
    name = _described(char)
    plain = unicodedata.normalize("NFKC", char)
    if better := _LOOKALIKES.get(char) or (plain if plain.isascii() and plain != char else ""):
        message = f"{name} is not part of the language: write `{better}`"
        spaced = set_apart(text, span, better) if char in "∧∨∈" else better
        fix = replacement(f"Write {better}", span, spaced)
        return Mistake(span, "bad-character", message, fix)
    if not char.isprintable():
        fix = replacement("Remove the invisible character", span, "")
        return Mistake(span, "bad-character", f"{name} cannot stand here: remove it", fix)
    return Mistake(span, "bad-character", f"{name} is not part of the language")


def _described(char: str) -> str:
    if char.isascii() and char.isprintable():
        return quoted(char)
    name = "curly quote" if char in "’‘" else unicodedata.name(char, "character").lower()
    if char.isprintable():
        return f"the Unicode {name} {quoted(char)} (U+{ord(char):04X})"
    return f"the invisible {name} U+{ord(char):04X}"
