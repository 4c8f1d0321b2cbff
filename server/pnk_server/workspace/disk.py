"""The disk, with a memory of what was read, so that we notice changes in any editor.

Few editors watch files outside their workspace and some watch none, so we look for ourselves.
"""

import os
import time
from collections.abc import Collection
from typing import NamedTuple

from pnk_language.files import Disk
from pnk_language.text import Source, UnreadableFile, decode, read_bytes

# Some file systems keep times this coarsely, so a second write may leave the same stamp.
COARSEST_CLOCK_SECONDS = 2


class Stamp(NamedTuple):
    modified: float
    status_changed: float
    size: int
    inode: int


class Reading(NamedTuple):
    """`content` is the bytes, or why there are none."""

    content: bytes | str
    stamp: Stamp | None
    is_settled: bool


class WatchedDisk(Disk):
    """Gives the same content for a file until `changes` has reported it."""

    def __init__(self) -> None:
        self._readings: dict[str, Reading] = {}

    def source(self, file: str) -> Source:
        return decode(file, self.data(file))

    def data(self, file: str) -> bytes:
        if file not in self._readings:
            self._readings[file] = _read(file)
        content = self._readings[file].content
        if isinstance(content, str):
            raise UnreadableFile(file, content)
        return content

    def changes(self) -> set[str]:
        """The files whose content differs from when they were last read."""
        changed = set()
        for file, old in self._readings.items():
            if not old.is_settled or _stamp(file) != old.stamp:
                new = self._readings[file] = _read(file)
                if new.content != old.content:
                    changed.add(file)
        return changed

    def keep_only(self, files: Collection[str]) -> None:
        self._readings = {file: kept for file, kept in self._readings.items() if file in files}


def _read(file: str) -> Reading:
    stamp = _stamp(file)
    is_settled = stamp is None or abs(time.time() - stamp.modified) > COARSEST_CLOCK_SECONDS
    try:
        return Reading(read_bytes(file), stamp, is_settled)
    except UnreadableFile as error:
        return Reading(error.reason, stamp, is_settled)


def _stamp(file: str) -> Stamp | None:
    try:
        status = os.stat(file)  # noqa: PTH116 - Path("") would mean "."
    except (OSError, ValueError):
        return None
    return Stamp(status.st_mtime, status.st_ctime, status.st_size, status.st_ino)
