"""What may stand at the cursor outside quotes: names, named values or keywords."""

from collections.abc import Iterable, Iterator
from itertools import dropwhile
from typing import NamedTuple

from lsprotocol import types

from pnk_language.diagnostics import Span
from pnk_language.files import library_modules
from pnk_language.names.roles import role_of
from pnk_language.names.symbols import FIELD_KINDS, LOCAL_KINDS, Symbol
from pnk_language.syntax import lexer, tree
from pnk_language.syntax.interactive import PartialParse, parse_past_errors
from pnk_language.syntax.tokens import KEYWORDS
from pnk_server.analysis.calls import wanted_role
from pnk_server.analysis.cursor import Word, visible_at, words_in
from pnk_server.workspace.document import Document

Kind = types.CompletionItemKind
KINDS = {
    "field": Kind.Field,
    "family": Kind.Field,
    "value": Kind.EnumMember,
    "param": Kind.Constant,
    "function": Kind.Function,
    "builtin": Kind.Function,
}
INNER_KEYWORDS = KEYWORDS - lexer.STATEMENT_KEYWORDS
TAKES_A_VALUE = ("=", "!=", "<-")
LONGEST_STATEMENT_READ = 20_000
# The ranks of candidates, best first. What is GIVEN comes with the language. Where an argument
# has a role, what is DOUBTFUL may turn out to have it, and what is UNFIT does not.
BEST, LOCAL, OWN, IMPORTED, GIVEN, DOUBTFUL, UNFIT = range(7)


class Candidate(NamedTuple):
    """`text` is what to insert, if that is not the label."""

    rank: int
    label: str
    kind: Kind
    symbol: Symbol | None = None
    detail: str | None = None
    text: str | None = None


class Offer(NamedTuple):
    """A candidate must match `typed`, and takes the place of `replaced`."""

    typed: str
    replaced: Span
    candidates: Iterable[Candidate] = ()


def names_at(document: Document, words: list[Word], offset: int) -> Offer:
    """`words` are those before `offset`."""
    source, start = document.source, offset
    line_start = offset - source.position(offset).column
    if "#" in source.text[max(line_start, words[-1].end if words else 0) : offset]:
        return Offer("", Span(offset, offset))
    if words and (typed := words[-1]).end == offset:
        if typed.kind in ("NUMBER", "STRING"):
            return Offer("", Span(offset, offset))
        if typed.text[0].isidentifier():
            start, words = typed.start, words[:-1]
    visible = visible_at(document, start)
    candidates: Iterable[Candidate] = _after(document, words, start, visible)
    if role := wanted_role(words, visible):
        candidates = (c._replace(rank=_rank_for(role, c)) for c in candidates)
    return Offer(source.text[start:offset], Span(start, offset), candidates)


def _rank_for(role: str, candidate: Candidate) -> int:
    if candidate.rank == LOCAL:
        return LOCAL if candidate.label == role else DOUBTFUL
    found = role_of(candidate.symbol) if candidate.symbol else None
    if found == role:
        return candidate.rank
    return DOUBTFUL if found == "unknown" else UNFIT


def _after(
    document: Document, words: list[Word], start: int, in_scope: dict[str, Symbol]
) -> Iterator[Candidate]:
    kinds, position = [word.kind for word in words], document.source.position
    if kinds == ["import"]:
        yield from (Candidate(BEST, name, Kind.Module) for name in library_modules())
        return
    parse = parse_past_errors(kinds)
    # Where a name may stand but no number, the name is being declared, and is the user's to choose.
    wants_operand = parse.accepts("NUMBER")
    starts_line = not words or position(words[-1].end).line < position(start).line
    if starts_line and (parse.accepts("END") or not parse.accepts("NAME")):
        yield from _keywords(lexer.STATEMENT_KEYWORDS, BEST)
    visible = in_scope if wants_operand else {}
    if wants_operand and _wants_a_field(kinds):
        yield from _symbols(document, [s for s in visible.values() if s.kind in FIELD_KINDS])
        return
    if field := _field_before(words, visible):
        yield from (Candidate(BEST, v, Kind.EnumMember, visible.get(v)) for v in field.named_values)
        offered = [s for s in visible.values() if s.kind not in (*FIELD_KINDS, "value")]
    else:
        yield from _keywords(word for word in INNER_KEYWORDS if _may_follow(parse, word))
        offered = list(visible.values())
    if wants_operand:
        yield from _symbols(document, offered)
        yield from unresolved_locals(document, start, visible)


def _may_follow(parse: PartialParse, keyword: str) -> bool:
    """`union` and the like are keywords only before `{`."""
    return parse.accepts(keyword, "{") if keyword in lexer.BLOCK_WORDS else parse.accepts(keyword)


def _wants_a_field(kinds: list[str]) -> bool:
    """After `var` or `ignoring`, or after a comma in their lists."""
    heads = ("var", "ignoring", "in", "for", *lexer.CLOSER_OF)
    head = next((kinds[at] for at in lexer.back_from(kinds, len(kinds)) if kinds[at] in heads), "")
    return kinds[-1] in (",", head) and head in ("var", "ignoring")


def _field_before(words: list[Word], visible: dict[str, Symbol]) -> Symbol | None:
    """The field whose value comes next, as in `f = `, `f[1] <- ` or `f = [a, `."""
    back = [words[at] for at in lexer.back_from([word.kind for word in words], len(words))]
    if back and back[0].kind in ("[", ","):
        back = list(dropwhile(lambda word: word.kind != "[", back))[1:]
    if len(back) < 3 or back[0].kind not in TAKES_A_VALUE:
        return None
    symbol = visible.get(back[2 if back[1].kind == "]" else 1].text)
    return symbol if symbol and symbol.kind in FIELD_KINDS else None


def _symbols(document: Document, symbols: Iterable[Symbol]) -> Iterator[Candidate]:
    ranks = {document.file: OWN, "": GIVEN}
    for symbol in symbols:
        if symbol.is_private:
            continue
        rank = LOCAL if symbol.kind in LOCAL_KINDS else ranks.get(symbol.file, IMPORTED)
        yield Candidate(rank, symbol.name, KINDS.get(symbol.kind, Kind.Variable), symbol)


def unresolved_locals(
    document: Document, offset: int, visible: dict[str, Symbol]
) -> list[Candidate]:
    """The `for` variables and closures' parameters of a statement that does not parse yet."""
    statement = document.statement_before(offset - 1)
    if not isinstance(statement, tree.Broken):
        return []
    end = min(statement.end, statement.start + LONGEST_STATEMENT_READ)
    words = words_in(document, statement.start, end)
    kinds = [word.kind for word in words]
    # A variable is not in force in the list that it ranges over.
    clauses = (at for at, w in enumerate(words) if w.kind in ("for", "if") and w.end < offset)
    ranging = max(clauses, default=None)
    names = {
        word.text
        for at, word in enumerate(words)
        if word.kind in lexer.NAME_KINDS
        and at - 1 != ranging
        and (kinds[at - 1] == "for" or (word.end < offset and lexer.in_closure_head(kinds, at)))
    }
    return [Candidate(LOCAL, name, Kind.Variable) for name in names - visible.keys()]


def _keywords(words: Iterable[str], rank: int = GIVEN) -> list[Candidate]:
    return [Candidate(rank, word, Kind.Keyword) for word in words]
