"""Merges states that behave alike, by partition refinement.

Two states stay together while they have the same multiset of (weight, block of the target).
That is a probabilistic bisimulation, found with no arithmetic, and it is at least as coarse as
the chain's symmetries. Each round is linear in the transitions.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from operator import add

from pnk_engine.budget import Budget
from pnk_engine.markov.rows import Row, W

# A chain that needs more rounds is long and thin, and elimination does well on those.
MOST_ROUNDS = 40


def lump(rows: Sequence[Row[W]], budget: Budget) -> tuple[list[int], list[Row[W]]] | None:
    """The block of each state and the rows of the blocks, or `None` if little would be saved."""
    exits = -min(0, min((min(row) for row in rows if row), default=0))
    stride = len(rows) + exits
    weight_keys = defaultdict[W, int](count(0, stride).__next__)
    # Hashing a weight is slow, and most weights are the same few objects.
    objects = {id(weight): weight for row in rows for weight in row.values()}
    key_of = {address: weight_keys[weight] for address, weight in objects.items()}
    keys = [list(map(key_of.__getitem__, map(id, row.values()))) for row in rows]
    # Negative targets index from the end, where each exit has a block of its own.
    exit_blocks = list(range(-exits, 0))
    blocks, size = [0] * len(rows), 1
    for _ in range(MOST_ROUNDS):
        budget.spend(len(rows))
        block_of = (blocks + exit_blocks).__getitem__
        numbers = defaultdict[tuple[int, ...], int](count().__next__)
        blocks = [
            numbers[tuple(sorted(map(add, key, map(block_of, row))))]
            for key, row in zip(keys, rows, strict=True)
        ]
        if len(numbers) == size:
            return blocks, _quotient(rows, blocks + exit_blocks, size)
        size = len(numbers)
        if size > 0.9 * len(rows):
            break
    return None


def _quotient(rows: Sequence[Row[W]], blocks: list[int], size: int) -> list[Row[W]]:
    merged: list[Row[W]] = [{} for _ in range(size)]
    for block, row in dict(zip(blocks, rows, strict=False)).items():
        for target, weight in row.items():
            into, to = merged[block], blocks[target]
            into[to] = into[to] + weight if to in into else weight
    return merged
