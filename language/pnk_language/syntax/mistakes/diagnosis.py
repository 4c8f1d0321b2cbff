"""Says what is wrong where the parser got stuck, and how to mend it.

Each function knows one mistake that people make, and returns `None` for any other. They are tried
in the order of `_RECOGNISERS`, so a new one goes there, before any that is more general.
"""

import re
from collections.abc import Callable
from typing import Final

from pnk_language.diagnostics import Edit, Fix, Span, bracketing, replacement
from pnk_language.syntax.lexer import (
    CLOSER_OF,
    CLOSERS,
    DECLARING_KEYWORDS,
    NAME_KINDS,
    RESERVED,
    STATEMENT_KEYWORDS,
    in_closure_head,
)
from pnk_language.syntax.mistakes import characters, misplaced, omissions
from pnk_language.syntax.mistakes.impasse import Impasse
from pnk_language.syntax.mistakes.mistake import Mistake, spaced_choice

_TESTS: Final = ("=", "!=", "<-")
_RELATION_MEANT: Final = {
    "!=": ("!==", "not-equal-programs", "two programs differ"),
    "=": ("==", "syntax-error", "two programs are equivalent"),
}
_LOOSE_KEYWORDS: Final = ("if", "while", "do", "var", "not", "\\")
_SUBSCRIPT: Final = re.compile(r"[ \t]*_?(?:\{([^{}\r\n]{1,80})\}|([0-9][0-9./]*))|_(\w+)")
_WEIGHT: Final = re.compile(r"\(([^()\r\n]{1,80})\)|([0-9]+[./][0-9]+)")


def diagnose(here: Impasse) -> Mistake:
    for recognise in _RECOGNISERS:
        if mistake := recognise(here):
            return mistake
    return omissions.unexpected(here)


def _bare_choice(here: Impasse) -> Mistake | None:
    if here.word() != "⊕":
        return None
    span, weight = here.span(), "1/2"
    if match := _SUBSCRIPT.match(here.lexed.text, span.end):
        span, weight = Span(span.start, match.end()), match[match.lastindex or 0]
    message = f"`⊕` needs its probability in square brackets, as in `p ⊕[{weight}] q`"
    fix = replacement(f"Write ⊕[{weight}]", span, f"⊕[{weight}]")
    return Mistake(here.span(), "missing-weight", message, fix)


def _weight_without_brackets(here: Impasse) -> Mistake | None:
    """`p +(1/2) q` and `p +0.5 q` add, and the trouble shows at `q`."""
    plus = here.find_back("+", ";", "&", ",", "<-", "=") if omissions.starts_operand(here) else None
    if plus is None or here.kind(plus) != "+" or not here.touches(plus + 1):
        return None
    match = _WEIGHT.fullmatch(here.lexed.text, *here.span(plus + 1, -1))
    if not match or here.touches(plus) or here.lexed.starts_line(here.at):
        return None
    better = f"+[{match[1] or match[2]}]"
    message = f"a choice has its probability in square brackets, as in `p {better} q`"
    return Mistake(here.span(plus, -1), "missing-weight", message, here.rewrite(better, plus, -1))


def _stray_dot(here: Impasse) -> Mistake | None:
    if here.word() != ".":
        return None
    if here.keyword == "import":
        return _unquoted_path(here)
    if here.kind(-1) == ".." and here.touches():
        message = "a range has two dots, as in `0..3`"
        return Mistake(here.span(-1, 0), "syntax-error", message, here.removal())
    if here.kind(1) == "NUMBER" and here.touches(1) and here.wants_operand:
        message = "a number needs a digit before its decimal point"
        return Mistake(here.span(0, 1), "bad-number", message, here.rewrite("0."))
    if here.kind(-1) == "NUMBER" and here.touches():
        message = "a number needs a digit after its decimal point"
        return Mistake(here.span(-1, 0), "bad-number", message, here.removal())
    return None


def _raised_star(here: Impasse) -> Mistake | None:
    if (here.kind(-1), here.kind()) != ("^", "*"):
        return None
    message = "iteration is written `p*`, without `^`"
    return Mistake(here.span(-1), "bad-character", message, here.removal(-1))


def _closure_head(here: Impasse) -> Mistake | None:
    if here.word() in RESERVED or not in_closure_head(here.lexed.kinds, here.at):
        return None
    message = r"a function is written `\x -> x + 1` or `\x, y -> x + y`"
    fixes = []
    if here.accepts("->") and here.word() in (".", ":", "=", "=>", "→", "↦"):
        fixes = [here.rewrite(" ->" if here.touches() else "->")]
    return here.error(message, *fixes)


