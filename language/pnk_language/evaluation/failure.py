"""An error on its way out of an evaluation gains first a place, then the calls that led there."""

from typing import Final, NamedTuple

from pnk_language.diagnostics import Diagnostic
from pnk_language.evaluation.values import Arguments, Function, Value
from pnk_language.syntax import tree
from pnk_language.text import Source

STATED_CODE: Final = "stated-error"
"""The code of what `error("…")` reports."""


class Refusal(Exception):
    """Has no place yet. `argument` counts from 0, if one argument of a call is to blame."""

    def __init__(self, code: str, message: str, argument: int | None = None) -> None:
        super().__init__(code, message, argument)
        self.code, self.message, self.argument = code, message, argument


class Invocation(NamedTuple):
    source: Source
    node: tree.Call
    function: Function
    arguments: Arguments


class Fault(Exception):
    """Has a place, and collects `calls`, innermost first. `value` is one of the wrong kind."""

    def __init__(self, diagnostic: Diagnostic, value: Value | None = None) -> None:
        super().__init__(diagnostic)
        self.diagnostic, self.value = diagnostic, value
        self.calls: list[Invocation] = []


class Failure(Exception):
    """What callers of `Evaluator` see."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic

    def __str__(self) -> str:
        return self.diagnostic.message
