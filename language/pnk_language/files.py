"""Where files come from: the disk, an editor's unsaved buffers, or a snapshot of either.

Nothing else in this package touches the file system to read a user's file.
"""

import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Final, NamedTuple, Protocol, TypeVar

from pnk_language.text import Source, UnreadableFile, read_bytes, read_source

LIBRARY: Final = str(Path(__file__).with_name("library"))
_LONGEST_PATH: Final = 4096
_Content = TypeVar("_Content", Source, bytes)


def library_modules() -> list[str]:
    """The names that may follow `import`."""
    return sorted(path.stem for path in Path(LIBRARY).glob("*.pnk"))


@cache
def library_index() -> dict[str, str]:
    """The module that defines each public name of the standard library."""
    return {
        name: module
        for module in library_modules()
        for file in (Path(LIBRARY, f"{module}.pnk"), *Path(LIBRARY, module).glob("*.pnk"))
        for name in re.findall(r"^let ([^\W_]\w*)", read_source(file).text, re.MULTILINE)
    }


def digest(*parts: str | bytes) -> str:
    """A hash of contents, the same in every process."""
    import hashlib  # loads OpenSSL, which a plain `pnk check` can do without

    hashed = hashlib.blake2b(digest_size=16)
    for part in parts:
        data = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        hashed.update(b"%d:" % len(data))
        hashed.update(data)
    return hashed.hexdigest()


class Location(NamedTuple):
    """`file` is the name that users see. `identity` is the same by whatever path it is reached."""

    file: str
    identity: str


class Files(Protocol):
    """`source` and `data` raise `UnreadableFile`."""

    @property
    def library(self) -> str:
        """The folder of the standard library."""

    def locate(self, folder: str, path: str) -> Location: ...

    def source(self, file: str) -> Source: ...

    def data(self, file: str) -> bytes: ...


class Disk:
    library = LIBRARY

    def locate(self, folder: str, path: str) -> Location:
        spellings = [os.path.join(folder, spelling) for spelling in _spellings(path)]  # noqa: PTH118
        joined = next(filter(os.path.lexists, spellings), spellings[0])
        identity, tidy = _identity(joined), os.path.normpath(joined)
        # Dropping `link/..` from a path may lead to another file.
        return Location(tidy if _identity(tidy) == identity else joined, identity)

    def source(self, file: str) -> Source:
        return read_source(file)

    def data(self, file: str) -> bytes:
        return read_bytes(file)


DISK: Final = Disk()


def _spellings(path: str) -> list[str]:
    """A path as written, then as another system would have saved it."""
    portable = path.replace("\\", "/")
    if len(path) > _LONGEST_PATH:
        return [path]
    forms = unicodedata.normalize("NFC", portable), unicodedata.normalize("NFD", portable)
    # Under an ASCII locale, names on disk are still UTF-8.
    in_utf8 = [os.fsdecode(form.encode(errors="replace")) for form in forms]
    return list(dict.fromkeys((path, portable, *forms, *in_utf8)))


def _identity(file: str) -> str:
    with suppress(OSError, ValueError):
        return os.path.realpath(file)
    return file


class Overlay:
    """Texts in memory that hide the files of the same names."""

    def __init__(self, buffers: Mapping[str, str], below: Files = DISK) -> None:
        self.library = below.library
        self.locate = below.locate
        self._below = below
        self._buffers = {self.locate("", file).identity: text for file, text in buffers.items()}

    def source(self, file: str) -> Source:
        text = self._buffers.get(self.locate("", file).identity)
        return self._below.source(file) if text is None else Source(file, text)

    def data(self, file: str) -> bytes:
        text = self._buffers.get(self.locate("", file).identity)
        return self._below.data(file) if text is None else text.encode("utf-8-sig", "replace")


@dataclass
class Recording:
    """Asks `live` each question once, so that a program sees one state of each file.

    Without `live` it gives the same answers on any machine. A string is why a read failed.
    """

    library: str
    live: Files | None
    locations: dict[tuple[str, str], Location] = field(default_factory=dict)
    sources: dict[str, Source | str] = field(default_factory=dict)
    contents: dict[str, bytes | str] = field(default_factory=dict)

    def locate(self, folder: str, path: str) -> Location:
        if (folder, path) not in self.locations:
            live = self.live
            self.locations[folder, path] = live.locate(folder, path) if live else Location(path, "")
        return self.locations[folder, path]

    def source(self, file: str) -> Source:
        return _read_once(file, self.sources, lambda: self._live(file).source(file))

    def data(self, file: str) -> bytes:
        return _read_once(file, self.contents, lambda: self._live(file).data(file))

    def detached(self) -> "Recording":
        """What has been read so far, fit to be pickled."""
        return Recording(
            self.library, None, dict(self.locations), dict(self.sources), dict(self.contents)
        )

    def _live(self, file: str) -> Files:
        if self.live is None:
            raise UnreadableFile(file, "it was not sent with the model")
        return self.live


def _read_once(
    file: str, known: dict[str, _Content | str], read: Callable[[], _Content]
) -> _Content:
    if file not in known:
        try:
            known[file] = read()
        except UnreadableFile as error:
            known[file] = error.reason
    if isinstance(content := known[file], str):
        raise UnreadableFile(file, content)
    return content