def _no_token(here: Impasse) -> Mistake | None:
    if here.kind() == "FOREIGN_COMMENT":
        return characters.foreign_comment(here.lexed, here.at)
    return characters.bad_token(here.lexed, here.at) if here.kind() == "BAD" else None


def _dup(here: Impasse) -> Mistake | None:
    if here.kind() != "dup":
        return None
    message = (
        "`dup` is reserved: packet histories lie outside the decidable fragment of ProbNetKAT. "
        "To count hops, use `hop`"
    )
    fixes = [here.rewrite("hop")] if here.wants_operand else []
    return Mistake(here.span(), "reserved-dup", message, *fixes)


def _unquoted_path(here: Impasse) -> Mistake | None:
    if here.keyword != "import" or here.at != here.first + 2 or not here.touches():
        return None
    if here.kind(-1) == "STRING" or here.kind() in (";", ","):
        return None
    last = 0
    while here.touches(last + 1):
        last += 1
    start, end = here.span(-1, last)
    fix = here.rewrite(f'"{here.lexed.text[start:end]}"', -1, last)
    message = 'a path stands between quotes, as in `import "models/net.pnk"`'
    return Mistake(Span(start, end), "syntax-error", message, fix)


def _decimal_comma(here: Impasse) -> Mistake | None:
    # In a `choice` the comma is taken for a separator, and the trouble shows two tokens later.
    for comma in (0, -2) if here.accepts("@") else (0,):
        whole, fraction = here.word(comma - 1), here.word(comma + 1)
        spelt = here.kind(comma) == "," and whole.isdigit() and here.kind(comma + 1) == "NUMBER"
        if spelt and here.touches(comma) and here.touches(comma + 1):
            span, better = here.span(comma - 1, comma + 1), f"{whole}.{fraction}"
            message = "this number has a decimal comma: write a point, as in `0.8`"
            return Mistake(span, "decimal-comma", message, replacement("Use a point", span, better))
    return None


def _keyword_as_name(here: Impasse) -> Mistake | None:
    step = _misused_keyword(here)
    if step is None:
        return None
    word, lexed = here.word(step), here.lexed
    better = "ingress" if word == "in" else word + "'"
    # Only later uses that cannot be the keyword are renamed with it.
    places = [here.at + step] + [
        index
        for index in range(here.at + step + 1, here.stop)
        if lexed.words[index] == word and (word in STATEMENT_KEYWORDS or _is_bare_in(here, index))
    ]
    fix = Fix(f"Rename to {better}", tuple(Edit(lexed.span(index), better) for index in places))
    message = f"`{word}` is a keyword and cannot be a name: choose another, such as `{better}`"
    return Mistake(here.span(step), "reserved-word", message, fix)


def _misused_keyword(here: Impasse) -> int | None:
    """The step to a keyword that stands where a name could, and is not followed as a keyword is."""
    if here.word() in RESERVED and here.accepts("NAME"):
        if here.kind() in STATEMENT_KEYWORDS or here.kind(-1) in DECLARING_KEYWORDS:
            return 0
        if here.kind(-1) == "while" and here.kind(1) == "do":
            return 0
        is_unfinished = here.kind(1) == "END" and here.kind() != "in"
        return None if omissions.starts_operand(here, 1) or is_unfinished else 0
    # These keywords can start an expression, so the trouble shows at the next token.
    opens = here.word(-1) in ("case", "var", "do") and here.kind() in (*_TESTS, ";", ",", ")")
    return -1 if opens and here.find_back("while") is None else None


def _is_bare_in(here: Impasse, index: int) -> bool:
    kinds = here.lexed.kinds
    follows_operand = kinds[index - 1] in (*NAME_KINDS, "NUMBER", *CLOSERS)
    return kinds[index] == "in" and not follows_operand and kinds[index - 2] != "for"


def _two_tests_in_a_row(here: Impasse) -> Mistake | None:
    """`f <- 0 + f <- 1` and the like, where the parser stops at the second `<-`."""
    if here.kind() not in _TESTS or here.wants_operand or here.accepts("<-"):
        return None
    earlier = here.find_back(*_TESTS, ";", "&", ",", "let", "then", "else", "and", "or")
    if earlier is None or here.kind(earlier) not in _TESTS:
        return None
    plus = here.find_back("+")
    if plus is not None and plus > earlier:
        return _plus_for_union(here, plus)
    for test, (relation, code, meaning) in _RELATION_MEANT.items():
        for step in (0, earlier):
            if here.kind(step) == test and here.keyword == "check":
                message = f"`{test}` tests a field: write `{relation}` to say that {meaning}"
                return Mistake(here.span(step), code, message, here.rewrite(relation, step))
    message = f"{here.quote()} cannot follow another test or assignment: put `;` between the two"
    return Mistake(here.span(), "missing-separator", message)


