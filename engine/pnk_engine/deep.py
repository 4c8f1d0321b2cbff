"""Room for work on large, deeply nested terms."""

import gc
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

RECURSION_LIMIT = 50_000_000


class _SharedSettings:
    """The settings belong to the whole process, so only the last user to leave restores them."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._users: set[object] = set()
        self._original: tuple[int, bool] | None = None

    def enter(self, user: object) -> None:
        with self._lock:
            self._users.add(user)
            if self._original is None:
                self._original = sys.getrecursionlimit(), gc.isenabled()
                sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
                gc.disable()

    def leave(self, user: object) -> None:
        """Safe to repeat."""
        with self._lock:
            self._users.discard(user)
            if self._original and not self._users:
                limit, was_collecting = self._original
                if was_collecting:
                    gc.enable()
                # Any other value is one that the caller has chosen in the meantime.
                if sys.getrecursionlimit() == RECURSION_LIMIT:
                    sys.setrecursionlimit(limit)
                self._original = None


_SETTINGS = _SharedSettings()


def with_roomy_stack(work: Callable[[], T]) -> T:
    """Calls `work` with room for some 50,000 frames in one piece of memory.

    CPython keeps frames in chunks of 16 KB, and gives a chunk back to the system as soon as it is
    empty. A hot call that happens to straddle the end of a chunk then pays for two system calls
    each time. This function claims a huge frame instead, for which CPython rounds the chunk up to
    a power of two, and the frames above it fill the rest. Pages that are not used cost nothing.
    """
    return work()


with_roomy_stack.__code__ = with_roomy_stack.__code__.replace(co_stacksize=2**20 + 1)


@contextmanager
def deep_work() -> Iterator[None]:
    """Lifts the recursion limit and pauses the cycle collector, while any thread is inside.

    A call from Python to Python uses no C stack, so depth is bounded by memory alone. Code that
    runs here must not recurse through C: no generator, `map`, `sorted` key, `f(*args)`,
    `__init__` or `functools.cache` on the recursive path. The collector would only rescan tables
    in use.
    """
    user = object()
    try:
        _SETTINGS.enter(user)
        yield
        _SETTINGS.leave(user)
    except BaseException:
        # Not `finally`, so that a Ctrl-C in the middle of `leave` is covered too.
        _SETTINGS.leave(user)
        raise
