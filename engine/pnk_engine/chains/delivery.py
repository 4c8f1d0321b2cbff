"""The Markov chain behind `prob`: the small-step chains of a program's outer loops, joined.

What happens within a round is summed out by the solver, so a switch's links make no states.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from pnk_engine.analysis.liveness import Liveness
from pnk_engine.analysis.shapes import steps_of, without_sites
from pnk_engine.answers import CopiesPackets, FractionalHop
from pnk_engine.budget import Budget
from pnk_engine.deep import deep_work
from pnk_engine.markov.rows import Row, add_scaled
from pnk_engine.sets import NO_PACKETS, BigStep, Distribution, PacketSet, SmallStep
from pnk_engine.sets.packets import gather
from pnk_engine.solver import Solver
from pnk_engine.terms.fields import Field, FieldSet, Packet
from pnk_engine.terms.kinds import (
    LOOPS,
    RANDOM,
    Case,
    Choice,
    Hop,
    Local,
    Loop,
    Seq,
    Star,
    Term,
    subterms,
)
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import between
from pnk_engine.weights.rational import ONE, ZERO, Rational

START, DELIVERED, DROPPED = range(3)
# A made-up set that leads to all the sets that enter a loop, so one exploration covers them all.
ENTRANCE: PacketSet = frozenset([(-1,), ()])

# For each set that gets to a point of the program, the states it comes from, with probabilities.
Arrivals: TypeAlias = dict[PacketSet, Row[Rational]]


@dataclass(frozen=True)
class DeliveryChain:
    """A state stands for each of its `sets`: packets that are about to begin a round.

    If hops are counted, the packets have the extra field `hops`.
    """

    rows: list[Row[Rational]]
    sets: list[list[tuple[Packet, ...]]]
    hops: Field | None


def delivery_chain(solver: Solver, program: Term, within_hops: int | None) -> DeliveryChain:
    """`prob` is the probability of getting from `START` to `DELIVERED`."""
    terms, hops = solver.terms, None
    with deep_work():
        if within_hops is not None:
            hops = terms.field("hops", between(0, within_hops))
            counting: dict[Term, Term] = {
                term: _counting(terms, hops, term.length, within_hops)
                for term in subterms(program)
                if isinstance(term, Hop)
            }
            program = without_sites(terms, program, counting)
        fields = tuple(terms.used_fields(program))
        chain = DeliveryChain([{}, {DELIVERED: ONE}, {DROPPED: ONE}], [[], [], []], hops)
        start = frozenset([tuple(field.domain[0] for field in fields)])
        ends = _ChainBuilder(solver, chain, fields).flow(program, {start: {START: ONE}}, 0)
    for packets, sources in ends.items():
        for source, weight in sources.items():
            add_scaled(chain.rows[source], weight, {DELIVERED if packets else DROPPED: ONE})
    return _merge_equal_rows(chain)


def _counting(terms: Terms, hops: Field, length: Rational, most: int) -> Term:
    """Adds `length` to `hops`, and drops the packet above `most`."""
    if length.denominator > 1:
        raise FractionalHop
    totals = range(int(length), most + 1)
    guards = [terms.equals(hops, total - int(length)) for total in totals]
    return terms.case(guards, [terms.assign(hops, total) for total in totals], terms.drop)


class _ChainBuilder:
    """Adds states to `chain` for the loops of terms whose packets have `fields`."""

    def __init__(self, solver: Solver, chain: DeliveryChain, fields: tuple[Field, ...]) -> None:
        self._solver, self._chain, self._fields = solver, chain, fields
        self._terms, self._budget = solver.terms, Budget(solver.deadline)
        self._slot = {field: slot for slot, field in enumerate(fields)}
        self._big_step = BigStep(fields, self._budget)
        self._copying: set[Term] = set()

    def flow(self, term: Term, arriving: Arrivals, later: FieldSet) -> Arrivals:
        """What arrives at the end of `term`. The rest of the program uses the fields `later`."""
        steps = list(steps_of(term))
        while steps:
            if count := _first_with(LOOPS, steps, 0):
                arriving = self._in_one_step(self._terms.seq(steps[:count]), arriving)
            else:
                count = _first_with(RANDOM | LOOPS, steps, 1)
                rest = later | self._terms.seq(steps[1:]).fields
                arriving = self._through(steps[0], self._terms.seq(steps[1:count]), arriving, rest)
            del steps[:count]
        return arriving

    def _through(self, term: Term, then: Term, arriving: Arrivals, later: FieldSet) -> Arrivals:
        """`term` has a loop, and `then` neither loops nor draws."""
        if isinstance(term, Loop | Star):
            return self._loop(term, then, arriving, later)
        if isinstance(term, Local):
            ends = self._local(term, arriving, later)
        elif isinstance(term, Seq):
            ends = self.flow(term, arriving, later)
        elif isinstance(term, Choice):
            drawn = zip(term.parts, term.weights, strict=True)
            branches = [(part, _joined([(arriving, weight)])) for part, weight in drawn if weight]
            ends = _joined((self.flow(*branch, later), ONE) for branch in branches)
        elif isinstance(term, Case) and all(len(packets) < 2 for packets in arriving):
            ends = _joined((self.flow(*arm, later), ONE) for arm in self._arms(term, arriving))
        else:
            ends = self._in_one_step(term, arriving)
        return self._in_one_step(then, ends)

    def _arms(self, term: Case, arriving: Arrivals) -> list[tuple[Term, Arrivals]]:
        arms, rest = [], dict(arriving)
        for guard, body in zip(term.guards, term.bodies, strict=True):
            taking = [packets for packets in rest if self._big_step.image(guard, packets)]
            arms.append((body, {packets: rest.pop(packets) for packets in taking}))
        return [(body, taking) for body, taking in [*arms, (term.default, rest)] if taking]

    def _local(self, term: Local, arriving: Arrivals, later: FieldSet) -> Arrivals:
        bound, private = tuple(f for f, _ in term.bindings), tuple(v for _, v in term.bindings)
        inside = {frozenset(p + private for p in a): sources for a, sources in arriving.items()}
        scope = _ChainBuilder(self._solver, self._chain, self._fields + bound)
        ends = scope.flow(term.body, inside, later & ~term.bound)
        width = len(self._fields)
        return _joined(({frozenset(p[:width] for p in b): row}, ONE) for b, row in ends.items())

    def _loop(self, term: Loop | Star, then: Term, arriving: Arrivals, later: FieldSet) -> Arrivals:
        terms, image = self._terms, self._big_step.image
        guard = term.guard if isinstance(term, Loop) else terms.skip
        leave = terms.seq([terms.negate(guard), then]) if isinstance(term, Loop) else then
        # Links that are drawn at the start of each round need not be remembered at its end.
        live = Liveness().read(term.body) | guard.fields | later
        dead = [field for field in self._fields if field.bit & term.writes & ~live]
        body = terms.seq([term.body, *(terms.assign(f, f.domain[0]) for f in dead)])
        if isinstance(term, Loop) and term.body_first:
            arriving = self._in_one_step(body, arriving)
        entering = dict.fromkeys(arriving, ONE)
        small_step = SmallStep.explore(
            ENTRANCE,
            lambda a: entering if a is ENTRANCE else self._row(body, image(guard, a)),
            lambda a: NO_PACKETS if a is ENTRANCE else image(leave, a),
            self._budget,
        )
        return self._add_states(small_step, arriving)

    def _add_states(self, small_step: SmallStep, arriving: Arrivals) -> Arrivals:
        """A saturated state gets no number: its accumulated set is what the loop outputs."""
        chain, ends = self._chain, Arrivals()
        numbers, moves = {}, []
        for index in small_step.rows[0]:
            sources = arriving[small_step.states[index][0]]
            moves += [(source, index, weight) for source, weight in sources.items()]
        for index, (packets, _) in enumerate(small_step.states):
            if index and not small_step.saturated[index]:
                source = numbers[index] = len(chain.rows)
                chain.rows.append({})
                chain.sets.append([tuple(map(self._packet, sorted(packets)))])
                moves += [(source, *move) for move in small_step.rows[index].items()]
        for source, target, weight in moves:
            if target in numbers:
                chain.rows[source][numbers[target]] = weight
            else:
                sources = ends.setdefault(small_step.states[target][1], {})
                sources[source] = sources.get(source, ZERO) + weight
        return ends

    def _packet(self, values: Sequence[int]) -> Packet:
        return dict(zip(self._fields, values, strict=True))

    def _in_one_step(self, term: Term, arriving: Arrivals) -> Arrivals:
        rows = [(self._row(term, packets), sources) for packets, sources in arriving.items()]
        return _joined(({b: sources}, w) for row, sources in rows for b, w in row.items())

    def _row(self, term: Term, packets: PacketSet) -> Distribution:
        """The solver is far quicker than the literal semantics, but takes only one packet."""
        if len(packets) == 1 and term.traits & RANDOM and term not in self._copying:
            try:
                (values,) = packets
                outcomes = self._solver.step(term, self._packet(values))
                return gather((self._changed(values, o.packets), o.probability) for o in outcomes)
            except CopiesPackets:
                self._copying.add(term)
        return self._big_step.row(term, packets)

    def _changed(self, values: Sequence[int], changes: Sequence[Packet]) -> PacketSet:
        outputs = [list(values) for _ in changes]
        for output, change in zip(outputs, changes, strict=True):
            for field, value in change.items():
                output[self._slot[field]] = value
        return frozenset(map(tuple, outputs))


def _first_with(traits: int, steps: Sequence[Term], start: int) -> int:
    return next((n for n in range(start, len(steps)) if steps[n].traits & traits), len(steps))


def _joined(parts: Iterable[tuple[Arrivals, Rational]]) -> Arrivals:
    total: Arrivals = {}
    for arrivals, weight in parts:
        for packets, sources in arrivals.items():
            add_scaled(total.setdefault(packets, {}), weight, sources)
    return total


def _merge_equal_rows(chain: DeliveryChain) -> DeliveryChain:
    """Merges the states that have the same row, such as a switch's for each arrival port."""
    first: dict[object, int] = {}
    numbers: list[int] = []
    kept: list[Row[Rational]] = []
    sets: list[list[tuple[Packet, ...]]] = []
    for state, (row, own) in enumerate(zip(chain.rows, chain.sets, strict=True)):
        is_single = own and len(own[0]) == 1
        key = (frozenset(row.items()), *own[0][0]) if is_single else state
        numbers.append(first.setdefault(key, len(kept)))
        if numbers[-1] == len(kept):
            kept.append(row)
            sets.append([])
        sets[numbers[-1]] += own
    rows: list[Row[Rational]] = [{} for _ in kept]
    for merged, row in zip(rows, kept, strict=True):
        for target, weight in row.items():
            merged[numbers[target]] = merged.get(numbers[target], ZERO) + weight
    return DeliveryChain(rows, sets, chain.hops)
