"""Which definitions are schemes and which give failure models, told from their text alone.

In the library a parameter's name says what it takes: `scheme` a scheme, `faults` a failure model.
"""

from typing import Final

from pnk_language.names.symbols import Symbol
from pnk_language.syntax import tree

SCHEME_PARAMETERS: Final = ("net", "dst", "s")


def is_scheme(symbol: Symbol) -> bool:
    return symbol.kind == "function" and symbol.parameters == SCHEME_PARAMETERS


def makes_failure_model(symbol: Symbol) -> bool:
    """Whether it is one, or a function that gives one: its body starts with another such name."""
    seen = set()
    while symbol not in seen and symbol.entry and (head := symbol.body):
        seen.add(symbol)
        while isinstance(head, tree.Sum | tree.Call):
            head = head.operands[0] if isinstance(head, tree.Sum) else head.function
        if not isinstance(head, tree.Name) or head not in symbol.entry.unit.names:
            return False
        symbol = symbol.entry.unit.names[head]
    return symbol.kind == "builtin" and symbol.name == "_failure_model"
