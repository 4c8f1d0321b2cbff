"""Compares two distributions over sets of packets."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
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
        differing = [b for b in left.keys() | right.keys() if left.get(b) != right.get(b)]
        output = min(differing, key=lambda packets: (len(packets), sorted(packets)))
        return Gap(output, left.get(output, ZERO), right.get(output, ZERO))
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
    left: Sequence[Rational], right: Sequence[Rational], allowed: Iterable[tuple[int, int]]
) -> bool:
    """Whether a joint distribution with these two marginals can live on the `allowed` pairs."""
    import networkx

    unit = math.lcm(*[int(weight.denominator) for weight in (*left, *right)])
    network = networkx.DiGraph()
    for index, weight in enumerate(left):
        network.add_edge("source", index, capacity=int(weight * unit))
    for index, weight in enumerate(right):
        network.add_edge(~index, "sink", capacity=int(weight * unit))
    # An explicit bound keeps the library from using a float for infinity.
    network.add_edges_from([(i, ~j) for i, j in allowed], capacity=unit)
    return bool(networkx.maximum_flow_value(network, "source", "sink") == unit)


def _including(row: Distribution, packets: PacketSet) -> Rational:
    return sum([weight for output, weight in row.items() if packets <= output], ZERO)
