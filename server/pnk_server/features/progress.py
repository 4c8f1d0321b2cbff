"""A progress bar with a Cancel button for each job that takes a while."""

import asyncio
from itertools import count
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from pnk_server.live.scheduler import ScheduledJob
from pnk_server.markup import inert, one_line
from pnk_server.server import Server

QUIET_SECONDS = 0.5
SECONDS_BETWEEN_REPORTS = 0.5
WIDTH = 120


def register(server: Server) -> None:
    bars = Bars()
    server.on_tick.append(bars.open_missing)
    server.feature(types.WINDOW_WORK_DONE_PROGRESS_CANCEL)(lambda params: bars.cancel(params.token))


class Bars:
    def __init__(self) -> None:
        self._numbers = count(1)
        self._jobs: dict[int | str, ScheduledJob[Any]] = {}

    def open_missing(self, server: Server) -> None:
        if not server.client.get("window.work_done_progress"):
            return
        for job in [*server.scheduler.running, *server.hover_scheduler.running]:
            is_long = job.age > QUIET_SECONDS and not job.future.done()
            if is_long and job not in self._jobs.values():
                token = f"pnk-{next(self._numbers)}"
                self._jobs[token] = job
                server.in_background(self._show(server, token, job))

    def cancel(self, token: int | str) -> None:
        if token in self._jobs:
            self._jobs[token].future.cancel()

    async def _show(self, server: Server, token: str, job: ScheduledJob[Any]) -> None:
        try:
            request = types.WorkDoneProgressCreateParams(token)
            await server.window_work_done_progress_create_async(request)
        except JsonRpcException:
            await asyncio.wait([job.future])
        else:
            await _report(server, token, job)
        del self._jobs[token]


async def _report(server: Server, token: str, job: ScheduledJob[Any]) -> None:
    begin = types.WorkDoneProgressBegin(_text(job.title), cancellable=True)
    server.progress(types.ProgressParams(token, begin))
    while job.started and not job.future.done():
        message = _text(", ".join(filter(None, (f"{job.age:.0f} s", job.progress))))
        report = types.WorkDoneProgressReport(cancellable=True, message=message)
        server.progress(types.ProgressParams(token, report))
        await asyncio.wait([job.future], timeout=SECONDS_BETWEEN_REPORTS)
    server.progress(types.ProgressParams(token, types.WorkDoneProgressEnd()))


def _text(text: str) -> str:
    return inert(one_line(text, WIDTH))
