"""Runs the real `pnk` command, under a cap on time and memory."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

PNK = [sys.executable, "-m", "probnetkat"]
PATIENCE = 120
ADDRESS_SPACE = 3 * 1024**3

# Hours of arithmetic in little memory, and a list of a hundred gigabytes.
VAST = "let vast = 1e10000 * 1e10000 * 1e10000 * 1e10000 * 1e10000\n"
ENDLESS = "sum([(vast + i) * (vast + i) % 7 for i in 1..5000000])"
GREEDY = "len([vast + i for i in 1..5000000])"

EVERY_KIND_OF_RESULT = """field f : 0..1
check f = 0; (drop +[1/3] skip) == f = 0
compare f = 0, f = 1
show f = 0; (drop +[1/3] f <- 1)
show "least": min_prob(true, f = 0) for n in [1]
show [1, 2]
check 1 < 0
show 1 / 0
"""

# A topology whose reader warns once: port 1 of `a` is used twice.
DOUBTFUL = "digraph { a -> b [src_port=1, dst_port=1]; a -> c [src_port=1, dst_port=1] }"

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices or signals")


def cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))


def _options(overrides):
    defaults = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    caps = {"preexec_fn": cap_memory} if sys.platform == "linux" else {}
    return {"stdin": subprocess.DEVNULL} | defaults | caps | overrides


def pnk(*arguments, **options):
    done = subprocess.run([*PNK, *map(str, arguments)], timeout=PATIENCE, **_options(options))
    for trouble in ("Traceback", "internal error", "Exception ignored"):
        assert trouble not in f"{done.stdout}{done.stderr}"
    return done


def check(*arguments, **options):
    """The exit status and the JSON."""
    done = pnk("check", "--json", *arguments, **options)
    assert not done.stderr
    return done.returncode, json.loads(done.stdout)


def answers(report, file=None):
    """For each result, its value, its relation or else its status."""
    return [
        result.get("value", result.get("relation", result["status"]))
        for result in report["results"]
        if file in (None, result["file"])
    ]


def errors(report, file=None):
    return [
        found
        for found in report["diagnostics"]
        if found["severity"] == "error" and file in (None, found["file"])
    ]


def write(name, content):
    """A file in the current folder."""
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


@contextmanager
def started(*arguments, **options):
    with subprocess.Popen([*PNK, *map(str, arguments)], **_options(options)) as process:
        try:
            yield process
        finally:
            process.kill()


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def busy_children(pid, seconds=0.2):
    """The processes below `pid` that have computed for some time."""
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        try:
            if child.cpu_times().user > seconds:
                found.append(child)
        except psutil.NoSuchProcess:
            continue
    return found


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
