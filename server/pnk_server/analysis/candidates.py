"""What may stand at the cursor: names, named values, keywords or paths."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types

from pnk_language import topology
from pnk_language.files import library_modules
from pnk_language.names.symbols import FIELD_KINDS, LOCAL_KINDS, Symbol
from pnk_language.syntax import lexer, tree
from pnk_language.syntax.interactive import PartialParse, parse_past_errors
from pnk_language.syntax.tokens import KEYWORDS
from pnk_server.analysis.cursor import Word, visible_at, words_before, words_in
from pnk_server.workspace.document import Document
from pnk_server.workspace.project import SUFFIX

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
SUFFIXES_AFTER: dict[tuple[str, ...], tuple[str, ...]] = {
    ("import",): (SUFFIX,),
    ("rows", "("): (".csv", ".tsv", ".txt"),
    ("topology", "("): topology.SUFFIXES,
}
LONGEST_STATEMENT_READ = 20_000
# The ranks of candidates, best first. What is GIVEN comes with the language.
BEST, LOCAL, OWN, IMPORTED, GIVEN = range(5)


class Candidate(NamedTuple):
    rank: int
    label: str
    kind: Kind
    symbol: Symbol | None = None


def candidates_at(document: Document, offset: int) -> tuple[int, Iterable[Candidate]]:
    """Where the text to replace starts, and what may stand there."""
    words = words_before(document, offset)
    source = document.source
    line_start = offset - source.position(offset).column
    if "#" in source.text[max(line_start, words[-1].end if words else 0) : offset]:
        return offset, ()
    if words and (typed := words[-1]).end == offset:
        if typed.kind == "BAD" and typed.text.startswith('"'):
            return _paths(document, [word.text for word in words[:-1]], typed)
        if typed.kind in ("NUMBER", "STRING"):
            return offset, ()
        if typed.text[0].isidentifier():
            return typed.start, _after(document, words[:-1], typed.start)
    return offset, _after(document, words, offset)


def _after(document: Document, words: list[Word], start: int) -> Iterator[Candidate]:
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
    visible = visible_at(document, start) if wants_operand else {}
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
        yield from _unresolved_locals(document, start, visible)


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
        rank = LOCAL if symbol.kind in LOCAL_KINDS else ranks.get(symbol.file, IMPORTED)
        yield Candidate(rank, symbol.name, KINDS.get(symbol.kind, Kind.Variable), symbol)


def _unresolved_locals(
    document: Document, offset: int, visible: dict[str, Symbol]
) -> list[Candidate]:
    """The `for` variables and closures' parameters of a statement that does not parse yet."""
    statement = document.statement_before(offset - 1)
    if not isinstance(statement, tree.Broken):
        return []
    end = min(statement.end, statement.start + LONGEST_STATEMENT_READ)
    words = words_in(document, statement.start, end)
    kinds = [word.kind for word in words]
    names = {
        word.text
        for at, word in enumerate(words)
        if word.kind in lexer.NAME_KINDS
        and (kinds[at - 1] == "for" or (word.end < offset and lexer.in_closure_head(kinds, at)))
    }
    return [Candidate(LOCAL, name, Kind.Variable) for name in names - visible.keys()]


def _keywords(words: Iterable[str], rank: int = GIVEN) -> list[Candidate]:
    return [Candidate(rank, word, Kind.Keyword) for word in words]


def _paths(document: Document, before: list[str], typed: Word) -> tuple[int, list[Candidate]]:
    suffixes = SUFFIXES_AFTER.get(tuple(before[-2:]))
    if not suffixes:
        return typed.end, []
    written = document.source.text[typed.start + 1 : typed.end]
    name = written.rpartition("/")[2]
    folder = written.removesuffix(name)
    found = []
    with suppress(OSError, ValueError), os.scandir(Path(document.file).parent / folder) as entries:
        for entry in entries:
            if entry.name.startswith(".") or '"' in entry.name or entry.path == document.file:
                continue
            if entry.is_dir():
                found.append(Candidate(OWN, f"{entry.name}/", Kind.Folder))
            elif entry.name.lower().endswith(suffixes):
                found.append(Candidate(BEST, entry.name, Kind.File))
    return typed.end - len(name), found
