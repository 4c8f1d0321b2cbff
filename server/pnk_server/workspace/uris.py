"""Between the editor's URIs and file names, on every system."""

import os
import re
from pathlib import PurePosixPath, PureWindowsPath
from urllib.parse import unquote

WINDOWS = os.name == "nt"
# Some editors leave `#` and `?` unescaped, and no file's URI has a fragment or a query.
_FILE_URI = re.compile(r"file:(?://(?P<host>[^/]*))?(?P<path>/.*)", re.IGNORECASE | re.DOTALL)
_DRIVE = re.compile(r"/[A-Za-z]:")


def to_file(uri: str, *, windows: bool = WINDOWS) -> str | None:
    """`None` for a buffer that is not on disk, such as `untitled:Untitled-1`."""
    parts = _FILE_URI.fullmatch(uri)
    if parts is None:
        return None
    path = unquote(parts["path"], errors="surrogateescape")
    if parts["host"] not in (None, "", "localhost"):
        path = f"//{unquote(parts['host'])}{path}"
    elif windows and _DRIVE.match(path):
        # Editors differ in the case of a drive letter.
        path = path[1].upper() + path[2:]
    return str(PureWindowsPath(path) if windows else PurePosixPath(path))


def to_uri(file: str, *, windows: bool = WINDOWS) -> str:
    return (PureWindowsPath(file) if windows else PurePosixPath(file)).as_uri()
