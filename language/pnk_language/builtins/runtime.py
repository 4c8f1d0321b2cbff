"""The state that all evaluations of one program share."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Final, Literal

from pnk_engine.budget import OutOfTime
from pnk_engine.solver import Solver
from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import Rational
from pnk_language.builtins.estimated import Estimated
from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.topology import Topology
from pnk_language.values import limits
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import Arguments, Function, Lists, ListValue, Value
from pnk_language.values.marks import Mark
from pnk_language.values.refusals import CallSite, Refusal

_CALLS_BETWEEN_LOOKS_AT_THE_CLOCK: Final = 4096
_LEAST_BULK: Final = 10_000


@dataclass(frozen=True, eq=False)
class Measurement:
    """A call of the solver. `packet` is the one of its `inputs` on which `min_prob` is least.

    While `lazy` is set, `value` and `packet` are those of the time of the call: see `now`.
    """

    name: Literal["prob", "min_prob", "mean_hops"]
    program: Term
    value: Rational | Bounds
    hops: int | None = None
    packet: Packet | None = None
    lazy: "Estimated | None" = None
    inputs: Term | None = None

    def now(self) -> "Measurement":
        """Until the value is exact, `packet` is the input with the least upper bound."""
        if self.lazy is None:
            return self
        value = self.lazy.low if self.lazy.is_exact else self.lazy.bounds
        packet = None if self.packet is None else self.lazy.packet
        return replace(self, value=value, packet=packet, lazy=None)


class Runtime:
    def __init__(self, read_topology_file: Callable[[str, str], tuple[str, bytes]]) -> None:
        self.terms = Terms()
        self.solver = Solver(self.terms)
        self.lists = Lists()
        self.read_topology_file = read_topology_file
        self.topologies: dict[tuple[Any, ...], Topology] = {}
        self.derived: dict[tuple[Any, ...], Any] = {}
        """What built-ins have made from a topology or a file, and must not make twice."""
        self.marks: dict[Term, tuple[Mark, ...]] = {}
        self.solved: list[tuple[Function, Arguments]] = []
        """The calls that the solver has answered, so that tracing need not ask it again."""
        self.tests: dict[tuple[Value, Value], Term] = {}
        self.assignments: dict[tuple[Value, Value], Term] = {}
        self.joined_lists: dict[tuple[ListValue, ...], ListValue] = {}
        self.caller: CallSite = "", Span(0, 0)
        """The innermost call under way that a user wrote."""
        self.warnings: dict[SourceDiagnostic, None] = {}
        """Kept as long as the values are, because a remembered value does not warn again."""
        self.on_bounds: Callable[[Bounds], None] = lambda _: None
        """Hears the bounds of each probability before more work is done on it."""
        self.takes_formulas = False
        """If so, no number is known by bounds alone."""
        self.memos: list[dict[Any, Any]] = []
        """All that `define` remembers."""
        self.start()

    def start(self) -> None:
        """Forgets the last evaluation, however it ended."""
        self.measurements: list[Measurement] = []
        self.open_calls: set[tuple[Function, ...]] = set()
        self.items = 0
        """How many the outermost `for` under way makes, with those inside it; 0 outside any."""
        self.calls = 0
        self.calls_before_item = 0
        """`calls` when the latest item of an expansion was begun."""

    def call_from(self, site: CallSite, function: Function, arguments: Arguments) -> Any:
        """Runs a call that a user wrote, so that built-ins know where they were called from."""
        if function.check:
            function.check(arguments)
        outer, self.caller = self.caller, site
        try:
            return function.run(arguments)
        finally:
            self.caller = outer

    def apply(self, site: CallSite | None, function: Function, arguments: Arguments) -> Any:
        """Calls a function that was passed as a value, which is the one way to a recursion that
        resolving names cannot see. The library's own calls have no `site`."""
        value = function.memo.get(arguments)
        if value is not None:
            return value
        functions = (function, *[passed for passed in arguments if type(passed) is Function])
        # A recursion that makes a new closure each time never repeats, so depth counts too.
        if functions in self.open_calls or len(self.open_calls) > limits.MAX_OPEN_CALLS:
            message = f"this makes `{function.name}` call itself, and recursion is not allowed"
            raise Refusal("recursion", message)
        self.open_calls.add(functions)
        try:
            return self.call_from(site, function, arguments) if site else function.run(arguments)
        finally:
            self.open_calls.remove(functions)

    def warn(self, code: str, message: str) -> None:
        """Warns on the user's call that is under way, once for each place and message."""
        self.warnings[SourceDiagnostic(*self.caller, code, message, "warning")] = None

    def boolean(self, truth: bool) -> Term:
        return self.terms.skip if truth else self.terms.drop

    def count_call(self) -> None:
        self.calls += 1
        if not self.calls % _CALLS_BETWEEN_LOOKS_AT_THE_CLOCK:
            if self.calls > limits.MAX_CALLS:
                raise Refusal(*limits.TOO_MANY_CALLS)
            # With no `for`, only definitions that each call the next twice make so many calls.
            if self.calls - self.calls_before_item > limits.MAX_CALLS_FOR_ONE_ITEM:
                raise Refusal(*limits.TOO_MANY_CALLS_FOR_ONE_ITEM)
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

    def define(
        self, function: Function, body: Callable[..., Any], rest: Sequence[Any] = ()
    ) -> None:
        """Has `function` run `body` on its arguments followed by `rest`, and remember the value.

        A call that used the solver stays out of `memo`, so that a repeat of it comes here and
        lists its `measurements` again.
        """
        memo, is_counted = function.memo, function.origin != "built-in"
        measured: dict[Arguments, tuple[Any, list[Measurement]]] = {}
        self.memos += memo, measured

        def run(arguments: Arguments) -> Any:
            log = self.measurements
            if not (measured and arguments in measured):
                if is_counted:
                    self.count_call()
                before = len(log)
                value = body([*arguments, *rest])
                if len(log) == before:
                    memo[arguments] = value
                    return value
                measured[arguments] = value, list(dict.fromkeys(log[before:]))
                del log[before:]
            value, measurements = measured[arguments]
            log += measurements
            return value

        function.run = run
