"""What belongs between the quotes that the cursor is in: a path, a label or an attribute's name."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from pnk_language.diagnostics import Span
from pnk_language.names.roles import SWITCH_PARAMETERS, role_of
from pnk_language.names.symbols import CONSTANT_KINDS, LOCAL_KINDS
from pnk_language.syntax.literals import string_value
from pnk_language.topology import files, is_topohub_name
from pnk_language.topology.graphs import topohub_names
from pnk_language.values.printing import string_literal
from pnk_server.analysis.calls import OpenCall, open_calls
from pnk_server.analysis.candidates import (
    BEST,
    GIVEN,
    OWN,
    Candidate,
    Kind,
    Offer,
    unresolved_locals,
)
from pnk_server.analysis.cursor import MOST_CHARACTERS_BACK, Word, visible_at, words_in
from pnk_server.workspace.document import Document
from pnk_server.workspace.project import SUFFIX
from probnetkat.jobs.vocabulary import Topic

SUFFIXES_AFTER: dict[tuple[str, ...], tuple[str, ...]] = {
    ("import",): (SUFFIX,),
    ("rows", "("): (".csv", ".tsv", ".txt"),
    ("topology", "("): files.SUFFIXES,
}
TOPICS: dict[str | None, Topic] = {
    "label": "label",
    **dict.fromkeys(("name", "length", "cost"), "link attribute"),
}
MOST_NETWORKS = 4

_topohub_names = cache(topohub_names)


class Lookup(NamedTuple):
    """What to ask of `networks`, which are expressions. `finder` is the text that must precede a
    label where a switch's number is wanted."""

    topic: Topic
    networks: tuple[str, ...]
    finder: str = ""


def is_in_string(words: list[Word], offset: int) -> bool:
    last = words[-1] if words else None
    return last is not None and (last.kind, last.text[0], last.end) == ("BAD", '"', offset)


def paths_at(document: Document, words: list[Word]) -> Offer:
    """Reads the disk."""
    typed, before = words[-1], tuple(word.text for word in words[-3:-1])
    suffixes = SUFFIXES_AFTER.get(before)
    written = document.source.text[typed.start + 1 : typed.end]
    name = written if is_topohub_name(written) else written.rpartition("/")[2]
    found = list(_files(document, written.removesuffix(name), suffixes)) if suffixes else []
    if before == ("topology", "(") and name == written:
        found += [Candidate(GIVEN, known, Kind.Module) for known in _topohub_names()]
    return Offer(name, Span(typed.end - len(name), typed.end), found)


def _files(document: Document, folder: str, suffixes: tuple[str, ...]) -> Iterator[Candidate]:
    with suppress(OSError, ValueError), os.scandir(Path(document.file).parent / folder) as entries:
        for entry in entries:
            if entry.name.startswith(".") or '"' in entry.name or entry.path == document.file:
                continue
            if entry.is_dir():
                yield Candidate(OWN, f"{entry.name}/", Kind.Folder)
            elif entry.name.lower().endswith(suffixes):
                yield Candidate(BEST, entry.name, Kind.File)


def lookup_at(document: Document, words: list[Word]) -> Lookup | None:
    """`None` unless the string is an argument that names a part of a network."""
    offset = words[-1].start
    calls = list(open_calls(words[:-1], visible_at(document, offset)))
    if not calls:
        return None
    call, finder = calls[0], ""
    so_far = [word.kind for word in call.arguments[-1]]
    if call.parameter == "ends":
        is_switch = so_far[:1] == ["["] and so_far[-1] in ("[", ",")
    else:
        is_switch = call.parameter in SWITCH_PARAMETERS and not so_far
    topic = None if so_far else TOPICS.get(call.parameter)
    if is_switch and (net := call.given_for("net")):
        topic, finder = "label", f"switch({_text(document, net)}, "
    elif topic and (call.function.name, call.parameter) == ("attr", "name"):
        topic = "switch attribute"
    networks = _networks(document, calls, offset) if topic else ()
    return Lookup(topic, networks, finder) if topic and networks else None


def _networks(document: Document, calls: list[OpenCall], offset: int) -> tuple[str, ...]:
    """The nearest `net` argument. Where there is none or it varies, those that have names."""
    visible = visible_at(document, offset)
    local = {name for name, symbol in visible.items() if symbol.kind in LOCAL_KINDS}
    local |= {candidate.label for candidate in unresolved_locals(document, offset, {})}
    net = next(filter(None, (call.given_for("net") for call in calls)), None)
    local -= {name.text for before, name in pairwise(net or ()) if before.kind in ("for", "\\")}
    if net and local.isdisjoint(word.text for word in net):
        return (_text(document, net),)
    constants = (s for s in document.program.scope.values() if s.kind in CONSTANT_KINDS)
    return tuple(symbol.name for symbol in constants if role_of(symbol) == "net")[:MOST_NETWORKS]


def _text(document: Document, words: list[Word]) -> str:
    return document.source.text[words[0].start : words[-1].end]


def words_offered(document: Document, typed: Word, finder: str, words: Mapping[str, str]) -> Offer:
    """Each replaces the whole string with its quotes. `words` have their descriptions."""
    closing = ")" if finder else ""
    candidates = (
        Candidate(BEST, word, Kind.Value, None, detail, finder + string_literal(word) + closing)
        for word, detail in words.items()
        if "\n" not in word and "\r" not in word  # no string can hold these
    )
    replaced = Span(typed.start, _end_of_string(document, typed))
    return Offer(string_value(f'{typed.text}"'), replaced, candidates)


def _end_of_string(document: Document, typed: Word) -> int:
    """With a quote left over on the line, the next quote opens another string."""
    line = document.source.line_span(document.source.position(typed.start).line)
    rest = words_in(document, typed.start, min(line.end, typed.end + MOST_CHARACTERS_BACK))
    is_unpaired = any(word.kind == "BAD" and word.text[0] == '"' for word in rest)
    return typed.end if is_unpaired else rest[0].end
