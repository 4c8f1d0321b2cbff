"""What may stand at the cursor: names, named values, keywords or paths."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types

from pnk_language.files import library_modules
from pnk_language.names.symbols import FIELD_KINDS, LOCAL_KINDS, Symbol
from pnk_language.syntax import tree
from pnk_language.syntax.lexer import CLOSERS, NAME_KINDS, STATEMENT_KEYWORDS, in_closure_head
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
CONSTANTS = ("skip", "drop", "true", "false")
OPENING = (
    *CONSTANTS,
    "if",
    "while",
    "do",
    "var",
    "not",
    "case",
    "choice",
    "uniform",
    "union",
    "seq",
)
CONTINUING = ("then", "else", "do", "while", "in", "and", "or", "for", "if")
QUERY_OPTIONS = ("ignoring", "per packet")
TAKES_A_VALUE = ("=", "!=", "≠", "<-", "←", ":=")
TABLES = (".csv", ".tsv", ".txt")
DRAWINGS = (".gml", ".graphml", ".xml", ".dot", ".gv")
SUFFIXES_AFTER: dict[tuple[str, ...], tuple[str, ...]] = {
    ("import",): (SUFFIX,),
    ("rows", "("): TABLES,
    ("topology", "("): (*DRAWINGS, *TABLES, ".json", ".yml", ".yaml", ".edges", ".edgelist"),
}
LONGEST_STATEMENT_READ = 20_000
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


def _after(document: Document, words: list[Word], start: int) -> Iterable[Candidate]:
    texts = [word.text for word in words]
    if not words:
        return _keywords(STATEMENT_KEYWORDS)
    if texts == ["import"]:
        return [Candidate(BEST, name, Kind.Module) for name in library_modules()]
    last, source = words[-1], document.source
    if last.kind in (*NAME_KINDS, "NUMBER", "STRING", *CONSTANTS, *CLOSERS, "per packet"):
        starts_line = source.position(last.end).line < source.position(start).line
        return _continuations(texts[0], starts_line=starts_line)
    if _names_something_new(texts) or in_closure_head([word.kind for word in words], len(words)):
        return ()
    visible = visible_at(document, start)
    if _wants_a_field(texts):
        return _symbols(document, [s for s in visible.values() if s.kind in FIELD_KINDS])
    field = _field_before(texts, visible)
    if field is None:
        keywords = _keywords(OPENING)
        return [*_symbols(document, visible.values()), *_loose(document, start, visible), *keywords]
    others = [s for s in visible.values() if s.kind not in (*FIELD_KINDS, "value")]
    named = [
        Candidate(BEST, name, Kind.EnumMember, visible.get(name)) for name in field.named_values
    ]
    return [*named, *_symbols(document, others), *_loose(document, start, visible)]


def _continuations(keyword: str, *, starts_line: bool) -> Iterator[Candidate]:
    if starts_line:
        yield from _keywords(STATEMENT_KEYWORDS, BEST)
    if keyword in ("check", "compare"):
        yield from _keywords(QUERY_OPTIONS)
    if keyword not in ("import", "field"):
        yield from _keywords(CONTINUING)


def _names_something_new(texts: list[str]) -> bool:
    if texts[0] == "field":
        return ":" not in texts or "{" in texts
    return texts[-1] == "for" or (texts[0] in ("let", "param") and "=" not in texts)


def _wants_a_field(texts: list[str]) -> bool:
    """After `var` or `ignoring`, or after a comma in their lists."""
    depth = 0
    for text in reversed(texts) if texts[-1] in (",", "var", "ignoring") else ():
        depth += (text in (")", "]", "}")) - (text in ("(", "[", "{", "+["))
        if depth < 0 or (depth == 0 and text in ("in", "for")):
            return False
        if depth == 0 and text in ("var", "ignoring"):
            return True
    return False


def _field_before(texts: list[str], visible: dict[str, Symbol]) -> Symbol | None:
    """The field whose value comes next, as in `f = `, `f[1] <- ` or `f = [a, `."""
    if texts[-1] in ("[", ",") and "[" in texts:
        opening = len(texts) - 1 - texts[::-1].index("[")
        texts = texts if "]" in texts[opening:] else texts[:opening]
    if len(texts) < 3 or texts[-1] not in TAKES_A_VALUE:
        return None
    end = len(texts) - 2
    if texts[end] == "]" and "[" in texts[:end]:
        end -= texts[end::-1].index("[") + 1
    symbol = visible.get(texts[end])
    return symbol if symbol and symbol.kind in FIELD_KINDS else None


def _symbols(document: Document, symbols: Iterable[Symbol]) -> Iterator[Candidate]:
    ranks = {document.file: OWN, "": GIVEN}
    for symbol in symbols:
        rank = LOCAL if symbol.kind in LOCAL_KINDS else ranks.get(symbol.file, IMPORTED)
        yield Candidate(rank, symbol.name, KINDS.get(symbol.kind, Kind.Variable), symbol)


def _loose(document: Document, offset: int, visible: dict[str, Symbol]) -> list[Candidate]:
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
        if word.kind in NAME_KINDS
        and (kinds[at - 1] == "for" or (word.end < offset and in_closure_head(kinds, at)))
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
