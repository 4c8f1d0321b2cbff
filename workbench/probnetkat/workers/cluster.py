"""Workers on a Dask cluster. Dask places the jobs, and reruns those of a machine that is lost.

Each Dask thread hands its jobs to an ordinary `Worker`, so limits hold there just as here.
A job carries the model's snapshot, so the cluster needs none of the user's files.
"""

import asyncio
import logging
import pickle
import threading
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib.metadata import version
from typing import Any

from probnetkat.results import Limits
from probnetkat.workers import Stopped, Worker, remote
from probnetkat.workers.launching import is_debugging
from probnetkat.workers.messages import Job
from probnetkat.workers.stops import cancelled

SECONDS_TO_CONNECT = 10
SECONDS_FOR_A_FIRST_WORKER = 60
SECONDS_BETWEEN_LOOKS = 0.1


class ClusterError(Exception):
    """The message is a complete sentence for the user."""


class Cluster:
    """What the workers of one command share. Once the cluster has failed, nothing more is sent."""

    def __init__(self, client: Any) -> None:
        self._client, self._id = client, uuid.uuid4().hex
        self._failure: str | None = None
        self._run_checked = _checked_runner(version("probnetkat"))

    def run(self, job: Job, is_cancelled: threading.Event) -> remote.JobOutput:
        """The model goes along only to a machine that lacks it.

        As a dependency in Dask's graph, it would draw all tasks to the machine that holds it.
        """
        assert job.model and job.model.snapshot
        digest = job.model.snapshot.digest
        output = self._try(digest, job._replace(model=None), is_cancelled)
        output = output or self._try(digest, job, is_cancelled)
        assert output
        return output

    def _try(self, digest: str, job: Job, is_cancelled: threading.Event) -> remote.JobOutput | None:
        from distributed import KilledWorker

        task, is_done = None, threading.Event()
        call = pickle.dumps(partial(remote.run, self._id, digest, job))
        while not self._failure:
            if is_cancelled.is_set():
                return [], cancelled()
            try:
                if task is None:
                    task = self._client.submit(self._run_checked, call, pure=False)
                    task.add_done_callback(lambda _: is_done.set())
                # A timeout on `result` can cancel a fetch that all tasks share, and fail them all.
                if not (is_done.wait(SECONDS_BETWEEN_LOOKS) or task.done()):
                    continue
                output: remote.JobOutput | None = task.result()
            except KilledWorker:
                return [], Stopped("died", "each worker of the cluster that ran it died")
            except (Exception, asyncio.CancelledError) as error:
                is_lost = self._client.status != "running"
                self._failure = "the scheduler has gone" if is_lost else _first_line(error)
            else:
                return output
        return [], Stopped("died", f"the cluster failed: {self._failure}")

    def finish(self) -> None:
        """If this does not get through, the cluster's processes end by their own limits."""
        if self._client.status == "running":
            with suppress(Exception):
                self._client.run(remote.finish, self._id, on_error="ignore", callback_timeout=2)


class ClusterWorker(Worker):
    def __init__(self, cluster: Cluster, limits: Limits) -> None:
        super().__init__(limits)
        self._cluster = cluster
        self._is_closed = threading.Event()

    def run(self, job: Job) -> Iterator[Any]:
        if job.model and job.model.snapshot is None:
            # Only this machine has the files.
            yield from super().run(job)
            self.kill()
            return
        items, stop = self._cluster.run(job, self._is_closed)
        yield from items
        if stop:
            raise stop

    def close(self) -> None:
        self._is_closed.set()
        super().close()


@contextmanager
def cluster_workers(address: str, limits: Limits, count: int | None) -> Iterator[list[Worker]]:
    """By default, one for each thread of the cluster. Raises `ClusterError`."""
    with _connect(address) as client, ExitStack() as stack:
        threads, cluster = _count_threads(client, address), Cluster(client)
        stack.callback(cluster.finish)
        yield [stack.enter_context(ClusterWorker(cluster, limits)) for _ in range(count or threads)]


def _checked_runner(ours: str) -> Callable[[bytes], Any]:
    """Runs a pickled call, but only on a machine that gives the answers that this one would.

    A machine can join at any time, so each task checks. Dask sends a nested function by value,
    so the check is ours even where another probnetkat, or none, is installed.
    """

    def run_checked(call: bytes, dask_worker: Any = None) -> Any:
        from distributed import get_worker

        try:
            theirs = version("probnetkat")
        except ImportError:
            theirs = None
        if theirs != ours:
            has = f"has {theirs}" if theirs else "does not have it"
            machine = (dask_worker or get_worker()).address
            raise ImportError(f"each worker needs probnetkat {ours}, but {machine} {has}")
        return pickle.loads(call)()

    return run_checked


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError(
            "--cluster needs the extra probnetkat[dask]; "
            "install it with `pip install 'probnetkat[dask]'`"
        ) from None
    # Dask's own reports of a lost worker or connection are tracebacks.
    if not is_debugging():
        logging.disable()
        warnings.simplefilter("ignore")
    if not address.strip():
        raise ClusterError("--cluster needs the address of a scheduler, such as tcp://host:8786")
    try:
        return Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        reason = _first_line(error)
        raise ClusterError(f"cannot reach a Dask scheduler at {address}: {reason}") from None


def _count_threads(client: Any, address: str) -> int:
    """Also checks the machines that are there, so that a wrong one stops the run at once."""
    try:
        client.wait_for_workers(1, timeout=SECONDS_FOR_A_FIRST_WORKER)
    except TimeoutError:
        raise ClusterError(f"the cluster at {address} has no workers") from None
    check, nothing = _checked_runner(version("probnetkat")), pickle.dumps(tuple)
    for output in client.run(check, nothing, on_error="return").values():
        if isinstance(output, ImportError):
            raise ClusterError(str(output))
    return max(sum(client.nthreads().values()), 1)


def _first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0] or type(error).__name__
