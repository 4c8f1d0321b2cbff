"""Writes a field's values as its model does: by name, as an address, or as a number."""

import re
from functools import cached_property
from ipaddress import IPv4Address
from typing import Final

from pnk_language.loading.program import LoadedProgram
from pnk_language.names.symbols import FIELD_KINDS, Symbol
from pnk_language.syntax import tree
from pnk_language.values.printing import value_text

_ADDRESS: Final = re.compile(r"\b[0-9A-Fa-f]{1,3}([.:])[0-9A-Fa-f]{1,3}\1[0-9A-Fa-f]")
_LEAST_ADDRESS: Final = 1 << 24  # 1.0.0.0


class Spelling:
    def __init__(self, program: LoadedProgram) -> None:
        self._program = program

    def of(self, field: Symbol, number: int) -> str:
        names = field.named_values
        if number < len(names):
            return names[number]
        style = self._styles.get(field)
        # No address is written beside a field that a function sets, so guess from the size.
        if style is None and number >= _LEAST_ADDRESS:
            style = self._styles.get(None)
        if style == "." and number < 1 << 32:
            return str(IPv4Address(number))
        if style == ":" and number < 1 << 48:
            return number.to_bytes(6).hex(":")
        return value_text(number, None)

    @cached_property
    def _styles(self) -> dict[Symbol | None, str]:
        """The separator in the addresses beside each field, and under `None` in the others."""
        styles: dict[Symbol | None, str] = {}
        for unit in self._program.units:
            if not _ADDRESS.search(unit.source.text):
                continue
            for entry in unit.entries:
                field, field_ends = None, 0
                for node in tree.walk(entry.node):
                    if isinstance(node, tree.EqualityTest | tree.Assignment):
                        subject = tree.children(node)[0]
                        name = subject.target if isinstance(subject, tree.Index) else subject
                        field = unit.names.get(name) if isinstance(name, tree.Name) else None
                        field_ends = node.end
                    elif isinstance(node, tree.Number | tree.Prefix) and (
                        address := _ADDRESS.match(unit.source.text, node.start, node.end)
                    ):
                        beside = field if node.start < field_ends else None
                        known = beside if beside and beside.kind in FIELD_KINDS else None
                        styles.setdefault(known, address[1])
        return styles
