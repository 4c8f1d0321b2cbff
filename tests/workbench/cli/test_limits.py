"""Limits, signals and deaths. No worker may outlive the command."""

import json
import os
import signal
from pathlib import Path

import pytest

from tests.workbench.support import (
    ENDLESS,
    GREEDY,
    PATIENCE,
    VAST,
    answers,
    busy_children,
    check,
    errors,
    eventually,
    is_gone,
    linux_only,
    started,
    write,
)

STUCK = f"{VAST}show 1\nshow if n = 2 then {ENDLESS} else n for n in 1..3\nshow 4"


def test_the_time_limit_is_for_each_binding():
    status, report = check(write("a.pnk", STUCK), "--timeout", 1)
    assert (status, answers(report)) == (3, ["1", "1", "undecided", "3", "4"])
    assert report["results"][2]["reason"] == "ran out of time (the limit is 1 s)"
    assert report["results"][2]["bindings"] == {"n": "2"}


def test_the_time_limit_covers_the_for_clauses():
    status, report = check(write("a.pnk", f"{VAST}show n for n in [{ENDLESS}]"), "--timeout", 0.2)
    assert (status, answers(report)) == (3, ["undecided"])


def test_the_memory_cap():
    status, report = check(write("a.pnk", f"{VAST}show {GREEDY}  show 2"), "--memory", 150)
    assert (status, answers(report)) == (3, ["undecided", "2"])
    assert report["results"][0]["reason"] == "ran out of memory (the limit is 150 MB)"


def test_what_earlier_queries_left_behind_does_not_count_against_the_cap():
    # Each list takes about 45 MB, and stays in the worker's caches.
    text = f"{VAST}show len([vast * n + i for i in 1..2000]) for n in 1..3"
    assert answers(check(write("a.pnk", text), "--memory", 150)[1]) == ["2000"] * 3


@linux_only
def test_memory_that_the_system_refuses():
    def cap():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (500 * 1024**2,) * 2)

    file = write("a.pnk", f"{VAST}show {GREEDY}  show 2")
    status, report = check(file, "--memory", 0, preexec_fn=cap)
    assert (status, answers(report)) == (3, ["undecided", "2"])


@linux_only
def test_a_dead_worker_fails_only_its_own_binding():
    with started("check", "--json", write("a.pnk", STUCK)) as command:
        eventually(lambda: busy_children(command.pid))[0].kill()
        report = json.loads(command.communicate(timeout=PATIENCE)[0])
    assert (command.returncode, answers(report)) == (2, ["1", "1", "error", "3", "4"])
    assert [(found["code"], found["line"]) for found in errors(report)] == [("worker-died", 3)]


@linux_only
@pytest.mark.parametrize("flags", [[], ["--json", "--jobs", "2"]])
def test_ctrl_c_keeps_the_results_so_far(flags):
    arguments = "check", write("a.pnk", STUCK), "--csv", "a.csv", "--junit", "a.xml", *flags
    with started(*arguments, start_new_session=True) as command:
        eventually(lambda: busy_children(command.pid, 0.4))
        workers = busy_children(command.pid, -1)
        os.killpg(command.pid, signal.SIGINT)
        out, err = command.communicate(timeout=PATIENCE)
    assert (command.returncode, err) == (130, "")
    assert all(is_gone(worker.pid) for worker in workers)
    if flags:
        assert json.loads(out)["interrupted"]
        assert answers(json.loads(out))[:2] == ["1", "1"]
    else:
        assert "show 1: 1" in out and "Interrupted: 2 answers" in out
    assert len(Path("a.csv").read_text().splitlines()) >= 3
    assert "interrupted" in Path("a.xml").read_text()


@linux_only
def test_workers_die_with_a_command_that_is_killed():
    with started("check", write("a.pnk", STUCK), "--jobs", 2, "--timeout", 0) as command:
        eventually(lambda: busy_children(command.pid))
        workers = busy_children(command.pid, -1)
        # A stopped process runs no code of its own, like one deep in a call into C.
        for worker in workers:
            worker.suspend()
        command.kill()
    assert len(workers) == 2
    eventually(lambda: all(is_gone(worker.pid) for worker in workers))
