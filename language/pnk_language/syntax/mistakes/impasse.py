"""What is known at the token where the parser got stuck."""

from functools import cached_property
from typing import Final

from pnk_language.diagnostics import Fix, Span, replacement
from pnk_language.syntax.fast_path import Driver, Goal
from pnk_language.syntax.interactive import PartialParse
from pnk_language.syntax.lexer import CLOSER_OF, Lexed, back_from
from pnk_language.syntax.mistakes.mistake import Mistake, quoted

# Lark reads only the end of a longer statement, such as a table of thousands of rules.
_MOST_TOKENS_FOR_LARK: Final = 1000


class Impasse:
    """Of the tokens from `first` up to `stop`, the one `at` cannot continue those before it.

    A `step` counts tokens from that one: -1 is the last that was right.
    """

    def __init__(
        self, lexed: Lexed, driver: Driver, goal: Goal, first: int, at: int, stop: int
    ) -> None:
        self.lexed, self.goal, self.first, self.at, self.stop = lexed, goal, first, at, stop
        handover = max(first, at - _MOST_TOKENS_FOR_LARK)
        parse = PartialParse(goal, driver.states_after(goal, lexed.kinds, first, handover))
        parse.feed(lexed.kinds[handover:at])
        self.accepts = parse.accepts

    def kind(self, step: int = 0) -> str:
        index = self.at + step
        return self.lexed.kinds[index] if self.first <= index < self.stop else "END"

    def word(self, step: int = 0) -> str:
        return "" if self.kind(step) == "END" else self.lexed.words[self.at + step]

    def quote(self, step: int = 0) -> str:
        return quoted(self.word(step))

    def span(self, step: int = 0, last: int | None = None) -> Span:
        return self.lexed.span(self.at + step, None if last is None else self.at + last)

    def touches(self, step: int = 0) -> bool:
        """Whether this token follows the one before with no space between."""
        index = self.at + step
        return self.first < index < self.stop and not self.lexed.gap_before(index)

    def find_back(self, *kinds: str, before: int = 0) -> int | None:
        """The step to the nearest such token that is not inside brackets closed since."""
        for index in back_from(self.lexed.kinds, self.at + before, self.first):
            if self.lexed.kinds[index] in kinds:
                return index - self.at
            if self.lexed.kinds[index] in CLOSER_OF:
                break
        return None

    def find_ahead(self, kind: str) -> int | None:
        return next((step for step in range(self.stop - self.at) if self.kind(step) == kind), None)

    @cached_property
    def opener(self) -> int | None:
        """The step to the innermost bracket that is still open."""
        return self.find_back(*CLOSER_OF)

    @property
    def keyword(self) -> str:
        return self.lexed.kinds[self.first] if self.goal == "statement" else ""

    @property
    def wants_operand(self) -> bool:
        return self.accepts("NUMBER")

    def error(self, message: str, *fixes: Fix) -> Mistake:
        """A `syntax-error` at this token, or at the last one if the statement ends here."""
        is_past_end = self.kind() == "END" and self.at > self.first
        return Mistake(self.span(-1 if is_past_end else 0), "syntax-error", message, *fixes)

    def rewrite(self, text: str, step: int = 0, last: int | None = None) -> Fix:
        return replacement(f"Write {text.strip()}", self.span(step, last), text)

    def removal(self, step: int = 0) -> Fix:
        return replacement(f"Remove {self.word(step)}", self.span(step), "")

    def insertion(self, text: str, after: int = -1) -> Fix:
        end = self.span(after).end
        return replacement(f"Add {text.strip()}", Span(end, end), text)
