"""The state that all evaluations of one program share."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Final, Literal

from pnk_engine.budget import OutOfTime
from pnk_engine.solver import Solver
from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import Rational
from pnk_language.diagnostics import Diagnostic, Span
from pnk_language.evaluation import limits
from pnk_language.evaluation.values import Arguments, Function, Lists, ListValue, Value
from pnk_language.topology import Topology

_CALLS_BETWEEN_LOOKS_AT_THE_CLOCK: Final = 4096
_LEAST_BULK: Final = 10_000


@dataclass(frozen=True, eq=False)
class Measurement:
    """A call of the solver. `packet` is the input on which `min_prob` is least."""

    name: Literal["prob", "min_prob", "mean_hops"]
    program: Term
    value: Rational
    hops: int | None = None
    packet: Packet | None = None


class Runtime:
    def __init__(self, read_topology_file: Callable[[str, str], tuple[str, bytes]]) -> None:
        self.terms = Terms()
        self.solver = Solver(self.terms)
        self.lists = Lists()
        self.read_topology_file = read_topology_file
        self.topologies: dict[tuple[Any, ...], Topology] = {}
        self.tests: dict[tuple[Value, Value], Term] = {}
        self.assignments: dict[tuple[Value, Value], Term] = {}
        self.joined_lists: dict[tuple[ListValue, ...], ListValue] = {}
        self.caller, self.call_span = "", Span(0, 0)
        """The file and place of the innermost call under way that is not the library's."""
        self.warnings: dict[Diagnostic, None] = {}
        """Kept as long as the values are, because a remembered value does not warn again."""
        self.start()

    def start(self) -> None:
        """Forgets the last evaluation, however it ended."""
        self.measurements: list[Measurement] = []
        self.open_calls: set[tuple[Function, ...]] = set()
        self.items = 0
        """Those of the outermost expansion under way, nested ones included; 0 outside any."""
        self.calls = 0
        self.calls_before_item = 0
        """`calls` when the latest item of an expansion was begun."""

    def call_from(self, file: str, span: Span, function: Function, arguments: Arguments) -> Any:
        """Runs a call that a user wrote, so that built-ins know where they were called from."""
        outer = self.caller, self.call_span
        self.caller, self.call_span = file, span
        try:
            return function.run(arguments)
        finally:
            self.caller, self.call_span = outer

    def warn(self, code: str, message: str) -> None:
        """Warns on the user's call that is under way, once for each place and message."""
        self.warnings[Diagnostic(self.caller, self.call_span, code, message, "warning")] = None

    def boolean(self, truth: bool) -> Term:
        return self.terms.skip if truth else self.terms.drop

    def count_call(self) -> None:
        self.calls += 1
        if not self.calls % _CALLS_BETWEEN_LOOKS_AT_THE_CLOCK:
            if self.calls > limits.MAX_CALLS:
                raise limits.too_many_calls()
            # Only calls that multiply get this far without a loop, and they would never end.
            if self.calls - self.calls_before_item > limits.MAX_CALLS_FOR_ONE_ITEM:
                raise limits.too_many_calls_for_one_item()
            self.look_at_clock()

    def count_bulk(self, size: int) -> None:
        """A large list or network that is made inside an expansion adds to its items."""
        if self.items and size >= _LEAST_BULK:
            self.items += size
            if self.items > limits.MAX_ITEMS:
                raise limits.too_many_items("the expansion around this")
            self.look_at_clock()

    def look_at_clock(self) -> None:
        if self.solver.deadline is not None and time.monotonic() > self.solver.deadline:
            raise OutOfTime

    def measuring(self, run: Callable[[Arguments], Any]) -> Callable[[Arguments], Any]:
        """Memoises `run` so that a repeated call repeats its `measurements` too."""
        memo: dict[Arguments, tuple[Any, list[Measurement]]] = {}

        def remember(arguments: Arguments) -> Any:
            if arguments not in memo:
                before = len(self.measurements)
                value = run(arguments)
                memo[arguments] = value, list(dict.fromkeys(self.measurements[before:]))
                del self.measurements[before:]
            value, measurements = memo[arguments]
            self.measurements += measurements
            return value

        return remember
