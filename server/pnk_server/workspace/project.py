"""The editor's buffers over the disk, loaded on demand. Parses and resolves; never evaluates."""

import asyncio
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from lsprotocol import types

from pnk_language.diagnostics import Span
from pnk_language.files import DISK, Files, Overlay
from pnk_language.loading.loader import Loader
from pnk_language.loading.program import LoadedProgram
from pnk_language.text import Source, UnreadableFile
from pnk_server.workspace import uris
from pnk_server.workspace.disk import WatchedDisk
from pnk_server.workspace.document import Document
from pnk_server.workspace.positions import Positions

SUFFIX = ".pnk"
LANGUAGES = ("pnk", "probnetkat")
NOT_SEARCHED = ("node_modules", "__pycache__", "site-packages")


@dataclass
class Buffer:
    """An open file: a source, or else a topology whose unsaved text matters to sources."""

    uri: str
    file: str
    version: int
    text: str
    is_source: bool


def identity(file: str) -> str:
    """The same for every path that leads to the file."""
    return DISK.locate("", file).identity


class Project:
    """Each method that changes something returns the URIs of the sources that it affects."""

    def __init__(self) -> None:
        self.encoding = "utf-16"
        self.folders: list[str] = []
        self.buffers: dict[str, Buffer] = {}
        self._disk = WatchedDisk()
        self._loader = Loader()
        self._documents: dict[str, Document] = {}

    @property
    def source_uris(self) -> list[str]:
        return [uri for uri, buffer in self.buffers.items() if buffer.is_source]

    def open(self, item: types.TextDocumentItem) -> set[str]:
        file = uris.to_file(item.uri)
        if file is None or Path(file).parent == Path(file):
            # An unsaved new file imports as if it lay in the workspace.
            folder = self.folders[0] if self.folders else Path.cwd()
            file = str(Path(folder, quote(item.uri, safe="")))
        is_source = file.lower().endswith(SUFFIX) or item.language_id in LANGUAGES
        self.buffers[item.uri] = Buffer(item.uri, file, item.version, item.text, is_source)
        return self.readers_of(item.uri, forget=True)

    def change(self, uri: str, version: int, text: str) -> set[str]:
        buffer = self.buffers[uri]
        buffer.version, buffer.text = version, text
        return self.readers_of(uri, forget=True)

    def close(self, uri: str) -> set[str]:
        affected = self.readers_of(uri, forget=True)
        self._loader.forget(self.buffers.pop(uri).file)
        return affected - {uri}

    def readers_of(self, uri: str, *, forget: bool = False) -> set[str]:
        """The open sources that may read this buffer, itself included."""
        wanted = identity(self.buffers[uri].file)
        readers = {
            reader
            for reader in self.source_uris
            if reader not in self._documents or wanted in self._documents[reader].program.watched
        }
        for reader in readers if forget else ():
            self._documents.pop(reader, None)
        return readers

    def look_at_disk(self) -> set[str]:
        read = {uri: document.files for uri, document in self._documents.items()}
        if len(read) == len(self.source_uris):
            self._disk.keep_only(set().union(*read.values()))
        changed = self._disk.changes()
        affected = {uri for uri, files in read.items() if files & changed}
        for uri in affected:
            del self._documents[uri]
        return affected

    def document(self, uri: str) -> Document | None:
        buffer = self.buffers.get(uri)
        if buffer is None or not buffer.is_source:
            return None
        if uri not in self._documents:
            # If one file is open by two paths, each of them sees its own text.
            files = self._files({buffer.file: buffer.text}, self._disk)
            program = self._loader.load(buffer.file, files).free_when_dropped()
            self._documents[uri] = Document(uri, buffer.version, program, self.encoding)
        return self._documents[uri]

    def load(self, file: str, texts: Mapping[str, str] | None = None) -> LoadedProgram:
        """Any file, open or not, as it would be with `texts` in place of those files."""
        return self._loader.load(file, self._files(texts or {}, DISK)).free_when_dropped()

    async def all_sources(self) -> list[str]:
        """The open sources and those in the workspace's folders, each once."""
        on_disk = await asyncio.to_thread(_sources_under, list(self.folders))
        opened = [self.buffers[uri].file for uri in self.source_uris]
        return list((on_disk | {identity(file): file for file in opened}).values())

    def text(self, file: str) -> str:
        """Empty if the file cannot be read."""
        try:
            return self._files({}, DISK).source(file).text
        except UnreadableFile:
            return ""

    def _files(self, texts: Mapping[str, str], disk: Files) -> Files:
        buffers = {buffer.file: buffer.text for buffer in self.buffers.values()}
        return Overlay(texts, Overlay(buffers, disk))

    def buffer_of(self, file: str) -> Buffer | None:
        named = (buffer for buffer in self.buffers.values() if buffer.file == file)
        linked = (b for b in self.buffers.values() if identity(b.file) == identity(file))
        return next(named, None) or next(linked, None)

    def exists(self, file: str) -> bool:
        # Unlike `Path.is_file`, this takes any name, however long or odd.
        return os.path.isfile(file) or self.buffer_of(file) is not None  # noqa: PTH113

    def uri_of(self, file: str) -> str:
        """An open file's URI is spelt as the editor spells it."""
        buffer = self.buffer_of(file)
        return buffer.uri if buffer else uris.to_uri(file)

    def locations(self, source: Source, spans: Iterable[Span]) -> list[types.Location]:
        uri, positions = self.uri_of(source.file), Positions(source, self.encoding)
        return [types.Location(uri, positions.range(span)) for span in spans]

    def location(self, program: LoadedProgram, file: str, span: Span) -> types.Location:
        return self.locations(program.sources[file], [span])[0]


def _sources_under(folders: Iterable[str]) -> dict[str, str]:
    """By their identities."""
    found = []
    for top in folders:
        for folder, below, files in os.walk(top):
            below[:] = sorted(n for n in below if not n.startswith(".") and n not in NOT_SEARCHED)
            found += [str(Path(folder, n)) for n in sorted(files) if n.lower().endswith(SUFFIX)]
    return {identity(file): file for file in found}
