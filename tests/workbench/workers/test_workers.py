import os
import pickle
import signal
import subprocess
import sys
import threading

import pytest

from probnetkat.results import Limits, ModelSource
from probnetkat.runner import running
from probnetkat.workers import Stopped, Worker, system
from tests.workbench.support import PATIENCE, eventually, is_gone, linux_only, write
from tests.workbench.workers import sample_jobs as jobs


@pytest.fixture(scope="module")
def shared_worker():
    with Worker() as worker:
        yield worker


@pytest.fixture
def worker(shared_worker):
    shared_worker.limits, shared_worker.on_progress = Limits(), None
    return shared_worker


def model(text="show 1"):
    return ModelSource("a.pnk", files={"a.pnk": text})


def stop_of(worker, job, *arguments):
    with pytest.raises(Stopped) as raised:
        worker.call(model(), job, *arguments)
    return raised.value


@linux_only
@pytest.mark.parametrize("gives_way", [False, True])
def test_only_a_worker_that_gives_way_has_a_lower_priority(gives_way):
    own = os.getpriority(os.PRIO_PROCESS, 0)
    with Worker(gives_way=gives_way) as worker:
        worker.start()
        niceness = os.getpriority(os.PRIO_PROCESS, worker.pid)
    assert niceness == min(own + 10 * gives_way, 19)


def test_a_session_lasts_until_an_input_changes(worker, tmp_path):
    main = str(tmp_path / write("main.pnk", 'import "part.pnk"'))
    write("part.pnk", "let n = 1")
    assert [worker.call(ModelSource(main), jobs.count_visits) for _ in range(2)] == [1, 2]
    write("part.pnk", "let n = 2")
    assert worker.call(ModelSource(main), jobs.count_visits) == 1


def test_an_outlined_model_ignores_later_edits_and_is_not_loaded_again(worker, tmp_path):
    main = str(tmp_path / write("main.pnk", "show 1"))
    assert worker.call(ModelSource(main), jobs.count_visits) == 1
    outline = running.outline(worker, ModelSource(main))
    write("main.pnk", "show 2")
    (result,) = running.run_query(worker, outline.model, outline.queries[0])
    assert result.answer.value == 1
    assert worker.call(outline.model, jobs.count_visits) == 2
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_stray_print_does_not_reach_the_pipe(worker):
    assert worker.call(model(), jobs.chatter) == "done"


def test_a_job_that_ignores_the_clock_is_killed_and_says_what_it_knew(worker):
    heard = []
    worker.limits, worker.on_progress = Limits(0.3, 0), heard.append
    stop = stop_of(worker, jobs.report_then_hang, "holds for each packet")
    assert str(stop) == "ran out of time (the limit is 0.3 s); holds for each packet"
    assert heard == ["holds for each packet"]


def test_a_verdict_survives_trouble_with_its_run(worker):
    outline = running.outline(worker, model())
    answer = running.ask(worker, outline.model, outline.queries[0].span, jobs.fail_then_crash)
    assert answer.status == "fails"


def test_an_exception_is_an_error_of_its_own_query(worker):
    outline = running.outline(worker, model())
    answer = running.ask(worker, outline.model, outline.queries[0].span, jobs.crash)
    assert [(found.code, found.message) for found in answer.diagnostics] == [
        ("internal-error", "internal error (KeyError: 'oops')")
    ]


def test_kill_from_another_thread_cancels_the_job(worker):
    pids = []

    def cancel(_):
        pids.append(worker.pid)
        threading.Thread(target=worker.kill).start()

    worker.on_progress = cancel
    assert stop_of(worker, jobs.report_then_hang, "busy").cause == "cancelled"
    assert is_gone(pids[0])


def test_a_worker_outlives_the_thread_that_started_it():
    with Worker() as worker:
        thread = threading.Thread(target=worker.call, args=(model(), jobs.count_visits))
        thread.start()
        thread.join()
        assert worker.call(model(), jobs.count_visits) == 2


def test_a_worker_that_died_while_idle_is_replaced(worker):
    worker.call(model(), jobs.chatter)
    os.kill(worker.pid, signal.SIGTERM)
    eventually(lambda: not worker._process.is_alive)
    assert worker.call(model(), jobs.count_visits) == 1


def test_a_closed_worker_starts_nothing():
    worker = Worker()
    worker.close()
    assert stop_of(worker, jobs.chatter).cause == "cancelled"
    assert worker.pid is None


def test_without_a_lifeline_a_worker_still_follows_its_parent(monkeypatch):
    """This is how macOS and Windows do it: the worker sees its input end."""
    monkeypatch.setattr(system, "HAS_LIFELINES", False)
    with Worker() as worker:
        worker.on_progress = lambda _: worker._process._child.stdin.close()
        assert stop_of(worker, jobs.report_then_hang, "busy").cause == "died"


def test_the_portable_gauge_of_memory_agrees_with_the_native_one(worker):
    worker.call(model(), jobs.chatter)
    native = system.resident_megabytes(worker.pid)
    assert native > 5
    assert system.resident_megabytes_by_psutil(worker.pid) == pytest.approx(native, rel=0.2)


@pytest.mark.parametrize("how", [("-c", "import script"), ("-m", "script")])
def test_a_worker_imports_nothing_from_the_current_folder(how):
    write(
        "script.py",
        "import pathlib, probnetkat\n"
        "model = probnetkat.loads('show 1 + 1')\n"
        "for name in ('gmpy2', 'queue', 'pickle', 'probnetkat'):\n"
        "    pathlib.Path(name + '.py').write_text('raise SystemExit(1)')\n"
        "print(model.run()[0].value)\n",
    )
    assert subprocess.check_output([sys.executable, *how], text=True, timeout=PATIENCE) == "2\n"


@linux_only
def test_a_forked_worker_closes_the_open_descriptors_and_tries_no_others():
    script = """if True:
        import os, pathlib
        from probnetkat.jobs import queries
        from probnetkat.results import ModelSource
        from probnetkat.workers import Worker

        os.dup2(os.open("private", os.O_CREAT), 200)
        os.closerange = None
        with Worker() as worker:
            worker.start(may_fork=True)
            worker.call(ModelSource("a.pnk", files={"a.pnk": ""}), queries.outline)
            own = pathlib.Path(f"/proc/{worker.pid}")
            assert (own / "cmdline").read_text() == pathlib.Path("/proc/self/cmdline").read_text()
            assert "private" not in [path.readlink().name for path in (own / "fd").iterdir()]
    """
    subprocess.run([sys.executable, "-c", script], check=True, timeout=PATIENCE)
