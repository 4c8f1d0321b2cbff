"""The one error of this package, its warnings, and how they quote what a file said."""

from collections import Counter

SECOND_GRAPH = "a second graph starts here; keep one in each file"
_LONGEST_QUOTE = 40


class TopologyError(Exception):
    """A topology cannot be built, or has no such switch, port or attribute.

    `str(error)` is the whole message, with the line of the topology file where that is known.
    """

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        return self.cause if self.line is None else f"line {self.line}: {self.cause}"


class Doubts:
    """Where a reader guessed, or passed over what looks like a link.

    Each kind gives one warning, which shows its first case and counts them all.
    """

    def __init__(self) -> None:
        self._first: dict[str, tuple[int, tuple[object, ...]]] = {}
        self._counts: Counter[str] = Counter()

    def add(self, line: int | None, message: str, *quoted: object) -> None:
        """`message` is the kind, and has a `{}` for each piece of the file that it quotes."""
        self._counts[message] += 1
        if message not in self._first or (line or 0) < self._first[message][0]:
            self._first[message] = (line or 0, quoted)

    def warnings(self, file: str) -> tuple[str, ...]:
        warnings = []
        for message, (line, quoted) in sorted(self._first.items(), key=lambda item: item[1][0]):
            place, count = f"{file}, line {line}" if line else file, self._counts[message]
            cases = "1 case" if count == 1 else f"the first of {count} cases"
            pieces = [piece if isinstance(piece, int) else quote(piece) for piece in quoted]
            warnings.append(f"{place}: {message.format(*pieces)} ({cases})")
        return tuple(warnings)


def quote(text: object) -> str:
    """`text` in quotes, short and without control characters, fit for a one-line message."""
    whole = str(text)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in whole[:_LONGEST_QUOTE])
    return f'"{shown}…"' if len(whole) > _LONGEST_QUOTE else f'"{shown}"'


def nearest(wanted: str, known: list[str]) -> str:
    """The end of a message that suggests a close spelling, or nothing."""
    meant = close_spelling(wanted, known)
    return "" if meant is None else f"; did you mean {quote(meant)}?"


def close_spelling(wanted: str, known: list[str]) -> str | None:
    from difflib import get_close_matches

    by_folded = {text.casefold(): text for text in known}
    close = get_close_matches(wanted.casefold(), by_folded, n=1, cutoff=0.75)
    return by_folded[close[0]] if close else None
