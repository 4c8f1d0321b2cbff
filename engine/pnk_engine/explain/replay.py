"""Plays a script on a program and records what happens. Every run that is shown comes from here.

It shares no stepping with the search: all draws are made where they stand, on plain packets.
That a loop is stuck is not taken from the script but proved by the solver.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from pnk_engine.analysis.liveness import Liveness
from pnk_engine.budget import Budget
from pnk_engine.explain.effects import effects_of
from pnk_engine.explain.reasons import Reasons
from pnk_engine.explain.runs import (
    STUCK,
    Cause,
    Circle,
    Draw,
    Drop,
    Frame,
    Move,
    Run,
    Script,
    Step,
    Trail,
    Write,
)
from pnk_engine.explain.shapes import Iteration, changes_of, iteration_at
from pnk_engine.sets import NO_PACKETS, PacketSet, Slots
from pnk_engine.terms.fields import Field, FieldSet, Packet
from pnk_engine.terms.kinds import (
    Assign,
    Case,
    Choice,
    Hop,
    Local,
    Located,
    Loop,
    Seq,
    Star,
    Term,
    Union,
    subterms,
)
from pnk_engine.weights.rational import ONE, Rational

# Whether a loop, with these packets about to enter its body, can output only the kept ones.
IsStuck: TypeAlias = Callable[[Iteration, Sequence[Packet], Sequence[Packet]], bool]


class DoesNotReplay(Exception):
    """The script is not a run of this program."""


def replay(
    program: Term, packets: Sequence[Packet], script: Script, is_stuck: IsStuck, budget: Budget
) -> Run:
    """The packets all list the same fields, and among them those of `program`."""
    fields = tuple(packets[0]) if packets else ()
    player = _Player(fields, script, is_stuck, budget)
    player.has_hops = any(isinstance(term, Hop) for term in subterms(program))
    output = player.run(program, frozenset(tuple(p[f] for f in fields) for p in packets))
    if player.script:
        raise DoesNotReplay("draws are left over")
    probability = ONE
    for step in player.steps:
        probability *= step.probability if isinstance(step, Draw) else ONE
    return Run(tuple(packets), tuple(player.steps), player.packets(output), probability, script)


class _Visit(NamedTuple):
    """How things stood at the start of an earlier round."""

    steps: int
    draws_left: int
    entering: PacketSet


class _Player:
    def __init__(
        self, fields: tuple[Field, ...], script: Script, is_stuck: IsStuck, budget: Budget
    ) -> None:
        self.script = list(reversed(script))
        self.steps: list[Step] = []
        self.has_hops = False
        self._is_stuck, self._budget = is_stuck, budget
        # A private field is appended, so it hides an outer one and leaves its value alone.
        self._fields, self._width = fields, len(fields)
        self._slot = {field: slot for slot, field in enumerate(fields)}
        self._trail: list[Frame] = []
        self._reasons = Reasons(budget)
        self._liveness = Liveness()
        self._loops_open = 0
        # Inside a branch that has only tested so far: the packets that it has refused, and why.
        self._refused: list[tuple[Slots, Packet]] | None = None

    def packets(self, packets: PacketSet) -> tuple[Packet, ...]:
        return tuple(map(self._packet, sorted(packets)))

    def _packet(self, packet: Slots) -> Packet:
        return dict(zip(self._fields, packet, strict=True))

    def run(self, term: Term, packets: PacketSet, star: Iteration | None = None) -> PacketSet:
        """`star` is how to read `term`, if it is one and stands in a sequence."""
        self._budget.spend(len(packets))
        if not packets:
            return packets
        match term:
            case Located():
                return self._within(Frame(term.site), term.body, packets, star)
            case Seq():
                for index, part in enumerate(term.parts):
                    packets = self.run(part, packets, iteration_at(term.parts, index))
                return packets
            case Case():
                return self._case(term, packets)
            case Local():
                return self._local(term, packets)
            case Loop() | Star():
                return self._loop(star or Iteration(term), packets)
            case _ if term.is_predicate:
                return frozenset([p for p in sorted(packets) if self._passes(term, p)])
            case Union():
                return self._union(term, packets)
        self._refused = None
        return self._act(term, packets)

    def _act(self, term: Term, packets: PacketSet) -> PacketSet:
        if isinstance(term, Choice):
            return self.run(term.parts[self._draw(term)], packets)
        if isinstance(term, Assign):
            slot = self._slot[term.field]
            self.steps.append(Write(self._here(), term.field, term.value))
            return frozenset([(*p[:slot], term.value, *p[slot + 1 :]) for p in packets])
        self._move(packets)
        return packets

    def _here(self) -> Trail:
        return tuple(self._trail)

    def _within(
        self, frame: Frame, term: Term, packets: PacketSet, star: Iteration | None = None
    ) -> PacketSet:
        self._trail.append(frame)
        packets = self.run(term, packets, star)
        self._trail.pop()
        return packets

    def _move(self, packets: PacketSet) -> None:
        self.steps.append(Move(self._here(), self.packets(packets), self.has_hops))

    def _draw(self, choice: Choice) -> int:
        branch = self.script.pop() if self.script else STUCK
        if not 0 <= branch < len(choice.parts) or not choice.weights[branch]:
            raise DoesNotReplay("a draw has no such branch")
        part, weight = choice.parts[branch], choice.weights[branch]
        changes = changes_of(part)
        is_likeliest = weight == max(choice.weights)
        routine = weight == ONE or (is_likeliest and self._is_plain(choice, changes, weight))
        site = part.site if isinstance(part, Located) else None
        self.steps.append(Draw(self._here(), site, changes, weight, routine))
        return branch

    def _is_plain(self, choice: Choice, changes: Packet | None, weight: Rational) -> bool:
        """Whether the likeliest branch does nothing, or only sets a link or the like as usual."""
        if not changes:
            return changes == {}
        if not all(field.family or self._slot[field] >= self._width for field in changes):
            return False
        return 2 * weight > 1 and {} not in map(changes_of, choice.parts)

    def _passes(self, predicate: Term, packet: Slots) -> bool:
        tested: Packet = {}
        passes = self._reasons.holds(predicate, self._packet(packet), tested)
        if not passes:
            self._lose(packet, tested, "test" if tested else "drop")
        return passes

    def _lose(self, packet: Slots, tested: Packet, cause: Cause) -> None:
        if self._refused is None:
            lost = self._packet(packet)
            self.steps.append(Drop(self._here(), lost, tested, cause))
        else:
            self._refused.append((packet, tested))

    def _case(self, term: Case, packets: PacketSet) -> PacketSet:
        taking: dict[int, list[Slots]] = {}
        because: dict[int, Packet] = {}
        for packet in sorted(packets):
            values, tested = self._packet(packet), Packet()
            arm = self._reasons.arm(term, values, tested)
            if arm is None:
                arm = len(term.guards)
            else:
                tested.clear()
                self._reasons.holds(term.guards[arm], values, tested)
            taking.setdefault(arm, []).append(packet)
            because.setdefault(arm, tested)
        output, refused = NO_PACKETS, self._refused
        for arm in sorted(taking):
            is_default = arm == len(term.guards)
            # A packet that has taken an arm is this branch's own, so a drop there is real.
            self._refused = refused if is_default else None
            body = term.default if is_default else term.bodies[arm]
            output |= self._within(Frame(None, because[arm]), body, frozenset(taking[arm]))
        return output

    def _union(self, term: Union, packets: PacketSet) -> PacketSet:
        """A branch that refuses a packet has not dropped it, unless they all do."""
        taking: dict[int, list[Slots]] = {}
        reasons: dict[Slots, Packet] = {}
        for packet in sorted(packets):
            reasons[packet] = {}
            for arm in self._reasons.candidates(term, self._packet(packet), reasons[packet]):
                taking.setdefault(arm, []).append(packet)
        output, taken, outer = NO_PACKETS, set[Slots](), self._refused
        for arm in sorted(taking):
            result, refused = self._attempt(term.parts[arm], frozenset(taking[arm]))
            output |= result
            taken.update(set(taking[arm]) - refused.keys())
            for packet in refused.keys() & reasons.keys():
                reasons[packet] |= refused[packet]
        self._refused = outer
        for packet in sorted(packets - taken):
            self._lose(packet, reasons[packet], "branches")
        self._refused = None if taken else outer
        return output

    def _attempt(self, term: Term, packets: PacketSet) -> tuple[PacketSet, dict[Slots, Packet]]:
        refused = self._refused = []
        output = self.run(term, packets)
        self._refused = None
        return output, {packet[: len(self._fields)]: tested for packet, tested in refused}

    def _local(self, term: Local, packets: PacketSet) -> PacketSet:
        fields, slot = self._fields, self._slot
        self._fields = fields + tuple(field for field, _ in term.bindings)
        self._slot = {field: slot for slot, field in enumerate(self._fields)}
        start = tuple(value for _, value in term.bindings)
        since = len(self.steps)
        inside = self.run(term.body, frozenset([packet + start for packet in packets]))
        self._fields, self._slot = fields, slot
        if inside and (self._only_prepares(term, since) or effects_of(term, self._budget)):
            self.steps[since:] = _without_scratch(self.steps[since:], term.bound)
        return frozenset([packet[: len(fields)] for packet in inside])

    def _only_prepares(self, scope: Local, since: int) -> bool:
        """Whether a scope, outside every loop, only set private fields for later."""
        return (
            not self._loops_open
            and all(self._slot[f] >= self._width for f in self._slot if f.bit & scope.writes)
            and all(isinstance(step, Draw | Write) for step in self.steps[since:])
        )

    def _loop(self, iteration: Iteration, packets: PacketSet) -> PacketSet:
        term = iteration.term
        unread = self._liveness.dead(term.body)
        dead = {slot for field, slot in self._slot.items() if field.bit & unread}
        kept, is_tested = NO_PACKETS, not (isinstance(term, Loop) and term.body_first)
        met: dict[tuple[PacketSet, PacketSet], _Visit] = {}
        while True:
            leaving, entering = self._split(iteration, packets) if is_tested else (kept, packets)
            kept, is_tested = kept | leaving, True
            if not entering:
                return kept
            live = frozenset(tuple(v for s, v in enumerate(p) if s not in dead) for p in entering)
            if visit := met.get((kept, live)):
                if self._ends_in_circle(iteration, kept, visit.steps, visit.entering):
                    return kept
                if visit.draws_left == len(self.script):
                    raise DoesNotReplay("a loop goes round for ever")
            met[kept, live] = _Visit(len(self.steps), len(self.script), entering)
            packets = self._round(iteration, entering, leaving)

    def _split(self, iteration: Iteration, packets: PacketSet) -> tuple[PacketSet, PacketSet]:
        """The packets that are output, and those that go round."""
        term, then = iteration
        tests = then if isinstance(term, Star) else [term.guard]
        passing = frozenset(
            p for p in packets if self._reasons.all_hold(tests, self._packet(p), {})
        )
        return (passing, packets) if isinstance(term, Star) else (packets - passing, passing)

    def _round(self, iteration: Iteration, entering: PacketSet, leaving: PacketSet) -> PacketSet:
        """A star has not lost a packet that it has kept, when its body has no use for that one."""
        since = len(self.steps)
        self._loops_open += 1
        if entering <= leaving:
            packets, _ = self._attempt(iteration.term.body, entering)
        else:
            self._refused = None
            packets = self.run(iteration.term.body, entering)
        self._loops_open -= 1
        kept = [packet.items() for packet in self.packets(leaving)] if iteration.then else []
        self.steps[since:] = [
            step
            for step in self.steps[since:]
            if not (isinstance(step, Drop) and any(own <= step.packet.items() for own in kept))
        ]
        if packets and not self.has_hops and not self._loops_open:
            self._move(packets)
        return packets

    def _ends_in_circle(
        self, iteration: Iteration, kept: PacketSet, since: int, entering: PacketSet
    ) -> bool:
        if self.script[-1:] != [STUCK]:
            return False
        packets = self.packets(entering)
        if not self._is_stuck(iteration, packets, self.packets(kept)):
            return False
        self.script.pop()
        moves = [step for step in self.steps[since:] if isinstance(step, Move)]
        term = iteration.term
        fixed = term.guard.fields & ~term.writes if isinstance(term, Loop) else 0
        tested = {field: value for field, value in packets[0].items() if field.bit & fixed}
        circle = Circle(self._here(), packets, len(moves), bool(kept), tested)
        self.steps[since:] = [*_without_draws(self.steps[since:]), circle]
        return True


def _without_scratch(steps: list[Step], scratch: FieldSet) -> list[Step]:
    """Tells each draw of a scope by what it left behind, as its `scratch` fields are gone."""
    kept = [step for step in steps if not (isinstance(step, Write) and step.field.bit & scratch)]
    if not any(isinstance(step, Write) for step in kept):
        return steps
    since: Packet = {}
    changes: Packet = {}
    for index, step in reversed(list(enumerate(kept))):
        if isinstance(step, Write):
            since = {step.field: step.value} | since
        elif isinstance(step, Draw) and not step.routine:
            changes, since = since or changes, {}
            if changes and (step.changes is None or any(f.bit & scratch for f in step.changes)):
                kept[index] = replace(step, changes=changes)
    return kept


def _without_draws(steps: list[Step]) -> list[Step]:
    """What is left of the rounds of a stuck loop, whose end is the same however they fall."""
    drawn = {field for step in steps if isinstance(step, Draw) for field in step.changes or ()}
    return [
        step
        for step in steps
        if isinstance(step, Move) or (isinstance(step, Write) and step.field not in drawn)
    ]
