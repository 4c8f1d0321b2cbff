"""Prints a program as the name or call that gave it, which says more than its parts would."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Final

from pnk_engine.terms.kinds import Term
from pnk_language.names.advice import ungrouped
from pnk_language.names.symbols import CONSTANT_KINDS, Symbol, Unit
from pnk_language.syntax import tree
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import Value
from pnk_language.values.printing import value_text

_LONGEST_ARGUMENT: Final = 40
_LONGEST_ITEM: Final = 200


class Naming:
    """Names programs by the definitions in `values`, as they are when it is first asked."""

    def __init__(self, values: Mapping[Symbol, Any]) -> None:
        self._values = values

    def text(self, value: Value | Bounds, limit: int | None = _LONGEST_ARGUMENT) -> str:
        def name_of(term: Term) -> str | None:
            if term.is_predicate and not term.fields:
                return None
            return self._constants.get(term) or (self._call(term) if term is value else None)

        return value_text(value, limit, name_of)

    @cached_property
    def _constants(self) -> dict[Value, str]:
        constants = [symbol for symbol in self._values if symbol.kind in CONSTANT_KINDS]
        return {self._values[symbol]: symbol.name for symbol in reversed(constants)}

    def _call(self, term: Term) -> str | None:
        """The outermost call that gave `term`, as a caller is listed before what it calls."""
        for symbol, function in self._values.items():
            is_shown = symbol.kind == "function" and not symbol.is_private
            for arguments, result in function.memo.items() if is_shown else ():
                if result is term and term not in arguments:
                    texts = [value_text(passed, _LONGEST_ARGUMENT) for passed in arguments]
                    return f"{symbol.name}({', '.join(texts)})"
        return None


def written_item(unit: Unit, source: tree.Expr, position: int) -> str | None:
    """The text of an item of a list that is written out, here or in the constant it names."""
    source = ungrouped(source)
    if isinstance(source, tree.Name):
        symbol = unit.names[source]
        entry, body = symbol.entry, symbol.body
        return written_item(entry.unit, body, position) if entry and body else None
    if not isinstance(source, tree.List) or any(item.clauses for item in source.items):
        return None
    text = unit.source.excerpt(source.items[position].span)
    return " ".join(text.split()) if len(text) <= _LONGEST_ITEM and "#" not in text else None
