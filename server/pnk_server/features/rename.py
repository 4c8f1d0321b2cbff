"""Rename, in all files. It is tried first, and refused if any name would change its meaning."""

from pathlib import Path

from lsprotocol import types

from pnk_language.diagnostics import Edit, apply_edits
from pnk_language.files import LIBRARY
from pnk_language.loading.program import LoadedProgram
from pnk_language.names.symbols import Symbol
from pnk_language.syntax import tree
from pnk_language.syntax.tokens import is_name
from pnk_language.text import composed
from pnk_server.analysis.occurrences import occurrences, programs_around
from pnk_server.features.edits import workspace_edit
from pnk_server.protocol import RequestRefused
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from pnk_server.workspace.project import identity


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_PREPARE_RENAME, prepare)
    server.on_document(types.TEXT_DOCUMENT_RENAME, rename)


def prepare(server: Server, document: Document, params: types.PrepareRenameParams) -> types.Range:
    name, _ = _renamable(document, params.position)
    return document.positions.range(name.span)


async def rename(
    server: Server, document: Document, params: types.RenameParams
) -> types.WorkspaceEdit:
    _, symbol = _renamable(document, params.position)
    new = composed(params.new_name)
    if not is_name(new):
        raise RequestRefused(f"`{new}` is a keyword, or not a name.")
    files = await server.project.all_sources()
    server.require_current(document)
    programs = programs_around(server.project, files, document.program, symbol, new)
    edits = {
        source: [Edit(span, new) for span in spans]
        for source, spans in occurrences(programs, symbol).items()
    }
    if any(_is_in_library(source.file) for source in edits):
        raise RequestRefused(f"The standard library also declares `{symbol.name}`.")
    texts = {source.file: apply_edits(source.text, changes) for source, changes in edits.items()}
    for before in programs:
        after = server.project.load(before.file, texts)
        if _bindings(after) != _bindings(before) or len(after.errors) > len(before.errors):
            raise RequestRefused(
                f"`{new}` would clash with another name in {Path(before.file).name}."
            )
    return workspace_edit(server, edits.items())


def _renamable(document: Document, position: types.Position) -> tuple[tree.Name, Symbol]:
    if not (found := document.name_at(position)):
        raise RequestRefused("There is no declared name here.")
    _, symbol = found
    if symbol.kind == "builtin" or _is_in_library(symbol.file):
        raise RequestRefused(f"`{symbol.name}` comes with the language, and cannot be renamed.")
    return found


def _is_in_library(file: str) -> bool:
    return Path(identity(file)).is_relative_to(identity(LIBRARY))


def _bindings(program: LoadedProgram) -> list[int]:
    """Which names mean the same, however they are spelt."""
    numbers: dict[Symbol, int] = {}
    return [
        numbers.setdefault(symbol, len(numbers))
        for file in program.sources
        for _, symbol in sorted(program.names(file).items(), key=lambda pair: pair[0].start)
    ]
