"""How much time and memory an answer may take."""

from typing import NamedTuple


class Limits(NamedTuple):
    """For each answer. 0 is no limit."""

    seconds: float = 60
    megabytes: int = 4096

    @property
    def out_of_time(self) -> str:
        return f"ran out of time (the limit is {self.seconds:g} s)"

    @property
    def out_of_memory(self) -> str:
        return f"ran out of memory (the limit is {self.megabytes} MB)"
