"""Every place where a name is declared or used, in files that import its own too."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pnk_language.diagnostics import Span
from pnk_language.loading.program import LoadedProgram
from pnk_language.names.symbols import LOCAL_KINDS, Symbol
from pnk_language.text import Source, composed
from pnk_server.workspace.project import Project, identity


class Occurrence(NamedTuple):
    identity: str
    span: Span


def programs_around(
    project: Project, files: Iterable[str], program: LoadedProgram, symbol: Symbol, *others: str
) -> list[LoadedProgram]:
    """`program`, and the program of each of `files` that may mention the symbol or `others`."""
    if symbol.kind in LOCAL_KINDS:
        return [program]
    # A program leaves out the queries of the files that it imports, so those are loaded too.
    distinct = {identity(file): file for file in (*files, *program.sources)}
    del distinct[identity(program.file)]
    words = (symbol.name, *others)
    chosen = [file for file in distinct.values() if _may_matter(project, file, words)]
    return [program, *map(project.load, chosen)]


def _may_matter(project: Project, file: str, words: Iterable[str]) -> bool:
    """Without the words, a file matters if it joins two imports: their names may merge or clash."""
    text = composed(project.text(file))
    return text.count("import") > 1 or any(word in text for word in words)


def occurrences(programs: list[LoadedProgram], symbol: Symbol) -> dict[Source, list[Span]]:
    """`symbol` is of the first program. Symbols of others are the same if they share a place."""
    sources: dict[str, Source] = {}
    groups: dict[Symbol, set[Occurrence]] = defaultdict(set)
    for program in programs:
        for file, source in program.sources.items():
            key = identity(file)
            sources.setdefault(key, source)
            for name, meant in program.names(file).items():
                if meant.name == symbol.name:
                    groups[meant].add(Occurrence(key, name.span))
    found = groups.pop(symbol)
    while joined := [other for other, places in groups.items() if places & found]:
        found.update(*(groups.pop(other) for other in joined))
    by_source = defaultdict(list)
    for key, span in sorted(found):
        by_source[sources[key]].append(span)
    return by_source
