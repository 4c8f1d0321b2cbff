"""The life of a worker process: take a job, run it on the model's session, send what it yields."""

import gc
import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

from pnk_engine.deep import deep_work, with_roomy_stack
from pnk_language.loading.loader import Loader
from probnetkat.jobs.session import Session, load
from probnetkat.results import ModelSource
from probnetkat.workers import system
from probnetkat.workers.messages import Job, Tag, receive, send


def serve(lifeline: int) -> None:
    system.die_when_closed(lifeline)
    # Ctrl-C reaches every process of the terminal. It is for the parent to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.set_int_max_str_digits(0)
    from_parent, to_parent = system.private_streams()
    jobs = SimpleQueue[bytes]()
    threading.Thread(target=_listen, args=(from_parent, jobs), daemon=True).start()
    child = Child(to_parent)
    with deep_work():
        while True:
            with_roomy_stack(lambda: child.work(jobs.get()))


class Child:
    def __init__(self, to_parent: IO[bytes]) -> None:
        self._to_parent = to_parent
        self._loader = Loader()
        self._session: Session | None = None
        self._digest = ""

    def work(self, pickled_job: bytes) -> None:
        try:
            self._run(pickle.loads(pickled_job))
        except MemoryError:
            with suppress(MemoryError):
                self._send("exhausted")
            os._exit(1)
        except Exception as error:
            traceback.print_exc(limit=-50)
            self._send("crashed", f"{type(error).__name__}: {str(error)[:200]}")
        else:
            self._send("end")

    def _run(self, job: Job) -> None:
        if job.model:
            self._open(job.model)
        session = self._session
        assert session
        self._send("opened")
        session.start_clock(job.limits)
        for item in job.generator(session, *job.arguments):
            self._send("item", item)
            session.start_clock(job.limits)

    def _open(self, model: ModelSource) -> None:
        """Keeps the session, and all that it has computed, unless an input has changed."""
        if model.snapshot and model.snapshot.digest == self._digest:
            return
        if self._session and self._session.program.file != model.file:
            self._loader = Loader()
            self._close_session()
        program = load(model, self._loader)
        digest = model.snapshot.digest if model.snapshot else program.digest
        if digest != self._digest:
            self._close_session()
            self._session = Session(program, lambda known: self._send("progress", known))
            self._digest = digest

    def _close_session(self) -> None:
        if self._session:
            self._session, self._digest = None, ""
            gc.collect()

    def _send(self, tag: Tag, payload: object = None) -> None:
        send(self._to_parent, (tag, payload))


def _listen(from_parent: IO[bytes], jobs: SimpleQueue[bytes]) -> None:
    try:
        for job in receive(from_parent):
            jobs.put(job)
    finally:
        os._exit(0)
