"""A row: what is measured, against what, and its target."""

from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.measuring import TIME_LIMIT, Job


@dataclass(frozen=True)
class Row:
    """`faster` and `within` bound the ratio to `against`; `growth` bounds memory's too."""

    name: str
    job: Job
    against: Job | None = None
    seconds: float | None = None
    megabytes: float | None = None
    faster: float | None = None
    within: float | None = None
    growth: float | None = None


def in_seconds(name: str, job: Job, seconds: float, **more: object) -> Row:
    """A run that is far past its target is not waited for."""
    limit = min(max(4 * seconds, 20), TIME_LIMIT)
    return Row(name, replace(job, time_limit=limit), seconds=seconds, **more)


def needing(file: Path, job: Job) -> Job:
    """For a network that TopoHub lacks."""
    return job if file.exists() else replace(job, lacks=f"no {file.name} in --topologies")
