"""What the readers of JSON and YAML share: mappings that know their line."""

from typing import Any

from pnk_language.topology.errors import TopologyError, quote


class Record(dict[str, Any]):
    def __init__(self, line: int) -> None:
        super().__init__()
        self.line = line

    def put(self, key: str, value: Any, line: int) -> None:
        """Parsers let the last of a repeated key win, which could lose a whole list of links."""
        if self.setdefault(key, value) != value:
            raise TopologyError(f"the key {quote(key)} is given twice", line)

    def records(self, key: str) -> list["Record"]:
        """The list of mappings under `key`, which may be missing."""
        found = self.get(key) or []
        if not isinstance(found, list) or not all(isinstance(item, Record) for item in found):
            raise TopologyError(f"{quote(key)} must be a list of items with keys", self.line)
        return found

    def record(self, key: str) -> "Record":
        """The mapping under `key`, which may be missing."""
        found = self.get(key) or Record(self.line)
        if not isinstance(found, Record):
            raise TopologyError(f"{quote(key)} must have keys and values", self.line)
        return found
