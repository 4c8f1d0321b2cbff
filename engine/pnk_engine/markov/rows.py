"""A chain as sparse rows.

A row maps targets to non-zero weights. A target from 0 up is a transient state, and a negative
one is an exit. Weight that is missing from a row is lost.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol, Self, TypeAlias, TypeVar


class Semiring(Protocol):
    """The part of a weight's interface that a chain needs. A function of parameters has it too."""

    def __add__(self, other: Any, /) -> Self: ...
    def __mul__(self, other: Any, /) -> Self: ...


W = TypeVar("W", bound=Semiring)
Key = TypeVar("Key")
Row: TypeAlias = dict[int, W]


def add_weight(weights: dict[Key, W], key: Key, weight: W) -> None:
    """Needs no zero to start from, so it serves every kind of weight."""
    weights[key] = weights[key] + weight if key in weights else weight


def add_scaled(row: Row[W], factor: W, addend: Row[W]) -> None:
    for target, weight in addend.items():
        row[target] = row[target] + factor * weight if target in row else factor * weight


def substitute(row: Row[W], solved: Mapping[int, Row[W]]) -> Row[W]:
    """`row`, with each solved target replaced by where it leads."""
    result = {target: weight for target, weight in row.items() if target not in solved}
    for target, weight in row.items():
        if target in solved:
            add_scaled(result, weight, solved[target])
    return result


def predecessors(rows: Mapping[int, Iterable[int]]) -> dict[int, set[int]]:
    """For each state, the other states that lead to it."""
    sources: dict[int, set[int]] = {state: set() for state in rows}
    for state, row in rows.items():
        for target in row:
            if target >= 0 and target != state:
                sources[target].add(state)
    return sources


def reaching(goals: Iterable[int], sources: Mapping[int, Iterable[int]]) -> set[int]:
    """The states with a path to one of `goals`, given each state's predecessors."""
    found = set(goals)
    stack = list(found)
    while stack:
        for source in sources[stack.pop()]:
            if source not in found:
                found.add(source)
                stack.append(source)
    return found
