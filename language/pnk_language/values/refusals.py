"""An error as a value or a built-in raises it, before it has a place in the source."""

from typing import Final

STATED_CODE: Final = "stated-error"
"""The code of what `error("…")` reports."""


class Refusal(Exception):
    """Has no place yet. `argument` counts from 0, if one argument of a call is to blame."""

    def __init__(self, code: str, message: str, argument: int | None = None) -> None:
        super().__init__(code, message, argument)
        self.code, self.message, self.argument = code, message, argument
