"""Limits on work: the caller's deadline, and a step limit for an attempt that may not end."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 2_000


class UndecidedError(Exception):
    """Nothing was proved. The message says what is known."""


class OutOfTime(UndecidedError):
    def __init__(self) -> None:
        super().__init__("ran out of time")


class OutOfSteps(Exception):
    """The innermost step limit is reached."""


class Budget:
    def __init__(self, deadline: float | None = None) -> None:
        self.deadline = deadline
        self.spent = 0
        self._limit_ends: float = math.inf
        self._next_look: float = 0

    def spend(self, steps: int = 1) -> None:
        self.spent += steps
        if self.spent > self._next_look:
            if self.deadline is not None and time.monotonic() > self.deadline:
                raise OutOfTime
            if self.spent > self._limit_ends:
                raise OutOfSteps
            self._next_look = min(self.spent + STEPS_BETWEEN_LOOKS_AT_THE_CLOCK, self._limit_ends)

    @contextmanager
    def step_limit(self, steps: int) -> Iterator[None]:
        """Work inside raises `OutOfSteps` after `steps` steps."""
        outer = self._limit_ends
        self._limit_ends = min(outer, self.spent + steps)
        self._next_look = 0
        try:
            yield
        finally:
            self._limit_ends = outer
