"""Runs a tool as a whole process, and takes its time, its peak memory and its answers."""

import json
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks import answers

MODELS = Path(__file__).with_name("models")
TIME_LIMIT = 120
# A short run is noisy, so it is repeated while its runs fit in this many seconds.
_TIME_FOR_REPEATS = 3
_MOST_RUNS = 5
_OVER = "over "


@dataclass(frozen=True, eq=False)
class Job:
    """`command` gets a scratch folder for its input. `expected` gives the right answers.

    `lacks` says why the job cannot run on this machine.
    """

    title: str
    command: Callable[[Path], list[str]]
    read_answers: Callable[[str], list[str]]
    expected: Callable[[], list[object]]
    time_limit: float = TIME_LIMIT
    lacks: str | None = None


@dataclass(frozen=True)
class Measurement:
    """`problem` says why the figures do not count: a wrong answer, or none."""

    seconds: float
    megabytes: float
    problem: str | None = None

    @property
    def was_stopped(self) -> bool:
        return (self.problem or "").startswith(_OVER)


def pnk(
    title: str,
    model: str | Callable[[], str],
    expected: Callable[[], list[object]],
    jobs: int = 1,
    only: str | None = None,
    **parameters: object,
) -> Job:
    """`pnk check` of a file of `models`, by name, or of the text that `model` makes."""

    def command(folder: Path) -> list[str]:
        file = MODELS / f"{model}.pnk" if isinstance(model, str) else _save(folder, model())
        settings = [f"--set={name}={json.dumps(value)}" for name, value in parameters.items()]
        program = Path(sys.executable).with_name("pnk")
        flags = ["--json", "--timeout=0", "--memory=0", f"--jobs={jobs}"]
        flags += [f"--only={only}"] if only else []
        return [str(program), "check", str(file), *flags, *settings]

    return Job(title, command, answers.of_pnk, expected)


def storm(
    title: str, model: Callable[[], str], expected: Callable[[], list[object]], *rates: str
) -> Job:
    """With `rates`, Storm finds a formula, and the answers are its values."""
    script = str(Path(__file__).with_name("storm.py"))
    return Job(
        title,
        lambda folder: [sys.executable, script, str(_save(folder, model(), "model.prism")), *rates],
        lambda output: output.split()[-max(len(rates), 1) :],
        expected,
    )


def _save(folder: Path, text: str, name: str = "model.pnk") -> Path:
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@cache
def measure(job: Job) -> Measurement:
    """The run with the median time. Rows that share a job share its measurement."""
    runs: list[Measurement] = []
    while len(runs) < _MOST_RUNS and sum(run.seconds for run in runs) < _TIME_FOR_REPEATS:
        runs.append(run_once(job))
        if runs[-1].problem:
            return runs[-1]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def run_once(job: Job) -> Measurement:
    with TemporaryDirectory() as folder:
        run, output = _run(job.command(Path(folder)), job.time_limit)
    if run.problem or answers.are_right(job.read_answers(output), job.expected()):
        return run
    return replace(run, problem="wrong answer")


def _run(command: list[str], time_limit: float) -> tuple[Measurement, str]:
    started = time.perf_counter()
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        watch = _MemoryWatch(process)
        watch.start()
        try:
            output, _ = process.communicate(timeout=time_limit)
            # A check that fails gives status 1, and may be the right answer.
            has_answers = process.returncode == 0 or (process.returncode == 1 and output)
            problem = None if has_answers else f"exit status {process.returncode}"
        except subprocess.TimeoutExpired:
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
            output, problem = "", f"{_OVER}{time_limit:g} s"
        finally:
            seconds = time.perf_counter() - started
            watch.done.set()
    watch.join()
    return Measurement(seconds, watch.peak / 1e6, problem), output


class _MemoryWatch(threading.Thread):
    """Samples the resident memory of a process and its workers, added together."""

    def __init__(self, process: psutil.Process) -> None:
        super().__init__()
        self.process, self.done, self.peak = process, threading.Event(), 0

    def run(self) -> None:
        pause = 0.01
        while not self.done.wait(pause):
            pause = min(pause * 1.1, 0.1)
            with suppress(psutil.Error):
                family = [self.process, *self.process.children(recursive=True)]
                self.peak = max(self.peak, sum(member.memory_info().rss for member in family))
