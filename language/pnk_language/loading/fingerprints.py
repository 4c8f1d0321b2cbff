"""Hashes of a statement's text and of all that it depends on, wherever in its file it stands."""

import pickle
from collections.abc import Iterable, Mapping

from pnk_language.files import digest
from pnk_language.loading.inputs import PythonValue
from pnk_language.loading.topology_files import TopologyFiles
from pnk_language.names.symbols import ResolvedStatement, Symbol


class Fingerprints:
    """Use inside `deep_work`."""

    def __init__(self, topologies: TopologyFiles, values: Mapping[str, PythonValue]) -> None:
        self._topologies = topologies
        self._values = {name: digest(pickle.dumps(value)) for name, value in values.items()}
        self._entries: dict[ResolvedStatement, str] = {}

    def of_entry(self, entry: ResolvedStatement) -> str:
        found = self._entries.get(entry)
        if found is None:
            # Ends the recursion if the statement uses itself.
            self._entries[entry] = ""
            blocker = entry.blocker.message if entry.blocker else ""
            found = self._entries[entry] = self.of_part(entry, entry.text + blocker, entry.uses)
        return found

    def of_part(self, entry: ResolvedStatement, text: str, uses: Iterable[Symbol]) -> str:
        """Of `text`, which is a part of the statement `entry`."""
        words = [entry.unit.file]
        for symbol in uses:
            words.append(symbol.name)
            if symbol.entry is not None:
                words.append(self.of_entry(symbol.entry))
            elif symbol.kind == "param":
                words.append(self._values[symbol.name])
        return digest(text, " ".join(words + self._topologies.digests(entry)))
