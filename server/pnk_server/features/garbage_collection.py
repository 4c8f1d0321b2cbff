"""Collects garbage just after an edit has been answered, and not in the middle of the next.

Each analysis makes so many objects that, left to itself, the collector would run during it.
"""

import asyncio
import gc

from pnk_server.server import Server
from pnk_server.workspace.document import Document

OBJECTS_WORTH_COLLECTING = 20_000
OBJECTS_THAT_FORCE_IT = 1_000_000
# Lets the requests that come with a keystroke go first.
DELAY_SECONDS = 0.005


def register(server: Server) -> None:
    gc.set_threshold(OBJECTS_THAT_FORCE_IT)
    server.on_refresh.append(_collect_soon)


def _collect_soon(server: Server, document: Document) -> None:
    asyncio.get_running_loop().call_later(DELAY_SECONDS, _collect)


def _collect() -> None:
    if gc.get_count()[0] > OBJECTS_WORTH_COLLECTING:
        gc.collect()
