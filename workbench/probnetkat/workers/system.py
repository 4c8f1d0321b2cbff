"""What depends on the operating system: memory, signals and file descriptors."""

import os
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

MEGABYTE = 1024 * 1024
# A lifeline is a pipe from the parent that is never written to: see `die_when_closed`.
HAS_LIFELINES = sys.platform == "linux"
NO_LIFELINE = -1
NICENESS = 10

if sys.platform == "win32":
    import subprocess

    NO_WINDOW = subprocess.CREATE_NO_WINDOW
else:
    NO_WINDOW = 0


def resident_megabytes(pid: int) -> float:
    """0 for a process that has ended."""
    if sys.platform != "linux":
        return resident_megabytes_by_psutil(pid)
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_bytes().split()[1])
    except (OSError, IndexError):
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") / MEGABYTE


def resident_megabytes_by_psutil(pid: int) -> float:
    import psutil

    try:
        # On Windows, a virtual environment's python.exe only launches the real one.
        process = psutil.Process(pid)
        family = [process, *process.children()]
        return float(sum(member.memory_info().rss for member in family) / MEGABYTE)
    except psutil.Error:
        return 0


def lower_priority(pid: int) -> None:
    """The process then gives way to others that want its core. It is left alone on Windows."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, pid, os.getpriority(os.PRIO_PROCESS, 0) + NICENESS)


def die_when_closed(lifeline: int) -> None:
    """Has the kernel kill this process when the pipe's other end closes, however busy it is.

    The parent-death signal would come as soon as the *thread* that started us ends. Other
    systems rely on the thread that waits for jobs, which runs only between calls into C.
    """
    if sys.platform == "linux" and lifeline != NO_LIFELINE:
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def private_streams() -> tuple[BinaryIO, BinaryIO]:
    """Takes over standard input and output for a protocol. A stray `print` goes to stderr."""
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return streams


def describe_exit(status: int) -> str:
    if status >= 0:
        return f"exit status {status}"
    names = {int(known): known.name for known in signal.Signals}
    return names.get(-status, f"signal {-status}")
