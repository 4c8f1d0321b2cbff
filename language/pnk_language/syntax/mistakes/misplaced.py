"""Recognises a token that is part of the language but stands where it has no place."""

import re
from typing import Final

from pnk_language.syntax.lexer import NAME_KINDS, QUERY_KEYWORDS
from pnk_language.syntax.mistakes.impasse import Impasse
from pnk_language.syntax.mistakes.mistake import Mistake

_IPV6: Final = re.compile(r"(?i)[0-9a-f]{3,4}:[0-9a-f]{0,4}:")


def misplaced_part(here: Impasse) -> Mistake | None:
    if here.kind() == ";" and here.keyword in ("import", "field") and here.accepts("END"):
        return here.error("no `;` ends a statement", here.removal())
    if here.kind() == ":" and here.kind(-1) in NAME_KINDS and here.kind(-2) in QUERY_KEYWORDS:
        fix = here.rewrite(f'"{here.word(-1)}"', -1)
        return Mistake(here.span(-1), "syntax-error", "a label stands between quotes", fix)
    if message := _in_head(here) or _in_query(here) or _in_expression(here):
        return here.error(message)
    return None


def _in_head(here: Impasse) -> str:
    match here.keyword, here.at - here.first, here.kind():
        case "import", 2, ",":
            return "each module or file has an `import` of its own"
        case "param", 2, "(":
            return "a `param` takes no parameters: define a function with `let`"
        case "let", 3, ")" if here.kind(-1) == "(":
            return "a function has at least one parameter: leave out the brackets"
        case "let" | "param" | "field", 2, "-" if here.touches():
            return "a name cannot hold `-`: write `_`"
        case "let" | "param" | "field", 1, "NUMBER":
            return "a name cannot start with a digit"
        case "field", _, "," if here.accepts("END"):
            return "a field with another domain needs a `field` statement of its own"
        case "field", _, "NUMBER" if here.accepts("]"):
            return "a family has no size: write `up[]`"
        case "field", _, "NUMBER" | "STRING" if here.find_back("{") is not None:
            return "`{…}` names the values, as in `{tcp, udp}`; a range is written `0..3`"
    return ""


def _in_query(here: Impasse) -> str:
    match here.keyword, kind := here.kind():
        case "check" | "compare", "ignoring" | "per packet" if here.accepts("END"):
            return f"`{kind}` stands once, before the `for` clauses"
        case _, "ignoring" | "per packet" if here.accepts("END"):
            return f"`{kind}` belongs to `check` and `compare` only"
        case "show" | "plot", "within" if here.accepts("for"):
            return "`within` stands once, before the `for` clauses"
        case _, "within" if here.accepts("END"):
            return "`within` belongs to `show` and `plot` only"
        case "let" | "param", "for" if here.accepts("END"):
            return "`for` belongs to a query, or to an item in `[…]`, `union {…}` and the like"
        case "plot", "END" if here.accepts("for"):
            return "`plot` needs a `for` clause for its x axis, as in `plot f(x) for x in 1..9`"
        case "compare", "END" | "for" | "ignoring" | "per packet" if _lacks_second(here):
            return "`compare` takes two programs with a comma between them: `compare p, q`"
        case _, "if" if here.accepts("for") and here.find_ahead("then") is None:
            return "an `if` clause comes after a `for` clause"
        case _, "," if here.accepts("if", "NAME", "for") and here.kind(2) == "in":
            return "each variable has a `for` of its own, as in `for i in xs for j in ys`"
    return ""


def _lacks_second(here: Impasse) -> bool:
    return here.opener is None and here.accepts(",", "NUMBER", "END")


def _in_expression(here: Impasse) -> str:
    opener = "" if here.opener is None else here.word(here.opener)
    match here.kind():
        case "{" if here.wants_operand or here.accepts("then") or here.accepts("do"):
            return "group with `(…)` and list with `[…]`: `{` follows `case`, `union` and the like"
        case "," if opener == "+[":
            return "`+[r]` is a choice, with one probability. To join lists, write `+ [`"
        case "," if opener == "(" and here.accepts(")") and here.accepts(";"):
            return "a list stands in `[…]`, and steps are joined by `;`"
        case "->" if here.accepts(",", "else"):
            return "an arm of `case` has one `->`: put `,` between two arms"
        case "->" if here.accepts("*") and opener in ("", "("):
            return r"`->` belongs to an arm of `case`, or to a function such as `\x, y -> x + y`"
        case "@" if here.accepts(",", "NUMBER", "@"):
            return "an item of `choice` has one `@`: put `,` between two items"
        case ":" if here.touches() and _IPV6.match(here.lexed.text, here.span(-1).start):
            return "an IPv6 address has no literal: write it as one number, as in `0x20010db8…`"
        case ":" if here.touches() and here.touches(1) and len(here.word(-1)) <= 2:
            return "a MAC address is six pairs of digits, as in `00:00:00:00:01:ff`"
    return ""
