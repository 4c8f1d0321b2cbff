"""A row with its figures: whether it meets its targets, and how a table words that."""

from dataclasses import dataclass

from benchmarks.measuring import Measurement, measure
from benchmarks.rows import Row

COLUMNS = ["row", "model", "time", "memory", "compared with", "ratio", "target", "met"]


@dataclass(frozen=True)
class Outcome:
    row: Row
    own: Measurement
    other: Measurement | None = None

    @property
    def problem(self) -> str | None:
        """A peer that had to be stopped is none: it is at least that slow."""
        is_baseline = self.row.within or self.row.growth
        if self.other is None or (self.other.was_stopped and not is_baseline):
            return self.own.problem
        return self.own.problem or self.other.problem

    @property
    def targets(self) -> dict[str, bool]:
        """Each target in words, and whether the figures meet it."""
        row, own, other = self.row, self.own, self.other
        targets = {}
        if other and row.faster:
            targets[f"{row.faster:g}× faster"] = other.seconds >= row.faster * own.seconds
        if other and row.within:
            targets[f"within {row.within:g}×"] = own.seconds <= row.within * other.seconds
        if other and row.growth:
            growth = max(own.seconds / other.seconds, own.megabytes / max(other.megabytes, 1))
            targets[f"time and memory within {row.growth:g}×"] = growth <= row.growth
        if row.seconds:
            targets[f"{row.seconds:g} s"] = own.seconds <= row.seconds
        if row.megabytes:
            targets[f"{row.megabytes / 1000:g} GB"] = own.megabytes < row.megabytes
        return targets

    @property
    def is_good(self) -> bool:
        return bool(self.row.job.lacks) or (not self.problem and all(self.targets.values()))

    @property
    def summary(self) -> str:
        lacks = self.row.job.lacks
        return f"skipped: {lacks}" if lacks else self.problem or f"{self.own.seconds:.2f} s"

    def cells(self) -> list[str]:
        """One for each of `COLUMNS`."""
        if self.row.job.lacks:
            return [self.row.name, self.row.job.title, *[""] * 5, f"**{self.summary}**"]
        comparison = ratio = ""
        if self.row.against and self.other:
            comparison = f"{self.row.against.title}: {', '.join(_figures(self.other))}"
            ratio = "" if self.problem else _ratio(self.own.seconds, self.other.seconds)
            ratio = f"at least {ratio}" if ratio and self.other.was_stopped else ratio
        met = ("yes" if self.targets else "") if self.is_good else f"**{self.problem or 'no'}**"
        own = [self.row.name, self.row.job.title, *_figures(self.own)]
        return [*own, comparison, ratio, ", ".join(self.targets), met]


def outcome_of(row: Row) -> Outcome:
    if row.job.lacks:
        return Outcome(row, Measurement(0, 0))
    return Outcome(row, measure(row.job), measure(row.against) if row.against else None)


def _figures(measurement: Measurement) -> list[str]:
    digits = 2 if measurement.seconds < 10 else 1
    time = f"{'no answer in ' * measurement.was_stopped}{measurement.seconds:.{digits}f} s"
    return [time, f"{measurement.megabytes:,.0f} MB"]


def _ratio(own: float, other: float) -> str:
    return f"{other / own:.2f}× faster" if own < other else f"{own / other:.2f}× as long"
