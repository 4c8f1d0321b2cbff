"""Plays a script on a program and records what happens. Every run that is shown comes from here.

Unlike the search, it makes each draw where it stands. It does not trust a script that says that a
loop is stuck, but has the solver prove it.
"""

from collections.abc import Callable, Sequence
from math import prod
from typing import TypeAlias

from pnk_engine.analysis.shapes import bare, changes_of
from pnk_engine.budget import Budget
from pnk_engine.runs.coins import Packets, Slots
from pnk_engine.runs.effects import effects_of
from pnk_engine.runs.packets import NOTHING, PacketOperations, Rounds, Survey, body_of, star_at
from pnk_engine.runs.steps import (
    STUCK,
    Cause,
    Circle,
    Draw,
    Drop,
    Enclosure,
    Move,
    Run,
    Script,
    Step,
    Trail,
    Write,
)
from pnk_engine.terms import kinds
from pnk_engine.terms.fields import FieldSet, Packet
from pnk_engine.terms.kinds import Case, Choice, Local, Located, Loop, Term, Union
from pnk_engine.weights.rational import ONE, Rational

# Whether a loop, with these packets about to enter its body, can output only the kept ones.
IsStuck: TypeAlias = Callable[[Rounds, Sequence[Packet], Sequence[Packet]], bool]


class DoesNotReplay(Exception):
    """The script is not a run of this program."""


def replay(
    survey: Survey, packets: Sequence[Packet], script: Script, is_stuck: IsStuck, budget: Budget
) -> Run:
    """The packets all list the same fields, and among them those of the program."""
    player = _Player(survey, packets[0], script, is_stuck, budget)
    output = player.decode(player.run(survey.program, player.packets.encode(packets)))
    if player.script:
        raise DoesNotReplay("draws are left over")
    chance = prod((step.probability for step in player.steps if isinstance(step, Draw)), start=ONE)
    return Run(tuple(packets), tuple(player.steps), output, chance, script)


