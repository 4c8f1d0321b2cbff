"""A small program's big-step matrix and small-step chain, as the paper defines them."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, product
from typing import Literal, NamedTuple

from pnk_engine.analysis.liveness import Liveness
from pnk_engine.answers import NoSuchPacket
from pnk_engine.budget import Budget, OutOfSteps
from pnk_engine.deep import deep_work
from pnk_engine.sets import NO_PACKETS, BigStep, Distribution, PacketSet, Slots, SmallStep
from pnk_engine.sets.classes import SinglePackets, atoms
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.kinds import LOOPS, Case, Local, Loop, Seq, Star, Term
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import only_member
from pnk_engine.weights.rational import ONE, Rational

# Up to this many packets, each set of them is an input; beyond, only single packets are.
FEW_PACKETS = 3
MOST_PACKETS = 4_000
MOST_ROWS = 32
MOST_STATES = 60
STEP_LIMIT = 400_000


class TooLarge(Exception):
    """`example` is one input packet, or `None` if even one is too much."""

    def __init__(self, what: str, example: Packet | None) -> None:
        super().__init__(what)
        self.example = example


class ChainState(NamedTuple):
    """`moves` go by the small-step matrix. A saturated state is also sent to `absorbed_by`."""

    current: PacketSet
    accumulated: PacketSet
    kind: Literal["transient", "saturated", "absorbing"]
    is_start: bool
    moves: dict[int, Rational]
    absorbed_by: int | None


class SmallStepChain(NamedTuple):
    """Its `fields` include those that are private around the loop."""

    fields: tuple[Field, ...]
    is_star: bool
    states: tuple[ChainState, ...]


class BigStepMatrix(NamedTuple):
    """`dropped` counts the inputs that are always dropped, and so have no row.

    In the fields `standing_in`, one value is listed for all that the program treats alike.
    """

    fields: tuple[Field, ...]
    rows: dict[PacketSet, Distribution]
    has_all_sets: bool
    dropped: int
    standing_in: tuple[Field, ...]


def matrix_and_chain(
    terms: Terms, program: Term, inputs: Term
) -> tuple[BigStepMatrix, SmallStepChain | None]:
    """On the packets that satisfy `inputs`. The chain is that of the first star or loop."""
    fields = tuple(terms.used_fields(program, inputs))
    budget = Budget()
    big_step = BigStep(fields, budget)
    packets: list[Slots] = []
    try:
        with deep_work(), budget.step_limit(STEP_LIMIT):
            packets, standing_in = _packets(big_step, program, inputs)
            if len(packets) > MOST_PACKETS:
                raise OutOfSteps
            rows = {start: big_step.row(program, start) for start in _input_sets(packets)}
            if len(packets) > FEW_PACKETS:
                rows = {a: row for a, row in rows.items() if row != {NO_PACKETS: ONE}}
            dropped = max(len(packets) - len(rows), 0)
            matrix = BigStepMatrix(fields, rows, len(packets) <= FEW_PACKETS, dropped, standing_in)
            packets = [packet for packet in packets if frozenset([packet]) in rows]
            if max(len(rows), len({b for row in rows.values() for b in row})) > MOST_ROWS:
                raise _too_large(
                    f"its matrix has more than {MOST_ROWS} rows or columns", fields, packets
                )
            chain = _first_chain(big_step, budget, program, [start for start in rows if start])
    except OutOfSteps:
        raise _too_large("its packet sets are too many to list", fields, packets) from None
    if chain and len(chain.states) > MOST_STATES:
        what = f"its chain has {len(chain.states):,} states, and the limit is {MOST_STATES}"
        raise _too_large(what, fields, packets)
    return matrix, chain


def _too_large(what: str, fields: Sequence[Field], packets: Sequence[Slots]) -> TooLarge:
    if len(packets) == 1:
        return TooLarge(what, None)
    values = packets[len(packets) // 2] if packets else [field.domain[0] for field in fields]
    return TooLarge(what, dict(zip(fields, values, strict=True)))


def _packets(
    big_step: BigStep, program: Term, inputs: Term
) -> tuple[list[Slots], tuple[Field, ...]]:
    """One packet of each class that satisfies `inputs`, up to one more than the limit."""
    fields = big_step.fields
    classes = atoms([program, inputs], fields)
    dead = Liveness().dead(program) & ~inputs.fields
    unread = [field for field in fields if field.bit & dead]
    standing_in: set[Field] = set()

    def each() -> Iterator[Slots]:
        allowed = SinglePackets(big_step, [inputs])
        allowed.atoms = classes
        for conditions, _, (row,) in allowed.outputs():
            if NO_PACKETS not in row:
                options = [[conditions[f]] if f in conditions else classes[f] for f in fields]
                for field, listed in zip(fields, options, strict=True):
                    if any(only_member(values) is None for values in listed):
                        standing_in.add(field)
                yield from product(*([values[0] for values in listed] for listed in options))

    packets = list(islice(each(), MOST_PACKETS + 1))
    if len(packets) > FEW_PACKETS and unread:
        classes |= {field: classes[field][:1] for field in unread}
        standing_in.update(unread)
        packets = list(islice(each(), MOST_PACKETS + 1))
    if not packets:
        raise NoSuchPacket
    return sorted(packets), tuple(field for field in fields if field in standing_in)


def _input_sets(packets: Sequence[Slots]) -> list[PacketSet]:
    sizes = range(len(packets) + 1) if len(packets) <= FEW_PACKETS else [1]
    return [frozenset(chosen) for size in sizes for chosen in combinations(packets, size)]


def _first_chain(
    big_step: BigStep, budget: Budget, term: Term, starts: list[PacketSet]
) -> SmallStepChain | None:
    """Descends to the first loop that a packet reaches, with the sets that reach it."""
    if not term.traits & LOOPS or not starts:
        return None
    if isinstance(term, Loop | Star):
        if isinstance(term, Loop) and term.body_first:
            starts = _outputs(big_step, term.body, starts)
        chains = [big_step.chain(term, start) for start in starts]
        return (
            SmallStepChain(big_step.fields, isinstance(term, Star), _merged(chains))
            if chains
            else None
        )
    if isinstance(term, Local):
        big_step = BigStep(big_step.fields + tuple(f for f, _ in term.bindings), budget)
        private = tuple(value for _, value in term.bindings)
        starts = [frozenset(packet + private for packet in start) for start in starts]
    parts = (*term.bodies, term.default) if isinstance(term, Case) else term.children
    for index, part in enumerate(parts):
        taking = starts
        if isinstance(term, Case) and index < len(term.guards):
            taking = _outputs(big_step, term.guards[index], starts)
            starts = [rest for a in starts if (rest := a - big_step.image(term.guards[index], a))]
        if chain := _first_chain(big_step, budget, part, taking):
            return chain
        if isinstance(term, Seq):
            starts = _outputs(big_step, part, starts)
    return None


def _outputs(big_step: BigStep, term: Term, starts: Sequence[PacketSet]) -> list[PacketSet]:
    return list(dict.fromkeys(b for a in starts for b in big_step.row(term, a) if b))


def _merged(chains: Sequence[SmallStep]) -> tuple[ChainState, ...]:
    """One chain with several starts, and an absorbing state (∅, b) for each saturated b."""
    pairs = [chain.states[0] for chain in chains] + [s for chain in chains for s in chain.states]
    for chain in chains:
        ended = zip(chain.states, chain.saturated, strict=True)
        pairs += [(NO_PACKETS, accumulated) for (_, accumulated), saturated in ended if saturated]
    absorbing_last = sorted(dict.fromkeys(pairs), key=lambda pair: not pair[0])
    numbers = {pair: number for number, pair in enumerate(absorbing_last)}
    states = {
        n: ChainState(a, b, "absorbing", False, {n: ONE}, None) for (a, b), n in numbers.items()
    }
    for chain in chains:
        for (a, b), row, saturated in zip(chain.states, chain.rows, chain.saturated, strict=True):
            if a:
                number = numbers[a, b]
                moves = {numbers[chain.states[target]]: weight for target, weight in row.items()}
                sink = numbers[NO_PACKETS, b] if saturated else None
                kind: Literal["transient", "saturated"] = "saturated" if saturated else "transient"
                states[number] = ChainState(a, b, kind, number < len(chains), moves, sink)
    return tuple(states.values())
