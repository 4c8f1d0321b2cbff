"""Why a job ended early."""

from typing import Literal, TypeAlias

from probnetkat.results import stopped_at

Cause: TypeAlias = Literal["time", "memory", "died", "crashed", "cancelled"]


class Stopped(Exception):
    """`known` is the job's last report of progress: a sentence, bounds, or a bare verdict.

    `crowded` says that earlier work held much of the memory that ran out.
    """

    def __init__(
        self, cause: Cause, reason: str, known: object = None, crowded: bool = False
    ) -> None:
        super().__init__(cause, reason, known, crowded)
        self.cause, self.reason, self.known, self.crowded = cause, reason, known, crowded

    def __str__(self) -> str:
        return stopped_at(self.known, self.reason).reason or ""


def cancelled() -> Stopped:
    return Stopped("cancelled", "cancelled")
