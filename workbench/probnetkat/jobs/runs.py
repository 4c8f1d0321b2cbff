"""Finds the run behind a failed check and puts it into words.

The programs must come from a traced evaluation, whose sites say where each step is written.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from math import prod
from pathlib import PurePath
from typing import cast

from pnk_engine import EngineCounterexample, Packet, Rational, Term
from pnk_engine.runs.likeliest import (
    run_losing_packet,
    run_missing_deadline,
    run_showing_difference,
)
from pnk_engine.runs.steps import Circle, Draw, Drop, Move, Run, Trail
from pnk_engine.weights.rational import ONE
from pnk_language.builtins.runtime import Measurement
from pnk_language.builtins.trips import AtAnyRate, BreakingSet
from pnk_language.evaluation.legends import Legend
from pnk_language.evaluation.tracing import Site
from pnk_language.files import LIBRARY
from pnk_language.topology import Topology
from pnk_language.values.kinds import Function, ListValue, Value
from pnk_language.values.printing import value_text
from probnetkat import wording
from probnetkat.jobs.run_events import RunEvent, events_of
from probnetkat.jobs.session import Session
from probnetkat.jobs.trips import TripReader
from probnetkat.results.runs import (
    Ending,
    Fields,
    ReportedRun,
    RunStep,
    SourcePlace,
    StepKind,
    Trip,
)
from probnetkat.wording.numbers import counted, exact, figure, is_short
from probnetkat.wording.packets import named
from probnetkat.wording.runs import are_down, route_text

LONGEST_EXCERPT = 56
LONGEST_ARGUMENT = 32
MOST_FIELDS = 10
FIRST_CONTEXT, MOST_CONTEXT, MOST_FOLDED = 2, 5, 12
ENDINGS: dict[StepKind, Ending] = {"drop": "dropped", "loop": "loop", "end": "delivered"}


def difference_run(
    session: Session,
    sides: Sequence[Term],
    found: EngineCounterexample,
    legends: Sequence[Legend],
    query: Site | None,
) -> ReportedRun | None:
    """`legends` has one for each side."""
    run = run_showing_difference(session.solver, sides[0], sides[1], found)
    if run is None:
        return None
    writer = _RunWriter(session, run, legends[run.side == "right"], query)
    return writer.write(f"of the {run.side} side that shows the difference")


def loss_run(
    session: Session, measured: Measurement, legend: Legend, query: Site | None
) -> ReportedRun | None:
    """The answer of a `prob` does not depend on the input, so it has no packet."""
    packet, has_rates = measured.packet or {}, not isinstance(measured, AtAnyRate | BreakingSet)
    if measured.hops is None:
        run = run_losing_packet(session.solver, measured.program, packet, has_rates=has_rates)
    else:
        run = run_missing_deadline(session.solver, measured.program, packet, measured.hops)
    if run is None:
        return None
    writer = _RunWriter(session, run, legend, query, any_input=not packet, has_rates=has_rates)
    if run.output and measured.hops is not None:
        return writer.write(f"that takes more than {counted(measured.hops, 'hop')}")
    return writer.write("that loses the packet")


class _RunWriter:
    def __init__(
        self,
        session: Session,
        run: Run,
        legend: Legend,
        query: Site | None,
        *,
        any_input: bool = False,
        has_rates: bool = True,
    ) -> None:
        self._session, self._run, self._legend, self._query = session, run, legend, query
        self._any_input, self._has_rates = any_input, has_rates
        self._trip = TripReader(legend, legend.net, run, any_input) if legend.net else None
        self._has_path = bool(self._trip and self._trip.path)
        self._moves, self._unit = 0, "hop"
        self._latest = run.input
        self._last_context: list[RunStep] = []
        drops = sum(isinstance(step, Drop | Circle) for step in run.steps)
        self._has_several_packets = drops + len(run.output) > 1 or len(run.input) > 1

    def write(self, which: str) -> ReportedRun:
        run, trip = self._run, self._trip
        inputs = () if self._any_input else run.input
        start = f"input: {self._packets(inputs) if inputs else 'any packet'}"
        is_told = self._has_path or bool(trip and not inputs)
        steps = [RunStep("start", start, packets=_by_name(inputs), is_folded=is_told)]
        events = events_of(run, trip)
        shown = [e for e in events if e.links or not (isinstance(e.step, Draw) and e.step.routine)]
        for _, alike in groupby(shown, key=_repeats):
            steps += self._steps(list(alike))
        if run.output or len(run.input) > 1 or steps[-1].kind in ("hop", "draw", "start"):
            text = f"output: {self._packets(run.output)}"
            steps.append(RunStep("end", text, packets=_by_name(run.output)))
        if trip and not trip.path and any(trip.cut_apart(s) for s in run.steps if type(s) is Drop):
            which = which.replace("loses the packet", "cuts the switches apart")
        routine = len(events) - len(shown)
        chance = f"probability {(figure if trip else _chance)(run.probability)}"
        if routine and not trip:
            chance += f"; {counted(routine, 'routine draw')} not shown"
        title = f"{'The most likely' if run.is_likeliest else 'A'} run {which}"
        title += f" ({chance}):" if self._has_rates else ":"
        facts = exact(run.probability), run.is_likeliest, routine, tuple(steps)
        return ReportedRun(title, run.side, *facts, _summary(trip, steps) if trip else None)

    def _steps(self, events: Sequence[RunEvent]) -> list[RunStep]:
        alike, first = [event.step for event in events], events[0]
        match step := first.step:
            case Draw():
                return [self._draws([draw for draw in alike if isinstance(draw, Draw)], events)]
            case Move():
                self._moves += 1
                self._unit = "hop" if step.is_hop else "round"
                text = f"{self._unit} {self._moves}: {self._packets(step.packets)}"
                self._latest = step.packets
                hop = self._step("hop", text, first, step.packets)
                return [hop._replace(is_folded=self._has_path)]
            case Drop():
                lost = [drop.packet for drop in alike if isinstance(drop, Drop)]
                shown = self._step("drop", self._drop(step, lost), first, lost)
            case Circle() if self._trip and self._trip.stays_put(step):
                text = (
                    self._loss(step, step.packets)
                    or f"{self._dropped(step.packets)}: it {self._circle(step)}"
                )
                shown = self._step("drop", text, first, step.packets)
            case Circle():
                text = (self._trip and self._trip.loop(step)) or self._circle(step)
                shown = self._step("loop", text, first, step.packets)
        return [shown, *self._context(step.trail)]

    def _step(
        self, kind: StepKind, text: str, event: RunEvent, packets: Sequence[Packet]
    ) -> RunStep:
        # Every hop of a model is written in the same place, so a place would tell nothing.
        place = None if kind == "hop" else self._place(self._site(event.step.trail))
        return RunStep(kind, text, place, _by_name(map(self._public, packets)), event.assigned)

    def _site(self, trail: Trail) -> Site | None:
        """The steps of a trip lead to the user's own files."""
        if not self._trip:
            return _innermost(trail)
        own = [f for f in trail if f.site and not _is_in_library(cast(Site, f.site).file)]
        return _innermost(tuple(own)) or self._query

    def _draws(self, draws: Sequence[Draw], events: Sequence[RunEvent]) -> RunStep:
        first, trip = draws[0], self._trip
        changes = {f: v for draw in draws for f, v in (draw.changes or {}).items()}
        fields = {field: link for event in events for field, link in event.links.items()}
        links = tuple(dict.fromkeys(fields.values()))
        if first.changes is None:
            text = f"takes {self._excerpt(cast(Site | None, first.branch)) or 'a branch'}"
        else:
            text = f"draws {self._fields(changes, '<-') or 'skip'}"
        odds = f"{len(draws)} draws, each " * (len(draws) > 1) + _chance(first.probability)
        if trip and links:
            is_more = changes.keys() & self._run.input[0].keys() - fields.keys()
            text = f"{text}: " if is_more else ""
            if (switch := events[0].switch) is not None:
                text += f"at {trip.net.switch_name(switch)}: "
            elif trip.path and not self._moves:
                text += "from the start: "
            text += f"link{'s' * (len(links) > 1)} {are_down(trip.net, links)}"
            odds = f"{'each with ' * (len(draws) > 1)}probability {_chance(first.probability)}"
        if not links or (self._has_rates and first.probability != ONE):
            text += f" ({odds})"
        is_folded = bool(trip and trip.path and not links and trip.is_routing(changes))
        if first.changes is None and (site := _innermost(first.trail)):
            is_folded &= _is_in_library(site.file)
        chance = exact(prod((draw.probability for draw in draws), start=ONE))
        place = self._place(self._site(first.trail))
        return RunStep("draw", text, place, (), _by_name([changes])[0], chance, links, is_folded)

    def _dropped(self, lost: Sequence[Packet]) -> str:
        if self._has_several_packets:
            return f"{self._packets(lost)} dropped"
        trip = self._trip
        if trip and trip.path and (switch := trip.switch(lost)) is not None:
            return f"dropped at {trip.net.switch_name(switch)}"
        return "dropped"

    def _loss(self, step: Drop | Circle, lost: Sequence[Packet]) -> str | None:
        """In the network's words, if those explain it."""
        if not (trip := self._trip) or len(lost) > 1:
            return None
        if apart := trip.cut_apart(step):
            return f"{self._dropped(lost)}: {apart}" if trip.path else apart
        why, site = trip.why_lost(step), _innermost(step.trail)
        is_by_library = site and _is_in_library(site.file) and not step.trail[-1].because
        if not why and is_by_library and isinstance(step, Drop) and step.cause == "drop":
            why = "no next hop"
        return why and f"{self._dropped(lost)}: {why}"

    def _drop(self, drop: Drop, lost: Sequence[Packet]) -> str:
        if told := self._loss(drop, lost):
            return told
        text = self._dropped(lost)
        source = self._excerpt(_innermost(drop.trail)) or "the program"
        unmatched = drop.trail[-1].because if drop.trail else None
        if drop.cause == "branches":
            return f"{text}: no branch of {source} takes {self._fields(drop.tested)}"
        if drop.cause == "test":
            return f"{text} by {source}" + (f", as {self._fields(drop.tested)}" * (len(lost) == 1))
        if unmatched is not None:
            return f"{text}: no arm of the `case` takes {self._fields(unmatched) or 'it'}"
        return f"{text} by {source}" + (", which is `drop` here" * (source != "`drop`"))

    def _circle(self, circle: Circle) -> str:
        source = self._excerpt(_innermost(circle.trail)) or "a loop"
        if circle.has_output:
            return f"from here on, {source} outputs nothing new"
        if circle.moves:
            last = self._unit if circle.moves == 1 else counted(circle.moves, self._unit)
            return f"never leaves {source}: the last {last} can repeat for ever"
        cause = f", as {self._fields(circle.tested)}" if circle.tested else ""
        return f"never leaves {source}{cause}"

    def _context(self, trail: Trail) -> list[RunStep]:
        """The calls and the arms that enclose a step, innermost first, unless shown just before."""
        steps, inner = [], None
        for frame in reversed(trail):
            site = cast(Site | None, frame.site)
            if frame.because and inner:
                text = f"in the branch taken because {self._fields(frame.because)}"
                steps.append(RunStep("because", text, self._place(inner)))
            if site and site.used and inner:
                steps.append(RunStep("call", f"in {_call(site)}", self._place(site)))
            inner = site or inner
        whole = list(steps)
        while steps and self._last_context and steps[-1] == self._last_context.pop():
            steps.pop()
        self._last_context = whole
        if self._trip:
            return self._users_first(steps, _innermost(trail))
        # Of the library's frames only the innermost are kept, so the user's own have room.
        own = [step for step in steps[FIRST_CONTEXT:] if not _leads_to_library(step)]
        return (steps[:FIRST_CONTEXT] + own)[:MOST_CONTEXT]

    def _users_first(self, frames: list[RunStep], origin: Site | None) -> list[RunStep]:
        """The library's are folded. They start with `origin`, the very place of the step."""
        if origin and _is_in_library(origin.file):
            frames = [RunStep("call", f"in {self._excerpt(origin)}", self._place(origin)), *frames]
        own = [step for step in frames if not _leads_to_library(step)]
        folded = [step._replace(is_folded=True) for step in frames if _leads_to_library(step)]
        return own[:MOST_CONTEXT] + folded[:MOST_FOLDED]

    def _public(self, packet: Packet) -> Packet:
        return {field: packet[field] for field in self._run.input[0]} or packet

    def _packets(self, packets: Sequence[Packet]) -> str:
        shown = [self._public(packet) for packet in packets]
        if len(shown) == 1 == len(self._latest) and len(shown[0]) > MOST_FIELDS and self._moves:
            changed = {f: v for f, v in shown[0].items() if self._latest[0].get(f) != v}
            return f"{{{self._fields(changed)}, …}}" if changed else "unchanged"
        named = self._session.packets(shown, self._legend)
        return _listed([wording.packets([packet]) for packet in named]) or "no packets"

    def _fields(self, packet: Packet, sign: str = "=") -> str:
        """Members of a family that are next to each other and alike read `up[0..7] = 0`."""
        texts = []
        values = self._session.packet(packet, self._legend)
        for (family, value), group in groupby(values, lambda v: (v.field.split("[")[0], named(v))):
            names = [member.field for member in group]
            indices = [int(name[len(family) + 1 : -1]) for name in names if name != family]
            texts.append(f"{family}{f'[{_ranges(indices)}]' * bool(indices)} {sign} {value}")
        return _listed(texts)

    def _place(self, site: Site | None) -> SourcePlace | None:
        if site is None:
            return None
        line, column = self._session.program.sources[site.file].position(site.span.start)
        return SourcePlace(site.file, site.span, line + 1, column + 1)

    def _excerpt(self, site: Site | None) -> str:
        if site is None:
            return ""
        start, end = site.span
        source = self._session.program.sources[site.file].text
        text = " ".join(source[start : min(end, start + 8 * LONGEST_EXCERPT)].split())
        return f"`{text}`" if len(text) <= LONGEST_EXCERPT else f"`{text[: LONGEST_EXCERPT - 1]}…`"


