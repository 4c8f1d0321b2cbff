"""Runs jobs in worker processes, the cheapest first, without ever blocking the event loop.

A new job's cost is unknown, and a quick one should not wait for a slow one. So when slow jobs
fill every worker, one extra worker starts the waiting jobs. A job that turns out to be slow there
is stopped, and waits again with its cost now known.
"""

import asyncio
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Generic, TypeVar

from pnk_language.diagnostics import Span
from probnetkat.results import Answer, Limits, ModelSource
from probnetkat.runner.running import ask
from probnetkat.workers import Stopped, Worker

T = TypeVar("T")

PATIENCE_SECONDS = 1.0
QUICK_SECONDS = 4.0
# Work that nobody wants any more may still end by itself, which saves starting a new worker.
GRACE_SECONDS = 0.3


class ScheduledJob(Generic[T]):
    """Cancelling `future` kills the job's worker at once.

    `prepare` is called on the event loop each time the job starts, and what it returns is
    called in a thread. `cost` is in seconds: a guess at first, and then what the job took.
    """

    def __init__(
        self, title: str, prepare: Callable[[], Callable[[Worker], T]], cost: float = 0.0
    ) -> None:
        self.title, self.prepare, self.cost = title, prepare, cost
        self.future: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self.on_move: Callable[[], None] = lambda: None
        self.progress = ""
        self.started: float | None = None
        self.grace = 0.0

    @property
    def age(self) -> float:
        return 0.0 if self.started is None else time.monotonic() - self.started

    def abandon(self) -> None:
        self.grace = GRACE_SECONDS
        self.future.cancel()


class Scheduler:
    """A scheduler that `gives_way` runs work at a low priority, so that typing stays quick."""

    def __init__(self, *, gives_way: bool = False) -> None:
        self._new_worker = partial(Worker, gives_way=gives_way)
        self.limits = Limits()
        self.size = 1
        self.running: dict[ScheduledJob[Any], Worker] = {}
        self._waiting: dict[ScheduledJob[Any], None] = {}
        self._idle: list[Worker] = []
        self._held_until = 0.0
        self._alarm: asyncio.TimerHandle | None = None

    def submit(self, job: ScheduledJob[T]) -> ScheduledJob[T]:
        self._waiting[job] = None
        job.future.add_done_callback(lambda _: self._withdraw(job))
        self._advance_in(0)
        return job

    async def run(self, title: str, work: Callable[[Worker], T]) -> T:
        """Cancelling the caller kills the worker."""
        return await self.submit(ScheduledJob(title, lambda: work)).future

    async def ask(
        self, title: str, model: ModelSource, span: Span, job: Callable[..., T], *arguments: Any
    ) -> T | Answer:
        return await self.run(title, lambda worker: ask(worker, model, span, job, *arguments))

    def hold(self, seconds: float) -> None:
        """Starts no job for a while, because the next keystroke would make its result useless."""
        self._held_until = time.monotonic() + seconds

    def warm_up(self) -> None:
        if not self._idle and not self.running:
            self._idle.append(self._new_worker())
            # If no process can be started, the first job says so.
            with suppress(Stopped):
                self._idle[0].start()

    def cancel_all(self) -> None:
        for job in [*self._waiting, *self.running]:
            job.future.cancel()

    def close(self) -> None:
        self.cancel_all()
        for worker in [*self._idle, *self.running.values()]:
            worker.close()

    def _advance_in(self, seconds: float) -> None:
        if self._alarm:
            self._alarm.cancel()
        self._alarm = asyncio.get_running_loop().call_later(seconds, self._advance)

    def _advance(self) -> None:
        while waiting := [job for job in self._waiting if not job.future.done()]:
            job = min(waiting, key=lambda job: job.cost)
            delay = max(self._held_until - time.monotonic(), self._time_until_room_for(job))
            if delay > 0:
                self._advance_in(delay)
                return
            if len(self.running) > self.size:
                self._put_back(next(reversed(self.running)))
            self._start(job)

    def _time_until_room_for(self, job: ScheduledJob[Any]) -> float:
        if len(self.running) < self.size:
            return 0
        if job.cost > QUICK_SECONDS:
            return PATIENCE_SECONDS
        return PATIENCE_SECONDS + 2 * job.cost - next(reversed(self.running)).age

    def _start(self, job: ScheduledJob[Any]) -> None:
        del self._waiting[job]
        worker = self.running[job] = self._idle.pop() if self._idle else self._new_worker()
        worker.limits = self.limits
        worker.on_progress = partial(setattr, job, "progress")
        job.started, job.progress = time.monotonic(), ""
        arguments = (asyncio.get_running_loop(), job, job.prepare(), worker)
        threading.Thread(target=self._work, args=arguments, daemon=True).start()
        job.on_move()

    def _work(
        self,
        loop: asyncio.AbstractEventLoop,
        job: ScheduledJob[T],
        work: Callable[[Worker], T],
        worker: Worker,
    ) -> None:
        try:
            settle = partial(job.future.set_result, work(worker))
        except Exception as error:
            settle = partial(job.future.set_exception, error)
        with suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(self._finish, job, worker, settle)

    def _finish(self, job: ScheduledJob[Any], worker: Worker, settle: Callable[[], None]) -> None:
        if self.running.get(job) is not worker:
            return
        self._release(job).on_progress = None
        self._idle.append(worker)
        while len(self._idle) > self.size + 1:
            self._idle.pop(0).close()
        if not job.future.done():
            settle()

    def _withdraw(self, job: ScheduledJob[Any]) -> None:
        self._waiting.pop(job, None)
        if job.grace and job in self.running:
            asyncio.get_running_loop().call_later(job.grace, self._kill, job)
        else:
            self._kill(job)

    def _kill(self, job: ScheduledJob[Any]) -> None:
        if job in self.running:
            self._release(job).close()

    def _put_back(self, job: ScheduledJob[Any]) -> None:
        self._kill(job)
        if not job.future.done():
            self._waiting[job] = None
            job.on_move()

    def _release(self, job: ScheduledJob[Any]) -> Worker:
        job.cost, job.started = job.age, None
        self._advance_in(0)
        return self.running.pop(job)
