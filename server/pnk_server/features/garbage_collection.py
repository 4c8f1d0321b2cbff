"""Collects garbage when the user pauses, and not in the middle of answering a keystroke.

Each analysis makes so many objects that, left to itself, the collector would run during it.
"""

import asyncio
import gc

from pnk_server.server import Server
from pnk_server.workspace.document import Document

OBJECTS_WORTH_COLLECTING = 20_000
OBJECTS_THAT_CANNOT_WAIT = 100_000
OBJECTS_THAT_FORCE_IT = 1_000_000
PAUSE_SECONDS = 1.0
# Lets the requests that come with a keystroke go first.
SHORTEST_DELAY_SECONDS = 0.005


def register(server: Server) -> None:
    alarm: asyncio.TimerHandle | None = None

    def collect_later(server: Server, document: Document) -> None:
        nonlocal alarm
        if alarm:
            alarm.cancel()
        is_urgent = gc.get_count()[0] > OBJECTS_THAT_CANNOT_WAIT
        delay = SHORTEST_DELAY_SECONDS if is_urgent else PAUSE_SECONDS
        alarm = asyncio.get_running_loop().call_later(delay, _collect)

    gc.set_threshold(OBJECTS_THAT_FORCE_IT)
    server.on_refresh.append(collect_later)


def _collect() -> None:
    if gc.get_count()[0] > OBJECTS_WORTH_COLLECTING:
        gc.collect()