def _innermost(trail: Trail) -> Site | None:
    return next((cast(Site, frame.site) for frame in reversed(trail) if frame.site), None)


def _is_in_library(file: str) -> bool:
    return PurePath(file).is_relative_to(LIBRARY)


def _leads_to_library(step: RunStep) -> bool:
    return step.place is not None and _is_in_library(step.place.file)


def _summary(trip: TripReader, steps: Sequence[RunStep]) -> Trip:
    down = tuple(dict.fromkeys(link for step in steps for link in step.links))
    ending = next(ENDINGS[step.kind] for step in steps if step.kind in ENDINGS)
    place, destination = trip.legend.place, trip.legend.destination
    route = route_text(trip.net, trip.path, destination) if trip.path else ""
    return Trip(
        place.name if place else None,
        destination,
        down,
        trip.path,
        ending if route else None,
        route,
    )


def _repeats(event: RunEvent) -> object:
    """Equal for steps in a row that read best as one."""
    step = event.step
    if isinstance(step, Draw) and any(field.family for field in step.changes or ()):
        return _innermost(step.trail), step.probability, bool(event.links), event.switch
    return (step.trail, step.cause) if isinstance(step, Drop) else id(step)


def _call(site: Site) -> str:
    """Arguments that are programs would be long, and are in the source at that place."""
    if not isinstance(site.used, Function):
        return str(site.used)
    pairs = list(zip(site.used.parameters, site.arguments, strict=True))
    texts = [f"{name} = {value_text(v, LONGEST_ARGUMENT)}" for name, v in pairs if _is_brief(v)]
    return f"{site.used.name}({', '.join(texts + ['…'] * (len(texts) < len(pairs)))})"


def _is_brief(value: Value) -> bool:
    items = value.items[:1] if isinstance(value, ListValue) else [value]
    return not any(isinstance(item, Term | ListValue | Topology) for item in items)


def _chance(probability: Rational) -> str:
    """A draw's odds read best as they were written, such as `1/997`."""
    return exact(probability) if is_short(probability) else figure(probability)


def _listed(items: Sequence[str]) -> str:
    if len(items) <= MOST_FIELDS:
        return ", ".join(items)
    return f"{', '.join(items[: MOST_FIELDS - 2])}, … ({len(items)} in all), {items[-1]}"


def _ranges(numbers: Sequence[int]) -> str:
    rows = [[n for _, n in row] for _, row in groupby(enumerate(numbers), lambda e: e[1] - e[0])]
    return _listed([f"{r[0]}..{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in rows])


def _by_name(packets: Iterable[Packet]) -> tuple[Fields, ...]:
    return tuple(tuple((field.name, value) for field, value in p.items()) for p in packets)
