"""The most likely run that shows a failure: searched for, then replayed before it is handed out.

The effort is bounded by a count of steps, so the same question always gets the same answer.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Literal, NamedTuple

from pnk_engine.answers import Counterexample
from pnk_engine.budget import Budget, OutOfSteps, Undecided
from pnk_engine.deep import deep_work
from pnk_engine.explain.coins import Prices, by_first_path, by_probability, by_surprises
from pnk_engine.explain.machine import Machine
from pnk_engine.explain.replay import DoesNotReplay, replay
from pnk_engine.explain.runs import Run, Script
from pnk_engine.explain.search import Search
from pnk_engine.explain.shapes import Iteration, without_sites
from pnk_engine.solver import Solver
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.kinds import LOOPS, Local, Loop, Term, subterms
from pnk_engine.weights.rational import Rational

# Steps for each search. The later ones settle for any run, and so may end far sooner.
EFFORTS = ((by_probability, 500_000), (by_first_path, 100_000), (by_surprises, 300_000))
# Runs that the other side has too are passed over, up to this many and for this many steps.
MOST_CANDIDATES = 12
EFFORT_FOR_A_BETTER_RUN = 200_000

Output = set[tuple[int, ...]]


class Witness(NamedTuple):
    """`is_likeliest` is false if the search for the likeliest run was given up."""

    run: Run
    is_likeliest: bool
    side: Literal["left", "right"] | None = None


class _Side(NamedTuple):
    name: Literal["left", "right"]
    program: Term
    chance: Rational


def witness(solver: Solver, left: Term, right: Term, found: Counterexample) -> Witness | None:
    """A run of the side that does worse, on which it fails to do what the other side does.

    But if one side never does that and the other leaks it, a run that leaks says more.
    """
    shown = list(found.output[0]) if found.output else []
    event = _seen_through(shown, found.output)

    def delivers(output: Output) -> bool:
        if not event:
            return bool(output)
        return output == event if found.event == "exactly" else event <= output

    chances = [chance if event else 1 - chance for chance in (found.left, found.right)]
    worse, better = sorted(
        [_Side("left", left, chances[0]), _Side("right", right, chances[1])],
        key=lambda side: side.chance,
    )
    is_the_network = better.program.traits & ~worse.program.traits & LOOPS
    leaks = not worse.chance and (2 * better.chance < 1 or bool(is_the_network))
    told, other = (better, worse) if leaks else (worse, better)
    finder = _Finder(
        solver, told.program, other.program, found.input, shown, lambda out: delivers(out) == leaks
    )
    chosen = finder.witness()
    return chosen._replace(side=told.name) if chosen else None


def loss_witness(solver: Solver, program: Term, packet: Packet) -> Witness | None:
    """A run that outputs nothing. A field that `packet` leaves out has its least value."""
    return _Finder(solver, program, None, [packet], [], lambda output: not output).witness()


def _seen_through(fields: Sequence[Field], packets: Sequence[Packet]) -> Output:
    return {tuple(packet[field] for field in fields) for packet in packets}


class _Finder:
    """Seeks a run of `program` whose output, seen through the fields `shown`, is wanted."""

    def __init__(
        self,
        solver: Solver,
        program: Term,
        other: Term | None,
        packets: Sequence[Packet],
        shown: Sequence[Field],
        is_wanted: Callable[[Output], bool],
    ) -> None:
        self._solver, self._budget = solver, Budget(solver.deadline)
        self._program, self._other = program, other
        self._shown, self._is_wanted = shown, is_wanted
        least = {f: f.domain[0] for f in solver.terms.used_fields(program, other or program)}
        self._packets = [least | packet for packet in packets]

    def witness(self) -> Witness | None:
        for prices, effort in EFFORTS:
            run = None
            with deep_work(), suppress(OutOfSteps, Undecided), self._budget.step_limit(effort):
                runs = self._runs(prices)
                run = next(runs, None)
                if run and self._is_shared(run):
                    with self._budget.step_limit(EFFORT_FOR_A_BETTER_RUN):
                        later = islice(runs, MOST_CANDIDATES)
                        run = next((own for own in later if not self._is_shared(own)), run)
            if run:
                return Witness(run, prices is by_probability)
        return None

    def _runs(self, prices: Prices) -> Iterator[Run]:
        scopes = [term for term in subterms(self._program) if isinstance(term, Local)]
        private = {field: 0 for scope in scopes for field, _ in scope.bindings}
        packets = [private | packet for packet in self._packets]
        machine = Machine(list(packets[0]), self._budget, prices)
        start = frozenset(tuple(packet[f] for f in machine.fields) for packet in packets)
        slots = [machine.slots[field] for field in self._shown]
        for end in Search(machine).ends(machine.entry(self._program, machine.end), (start,), slots):
            if self._is_wanted({tuple(packet[slot] for slot in slots) for packet in end.stack[0]}):
                run = self._replay(self._program, end.script())
                if run and self._is_wanted(_seen_through(self._shown, run.output)):
                    yield run

    def _is_shared(self, run: Run) -> bool:
        """Whether the same draws give the same output on the other side, at least as often."""
        twin = self._replay(self._other, run.script) if self._other else None
        if twin is None or twin.probability < run.probability:
            return False
        return _seen_through(self._shown, twin.output) == _seen_through(self._shown, run.output)

    def _replay(self, program: Term, script: Script) -> Run | None:
        try:
            return replay(program, self._packets, script, self._is_stuck, self._budget)
        except DoesNotReplay:
            return None

    def _is_stuck(
        self, iteration: Iteration, entering: Sequence[Packet], kept: Sequence[Packet]
    ) -> bool:
        terms = self._solver.terms
        loop: list[Term] = [iteration.term, *iteration.then]
        if isinstance(iteration.term, Loop):
            loop = [terms.do_while(iteration.term.body, iteration.term.guard)]
        old = terms.union(terms.seq(terms.equals(f, v) for f, v in p.items()) for p in kept)
        new_output = without_sites(terms, terms.seq([*loop, terms.negate(old)]))
        starts = [[terms.assign(f, v) for f, v in packet.items()] for packet in entering]
        return not any(self._solver.prob(terms.seq([*start, new_output])) for start in starts)
