"""Merges states that behave alike, by partition refinement.

Two states stay together while they have the same multiset of (weight, block of the target).
That is a probabilistic bisimulation, found with no arithmetic, and it is at least as coarse as
the chain's symmetries. The first rounds look at every state, and later ones only at those that
lead to a state whose block has changed.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count
from operator import add, itemgetter

from pnk_engine.budget import Budget
from pnk_engine.markov.rows import Row, W, add_weight, predecessors

FULL_ROUNDS = 8
# The later rounds may cost as much as this many full ones.
LATER_ROUNDS = 16
# Lumping is given up once there are this many blocks for each state.
MOST_BLOCKS = 0.9


def lump(rows: Sequence[Row[W]], budget: Budget) -> tuple[list[int], list[Row[W]]] | None:
    """The block of each state and the rows of the blocks, or `None` if little would be saved."""
    exits = -min(0, min((min(row) for row in rows if row), default=0))
    patterns, pattern_of = _weight_patterns(rows, stride=len(rows) + exits)
    # Negative targets index from the end, where each exit has a block of its own.
    exit_blocks = list(range(-exits, 0))
    # With two more indices, a getter gives a tuple however short its row is.
    getters = [itemgetter(*row, 0, 0) for row in rows]
    blocks, size = [0] * len(rows), 1
    for _ in range(FULL_ROUNDS):
        budget.spend(len(rows))
        block_of = blocks + exit_blocks
        # Most rows read the same as another, move by move, and only one of those is sorted.
        readings = defaultdict[tuple[int, tuple[int, ...]], int](count().__next__)
        read = [readings[p, get(block_of)] for p, get in zip(pattern_of, getters, strict=True)]
        numbers = defaultdict[tuple[int, ...], int](count().__next__)
        sorts = [numbers[tuple(sorted(map(add, patterns[p], met)))] for p, met in readings]
        blocks = [sorts[reading] for reading in read]
        if len(numbers) == size:
            return blocks, _quotient(rows, blocks + exit_blocks, size)
        size = len(numbers)
        if size > MOST_BLOCKS * len(rows):
            return None
    blocks += exit_blocks
    if size := _finish(rows, [patterns[p] for p in pattern_of], blocks, budget):
        return blocks[: len(rows)], _quotient(rows, blocks, size)
    return None


def _weight_patterns(rows: Sequence[Row[W]], stride: int) -> tuple[list[list[int]], list[int]]:
    """Lists of weights, each weight as a multiple of `stride`, and the number of each row's list.

    Hashing a weight is slow, and most weights are the same few objects, so those go first.
    """
    numbers = defaultdict[tuple[int, ...], int](count().__next__)
    pattern_of = [numbers[tuple(map(id, row.values()))] for row in rows]
    samples = dict(zip(pattern_of, rows, strict=True)).values()
    objects = {id(weight): weight for row in samples for weight in row.values()}
    weight_keys = defaultdict[W, int](count(0, stride).__next__)
    key_of = {address: weight_keys[weight] for address, weight in objects.items()}
    return [[*map(key_of.__getitem__, addresses)] for addresses in numbers], pattern_of


def _finish(
    rows: Sequence[Row[W]], keys: list[list[int]], blocks: list[int], budget: Budget
) -> int:
    """Refines `blocks` in place and counts them, or gives up and returns 0.

    A state that leads to a new block differs from all that do not, so those need no second look.
    """
    sources, block_of = predecessors(dict(enumerate(rows))), blocks.__getitem__
    sizes, allowance = Counter(blocks[: len(rows)]), LATER_ROUNDS * len(rows)
    unsettled = set(range(len(rows)))
    while unsettled:
        budget.spend(len(unsettled))
        allowance -= len(unsettled)
        if allowance < 0 or len(sizes) > MOST_BLOCKS * len(rows):
            return 0
        alike = defaultdict[tuple[int, ...], list[int]](list)
        for state in unsettled:
            moves = sorted(map(add, keys[state], map(block_of, rows[state])))
            alike[blocks[state], *moves].append(state)
        unsettled = set()
        # The largest part comes last, and keeps the block's number if nothing else is left in it.
        for states in sorted(alike.values(), key=len):
            old, new = blocks[states[0]], len(sizes)
            if len(states) < sizes[old]:
                sizes[old], sizes[new] = sizes[old] - len(states), len(states)
                for state in states:
                    blocks[state] = new
                    unsettled |= sources[state]
                    if state in rows[state]:
                        unsettled.add(state)
    return len(sizes)


def _quotient(rows: Sequence[Row[W]], blocks: list[int], size: int) -> list[Row[W]]:
    merged: list[Row[W]] = [{} for _ in range(size)]
    for block, row in dict(zip(blocks, rows, strict=False)).items():
        for target, weight in row.items():
            add_weight(merged[block], blocks[target], weight)
    return merged
