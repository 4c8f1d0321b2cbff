"""Decides how far a syntax error reaches, and what is still known of a broken statement."""

from difflib import get_close_matches
from typing import Final

from pnk_language.diagnostics import Span, replacement
from pnk_language.syntax import tree
from pnk_language.syntax.builder import Builder
from pnk_language.syntax.interactive import PartialParse
from pnk_language.syntax.lexer import (
    DECLARING_KEYWORDS,
    NAME_KINDS,
    QUERY_KEYWORDS,
    STATEMENT_KEYWORDS,
    Lexed,
)
from pnk_language.syntax.mistakes import characters
from pnk_language.syntax.mistakes.impasse import Impasse
from pnk_language.syntax.mistakes.mistake import Mistake, quoted
from pnk_language.text import LINE_END

_STATEMENT: Final = PartialParse("statement")
_OTHER_LANGUAGES: Final = {
    **dict.fromkeys(("def", "fun", "fn", "function", "const", "val", "define"), "let"),
    **dict.fromkeys(("assert", "verify", "prove"), "check"),
    **dict.fromkeys(("include", "use", "open"), "import"),
    **dict.fromkeys(("print", "eval"), "show"),
}


def next_statement(lexed: Lexed, index: int) -> int:
    """Where parsing resumes after an error: the first statement's keyword from `index` on."""
    kinds = lexed.kinds
    while kinds[index] != "END" and (
        kinds[index] not in STATEMENT_KEYWORDS or _is_misused_keyword(lexed, index)
    ):
        index += 1
    return index


def _is_misused_keyword(lexed: Lexed, index: int) -> bool:
    """Whether a statement's keyword stands here as a name, as in `let show = 1`."""
    kinds = lexed.kinds
    if lexed.starts_line(index):
        return False
    is_applied = kinds[index + 1] in ("(", "[") and not lexed.gap_before(index + 1)
    starts_statement = _STATEMENT.accepts(kinds[index], kinds[index + 1]) and not is_applied
    return kinds[index - 1] in DECLARING_KEYWORDS or not starts_statement


def ends_before(here: Impasse) -> bool:
    """Whether the statement is whole, and the trouble is only what follows it.

    In doubt it is not: a program cut short by a forgotten `;` must not get a verdict.
    """
    if not here.accepts("END"):
        return False
    lexed, has_no_program = here.lexed, here.keyword in ("import", "field")
    if here.kind() == "FOREIGN_COMMENT":
        after = 1
        while here.kind(after) == "FOREIGN_COMMENT":
            after += 1
        may_divide = here.word().startswith("//") and not lexed.starts_line(here.at)
        return here.kind(after) == "END" and (has_no_program or not may_divide)
    gap = lexed.gap_before(here.at)
    at_margin = gap.endswith(("\n", "\r"))
    if not at_margin or here.kind() not in ("BAD", *NAME_KINDS):
        return False
    after_blank_line = any(not line.strip() for line in LINE_END.split(gap)[1:-1])
    has_no_program = has_no_program and here.kind(1) not in (":", ",")
    return has_no_program or after_blank_line or bool(_intended_keyword(lexed, here.at))


def _intended_keyword(lexed: Lexed, index: int) -> str:
    """The keyword that the name at `index` is a slip for, if any."""
    if lexed.kinds[index] != "NAME" or lexed.kinds[index + 1] not in ("STRING", *NAME_KINDS):
        return ""
    word = lexed.words[index][:20].lower()
    close = get_close_matches(word, sorted(STATEMENT_KEYWORDS), 1, 0.65)
    return _OTHER_LANGUAGES.get(word) or (close[0] if close else "")


def no_statement(lexed: Lexed, first: int) -> Mistake:
    """For text that starts with no statement's keyword."""
    kind, span = lexed.kinds[first], lexed.span(first)
    if kind == "FOREIGN_COMMENT":
        return characters.foreign_comment(lexed, first)
    if kind == "BAD":
        return characters.bad_token(lexed, first)
    found = quoted(lexed.words[first])
    if keyword := _intended_keyword(lexed, first):
        fix = replacement(f"Write {keyword}", span, keyword)
        message = f"{found} starts no statement: did you mean `{keyword}`?"
        return Mistake(span, "unknown-statement", message, fix)
    message = (
        "a statement starts with `let`, `field`, `param`, `import`, `check`, `compare`, `show` "
        f"or `plot`, not with {found}"
    )
    fixes = [replacement("Add let", Span(span.start, span.start), "let ")]
    return Mistake(span, "unknown-statement", message, *fixes if _lacks_let(lexed, first) else ())


def _lacks_let(lexed: Lexed, first: int) -> bool:
    return lexed.kinds[first] in NAME_KINDS and lexed.kinds[first + 1] == "="


def salvage(lexed: Lexed, builder: Builder, first: int, stop: int) -> tree.Broken:
    kinds = lexed.kinds
    keyword = kinds[first] if kinds[first] in STATEMENT_KEYWORDS else ""
    declared, parameters = _declared(lexed, keyword or _intended_keyword(lexed, first), first, stop)
    is_query = keyword in QUERY_KEYWORDS
    has_label = is_query and kinds[first + 1 : min(first + 3, stop)] == ["STRING", ":"]
    known = {*declared, *parameters}
    mentions = [
        index
        for index in range(first, stop)
        if kinds[index] in NAME_KINDS and kinds[index + 1] != "{" and index not in known
    ]
    return tree.Broken(
        *lexed.span(first, stop - 1),
        keyword,
        builder.string(first + 1) if has_label else None,
        tuple(map(builder.name, declared)),
        tuple(map(builder.name, parameters)),
        tuple(map(builder.name, mentions)),
        builder.doc,
    )


def _declared(lexed: Lexed, keyword: str, first: int, stop: int) -> tuple[list[int], list[int]]:
    """The tokens of the names that a statement set out to declare, and of its parameters."""
    kinds = lexed.kinds
    if keyword == "field":
        colon = _find(kinds, ":", first, stop)
        values = range(colon, stop) if kinds[min(colon + 1, stop)] == "{" else ()
        return [at for at in (*range(first + 1, colon), *values) if kinds[at] in NAME_KINDS], []
    if keyword not in DECLARING_KEYWORDS:
        return [first] if not keyword and _lacks_let(lexed, first) else [], []
    if first + 1 == stop or kinds[first + 1] not in NAME_KINDS:
        return [], []
    head = range(first + 2, _find(kinds, "=", first, _find(kinds, ")", first, stop)))
    is_function = kinds[first + 2] == "("
    return [first + 1], [at for at in head if is_function and kinds[at] in NAME_KINDS]


def _find(kinds: list[str], kind: str, first: int, stop: int) -> int:
    return next((index for index in range(first, stop) if kinds[index] == kind), stop)
