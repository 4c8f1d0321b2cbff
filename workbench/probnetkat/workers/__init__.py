"""Processes that do the work, so that a limit or a cancellation can always stop it."""

from probnetkat.workers.stops import Stopped
from probnetkat.workers.worker import Worker

__all__ = ["Stopped", "Worker"]
