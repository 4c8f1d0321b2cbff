"""The two ways to start a worker. Either reads jobs on standard input and answers on output."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import IO, Protocol

from probnetkat.workers import system

# `multiprocessing` would run the user's own script again. With `-P` and `_import_path`,
# a stray module in the current folder is never loaded.
BOOT = (
    "import sys; sys.path[:0] = sys.argv[2:]; import gc; gc.disable(); "
    "from probnetkat.workers.child import serve; serve(int(sys.argv[1]))"
)
PACKAGES = "pnk_engine", "pnk_language", "probnetkat"
OPEN_DESCRIPTORS = Path("/proc/self/fd")
# A worker is one core's share of the work.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class Handle(Protocol):
    """The part of `subprocess.Popen` that we use."""

    pid: int
    stdin: IO[bytes] | None
    stdout: IO[bytes] | None

    def poll(self) -> int | None: ...
    def wait(self) -> int: ...
    def kill(self) -> None: ...


def spawn(lifeline: int) -> Handle:
    """A fresh interpreter, which is safe anywhere."""
    import subprocess

    return subprocess.Popen(
        [sys.executable, "-P", "-c", BOOT, str(lifeline), *_import_path()],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=None if is_debugging() else subprocess.DEVNULL,
        pass_fds=() if lifeline == system.NO_LIFELINE else (lifeline,),
        env={**ONE_THREAD, **os.environ},
        creationflags=system.NO_WINDOW,
    )


def _import_path() -> list[str]:
    """Ours without the current folder, which `python -c`, `-m` and notebooks put on it.

    The folders that our own packages came from are always on it.
    """
    folders = [str(entry) for entry in sys.path if not _is_current_folder(entry)]
    loaded = [sys.modules[name].__path__[0] for name in PACKAGES if name in sys.modules]
    homes = [str(Path(package).parent) for package in loaded]
    return [home for home in homes if home not in folders] + folders


def _is_current_folder(entry: str) -> bool:
    try:
        return Path(entry).samefile(".")
    except OSError:
        return not entry


def fork(lifeline: int) -> Handle:
    """A copy of this process where that is safe. It saves importing everything twice."""
    if sys.platform == "linux" and threading.active_count() == 1 and OPEN_DESCRIPTORS.is_dir():
        import_module("probnetkat.workers.child")
        return _Copy(lifeline)
    return spawn(lifeline)


class _Copy:
    def __init__(self, lifeline: int) -> None:
        jobs, messages = os.pipe(), os.pipe()
        self.pid = os.fork()
        if not self.pid:
            try:
                _become_worker(jobs[0], messages[1], lifeline)
            finally:
                os._exit(1)
        os.close(jobs[0])
        os.close(messages[1])
        self.stdin: IO[bytes] | None = os.fdopen(jobs[1], "wb")
        self.stdout: IO[bytes] | None = os.fdopen(messages[0], "rb")
        self._status: int | None = None
        # Once a process has been waited for, its id may be another's.
        self._lock = threading.RLock()

    def poll(self) -> int | None:
        with self._lock:
            if self._status is None:
                try:
                    pid, status = os.waitpid(self.pid, os.WNOHANG)
                except ChildProcessError:
                    pid, status = self.pid, 0
                self._status = os.waitstatus_to_exitcode(status) if pid else None
            return self._status

    def wait(self) -> int:
        while (status := self.poll()) is None:
            time.sleep(0.001)
        return status

    def kill(self) -> None:
        with self._lock:
            if self.poll() is None:
                os.kill(self.pid, signal.SIGKILL)


def _become_worker(jobs: int, messages: int, lifeline: int) -> None:
    from probnetkat.workers.child import serve

    os.dup2(jobs, 0)
    os.dup2(messages, 1)
    if not is_debugging():
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    # Only those that are open: a container's limit can be a billion.
    for descriptor in {int(path.name) for path in OPEN_DESCRIPTORS.iterdir()} - {0, 1, 2, lifeline}:
        # One of them was the listing's own.
        with suppress(OSError):
            os.close(descriptor)
    os.environ.update({**ONE_THREAD, **os.environ})
    serve(lifeline)


def is_debugging() -> bool:
    return bool(os.environ.get("PNK_DEBUG"))
