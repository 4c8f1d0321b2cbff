"""The way in: from a file's name to a `LoadedProgram`."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Final

from pnk_engine.deep import deep_work
from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.files import DISK, Files, Recording
from pnk_language.loading.imports import gather
from pnk_language.loading.inputs import Inputs, PythonValue, Snapshot
from pnk_language.loading.program import LoadedProgram
from pnk_language.syntax import tree
from pnk_language.syntax.parser import parse
from pnk_language.text import Source, UnreadableFile

_NONE: Final[Mapping[str, str]] = MappingProxyType({})


class Loader:
    """Reads each file afresh at each load, and parses only what has changed since the last."""

    def __init__(self) -> None:
        self._modules: dict[str, tree.Module] = {}

    def load(
        self,
        file: str,
        files: Files = DISK,
        *,
        settings: Mapping[str, str] = _NONE,
        values: Mapping[str, PythonValue] = _NONE,
    ) -> LoadedProgram:
        """Whatever is wrong with the files becomes one of the program's `errors`."""
        recording = Recording(files.library, files)
        return self._load(Inputs(file, recording, dict(settings), dict(values)))

    def restore(self, snapshot: Snapshot) -> LoadedProgram:
        return self._load(snapshot.inputs._replace(files=snapshot.inputs.files.detached()))

    def forget(self, file: str) -> None:
        self._modules.pop(file, None)

    def _load(self, inputs: Inputs) -> LoadedProgram:
        errors = []
        with deep_work():
            try:
                module = self._parse(inputs.files.source(inputs.file))
            except UnreadableFile as error:
                module = tree.Module(Source(inputs.file, ""), (), ())
                errors.append(
                    SourceDiagnostic(inputs.file, Span(0, 0), "unreadable-file", str(error))
                )
            units = gather(module, inputs.files, self._parse)
            units[-1].errors += errors
            return LoadedProgram(inputs, module, units)

    def _parse(self, source: Source) -> tree.Module:
        module = self._modules.get(source.file)
        if module is None or module.source != source:
            module = self._modules[source.file] = parse(source, module)
        return module
