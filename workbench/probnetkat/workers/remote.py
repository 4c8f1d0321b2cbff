"""The half of `cluster` that runs inside a Dask worker. `command` is the id of one `pnk check`.

Between jobs a `Worker` is kept, so that the jobs of one command share what they have computed.
"""

import threading
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

from probnetkat.results import ModelSource
from probnetkat.workers import Stopped, Worker
from probnetkat.workers.messages import Job

# Ends the processes of a client that was killed, and so never said that it had finished.
IDLE_SECONDS = 60

_lock = threading.Lock()
_busy: dict[Worker, str] = {}
_idle: dict[Worker, tuple[str, threading.Timer]] = {}
# By digest, for as long as a worker has them loaded.
_models = WeakValueDictionary[str, ModelSource]()

# What a job yielded, and why it stopped if that was early.
JobOutput: TypeAlias = tuple[list[Any], Stopped | None]


def run(command: str, digest: str, job: Job) -> JobOutput | None:
    """`None` asks for the job again, with its model."""
    model = _models.get(digest) or job.model
    if model is None:
        return None
    _models[digest] = model
    worker = _borrow(command)
    items: list[Any] = []
    try:
        for item in worker.run(job._replace(model=model)):
            items.append(item)
    except Stopped as stop:
        return items, stop
    finally:
        _give_back(worker)
    return items, None


def finish(command: str) -> None:
    """Kills one command's processes, busy or not."""
    with _lock:
        for worker, owner in _busy.items():
            if owner == command:
                worker.close()
        idle = [worker for worker, (owner, _) in _idle.items() if owner == command]
    for worker in idle:
        _retire(worker)


def _borrow(command: str) -> Worker:
    with _lock:
        worker = next((w for w, (owner, _) in _idle.items() if owner == command), None)
        if worker:
            _idle.pop(worker)[1].cancel()
        worker = worker or Worker()
        _busy[worker] = command
    return worker


def _give_back(worker: Worker) -> None:
    timer = threading.Timer(IDLE_SECONDS, _retire, [worker])
    timer.daemon = True
    with _lock:
        _idle[worker] = _busy.pop(worker), timer
        timer.start()


def _retire(worker: Worker) -> None:
    with _lock:
        if worker in _idle:
            _idle.pop(worker)[1].cancel()
            worker.close()
