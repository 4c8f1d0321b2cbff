"""Recognises the mistakes where a part is missing or surplus.

What is missing is asked of Lark's parser, so these follow the grammar as it changes.
"""

from typing import Final

from pnk_language.syntax.interactive import PartialParse
from pnk_language.syntax.lexer import CLOSER_OF, CLOSERS
from pnk_language.syntax.mistakes.impasse import Impasse
from pnk_language.syntax.mistakes.mistake import Mistake, set_apart

ENDS_OPERAND: Final = CLOSERS | {
    *("END", ";", "&", "+[", ",", "==", "!==", "<", "<=", ">", ">=", "->", "@"),
    *("then", "else", "for", "ignoring", "per packet", "within"),
}
_RELATIONS: Final = ("==", "!==", "<", "<=", ">", ">=")
_LOOKAHEAD: Final = 50
_EXPRESSION: Final = PartialParse("expression")
_USAGE: Final = {
    "import": 'import "path.pnk"` or `import network',
    "field": "field a, b : 0..3",
    "let": "let name = …` or `let name(x, y) = …",
    "param": "param name = …",
}
# Each of these must come once its construct has begun.
_OWED: Final = {
    "then": "expected `then` after the condition of `if`",
    "do": "expected `do` after the condition of `while`",
    "while": "expected `while` and a condition after the body of `do`",
    "in": "expected `in` here, as in `var f <- 0 in p` and `for x in xs`",
    "->": "expected `->` and a program: an arm of `case` is `test -> program`",
    "@": "expected `@` and a weight: an item of `choice` is `program @ weight`",
}
_MISTAKEN_FOR: Final = {
    "=": ("==", "<-", ":"),
    "<-": ("=", "=="),
    "->": (":", "then"),
    "@": (":", "->"),
    ":": ("=", "in"),
    "in": ("=", ":", "<-"),
    "then": ("do", ":", "->"),
    "do": ("then", ":"),
}


def starts_operand(here: Impasse, step: int = 0) -> bool:
    return _EXPRESSION.accepts(here.kind(step))


def wrong_symbol(here: Impasse) -> Mistake | None:
    if here.wants_operand:
        return None
    for wanted, mistaken in _MISTAKEN_FOR.items():
        in_expression = wanted in ("=", "<-", ":") and here.accepts("*")
        if here.kind() in mistaken and here.accepts(wanted) and not in_expression:
            message = f"expected `{wanted}` in place of {here.quote()}"
            text = set_apart(here.lexed.text, here.span(), wanted)
            return here.error(message, here.rewrite(text))
    return None


def missing_operand(here: Impasse) -> Mistake | None:
    if not here.wants_operand or here.accepts("END") or here.kind(-1) in ("*", "END"):
        return None
    if here.kind() in ("END", *CLOSERS) and any(map(here.accepts, CLOSERS)):
        return None
    if here.kind(-1) == ";" and here.kind() in ENDS_OPERAND:
        message = "expected a program after `;`, which joins two steps and does not end one"
        return Mistake(here.span(-1), "syntax-error", message, here.removal(-1))
    if here.kind(-1) == "%" and here.kind(-2) == "NUMBER":
        message = "`%` is the remainder: write a percentage as a fraction, such as `5/100`"
        return Mistake(here.span(-1), "syntax-error", message, here.rewrite("/100", -1))
    message = f"expected an expression after {here.quote(-1)}"
    return here.error(message if here.kind() == "END" else f"{message}, but found {here.quote()}")


def missing_separator(here: Impasse) -> Mistake | None:
    if not starts_operand(here) or here.kind(-1) == "END":
        return None
    if here.at == here.first + 2 and here.kind(-1) == "STRING" and here.accepts(":"):
        message = "expected `:` after the label"
        return Mistake(here.span(-1), "missing-separator", message, here.insertion(":"))
    if here.word() == "per":
        return here.error("expected `packet` after `per`")
    owes_keyword = any(here.accepts(kind) for kind in ("then", "do", "in", "->", "@"))
    choices = [kind for kind in (",", ";") if here.accepts(kind, here.kind())]
    if owes_keyword or not choices:
        return None
    ahead = [here.kind(step) for step in range(min(here.stop - here.at + 1, _LOOKAHEAD))]
    choices = [kind for kind in choices if here.accepts(kind, *ahead)] or choices
    wanted = " or ".join(f"`{kind}`" for kind in choices)
    fixes = [here.insertion(kind) for kind in choices]
    message = f"expected {wanted} or an operator" if ";" in choices else f"expected {wanted}"
    return Mistake(here.span(), "missing-separator", f"{message} before {here.quote()}", *fixes)


