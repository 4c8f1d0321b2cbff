"""The chain of a packet's trip. A node pairs a state with what the trip has seen of the draws."""

from collections.abc import Sequence
from typing import TypeAlias

from pnk_engine.compile.compiler import Compilation
from pnk_engine.lasting.control import ControlGraph
from pnk_engine.lasting.decisions import Decision, Decisions
from pnk_engine.lasting.knowledge import Knowledge, Observation, branches
from pnk_engine.lasting.readers import FieldReader
from pnk_engine.lasting.steps import Steps, TripState
from pnk_engine.markov import Row, absorb
from pnk_engine.markov.components import components
from pnk_engine.weights.kinds import Weight
from pnk_engine.weights.rational import ONE

Move: TypeAlias = tuple[TripState, Knowledge, Weight]

EVERYTHING_KNOWN: Knowledge = -1


class Trips:
    """Without `survey`, a trip remembers all that it has seen."""

    def __init__(self, compilation: Compilation, control: ControlGraph, steps: Steps) -> None:
        self.control, self.steps = control, steps
        self.budget = compilation.diagrams.budget
        self._decisions = Decisions(compilation.diagrams)
        self._trees: dict[TripState, Decision] = {}
        self._solved: dict[tuple[TripState, Knowledge], list[Move]] = {}
        # States that can reach each other have one rank, and a step never lowers the rank.
        self.ranks: dict[TripState, int] = {}
        self._readable: dict[TripState, Knowledge] = {}
        self._read_together: dict[TripState, list[Observation]] = {}
        self.remembers = True

    @property
    def wanders(self) -> bool:
        return bool(self._read_together)

    def survey(self, draw_on_the_spot: bool = True) -> None:
        """Finds all states that can follow those made so far, and the causes each can still read.

        A graph test can read any link, so a loop that has one is not worth the look.
        """
        if self.control.loops_on_graph or self.ranks:
            return
        states = self.steps.states
        for state in states:
            self.steps.expand(state)
        successors = {s.number: [t.number for t in s.targets or ()] for s in states}
        groups = [[states[n] for n in group] for group in components(successors, successors)]
        reads = {state: _causes_read(state) for state in states}
        readable = _gathered(groups, reads, {s: s.targets or [] for s in states})
        if draw_on_the_spot:
            sources: dict[TripState, list[TripState]] = {state: [] for state in states}
            for state in states:
                for target in state.targets or ():
                    sources[target].append(state)
            read_by_now = _gathered(groups[::-1], reads, sources)
            for state in states:
                elsewhere = 0
                for source in sources[state]:
                    elsewhere |= read_by_now[source]
                for target in state.targets or ():
                    elsewhere |= readable[target]
                self._draw_on_the_spot(state, elsewhere)
        self.remembers = any(state.readers for state in states)
        if self.remembers:
            self._find_wandering(states)
        self._readable = readable
        self.ranks = {state: -rank for rank, group in enumerate(groups) for state in group}

    def moves(self, state: TripState, known: Knowledge) -> list[Move]:
        """One transition: a look at the draws if the step needs one, and otherwise the step."""
        seen = self._look(state, known)
        if isinstance(seen, list):
            return self._learn(state, known, seen)
        return self._step(state, known, seen)

    def advance(self, state: TripState, known: Knowledge) -> list[Move]:
        """Like `moves`, but on until the rank or the knowledge grows, so no node comes twice.

        Weight that is missing is lost, by a drop or in a loop that never ends.
        """
        rank, start = self.ranks.get, state
        so_far: Weight = ONE
        visited = {state}
        self.budget.spend()
        while True:
            seen = self._look(state, known)
            if isinstance(seen, list):
                moves = self._learn(state, known, seen)
                break
            moves = self._step(state, known, seen)
            onward = [t for t, _, _ in moves if t.point.successors and rank(t) == rank(state)]
            if not onward:
                break
            if len(moves) > 1 or onward[0] in visited:
                return self._solved.get((start, known)) or self._through_component(start, known)
            state, _, weight = moves[0]
            visited.add(state)
            so_far = so_far if weight == ONE else so_far * weight
        return moves if so_far is ONE else [(s, k, so_far * weight) for s, k, weight in moves]

    def _look(self, state: TripState, known: Knowledge) -> Decision | list[Observation]:
        """The leaf that `known` leads to, or what has to be seen first."""
        decision = self._trees.get(state)
        if decision is None:
            self.steps.expand(state)
            decision = self._trees[state] = self._decisions.tree(state.functions, state.readers)
        readers = state.readers
        while decision.slot:
            value = readers[decision.slot].read(known)
            if isinstance(value, list):
                return value
            following = decision.branches.get(value)
            decision = following or self._decisions.branch(decision, value, readers)
        return decision

    def _learn(self, state: TripState, known: Knowledge, needed: list[Observation]) -> list[Move]:
        needed = needed + self._read_together.get(state, [])
        self.budget.spend(len(needed))
        return [(state, more, chance) for more, chance in branches(known, needed)]

    def _step(self, state: TripState, known: Knowledge, leaf: Decision) -> list[Move]:
        targets, readable = state.targets or [], self._readable.get
        return [
            (targets[index], known & readable(targets[index], EVERYTHING_KNOWN), weight)
            for index, weight in leaf.weights
        ]

    def _through_component(self, start: TripState, known: Knowledge) -> list[Move]:
        """Solves the chain of the states that `start` reaches with no more knowledge or rank."""
        rank = self.ranks.get
        inside, numbers = [(start, self._look(start, known))], {start: 0}
        exits: dict[tuple[TripState, Knowledge], int] = {}
        rows: list[Row[Weight]] = []
        for state, leaf in inside:
            assert isinstance(leaf, Decision)
            self.budget.spend(len(leaf.weights))
            rows.append({})
            for target, still_known, weight in self._step(state, known, leaf):
                may_stay = target.point.successors and rank(target) == rank(start)
                if may_stay and target not in numbers:
                    seen = self._look(target, known)
                    if isinstance(seen, Decision):
                        numbers[target] = len(inside)
                        inside.append((target, seen))
                if target in numbers:
                    rows[-1][numbers[target]] = weight
                else:
                    rows[-1][exits.setdefault((target, still_known), ~len(exits))] = weight
        ends = list(exits)
        # Other trips are likely to enter a part where packets wander, so it is solved for all.
        wanted = range(len(rows)) if start in self._read_together else [0]
        solved = {
            (inside[number][0], known): [(*ends[~end], weight) for end, weight in row.items()]
            for number, row in absorb(rows, wanted, self.budget).items()
        }
        if len(wanted) > 1:
            self._solved |= solved
        return solved[start, known]

    def _draw_on_the_spot(self, state: TripState, elsewhere: Knowledge) -> None:
        """Averages over each field whose causes no other read on any trip through here touches."""
        once = 0
        for reader in state.readers.values():
            elsewhere |= once & reader.causes
            once |= reader.causes
        functions, kept = state.functions, {}
        for slot, reader in state.readers.items():
            if isinstance(reader, FieldReader) and not reader.causes & elsewhere:
                functions = self._decisions.averaged(functions, slot, reader.distribution)
            else:
                kept[slot] = reader
        state.functions, state.readers = functions, kept

    def _find_wandering(self, states: Sequence[TripState]) -> None:
        """Where a packet may go in circles with nothing down, all its links are read at once.

        Read one by one, they would give a node for each set of switches visited so far.
        """
        usual, successors = self.control.observations.usual, {}
        for state in states:
            leaf = self._look(state, usual)
            assert isinstance(leaf, Decision)
            successors[state.number] = [t.number for t, _, _ in self._step(state, usual, leaf)]
        for group in components(successors, successors):
            if len(group) > 1:
                members = [states[number] for number in group]
                readers = [reader for member in members for reader in member.readers.values()]
                fields = [reader for reader in readers if isinstance(reader, FieldReader)]
                together = [*{each: None for reader in fields for each in reader.observations}]
                self._read_together |= dict.fromkeys(members, together)


def _causes_read(state: TripState) -> Knowledge:
    causes = 0
    for reader in state.readers.values():
        causes |= reader.causes
    return causes


def _gathered(
    groups: Sequence[Sequence[TripState]],
    own: dict[TripState, Knowledge],
    neighbours: dict[TripState, list[TripState]],
) -> dict[TripState, Knowledge]:
    """For each state, the bits of all that it reaches. A group comes after those it reaches."""
    gathered: dict[TripState, Knowledge] = {}
    for group in groups:
        bits = 0
        for state in group:
            bits |= own[state]
            for neighbour in neighbours[state]:
                bits |= gathered.get(neighbour, 0)
        gathered |= dict.fromkeys(group, bits)
    return gathered
