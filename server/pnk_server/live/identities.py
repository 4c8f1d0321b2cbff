"""Names for queries that outlast edits, so that a lens or a test tree can refer to them."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from itertools import count
from typing import NamedTuple


class QueryText(NamedTuple):
    text: str
    label: str | None


class Identities:
    def __init__(self) -> None:
        self._numbers = count(1)
        self._known: dict[str, QueryText] = {}

    def assign(self, looks: Sequence[QueryText]) -> list[str]:
        """A query inherits the id of one with its text, else its label, else the next left."""
        left = dict(self._known)
        ids: dict[int, str] = {}
        likenesses: list[Callable[[QueryText], Hashable]] = [
            lambda look: look.text,
            lambda look: look.label,
            lambda look: True,
        ]
        for likeness in likenesses:
            alike: dict[Hashable, deque[str]] = defaultdict(deque)
            for id_, look in left.items():
                alike[likeness(look)].append(id_)
            for index, look in enumerate(looks):
                if index not in ids and likeness(look) and alike[likeness(look)]:
                    ids[index] = alike[likeness(look)].popleft()
                    del left[ids[index]]
        self._known = {
            ids.get(index) or f"q{next(self._numbers)}": look for index, look in enumerate(looks)
        }
        return list(self._known)