class _Player:
    def __init__(
        self, survey: Survey, public: Packet, script: Script, is_stuck: IsStuck, budget: Budget
    ) -> None:
        self.script = list(reversed(script))
        self.steps: list[Step] = []
        self.packets = PacketOperations(survey, public, budget)
        self._is_stuck, self._budget = is_stuck, budget
        self._has_hops = survey.has_hops
        self._in_scope = list(public)
        self._private: FieldSet = 0
        self._trail: Trail = ()
        self._loops_open = 0
        # Within a branch of a union that has only tested so far: the packets that it has refused,
        # with the values that it read. They are dropped only if no other branch takes them.
        self._refused: dict[Slots, Packet] | None = None

    def decode(self, packets: Packets) -> tuple[Packet, ...]:
        return tuple(map(self._packet, self._sorted(packets)))

    def _packet(self, packet: Slots) -> Packet:
        return {field: packet[self.packets.slots[field]] for field in self._in_scope}

    def _sorted(self, packets: Packets) -> list[Slots]:
        if len(packets) < 2:
            return list(packets)
        return sorted(packets, key=lambda packet: (*self._packet(packet).values(), packet))

    def run(self, term: Term, packets: Packets, star: Rounds | None = None) -> Packets:
        """`star` is `term` with the tests that follow it, if it is a star in a sequence."""
        self._budget.spend(len(packets))
        if not packets:
            return packets
        match term:
            case Located():
                return self._within(Enclosure(term.site), term.body, packets, star)
            case kinds.Seq():
                for index, part in enumerate(term.parts):
                    packets = self.run(part, packets, star_at(term.parts, index))
                return packets
            case Case():
                return self._case(term, packets)
            case Local():
                return self._local(term, packets)
            case Loop() | kinds.Star():
                return self._loop(star or Rounds(term), packets)
            case _ if term.is_predicate:
                return frozenset([p for p in self._sorted(packets) if self._passes(term, p)])
            case Union():
                return self._union(term, packets)
        self._refused = None
        if isinstance(term, Choice):
            return self.run(self._draw(term), packets)
        if isinstance(term, kinds.Assign):
            slots = [(f, self.packets.slots[f]) for f in self._in_scope if not f.family]
            before = tuple([{f: p[slot] for f, slot in slots} for p in self._sorted(packets)])
            self.steps.append(Write(self._trail, term.field, term.value, before))
            return self.packets.assign([(term.field, term.value)], packets)
        self.steps.append(Move(self._trail, self.decode(packets), is_hop=True))
        return packets

    def _within(
        self, enclosure: Enclosure, term: Term, packets: Packets, star: Rounds | None = None
    ) -> Packets:
        outer, self._trail = self._trail, (*self._trail, enclosure)
        packets = self.run(term, packets, star)
        self._trail = outer
        return packets

    def _draw(self, choice: Choice) -> Term:
        branch = self.script.pop() if self.script else STUCK
        if not 0 <= branch < len(choice.parts) or not choice.weights[branch]:
            raise DoesNotReplay("a draw has no such branch")
        part, weight = choice.parts[branch], choice.weights[branch]
        changes = changes_of(part)
        is_likeliest = weight == max(choice.weights)
        routine = weight == ONE or (is_likeliest and self._is_plain(choice, changes, weight))
        site = part.site if isinstance(part, Located) else None
        self.steps.append(Draw(self._trail, site, changes, weight, routine))
        return part

    def _is_plain(self, choice: Choice, changes: Packet | None, weight: Rational) -> bool:
        """Whether the likeliest branch does nothing, or gives helper fields their usual values."""
        if not changes:
            return changes == {}
        if not all(field.family or field.bit & self._private for field in changes):
            return False
        return 2 * weight > 1 and {} not in map(changes_of, choice.parts)

    def _passes(self, predicate: Term, packet: Slots) -> bool:
        tested = self.packets.tested = {}
        passes = self.packets.holds(predicate, packet)
        if not passes:
            self._lose(packet, dict(tested), "test" if tested else "drop", bare(predicate))
        return passes

    def _lose(self, packet: Slots, tested: Packet, cause: Cause, test: Term | None = None) -> None:
        if self._refused is None:
            self.steps.append(Drop(self._trail, self._packet(packet), tested, cause, test))
        else:
            self._refused[packet] = tested

    def _case(self, term: Case, packets: Packets) -> Packets:
        taking: dict[int, list[Slots]] = {}
        because: dict[int, Packet] = {}
        for packet in self._sorted(packets):
            tested = self.packets.tested = {}
            arm = self.packets.arm(term, packet)
            if arm < len(term.guards):
                # The reason for an arm is its own guard, not the failure of those before it.
                tested.clear()
                self.packets.opens(term, arm, packet)
            taking.setdefault(arm, []).append(packet)
            because.setdefault(arm, dict(tested))
        output, refused = NOTHING, self._refused
        for arm in sorted(taking):
            # A packet that passes a guard belongs to this branch, so a later refusal drops it.
            self._refused = None if arm < len(term.guards) else refused
            enclosure = Enclosure(None, because[arm])
            output |= self._within(enclosure, body_of(term, arm), frozenset(taking[arm]))
        return output

    def _union(self, term: Union, packets: Packets) -> Packets:
        taking: dict[int, list[Slots]] = {}
        reasons: dict[Slots, Packet] = {}
        for packet in self._sorted(packets):
            self.packets.tested = {}
            for arm in self.packets.candidates(term, packet):
                taking.setdefault(arm, []).append(packet)
            reasons[packet] = dict(self.packets.tested)
        output, taken, outer = NOTHING, set[Slots](), self._refused
        for arm in sorted(taking):
            result, refused = self._attempt(term.parts[arm], frozenset(taking[arm]))
            output |= result
            taken.update(set(taking[arm]) - refused.keys())
            for packet in refused.keys() & reasons.keys():
                reasons[packet] |= refused[packet]
        self._refused = outer
        for packet in self._sorted(packets - taken):
            self._lose(packet, reasons[packet], "branches")
        self._refused = None if taken else outer
        return output

    def _attempt(self, term: Term, packets: Packets) -> tuple[Packets, dict[Slots, Packet]]:
        """The output, and the packets that `term` refused before it did anything."""
        refused = self._refused = {}
        output = self.run(term, packets)
        self._refused = None
        return output, refused

    def _local(self, term: Local, packets: Packets) -> Packets:
        since, outer, refused = len(self.steps), (self._in_scope, self._private), self._refused
        self._in_scope = self._in_scope + [field for field, _ in term.bindings]
        self._private |= term.bound
        earlier = set(refused or ())
        inside = self.run(term.body, self.packets.enter(term, packets))
        self._in_scope, self._private = outer
        if refused:
            for packet in refused.keys() - earlier:
                refused |= dict.fromkeys(self.packets.leave(term, [packet]), refused.pop(packet))
        if inside and (self._only_prepares(term, since) or effects_of(term, self._budget)):
            self.steps[since:] = _without_scratch(self.steps[since:], term.bound)
        return self.packets.leave(term, inside)

    def _only_prepares(self, scope: Local, since: int) -> bool:
        """Whether a scope, outside every loop, only set private fields for later."""
        only_sets = all(isinstance(step, Draw | Write) for step in self.steps[since:])
        return only_sets and not self._loops_open and not scope.writes & ~self._private

    def _loop(self, rounds: Rounds, packets: Packets) -> Packets:
        kept = leaving = NOTHING
        entering = packets
        if not rounds.skips_first_test:
            leaving, entering = self.packets.split(rounds, packets)
        # For each state at the start of a round: the steps and draws left then, and the packets.
        met: dict[tuple[Packets, Packets], tuple[int, int, Packets]] = {}
        while entering:
            kept |= leaving
            state = kept, self.packets.without_dead(rounds.term.body, entering)
            if state in met:
                since, draws_left, earlier = met[state]
                if self._ends_in_circle(rounds, kept, since, self.decode(earlier)):
                    break
                if draws_left == len(self.script):
                    raise DoesNotReplay("a loop goes round for ever")
            met[state] = len(self.steps), len(self.script), entering
            leaving, entering = self.packets.split(rounds, self._round(rounds, entering, leaving))
        return kept | leaving

    def _round(self, rounds: Rounds, entering: Packets, leaving: Packets) -> Packets:
        """A packet that a star has output is not lost, even if its body then drops it."""
        since = len(self.steps)
        self._loops_open += 1
        self._refused = {} if entering <= leaving else None
        packets = self.run(rounds.term.body, entering)
        self._refused = None
        self._loops_open -= 1
        kept = [packet.items() for packet in self.decode(leaving)] if rounds.then else []
        self.steps[since:] = [
            step
            for step in self.steps[since:]
            if not (isinstance(step, Drop) and any(own <= step.packet.items() for own in kept))
        ]
        if packets and not self._has_hops and not self._loops_open:
            self.steps.append(Move(self._trail, self.decode(packets), is_hop=False))
        return packets

    def _ends_in_circle(
        self, rounds: Rounds, kept: Packets, since: int, packets: tuple[Packet, ...]
    ) -> bool:
        if self.script[-1:] != [STUCK] or not self._is_stuck(rounds, packets, self.decode(kept)):
            return False
        self.script.pop()
        steps, term = _without_draws(self.steps[since:]), rounds.term
        moves = sum(isinstance(step, Move) for step in steps)
        fixed = term.guard.fields & ~term.writes if isinstance(term, Loop) else 0
        # A graph test reads every link, and only those that are down explain anything.
        links = _link_fields(term)
        shown = [(field, value) for field, value in packets[0].items() if field.bit & fixed]
        tested = {field: value for field, value in shown if not (value and field.bit & links)}
        circle = Circle(self._trail, packets, moves, bool(kept), tested, term.writes)
        self.steps[since:] = [*steps, circle]
        return True


def _link_fields(term: Term) -> FieldSet:
    fields = 0
    for part in kinds.subterms(term) if term.traits & kinds.ON_GRAPH else ():
        fields |= part.fields if isinstance(part, kinds.GraphTest) else 0
    return fields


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
                kept[index] = step._replace(changes=changes)
    return kept


def _without_draws(steps: list[Step]) -> list[Step]:
    """The rounds of a stuck loop, without the draws and what they set: those change nothing."""
    drawn = {field for step in steps if isinstance(step, Draw) for field in step.changes or ()}
    return [
        step
        for step in steps
        if isinstance(step, Move) or (isinstance(step, Write) and step.field not in drawn)
    ]
