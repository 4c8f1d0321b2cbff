"""Progress, cancelling, and the life and death of workers."""

from contextlib import contextmanager, suppress

import psutil
import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcRequestCancelled

from tests.server.support import ENDLESS, is_alive


def is_quiet(editor):
    with suppress(psutil.NoSuchProcess):
        return all(worker.status() == psutil.STATUS_SLEEPING for worker in editor.workers())
    return False


def kill_workers(editor):
    for worker in editor.workers():
        with suppress(psutil.NoSuchProcess):
            worker.kill()


def workers_once_it_is_long(editor):
    editor.until(lambda: progress(editor))
    return editor.workers()


def progress(editor):
    """The token and the reports of the endless query."""
    bars = editor.client.progress_reports.items()
    open_bars = ((token, bar) for token, bar in bars if bar and bar[-1].kind != "end")
    return next(((token, bar) for token, bar in open_bars if "endless" in bar[0].title), None)


def by_lens(editor, buffer, request):
    editor.click(buffer.lenses()[0])


def by_command(editor, buffer, request):
    editor.command("pnk.cancel")


def by_progress_bar(editor, buffer, request):
    token, bar = progress(editor)
    assert bar[0].cancellable
    editor.notify(types.WINDOW_WORK_DONE_PROGRESS_CANCEL, {"token": token})
    editor.until(lambda: bar[-1].kind == "end")


def by_request(editor, buffer, request):
    editor.notify(types.CANCEL_REQUEST, {"id": "run"})
    with pytest.raises(JsonRpcRequestCancelled):
        editor.answer(request)


@pytest.mark.parametrize("cancel", [by_lens, by_command, by_progress_bar, by_request])
def test_cancel_kills_the_worker_and_the_query_stays_stopped(editor, cancel):
    editor.configure(run="manual")
    buffer = editor.open(ENDLESS)
    params = types.ExecuteCommandParams("pnk.run", [{"uri": buffer.uri}])
    request = editor.client.protocol.send_request("workspace/executeCommand", params, msg_id="run")
    buffer.reaches("running")
    workers = workers_once_it_is_long(editor)
    cancel(editor, buffer, request)
    # No clock: the worker is gone by the time that the editor hears of the new state.
    buffer.reaches("outOfDate")
    assert not all(map(is_alive, workers))
    editor.until(lambda: is_quiet(editor))
    editor.configure(run="onChange")
    buffer.change(ENDLESS + "show 1")
    assert buffer.verdicts() == ["outOfDate", "done"]


@pytest.mark.parametrize("end", ["edit", "close"])
def test_work_that_nobody_wants_any_more_is_stopped(editor, end):
    buffer = editor.open(ENDLESS)
    buffer.reaches("running")
    workers = workers_once_it_is_long(editor)
    if end == "edit":
        buffer.change("show 1")
    else:
        buffer.close()
    editor.until(lambda: not all(map(is_alive, workers)) and is_quiet(editor))


@contextmanager
def frozen(workers):
    for worker in workers:
        worker.suspend()
    try:
        yield
    finally:
        for worker in filter(is_alive, workers):
            worker.resume()


def test_a_result_lands_on_its_statement_after_lines_were_inserted_while_it_ran(editor):
    editor.configure(jobs=2)
    editor.open("show 1", "warm.pnk").reaches("done")
    with frozen(editor.workers()):
        buffer = editor.open("check 2 < 1")
        editor.until(lambda: buffer.states() != ["waiting"])
        buffer.change("\n\ncheck 1 < 2\n\n‸check 2 < 1")
        assert buffer.ask("documentSymbol"), "the server answers while its workers cannot"
    assert buffer.verdicts() == ["holds", "fails"]
    (failure,) = buffer.diagnostics("check-failed")
    assert failure.range.start.line == 4


def test_a_worker_that_dies_fails_its_own_query_only(editor):
    editor.configure(run="manual")
    buffer = editor.open("show 1\nshow len([0 for j in 1..9000000 if j = 0])\nshow 2")
    before, slow, after = ({"uri": buffer.uri, "id": query.id} for query in buffer.queries())
    editor.command("pnk.run", before)
    editor.send("workspace/executeCommand", {"command": "pnk.run", "arguments": [slow]})
    buffer.reaches("done", "running", "outOfDate")
    editor.until(lambda: kill_workers(editor) or buffer.states()[1] != "running")
    editor.command("pnk.run", after)
    assert buffer.states() == ["done", "error", "done"]
    assert buffer.diagnostics("worker-died")[0].range.start.line == 1


@pytest.mark.parametrize("end", ["shutdown", "closed input", "SIGKILL"])
def test_no_worker_outlives_the_server(own_editor, end):
    own_editor.open(ENDLESS).reaches("running")
    workers, server = own_editor.workers(), own_editor.client._server
    assert workers
    if end == "shutdown":
        own_editor.run(own_editor.client.shutdown_session())
    elif end == "SIGKILL":
        server.kill()
    else:
        server.stdin.close()
    own_editor.run(server.wait())
    own_editor.until(lambda: not any(map(is_alive, workers)))
