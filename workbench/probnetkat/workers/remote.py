"""The part of a cluster run that happens inside a Dask worker.

Between jobs a `Worker` is kept, so that the jobs of one run share what they have computed.
"""

import threading
from typing import Any, NamedTuple, TypeAlias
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
Outcome: TypeAlias = tuple[list[Any], Stopped | None]


class Parcel(NamedTuple):
    run_id: str
    digest: str
    job: Job


def run(parcel: Parcel) -> Outcome | None:
    """`None` asks for the job again, with its model."""
    model = _models.get(parcel.digest) or parcel.job.model
    if model is None:
        return None
    _models[parcel.digest] = model
    worker = _borrow(parcel.run_id)
    items: list[Any] = []
    try:
        for item in worker.run(parcel.job._replace(model=model)):
            items.append(item)
    except Stopped as stop:
        return items, stop
    finally:
        _give_back(worker)
    return items, None


def finish(run_id: str) -> None:
    """Kills the run's processes, busy or not."""
    with _lock:
        for worker, owner in _busy.items():
            if owner == run_id:
                worker.close()
        idle = [worker for worker, (owner, _) in _idle.items() if owner == run_id]
    for worker in idle:
        _retire(worker)


def _borrow(run_id: str) -> Worker:
    with _lock:
        worker = next((w for w, (owner, _) in _idle.items() if owner == run_id), None)
        if worker:
            _idle.pop(worker)[1].cancel()
        worker = worker or Worker()
        _busy[worker] = run_id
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
