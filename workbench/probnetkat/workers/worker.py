"""The parent's side of a worker: hands it jobs, and holds it to its limits."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Self, TypeVar, TypeVarTuple

from probnetkat.results import Answer, Limits, ModelSource
from probnetkat.workers.launching import Handle, fork, spawn
from probnetkat.workers.messages import Job
from probnetkat.workers.process import Process
from probnetkat.workers.stops import Stopped, cancelled
from probnetkat.workers.system import lower_priority

if TYPE_CHECKING:
    from probnetkat.jobs.session import Session

Arguments = TypeVarTuple("Arguments")
T = TypeVar("T")

SECONDS_BETWEEN_LOOKS = 0.05
# The solver watches the clock too. If it stops by itself, the worker's caches survive.
GRACE_SECONDS = 0.25
DEFAULT_LIMITS = Limits()


class Worker:
    """Runs one job at a time in a process that is replaced whenever it has to be killed.

    A job is an importable function whose first argument is the model's `Session`.
    A worker that `gives_way` runs at a low priority.
    """

    def __init__(self, limits: Limits = DEFAULT_LIMITS, *, gives_way: bool = False) -> None:
        self.limits, self._gives_way = limits, gives_way
        self.on_progress: Callable[[str], None] | None = None
        self._lock = threading.RLock()
        self._closed = False
        self._process: Process | None = None
        self._model: ModelSource | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def call(
        self,
        model: ModelSource,
        function: Callable[["Session", *Arguments], T],
        *arguments: *Arguments,
    ) -> T:
        """Raises `Stopped`. If earlier jobs held the memory that ran out, tries a new process."""
        job = Job(model, _yield_value, (function, *arguments), self.limits)
        value: T
        try:
            (value,) = self.run(job)
        except Stopped as stop:
            if not stop.crowded:
                raise
            (value,) = self.run(job)
        return value

    def stream(
        self,
        model: ModelSource,
        generator: Callable[["Session", *Arguments], Iterable[T]],
        *arguments: *Arguments,
    ) -> Iterator[T]:
        """Each item has the whole time limit. Raises `Stopped`."""
        return self.run(Job(model, generator, arguments, self.limits))

    def run(self, job: Job) -> Iterator[Any]:
        """Yields what the job yields. `call` and `stream` both go through here."""
        with self._lock:
            process = self._ready_process()
            known_model, self._model = self._model, job.model
        try:
            process.submit(job._replace(model=None) if job.model is known_model else job)
            yield from self._watch(process, job.limits)
        except BaseException:
            self._discard(process)
            raise

    def start(self, *, may_fork: bool = False) -> None:
        """Starts the process early. Fork only from `pnk` itself, never from a user's program."""
        with self._lock:
            self._ready_process(fork if may_fork else spawn)

    def kill(self) -> None:
        """Safe from any thread. A running job raises `Stopped`."""
        if process := self._process:
            self._discard(process)

    def close(self) -> None:
        """Kills the process and starts no other."""
        with self._lock:
            self._closed = True
        self.kill()

    def _ready_process(self, launch: Callable[[int], Handle] = spawn) -> Process:
        if self._closed:
            raise cancelled()
        if self._process and not self._process.is_alive:
            self.kill()
        if self._process is None:
            try:
                self._process, self._model = Process(launch), None
            except (OSError, RuntimeError) as error:
                raise Stopped("died", f"cannot start a worker: {error}") from None
            if self._gives_way:
                lower_priority(self._process.pid)
        return self._process

    def _discard(self, process: Process) -> None:
        with self._lock:
            if self._process is process:
                self._process = None
        process.kill()

    def _watch(self, process: Process, limits: Limits) -> Iterator[Any]:
        meter = Meter(process, limits)
        while True:
            tag, payload = process.next_message(SECONDS_BETWEEN_LOOKS) or (None, None)
            if self._process is not process:
                raise cancelled()
            match tag:
                case "opened":
                    meter.restart()
                case "progress":
                    meter.known = payload
                    if isinstance(payload, Answer) and payload.is_progress:
                        payload = payload.reason
                    if self.on_progress and isinstance(payload, str):
                        self.on_progress(payload)
                case "item":
                    yield payload
                    meter.restart()
                case "end":
                    return
                case "crashed":
                    raise Stopped("crashed", f"internal error ({payload})", meter.known)
                case "exhausted":
                    raise meter.out_of_memory("ran out of memory (the system gives no more)")
                case "gone":
                    raise Stopped("died", f"the worker died ({payload})", meter.known)
            meter.enforce()


class Meter:
    """The time and memory that the current answer has used. Loading a model has no time limit."""

    def __init__(self, process: Process, limits: Limits) -> None:
        self._process, self._limits = process, limits
        self._deadline = math.inf
        self._next_look = time.monotonic() + SECONDS_BETWEEN_LOOKS
        self._megabytes_at_start = process.megabytes
        self.known: object = None

    def restart(self) -> None:
        self._deadline = time.monotonic() + (self._limits.seconds or math.inf) + GRACE_SECONDS
        self._megabytes_at_start = self._process.megabytes
        self.known = None

    def enforce(self) -> None:
        now = time.monotonic()
        if now > self._deadline:
            raise Stopped("time", self._limits.out_of_time, self.known)
        if now > self._next_look:
            self._next_look = now + SECONDS_BETWEEN_LOOKS
            self._process.measure()
            if 0 < self._limits.megabytes < self._process.megabytes:
                raise self.out_of_memory(self._limits.out_of_memory)

    def out_of_memory(self, reason: str) -> Stopped:
        crowded = self._megabytes_at_start > self._process.megabytes / 4
        return Stopped("memory", reason, self.known, crowded)


def _yield_value(session: "Session", function: Callable[..., T], *arguments: Any) -> Iterator[T]:
    yield function(session, *arguments)
