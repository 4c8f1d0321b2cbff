"""What a worker and its parent say to each other, as pickles on the worker's own pipes."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any, Literal, NamedTuple, TypeAlias

from probnetkat.results import Limits, ModelSource

Tag: TypeAlias = Literal[
    "opened",  # the model is loaded, and the job's time starts
    "progress",  # what is known so far
    "item",  # something that the job yielded
    "end",
    "crashed",  # the job raised an exception, and what it left half done cannot be trusted
    "exhausted",  # the system refused memory
    "gone",  # never sent: the parent's note that the pipe has closed
]
Message: TypeAlias = tuple[Tag, Any]


class Job(NamedTuple):
    """`model` is `None` if it is that of the job before."""

    model: ModelSource | None
    generator: Callable[..., Iterable[Any]]
    arguments: tuple[Any, ...]
    limits: Limits


def send(pipe: IO[bytes], value: object) -> None:
    # Pickled first, so that a failure leaves no half of a message in the pipe.
    pipe.write(pickle.dumps(pickle.dumps(value, pickle.HIGHEST_PROTOCOL)))
    pipe.flush()


def receive(pipe: IO[bytes]) -> Iterator[bytes]:
    """Each message, still pickled, until the other side has gone.

    Unpickling may import, and may fail: that is for the thread that does the work.
    """
    while True:
        try:
            yield pickle.load(pipe)
        except (EOFError, OSError, pickle.UnpicklingError):
            return
