"""An error as a value or a built-in raises it, before it has a place in the source."""

from typing import Final, TypeAlias

from pnk_language.diagnostics import SourceDiagnostic, Span

CallSite: TypeAlias = tuple[str, Span]

STATED_CODE: Final = "stated-error"
"""The code of what `error("…")` reports."""


class Refusal(Exception):
    """Has no place yet. `argument` counts from 0, if one argument of a call is to blame."""

    def __init__(self, code: str, message: str, argument: int | None = None) -> None:
        super().__init__(code, message, argument)
        self.code, self.message, self.argument = code, message, argument


class LateRefusal(Exception):
    """Met while a lazy number was narrowed, after the call that is to blame had returned."""

    def __init__(self, site: CallSite, refusal: Refusal) -> None:
        super().__init__(site, refusal)
        self.diagnostic = SourceDiagnostic(*site, refusal.code, refusal.message)
