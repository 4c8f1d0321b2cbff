"""Orders statements by what they use: finds recursion, and passes each error on to its users."""

from collections.abc import Iterable
from typing import Final

from pnk_language.builtins import MEASURES
from pnk_language.diagnostics import Related, SourceDiagnostic
from pnk_language.names.symbols import ResolvedStatement, Symbol
from pnk_language.syntax import tree

_MOST_STEPS_SHOWN: Final = 6


class Dependencies:
    def __init__(self) -> None:
        self._settled: set[ResolvedStatement] = set()
        self._path: list[tuple[ResolvedStatement, Symbol]] = []
        self._depths: dict[ResolvedStatement, int] = {}

    def settle(self, entries: Iterable[ResolvedStatement]) -> None:
        """Sets `blocker` and `measures` of `entries` and of all that they use."""
        for entry in entries:
            if entry not in self._settled:
                self._visit(entry)

    def _visit(self, entry: ResolvedStatement) -> None:
        # What a broken statement mentions is a guess, and it has its error already.
        uses = () if isinstance(entry.node, tree.Broken) else entry.uses
        self._depths[entry] = len(self._path)
        for symbol in uses:
            used = symbol.entry
            if used is None:
                entry.measures |= symbol.kind == "builtin" and symbol.name in MEASURES
                continue
            if used not in self._settled:
                self._path.append((entry, symbol))
                if used in self._depths:
                    self._report_cycle(self._depths[used])
                else:
                    self._visit(used)
                self._path.pop()
            entry.blocker = entry.blocker or used.blocker
            entry.measures |= used.measures
        self._settled.add(entry)

    def _report_cycle(self, depth: int) -> None:
        """The error goes on the use that closes the cycle."""
        entry, symbol = self._path[-1]
        steps = self._path[depth : min(depth + _MOST_STEPS_SHOWN, len(self._path) - 1)]
        through = [f"`{used.name}`" for _, used in steps]
        if depth + len(steps) + 1 < len(self._path):
            through.append("more")
        route = f" through {', '.join(through)}" if through else ""
        message = (
            f"`{symbol.name}` uses itself{route}, and recursion is not allowed; "
            "repeat with `while`, `*` or a `for` clause"
        )
        related = tuple(
            Related(user.unit.file, user.uses[used].span, f"`{used.name}` is used here")
            for user, used in steps
        )
        span = entry.uses[symbol].span
        entry.report(SourceDiagnostic(entry.unit.file, span, "recursion", message, related=related))
