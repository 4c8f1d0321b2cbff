"""Compares two distributions over sets of packets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from pnk_engine.budget import Budget
from pnk_engine.sets.packets import Distribution, PacketSet
from pnk_engine.weights.rational import ZERO, Rational

Claim: TypeAlias = Literal["==", "<=", ">="]
T = TypeVar("T")


class Gap(NamedTuple):
    output: PacketSet
    left: Rational
    right: Rational


def find_gap(left: Distribution, right: Distribution, claim: Claim, budget: Budget) -> Gap | None:
    """A small set that is output exactly (for `==`) or included, against the claim."""
    if left == right:
        return None
    if claim == "==":
        # Two formulas that differ may be equal at the rate in hand, which only their order tells.
        pairs = {b: (left.get(b, ZERO), right.get(b, ZERO)) for b in left.keys() | right.keys()}
        differing = [b for b, (x, y) in pairs.items() if x < y or y < x]
        if not differing:
            return None
        output = min(differing, key=lambda packets: (len(packets), sorted(packets)))
        return Gap(output, *pairs[output])
    lower, upper = (left, right) if claim == "<=" else (right, left)

    def refutes(packets: PacketSet) -> bool:
        budget.spend(len(lower) + len(upper))
        return _including(lower, packets) > _including(upper, packets)

    # Growing a set to the meet of the outputs that include it keeps one side and lowers the other.
    for packets in closure(lower, frozenset.intersection, budget):
        if refutes(packets):
            for packet in sorted(packets, reverse=True):
                if refutes(packets - {packet}):
                    packets -= {packet}
            return Gap(packets, _including(left, packets), _including(right, packets))
    return None


def closure(seeds: Iterable[T], combine: Callable[[T, T], T], budget: Budget) -> Iterator[T]:
    """Each combination of one or more seeds, once. `combine` is a meet or a join."""
    found: dict[T, None] = {}
    for seed in seeds:
        if seed not in found:
            budget.spend(len(found))
            for new in [seed, *[combine(seed, earlier) for earlier in found]]:
                if new not in found:
                    found[new] = None
                    yield new


def can_couple(
    left: Sequence[Rational],
    right: Sequence[Rational],
    allowed: Iterable[tuple[int, int]],
    budget: Budget,
) -> bool:
    """Whether a joint distribution with these two marginals can live on the `allowed` pairs.

    It is a maximum flow that only adds, subtracts and compares weights, so any kind will do.
    """
    unsent, room = list(left), list(right)
    partners: list[list[int]] = [[] for _ in left]
    # For each index on the right, the weight that each index on the left sends to it.
    received: list[dict[int, Rational]] = [{} for _ in right]
    for i, j in allowed:
        partners[i].append(j)
    for source in range(len(left)):
        while unsent[source]:
            path = _path_to_room(source, partners, received, room, budget)
            if not path:
                return False
            # Each sender but the source takes back what the next one sends in its place.
            taken_back = [(i, j) for (i, _), (_, j) in pairwise(path)]
            end = path[0][1]
            amount = min([unsent[source], room[end], *[received[j][i] for i, j in taken_back]])
            unsent[source] -= amount
            room[end] -= amount
            for i, j in path:
                received[j][i] = received[j].get(i, ZERO) + amount
            for i, j in taken_back:
                received[j][i] -= amount
    return True


def _path_to_room(
    source: int,
    partners: list[list[int]],
    received: list[dict[int, Rational]],
    room: list[Rational],
    budget: Budget,
) -> list[tuple[int, int]]:
    """The pairs that gain along a shortest augmenting path, from its end back to `source`."""
    senders, seen = [source], set()
    reached_by: dict[int, tuple[int, int] | None] = {source: None}
    for i in senders:
        budget.spend(len(partners[i]))
        for j in partners[i]:
            if room[j]:
                path = [(i, j)]
                while earlier := reached_by[path[-1][0]]:
                    path.append(earlier)
                return path
            if j not in seen:
                seen.add(j)
                for other, weight in received[j].items():
                    if weight and other not in reached_by:
                        reached_by[other] = (i, j)
                        senders.append(other)
    return []


def _including(row: Distribution, packets: PacketSet) -> Rational:
    return sum([weight for output, weight in row.items() if packets <= output], ZERO)
