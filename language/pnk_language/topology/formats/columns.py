"""What the header of a table of links says: which columns are the two ends, and their ports."""

import re
import sys
from collections import defaultdict
from itertools import product

from pnk_language.topology.description import ROLE_KEYS

# The words for the first and the second end of a link. Earlier pairs win.
_SIDES = [
    *product(("source", "src"), ("target", "destination", "dest", "dst", "tgt")),
    *(("from", "to"), ("origin", "destination"), ("left", "right"), ("tail", "head")),
    *(("a", "b"), ("a", "z"), ("u", "v"), ("1", "2"), ("start", "")),
    *product(("local", ""), ("remote", "peer", "neighbor", "neighbour")),
]
_NODE_WORDS = {
    *("node", "device", "switch", "router", "host", "hostname", "site", "city", "pop", "vertex"),
    *("end", "endpoint", "side", "name", "id", "termination"),
}
_PORT_WORDS = {"port", "interface", "intf", "iface", "if", "int"}
_NO_COLUMN = sys.maxsize
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\W_]+")

ColumnPair = tuple[int, int]
Columns = dict[str, ColumnPair]


def paired_columns(header: list[str]) -> Columns:
    """The columns that say the same of each end. Keys are "node", "port" and the `ROLE_KEYS`."""
    if all(len(title) < 2 for title in header):
        return {}  # `a,b` may as well be a link
    columns: dict[str, dict[str, list[int]]] = defaultdict(dict)
    for column in sorted(range(len(header)), key=lambda column: _is_place(header[column])):
        if meaning := _subject_and_side(header[column]):
            columns[meaning[0]].setdefault(meaning[1], []).append(column)
    pairs = {subject: _pair(by_side, header, subject) for subject, by_side in columns.items()}
    return {subject: pair for subject, pair in pairs.items() if pair} if pairs.get("node") else {}


def _subject_and_side(title: str) -> tuple[str, str] | None:
    """Such as ("port", "source") for "Source port", and ("node", "a") for "Device A"."""
    words = [word.lower() for word in _WORD.findall(title[:100])]
    roles = [word for word in words if word in ROLE_KEYS]
    subject = "port" if _PORT_WORDS & {*words} else roles[0] if roles else "node"
    side = [word for word in words if word not in {*_NODE_WORDS, *_PORT_WORDS, subject}]
    return None if len(side) > 1 or words in ([], ["id"], ["name"]) else (subject, "".join(side))


def _pair(by_side: dict[str, list[int]], header: list[str], subject: str) -> ColumnPair | None:
    for first, second in _SIDES:
        if first in by_side and second in by_side:
            return by_side[first][0], by_side[second][0]
    alike = by_side.get("", [])
    if len(alike) == 2 and header[alike[0]] == header[alike[1]]:  # Device, Port, Device, Port
        return alike[0], alike[1]
    # A table may give the role or the port of only one end.
    for sides in _SIDES if subject != "node" else ():
        if any(side and side in by_side for side in sides):
            source, target = (by_side.get(side, [_NO_COLUMN])[0] for side in sides)
            return source, target
    return None


def _is_place(title: str) -> bool:
    """Of "Site A" and "Device A", the device is the end of the link."""
    return any(word in title.lower() for word in ("site", "city", "pop"))
