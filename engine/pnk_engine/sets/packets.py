"""Concrete packets, sets of them, and distributions over those sets."""

from collections.abc import Iterable
from typing import TypeAlias

from pnk_engine.weights.rational import ONE, ZERO, Rational

# The values of a packet, in the order of the fields that its `BigStep` was given.
Slots: TypeAlias = tuple[int, ...]
PacketSet: TypeAlias = frozenset[Slots]
# Holds only the sets with a probability above 0, and sums to 1.
Distribution: TypeAlias = dict[PacketSet, Rational]

NO_PACKETS: PacketSet = frozenset()


def gather(outcomes: Iterable[tuple[PacketSet, Rational]]) -> Distribution:
    total: Distribution = {}
    for packets, weight in outcomes:
        total[packets] = total[packets] + weight if packets in total else weight
    return total


def delivered(row: Distribution) -> Rational:
    return ONE - row.get(NO_PACKETS, ZERO)
