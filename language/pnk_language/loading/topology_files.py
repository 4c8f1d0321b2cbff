"""Which topology files and tables a statement may read, known without evaluating it.

Strings cannot be joined, so a path is always written out somewhere. Where `topology` or `rows` is
not called directly on a literal, we take it that any string of the program may reach it.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from pnk_language.files import Files, digest
from pnk_language.loading.imports import folder_of
from pnk_language.loading.inputs import PythonValue
from pnk_language.names.symbols import BUILTIN_SYMBOLS, ResolvedStatement, Unit
from pnk_language.syntax import tree
from pnk_language.text import UnreadableFile, composed

_READERS = frozenset([BUILTIN_SYMBOLS["topology"], BUILTIN_SYMBOLS["rows"]])


class TopologyFiles:
    def __init__(self, files: Files, values: Sequence[PythonValue]) -> None:
        self._files = files
        self._strings = _by_value(_strings_in(values))
        self._from_outside = set(self._strings)
        self.literals: dict[ResolvedStatement, list[tree.String]] = {}
        """The arguments of each statement's `topology("…")` and `rows("…")` calls."""
        self._computed: set[ResolvedStatement] = set()
        self._digests: dict[tuple[str, str], str] = {}

    def add(self, unit: Unit, *, from_outside: bool) -> None:
        strings = _by_value(node.value for _, node in unit.notable if isinstance(node, tree.String))
        self._strings |= strings
        if from_outside:
            self._from_outside.update(strings)
        users = [entry for entry in unit.entries if not _READERS.isdisjoint(entry.uses)]
        direct = set()
        for entry, node in unit.notable if users else ():
            match node:
                case tree.Call(function=tree.Name() as name, arguments=[tree.String() as path]):
                    if unit.names.get(name) in _READERS:
                        direct.add(name)
                        self.literals.setdefault(entry, []).append(path)
        names = unit.names.items() if users else ()
        others = [name for name, symbol in names if symbol in _READERS and name not in direct]
        self._computed.update(unit.entry_at(name.start) for name in others)

    def digests(self, entry: ResolvedStatement) -> list[str]:
        """Of the name and content of each file that the statement may read."""
        caller, literals = entry.unit.file, self.literals.get(entry, ())
        found = [self._digest(caller, literal.value) for literal in literals]
        if entry in self._computed:
            found += filter(None, [self._digest(caller, path) for path in sorted(self._strings)])
        return found

    def _digest(self, caller: str, path: str) -> str:
        """Empty if the file cannot be read."""
        if (caller, path) not in self._digests:
            try:
                self._digests[caller, path] = digest(*self.read(caller, path))
            except UnreadableFile:
                self._digests[caller, path] = ""
        return self._digests[caller, path]

    def read(self, caller: str, path: str) -> tuple[str, bytes]:
        """`path` is relative to the file `caller`; one given from outside, also to the user."""
        path = composed(path)
        if path not in self._strings:
            raise UnreadableFile(path, "a path must be written in the model or set as a `param`")
        file = self._files.locate(folder_of(caller), self._strings[path]).file
        try:
            return file, self._files.data(file)
        except UnreadableFile:
            if path not in self._from_outside or not folder_of(caller):
                raise
            with suppress(UnreadableFile):
                return self.read("", path)
            raise


def _by_value(strings: Iterable[str]) -> dict[str, str]:
    """A string's value has composed accents, but a file's name may not."""
    return {composed(string): string for string in strings}


def _strings_in(values: Sequence[PythonValue]) -> Iterator[str]:
    for value in values:
        if isinstance(value, str):
            yield value
        elif isinstance(value, Sequence) and not isinstance(value, range):
            yield from _strings_in(value)