def _plus_before_keyword(here: Impasse) -> Mistake | None:
    starts_program = here.kind() in ("while", "do", "var", "not")
    return _plus_for_union(here, -1) if here.kind(-1) == "+" and starts_program else None


def _plus_for_union(here: Impasse, plus: int) -> Mistake:
    message = "`+` adds numbers: write `&` for the union of programs, or `+[r]` for a choice"
    fixes = here.rewrite("&", plus), here.rewrite("+[1/2]", plus)
    return Mistake(here.span(plus), "plus-for-union", message, *fixes)


def _space_in_choice(here: Impasse) -> Mistake | None:
    """`p + [r] q` adds a list, and `xs +[x]` starts a choice."""
    if here.kind(-1) != "]" or (opener := here.find_back("[", "+[", before=-1)) is None:
        return None
    if here.word(opener) == "+[" and not omissions.starts_operand(here):
        message = "`+[r]` is a choice and needs a program on its right. To join lists, write `+ [`"
        return Mistake(here.span(opener, -1), "syntax-error", message, here.rewrite("+ [", opener))
    if here.kind(opener) == "[" and here.kind(opener - 1) == "+" and omissions.starts_operand(here):
        return spaced_choice(here.span(opener - 1, opener))
    return None


def _loose_operand(here: Impasse) -> Mistake | None:
    """`x <- if t then 1 else 2`"""
    if here.kind() not in _LOOSE_KEYWORDS or not here.wants_operand:
        return None
    message = (
        f"after {here.quote(-1)}, an expression that starts with {here.quote()} needs brackets"
    )
    last = _last_of_operand(here)
    fixes = [] if last is None else [bracketing("Add brackets", here.span(0, last))]
    return Mistake(here.span(), "needs-brackets", message, *fixes)


def _last_of_operand(here: Impasse) -> int | None:
    """The step to the end of the control form that starts here."""
    depth = unfinished = 0
    for step in range(here.stop - here.at + 1):
        kind = here.kind(step)
        if in_closure_head(here.lexed.kinds, here.at + step) and kind in (",", "->"):
            continue
        if depth == 0 and (kind in CLOSERS or (not unfinished and kind in omissions.ENDS_OPERAND)):
            return None if unfinished else step - 1
        depth += (kind in CLOSER_OF) - (kind in CLOSERS)
        if depth == 0 and kind in ("if", "var", "while", "do", "else", "in"):
            pairs_up = kind in ("else", "in") or (kind in ("while", "do") and unfinished)
            unfinished += -1 if pairs_up else 1
    return None


def _other_languages_word(here: Impasse) -> Mistake | None:
    word = here.word()
    if word in ("elif", "elsif", "elseif") and here.accepts("else"):
        return Mistake(here.span(), "foreign-operator", "write `else if`", here.rewrite("else if"))
    if word in ("fi", "end", "endif", "done", "od") and here.kind(1) in omissions.ENDS_OPERAND:
        message = f"nothing closes an `if` or a loop: remove `{word}`, and group with brackets"
        return Mistake(here.span(), "foreign-operator", message, here.removal())
    if word != "in" or here.accepts("in") or here.wants_operand:
        return None
    if here.keyword == "let" and here.accepts("END") and here.kind(1) not in ("[", "NUMBER"):
        message = "a `let` has no `in`: each definition is a statement of its own"
        return here.error(message)
    if here.accepts("="):
        message = "membership is tested with `=`, as in `f = [1, 2]` or `f = 0..3`"
        return Mistake(here.span(), "foreign-operator", message, here.rewrite("="))
    return None


_RECOGNISERS: Final[tuple[Callable[[Impasse], Mistake | None], ...]] = (
    _bare_choice,
    _closure_head,
    _stray_dot,
    _raised_star,
    _no_token,
    _dup,
    _unquoted_path,
    _decimal_comma,
    _plus_before_keyword,
    _keyword_as_name,
    _two_tests_in_a_row,
    _space_in_choice,
    _weight_without_brackets,
    _loose_operand,
    _other_languages_word,
    misplaced.misplaced_part,
    omissions.wrong_symbol,
    omissions.missing_operand,
    omissions.missing_separator,
    omissions.missing_else,
    omissions.missing_keyword,
    omissions.unbalanced_bracket,
)
