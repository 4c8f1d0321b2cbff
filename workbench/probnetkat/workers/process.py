"""One child process, from its start to its end, and the pipes to it."""

import os
import pickle
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue

from probnetkat.workers import system
from probnetkat.workers.launching import Handle
from probnetkat.workers.messages import Job, Message, receive, send


class Process:
    def __init__(self, launch: Callable[[int], Handle]) -> None:
        """Raises `OSError`."""
        with ExitStack() as ours, ExitStack() as theirs:
            lifeline = system.NO_LIFELINE
            if system.HAS_LIFELINES:
                lifeline, other_end = os.pipe()
                theirs.callback(os.close, lifeline)
                ours.callback(os.close, other_end)
            self._child = launch(lifeline)
            self._resources = ours.pop_all()
        self.pid = self._child.pid
        self.megabytes = 0.0
        self._inbox = SimpleQueue[bytes | None]()
        self._reader_started = threading.Lock()

    @property
    def is_alive(self) -> bool:
        return self._child.poll() is None

    def measure(self) -> None:
        self.megabytes = system.resident_megabytes(self.pid)

    def submit(self, job: Job) -> None:
        assert self._child.stdin
        self._listen()
        # If the child is dead, `next_message` says so.
        with suppress(OSError, ValueError):
            send(self._child.stdin, job)

    def next_message(self, patience: float) -> Message | None:
        try:
            data = self._inbox.get(timeout=patience)
        except Empty:
            return None
        if data is None:
            return "gone", system.describe_exit(self._child.wait())
        message: Message = pickle.loads(data)
        return message

    def kill(self) -> None:
        """Also the normal end: it spares the child freeing its heap object by object."""
        self._child.kill()
        self._child.wait()
        self._listen()

    def _listen(self) -> None:
        """Starts the reading thread once, and late, as a process with threads cannot fork."""
        if self._reader_started.acquire(blocking=False):
            threading.Thread(target=self._read_to_the_end, daemon=True).start()

    def _read_to_the_end(self) -> None:
        assert self._child.stdin and self._child.stdout
        with suppress(OSError), self._resources, self._child.stdin, self._child.stdout:
            try:
                for data in receive(self._child.stdout):
                    self._inbox.put(data)
            finally:
                self._inbox.put(None)
