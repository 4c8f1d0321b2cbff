"""One loaded model, with all that has been evaluated and solved for it so far."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from pnk_engine import Field
from pnk_language.diagnostics import SourceDiagnostic
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.evaluation.legends import Legend
from pnk_language.files import DISK, Overlay
from pnk_language.loading.loader import Loader
from pnk_language.loading.program import LoadedProgram
from pnk_language.values.bounds import Bounds
from probnetkat.results import Answer, FieldValue, Limits, ModelSource, Packet
from probnetkat.wording.bounds import between
from probnetkat.wording.notation import in_order


def load(model: ModelSource, loader: Loader) -> LoadedProgram:
    if model.snapshot:
        return loader.restore(model.snapshot)
    files = Overlay(model.files) if model.files else DISK
    return loader.load(model.file, files, settings=model.settings, values=model.values)


class Session:
    """`known` is the latest report of progress: the reason to give if the work is stopped."""

    def __init__(
        self, program: LoadedProgram, on_progress: Callable[[str | Answer], None] = lambda _: None
    ) -> None:
        self.program = program
        self.evaluator = Evaluator(program, self._report_part)
        self.solver, self.terms = self.evaluator.solver, self.evaluator.terms
        self.solver.on_progress = self.report
        self.limits = Limits(0, 0)
        self.known: str | Answer | None = None
        self.scope = ""
        """Goes in front of each sentence of progress, if that is about a part of the query."""
        self._on_progress = on_progress

    def start_clock(self, limits: Limits) -> None:
        self.limits, self.known = limits, None
        self.solver.deadline = time.monotonic() + limits.seconds if limits.seconds else None

    @property
    def is_out_of_time(self) -> bool:
        return self.solver.deadline is not None and time.monotonic() > self.solver.deadline

    @contextmanager
    def at_most(self, seconds: float) -> Iterator[None]:
        """Gives a part of the work a nearer deadline, at which it raises `OutOfTime`."""
        deadline = self.solver.deadline
        self.solver.deadline = min(deadline or math.inf, time.monotonic() + seconds)
        try:
            yield
        finally:
            self.solver.deadline = deadline

    def report(self, known: str | Answer) -> None:
        """Tells the parent. A sentence never replaces bounds, and nothing replaces a verdict."""
        last, known = self.known, self.scope + known if isinstance(known, str) else known
        if not isinstance(last, Answer) or (last.is_progress and isinstance(known, Answer)):
            self.known = known
            self._on_progress(known)

    def report_bounds(self, bounds: Bounds, *, is_uptime: bool = False) -> None:
        reason = f"the value is {between(bounds)}"
        self.report(Answer("undecided", reason=reason, bounds=bounds, is_uptime=is_uptime))

    def _report_part(self, bounds: Bounds) -> None:
        if not isinstance(self.known, Answer):
            self.report(f"a probability that it needs is {between(bounds.shortened())}")

    def warnings_for(self, query: int) -> tuple[SourceDiagnostic, ...]:
        """Those in the statements that the query depends on, whichever query met them first."""
        if not (warnings := self.evaluator.warnings()):
            return ()
        pending = [self.program.root.entry_at(self.program.queries[query].span.start)]
        used = set(pending)
        while pending:
            new = {symbol.entry for symbol in pending.pop().uses if symbol.entry} - used
            used |= new
            pending += new
        units = {entry.unit.file: entry.unit for entry in used}
        return tuple(
            found
            for found in warnings
            if found.file in units and units[found.file].entry_at(found.span.start) in used
        )

    def packet(self, packet: Mapping[Field, int], legend: Legend | None = None) -> Packet:
        def value(field: Field, number: int) -> FieldValue:
            names = (legend.label(field, number), legend.link_name(field)) if legend else ()
            return FieldValue(field.name, number, self.evaluator.spell(field, number), *names)

        return tuple(value(field, packet[field]) for field in in_order(packet))

    def packets(
        self, packets: Iterable[Mapping[Field, int]], legend: Legend | None = None
    ) -> tuple[Packet, ...]:
        return tuple(self.packet(packet, legend) for packet in packets)
