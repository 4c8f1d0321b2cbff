"""One line on the terminal that says what is running, during long work only."""

import os
import sys
import time
from typing import Self

from probnetkat.cli.terminal import is_rich
from probnetkat.reports.escaping import visible
from probnetkat.wording.grids import width

QUIET_SECONDS = 0.5
ERASE_LINE = "\r\x1b[K"


class Progress:
    def __init__(self) -> None:
        self._is_wanted = is_rich(sys.stderr)
        self._since = time.monotonic()
        self._shown = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def show(self, activity: str) -> None:
        seconds = time.monotonic() - self._since
        if self._is_wanted and seconds > QUIET_SECONDS:
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = visible(f"[{seconds:.0f} s] {activity}")[:columns]
            # A line that wraps cannot be erased.
            while width(line) >= columns:
                line = line[:-1]
            self._draw(line)

    def clear(self) -> None:
        self._draw("")
        self._since = time.monotonic()

    def _draw(self, line: str) -> None:
        if line != self._shown:
            self._shown = line
            sys.stderr.write(ERASE_LINE + line)
            sys.stderr.flush()
