"""Processes that run jobs, so that a limit or a cancellation can always stop one.

Knows no query: a job is any function of a session, and what it returns is any plain data.
"""

from probnetkat.workers.stops import Stopped
from probnetkat.workers.worker import Worker

__all__ = ["Stopped", "Worker"]