def missing_else(here: Impasse) -> Mistake | None:
    if here.kind() == "else" and here.accepts(",", "else", "->") and here.kind(1) == "->":
        message = "expected `,` before the arm `else`"
        return Mistake(here.span(), "missing-separator", message, here.insertion(","))
    if here.kind() == "else":
        semicolon, earlier = here.find_back(";", "&", "+["), here.find_back("else")
        message = "this `else` has no `if`"
        if semicolon is not None and earlier is not None:
            message += ": a branch after `else` ends at `;`, so put brackets around it"
        return here.error(message)
    keyword = _open_if(here) if here.accepts("else", "NUMBER") else None
    if keyword is None:
        return None
    message = (
        "this `if` has no `else`: add `else skip` to let other packets pass, "
        "or `else drop` to drop them"
    )
    # In `check if t then p == q` the branch was meant to end before the relation.
    relation = here.find_back(*_RELATIONS, "then", "else")
    last = relation - 1 if relation is not None and here.kind(relation) in _RELATIONS else -1
    fixes = here.insertion(" else skip", last), here.insertion(" else drop", last)
    return Mistake(here.span(keyword), "missing-else", message, *fixes)


def _open_if(here: Impasse) -> int | None:
    step, waiting = 0, 1
    while waiting:
        found = here.find_back("if", "else", before=step)
        if found is None:
            return None
        step, waiting = found, waiting + (1 if here.kind(found) == "else" else -1)
    return step


def missing_keyword(here: Impasse) -> Mistake | None:
    for kind, message in _OWED.items():
        if here.accepts(kind) and not (kind in ("while", "do") and here.accepts("NUMBER", "*")):
            code = "missing-weight" if kind == "@" else "syntax-error"
            if here.accepts(kind, here.kind()):
                return Mistake(here.span(), code, message, here.insertion(" " + kind))
            return Mistake(here.span(-1), code, message)
    return None


def unbalanced_bracket(here: Impasse) -> Mistake | None:
    kind, opener = here.kind(), here.opener
    if opener is None:
        if kind not in CLOSERS:
            return None
        message = f"this {here.quote()} closes no bracket"
        return Mistake(here.span(), "unclosed-bracket", message, here.removal())
    closer = CLOSER_OF[here.kind(opener)]
    if kind == closer or kind not in ("END", *CLOSERS):
        return None
    message = f"this {here.quote(opener)} is never closed: add `{closer}`"
    if kind == "END":
        return Mistake(here.span(opener), "unclosed-bracket", message, here.insertion(closer))
    if here.accepts(closer, kind):
        message += f" before {here.quote()}"
        return Mistake(here.span(opener), "unclosed-bracket", message, here.insertion(closer))
    message = f"expected `{closer}` to close {here.quote(opener)}, but found {here.quote()}"
    return Mistake(here.span(), "unclosed-bracket", message, here.rewrite(closer))


def unexpected(here: Impasse) -> Mistake:
    """The last resort."""
    at_end = here.kind() == "END"
    if at_end and here.at == here.first:
        return here.error("expected an expression")
    wanted = [
        "a name" if kind == "NAME" else f"`{kind}`"
        for kind in ("NAME", "=", "<-", "{", ",", ":", *sorted(CLOSERS))
        if here.accepts(kind)
    ]
    if not at_end and (
        not wanted or here.accepts("END") or here.accepts("*") or here.at == here.first
    ):
        message = f"{here.quote()} cannot " + (
            f"follow {here.quote(-1)} here" if here.at > here.first else "start an expression"
        )
    else:
        message = "an expression" if here.wants_operand else " or ".join(wanted)
        where = f" after {here.quote(-1)}" if at_end else f", but found {here.quote()}"
        message = f"expected {message}{where}"
    in_head = not here.accepts("*") and here.find_back("=") is None
    if here.keyword in _USAGE and in_head and here.at <= here.first + 4:
        message += f". The form is `{_USAGE[here.keyword]}`"
    return here.error(message)
