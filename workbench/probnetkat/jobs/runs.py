"""Finds the run behind a failed check and puts it into words.

The programs must come from a traced evaluation, whose sites say where each step is written.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from math import prod
from typing import NamedTuple, cast

from pnk_engine import EngineCounterexample, Packet, Rational, Term
from pnk_engine.runs.likeliest import run_losing_packet, run_showing_difference
from pnk_engine.runs.steps import Circle, Draw, Drop, Move, Run, Trail, Write
from pnk_engine.weights.rational import ONE
from pnk_language.evaluation.tracing import Site
from pnk_language.loading.program import LoadedProgram
from pnk_language.topology import Topology
from pnk_language.values.kinds import Function, ListValue, Value
from pnk_language.values.printing import value_text
from probnetkat import wording
from probnetkat.jobs.failed_links import NamedLinks, is_in_library, split_marks
from probnetkat.jobs.session import Session
from probnetkat.results.runs import Fields, ReportedRun, RunStep, SourcePlace, StepKind
from probnetkat.wording.numbers import counted, decimal, exact, fraction

LONGEST_EXCERPT = 56
LONGEST_ARGUMENT = 24
LONGEST_FRACTION = 9
MOST_FIELDS = 10
FIRST_CONTEXT, MOST_CONTEXT = 2, 5


def difference_run(
    session: Session, left: Term, right: Term, found: EngineCounterexample
) -> ReportedRun | None:
    run = run_showing_difference(session.solver, left, right, found)
    which = f"of the {run and run.side} side that shows the difference"
    return run and _RunWriter(session, run).write(which)


def loss_run(session: Session, program: Term, packet: Packet) -> ReportedRun | None:
    """For `prob`, whose answer does not depend on the input, `packet` is empty."""
    run = run_losing_packet(session.solver, program, packet)
    return run and _RunWriter(session, run).write("that loses the packet", any_input=not packet)


class _Event(NamedTuple):
    """A step, with the links that it takes down or the assignments since the hop before."""

    step: Draw | Move | Drop | Circle
    links: NamedLinks
    assigned: Fields = ()


def _events(program: LoadedProgram, run: Run) -> list[_Event]:
    """A link that goes down belongs to the draw that decided it, or else to a draw of its own."""
    events: list[_Event] = []
    assigned: list[tuple[str, int]] = []
    for step in run.steps:
        trail, link = split_marks(program, step.trail)
        if not isinstance(step, Write):
            since = () if isinstance(step, Draw) else tuple(assigned)
            events.append(_Event(step._replace(trail=trail), {}, since))
            assigned = [] if isinstance(step, Move) else assigned
            continue
        assigned.append((step.field.name, step.value))
        if link:
            last = events[-1].step if events else None
            if not (isinstance(last, Draw) and _may_have_set(last, step)):
                events.append(_Event(Draw(trail, None, {step.field: step.value}, ONE, False), {}))
            events[-1].links.update(link)
    return events


def _may_have_set(draw: Draw, write: Write) -> bool:
    return draw.changes is None or write.field in draw.changes


class _RunWriter:
    def __init__(self, session: Session, run: Run) -> None:
        self._session, self._run = session, run
        self._moves, self._unit = 0, "hop"
        self._latest = run.input
        self._last_context: list[RunStep] = []
        drops = sum(isinstance(step, Drop | Circle) for step in run.steps)
        self._has_several_packets = drops + len(run.output) > 1 or len(run.input) > 1

    def write(self, which: str, any_input: bool = False) -> ReportedRun:
        run = self._run
        inputs = () if any_input else run.input
        start = self._packets(inputs) if inputs else "any packet"
        steps = [RunStep("start", f"input: {start}", packets=_by_name(inputs))]
        events = _events(self._session.program, run)
        shown = [e for e in events if e.links or not (isinstance(e.step, Draw) and e.step.routine)]
        for _, alike in groupby(shown, key=lambda event: _repeats(event.step)):
            steps += self._steps(list(alike))
        if run.output or len(run.input) > 1 or steps[-1].kind in ("hop", "draw", "start"):
            text = f"output: {self._packets(run.output)}"
            steps.append(RunStep("end", text, packets=_by_name(run.output)))
        routine = len(events) - len(shown)
        chance = f"probability {_chance(run.probability)}"
        if routine:
            chance += f"; {counted(routine, 'routine draw')} not shown"
        title = f"{'The most likely' if run.is_likeliest else 'A'} run {which} ({chance}):"
        exact_chance = exact(run.probability)
        return ReportedRun(title, run.side, exact_chance, run.is_likeliest, routine, tuple(steps))

    def _steps(self, events: Sequence[_Event]) -> list[RunStep]:
        alike, first = [event.step for event in events], events[0]
        match step := first.step:
            case Draw():
                links = dict(pair for event in events for pair in event.links.items())
                return [self._draws([draw for draw in alike if isinstance(draw, Draw)], links)]
            case Move():
                self._moves += 1
                self._unit = "hop" if step.is_hop else "round"
                text = f"{self._unit} {self._moves}: {self._packets(step.packets)}"
                self._latest = step.packets
                return [self._step("hop", text, first, step.packets)]
            case Drop():
                lost = [drop.packet for drop in alike if isinstance(drop, Drop)]
                shown = self._step("drop", self._drop(step, lost), first, lost)
            case Circle():
                shown = self._step("loop", self._circle(step), first, step.packets)
        return [shown, *self._context(step.trail)]

    def _step(self, kind: StepKind, text: str, event: _Event, packets: Sequence[Packet]) -> RunStep:
        # Every hop of a model is written in the same place, so a place would tell nothing.
        place = None if kind == "hop" else self._place(_innermost(event.step.trail))
        return RunStep(kind, text, place, _by_name(map(self._public, packets)), event.assigned)

    def _draws(self, draws: Sequence[Draw], links: NamedLinks) -> RunStep:
        first = draws[0]
        changes = {f: v for draw in draws for f, v in (draw.changes or {}).items()}
        if first.changes is None:
            text = f"takes {self._excerpt(cast(Site | None, first.branch)) or 'a branch'}"
        else:
            text = f"draws {self._fields(changes, '<-') or 'skip'}"
        each = f"{len(draws)} draws, each " * (len(draws) > 1)
        text += f" ({each}{_chance(first.probability)})"
        if links:
            names = _listed(list(links.values()))
            text += f": links {names} are down" if len(links) > 1 else f": link {names} is down"
        chance = exact(prod((draw.probability for draw in draws), start=ONE))
        place = self._place(_innermost(first.trail))
        return RunStep("draw", text, place, (), _by_name([changes])[0], chance, tuple(links))

    def _drop(self, drop: Drop, lost: Sequence[Packet]) -> str:
        text = f"{self._packets(lost)} dropped" if self._has_several_packets else "dropped"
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
        # Of the library's frames only the innermost are kept, so the user's own have room.
        own = [step for step in steps[FIRST_CONTEXT:] if not _is_in_library(step)]
        return (steps[:FIRST_CONTEXT] + own)[:MOST_CONTEXT]

    def _public(self, packet: Packet) -> Packet:
        return {field: packet[field] for field in self._run.input[0]} or packet

    def _packets(self, packets: Sequence[Packet]) -> str:
        shown = [self._public(packet) for packet in packets]
        if len(shown) == 1 == len(self._latest) and len(shown[0]) > MOST_FIELDS and self._moves:
            changed = {f: v for f, v in shown[0].items() if self._latest[0].get(f) != v}
            return f"{{{self._fields(changed)}, …}}" if changed else "unchanged"
        return _listed([wording.packets([self._session.packet(p)]) for p in shown]) or "no packets"

    def _fields(self, packet: Packet, sign: str = "=") -> str:
        """Members of a family that are next to each other and alike read `up[0..7] = 0`."""
        texts = []
        values = self._session.packet(packet)
        for (family, value), group in groupby(values, lambda v: (v.field.split("[")[0], v.text)):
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


def _is_in_library(step: RunStep) -> bool:
    return step.place is not None and is_in_library(step.place.file)


def _repeats(step: Draw | Move | Drop | Circle) -> object:
    """Equal for steps in a row that read best as one."""
    if isinstance(step, Draw) and any(field.family for field in step.changes or ()):
        return _innermost(step.trail), step.probability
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
    text = fraction(probability)
    return text if len(text) <= LONGEST_FRACTION else decimal(probability)


def _listed(items: Sequence[str]) -> str:
    if len(items) <= MOST_FIELDS:
        return ", ".join(items)
    return f"{', '.join(items[: MOST_FIELDS - 2])}, … ({len(items)} in all), {items[-1]}"


def _ranges(numbers: Sequence[int]) -> str:
    rows = [[n for _, n in row] for _, row in groupby(enumerate(numbers), lambda e: e[1] - e[0])]
    return _listed([f"{r[0]}..{r[-1]}" if len(r) > 2 else ", ".join(map(str, r)) for r in rows])


def _by_name(packets: Iterable[Packet]) -> tuple[Fields, ...]:
    return tuple(tuple((field.name, value) for field, value in p.items()) for p in packets)
