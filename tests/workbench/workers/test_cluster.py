"""A real Dask scheduler and two workers on loopback, which cannot see the model's files."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from pathlib import Path

import pytest

from probnetkat.cli.group import run
from tests.workbench.support import (
    ENDLESS,
    PATIENCE,
    VAST,
    answers,
    busy_children,
    check,
    eventually,
    is_gone,
    linux_only,
    pnk,
    started,
    write,
)
from tests.workbench.test_bounds_and_tables import DOORS

pytestmark = linux_only

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
# Long enough for a sweep of them to be interrupted.
SLOW = "sum([(vast + i + n) * (vast + i) % 1 for i in 1..20])"


@contextmanager
def dask(folder, program, *arguments, **options):
    command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def cluster(tmp_path_factory):
    """The scheduler's address and process, and the workers'."""
    folder = tmp_path_factory.mktemp("cluster")
    note = folder / "scheduler.json"
    with ExitStack() as stack:
        flags = "--port", "0", "--scheduler-file", note
        scheduler = stack.enter_context(dask(folder, "dask_scheduler", *flags))
        eventually(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        address = json.loads(note.read_text())["address"]
        options = address, "--no-nanny", "--nthreads", "1", "--local-directory", folder
        machines = [stack.enter_context(dask(folder, "dask_worker", *options)) for _ in "ab"]
        yield address, scheduler, machines


def test_a_cluster_as_it_falls_apart(cluster):
    """One test, because a cluster is slow to start and each stage leaves less of it."""
    address, scheduler, machines = cluster
    limits_hold_and_nothing_is_left_running(address, machines)
    bounds_and_tables_come_back(address)
    a_look_during_a_fetch_disturbs_nothing(address)
    killing_a_machine_midway_changes_nothing(address, machines)
    a_machine_with_another_version_gives_no_answer(address, machines)
    losing_the_scheduler_keeps_the_results_so_far(address, scheduler)


def limits_hold_and_nothing_is_left_running(address, machines):
    file = write("a.pnk", f"{VAST}show {ENDLESS}  show 1 / 0  field f  check f = 1 == skip")
    status, report = check(file, "--cluster", address, "--timeout", 1)
    assert (status, answers(report)) == (2, ["undecided", "error", "fails"])
    eventually(lambda: not any(busy_children(machine.pid, -1) for machine in machines))


def bounds_and_tables_come_back(address):
    query = 'show table([[n, prob(trip(9, 1/n))]], ["n", "chance"]) within 1e-2 for n in 3..8'
    status, report = check(write("doors.pnk", DOORS + query), "--cluster", address)
    assert (status, len(report["results"])) == (0, 6)
    for n, result in enumerate(report["results"], 3):
        ((first, (low, high)),) = result["rows"]
        assert first == str(n) and Fraction(low) <= 1 - Fraction(1, n**9) <= Fraction(high)


def a_look_during_a_fetch_disturbs_nothing(address):
    """The command looks for Ctrl-C while it waits. Here it looks so often that it must hit one."""
    script = (
        "from probnetkat import cli; from probnetkat.workers import cluster; "
        "cluster.SECONDS_BETWEEN_LOOKS = 0.001; cli.main()"
    )
    file = write("a.pnk", "show 2 * n for n in 1..20")
    command = [sys.executable, "-c", script, "check", file, "--json", "--cluster", address]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert answers(json.loads(done.stdout)) == [str(2 * n) for n in range(1, 21)]


def killing_a_machine_midway_changes_nothing(address, machines):
    write("net.gml", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]")
    write("part.pnk", f'{VAST}param file = "none"  let size = len(switches(topology(file)))')
    file = write(
        "a.pnk", f'import "part.pnk"  import network  show {SLOW} + size / n for n in 1..24'
    )
    with started(
        "check", file, "--json", "--cluster", address, "--set", 'file="net.gml"'
    ) as command:
        machine, worker = eventually(
            lambda: next(((m, w) for m in machines for w in busy_children(m.pid, 0.15)), None)
        )
        assert command.poll() is None
        machine.kill()
        out, err = command.communicate(timeout=PATIENCE)
    assert (command.returncode, err) == (0, "")
    assert answers(json.loads(out)) == [str(Fraction(2, n)) for n in range(1, 25)]
    eventually(lambda: is_gone(worker.pid))


def a_machine_with_another_version_gives_no_answer(address, machines):
    """It joins while the only other machine is busy, and is there when the next run starts."""
    write("old/probnetkat-0.0.1.dist-info/METADATA", "Name: probnetkat\nVersion: 0.0.1\n")
    write("old/probnetkat/__init__.py", "")
    old = os.environ | {"PYTHONPATH": str(Path("old").resolve())}
    file = write("a.pnk", f"{VAST}show {ENDLESS} + n for n in 1..2")
    (alive,) = (machine for machine in machines if machine.poll() is None)
    eventually(lambda: not busy_children(alive.pid, -1))
    with started("check", file, "--cluster", address, "--jobs", 2, "--timeout", 0) as command:
        eventually(lambda: busy_children(alive.pid, 1))
        with dask(".", "dask_worker", address, "--no-nanny", "--nthreads", "1", env=old):
            out, _ = command.communicate(timeout=PATIENCE)
            next_run = pnk("check", file, "--cluster", address)
    assert (command.returncode, next_run.returncode) == (2, 2)
    for message in (out, next_run.stderr):
        assert "each worker needs probnetkat" in message and "has 0.0.1" in message


def losing_the_scheduler_keeps_the_results_so_far(address, scheduler):
    file = write("a.pnk", f"{VAST}show 1\nshow {ENDLESS}\nshow 3")
    with started("check", file, "--cluster", address, "--jobs", 1, "--csv", "a.csv") as command:
        assert command.stdout.readline() == "a.pnk:2: show 1: 1\n"
        scheduler.kill()
        out, err = command.communicate(timeout=PATIENCE)
    assert (command.returncode, err) == (2, "")
    assert "the cluster failed" in out and "1 answer, 2 errors" in out
    assert "a.pnk,2,show,,done,1," in Path("a.csv").read_text()


def test_an_address_that_is_none():
    done = pnk("check", write("a.pnk", "show 1"), "--cluster", "nonsense://127.0.0.1")
    assert done.returncode == 2
    assert "cannot reach a Dask scheduler at nonsense://127.0.0.1" in done.stderr


def test_a_missing_extra_is_named(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert run(["check", "a.pnk", "--cluster", "tcp://127.0.0.1:1"]) == 2
    assert "pip install 'probnetkat[dask]'" in capsys.readouterr().err
