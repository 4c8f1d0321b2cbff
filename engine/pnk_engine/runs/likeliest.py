"""The most likely run that shows a failure: searched for, then replayed before it is handed out.

Each search has a step limit and not a time limit, so the same question always gets the same answer.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from pnk_engine.analysis.shapes import without_sites
from pnk_engine.answers import CopiesPackets, EngineCounterexample
from pnk_engine.budget import Budget, OutOfSteps, UndecidedError
from pnk_engine.deep import deep_work
from pnk_engine.lasting.threshold import reads_many_fields
from pnk_engine.runs.coins import (
    Prices,
    by_first_path,
    by_probability,
    by_shortness,
    by_surprises,
    by_suspects,
)
from pnk_engine.runs.lateness import counting_hops
from pnk_engine.runs.machine import Machine
from pnk_engine.runs.packets import PacketOperations, Rounds, Survey
from pnk_engine.runs.replay import DoesNotReplay, replay
from pnk_engine.runs.search import Search
from pnk_engine.runs.steps import Run, Script
from pnk_engine.solver import Solver
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.kinds import LOOPS, ON_GRAPH, Loop, Term

# Prices and step limits. The later searches settle for any run, and so may end far sooner.
SEARCHES = ((by_probability, 500_000), (by_first_path, 100_000), (by_surprises, 300_000))
# Where failures last, each walk leaves other links known to work, so no two walks share a state.
SEARCHES_IF_FAILURES_LAST = ((by_probability, 200_000), (by_shortness, 100_000))
# Runs that the other side has too are passed over, up to this many and for this many steps.
MOST_CANDIDATES = 12
STEPS_FOR_A_BETTER_RUN = 200_000
STEPS_BEFORE_ASKING, STEPS_WITH_SUSPECTS, MOST_SUSPECTS = 50_000, 500_000, 8
# Each count of hops is a state of its own in the search.
MOST_HOPS_COUNTED = 1000

Output = set[tuple[int, ...]]


def run_showing_difference(
    solver: Solver, left: Term, right: Term, found: EngineCounterexample
) -> Run | None:
    """A run of the side that does worse, on which it fails to do what the other side does.

    But if that side never does it, and the other does so rarely or is the only one with a loop,
    then the other is a network that leaks, and a run that leaks says more.
    """
    shown = list(found.output[0]) if found.output else []
    event = _seen_through(shown, found.output)

    def delivers(output: Output) -> bool:
        if not event:
            return bool(output)
        return output == event if found.event == "exactly" else event <= output

    # `found` gives the chances of an event, which may be that of delivering nothing.
    chances = [chance if event else 1 - chance for chance in (found.left, found.right)]
    programs, worse = (left, right), int(chances[1] < chances[0])
    better = 1 - worse
    only_better_loops = programs[better].traits & ~programs[worse].traits & LOOPS
    leaks = not chances[worse] and (2 * chances[better] < 1 or bool(only_better_loops))
    side = better if leaks else worse
    finder = _Finder(solver, programs[side], programs[1 - side], found.input, shown)
    run = finder.find(lambda output: delivers(output) == leaks, _searches(programs[side]))
    return run._replace(side="right" if side else "left") if run else None


def run_losing_packet(
    solver: Solver, program: Term, packet: Packet, *, has_rates: bool = True
) -> Run | None:
    """A run that outputs nothing. A field that `packet` leaves out has its least value.

    Without `has_rates` the probabilities are arbitrary, so it seeks few failures instead.
    """
    finder = _Finder(solver, program, None, [packet], [])
    searches = _searches_for_loss(solver, program, packet) if has_rates else SEARCHES[:0:-1]
    return finder.find(lambda output: not output, searches)


def run_missing_deadline(solver: Solver, program: Term, packet: Packet, hops: int) -> Run | None:
    """A run that outputs nothing, or takes more than `hops` hops to output the packet."""
    if hops > MOST_HOPS_COUNTED:
        return None
    count = solver.terms.scratch("hops")
    with deep_work():
        counting = counting_hops(solver.terms, program, count, hops)
    finder = _Finder(solver, counting, None, [packet | {count: 0}], [count])
    found = finder.find(lambda output: output <= {(hops + 1,)}, _searches(program))
    return found and _Finder(solver, program, None, [packet], []).repeat(found)


def _searches_for_loss(
    solver: Solver, program: Term, packet: Packet
) -> Iterator[tuple[Prices, int]]:
    """A scheme that asks the graph loses a packet only to several cuts at once, and the sets of
    cuts are too many to try. So the solver names a smallest one, for the search to follow."""
    if program.traits & ON_GRAPH:
        yield by_probability, STEPS_BEFORE_ASKING
        terms = solver.terms
        inputs = terms.seq([terms.equals(field, value) for field, value in packet.items()])
        with suppress(CopiesPackets, UndecidedError):
            if found := solver.fewest_faults(inputs, program, MOST_SUSPECTS):
                yield by_suspects(found.faults), STEPS_WITH_SUSPECTS
    yield from _searches(program)


def _searches(program: Term) -> Iterator[tuple[Prices, int]]:
    if reads_many_fields(program):
        yield from SEARCHES_IF_FAILURES_LAST
    yield from SEARCHES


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
    ) -> None:
        self._solver, self._budget = solver, Budget(solver.deadline)
        self._own, self._other = Survey(program), other and Survey(other)
        self._shown = shown
        least = {f: f.domain[0] for f in solver.terms.used_fields(program, other or program)}
        self._packets = [least | packet for packet in packets]

    def find(
        self, is_wanted: Callable[[Output], bool], searches: Iterable[tuple[Prices, int]]
    ) -> Run | None:
        def is_as_wanted(run: Run) -> bool:
            return is_wanted(_seen_through(self._shown, run.output))

        for prices, limit in searches:
            run = None
            with deep_work(), suppress(OutOfSteps, UndecidedError), self._budget.step_limit(limit):
                runs = filter(is_as_wanted, self._runs(prices, is_wanted))
                run = next(runs, None)
                if run and self._is_shared(run):
                    with self._budget.step_limit(STEPS_FOR_A_BETTER_RUN):
                        later = islice(runs, MOST_CANDIDATES)
                        run = next((own for own in later if not self._is_shared(own)), run)
            if run:
                return run._replace(is_likeliest=prices is by_probability)
        return None

    def repeat(self, run: Run) -> Run | None:
        """The same draws, which were found for a program with the same choices."""
        with deep_work():
            own = self._replay(self._own, run.script)
        return own and own._replace(is_likeliest=run.is_likeliest)

    def _runs(self, prices: Prices, is_wanted: Callable[[Output], bool]) -> Iterator[Run]:
        for script in self._scripts(prices, is_wanted, forgets=True):
            if not (run := self._replay(self._own, script)):
                break
            yield run
        else:
            return
        # With fields cleared, a loop can seem to come full circle sooner than in the replay.
        for script in self._scripts(prices, is_wanted, forgets=False):
            if run := self._replay(self._own, script):
                yield run

    def _scripts(
        self, prices: Prices, is_wanted: Callable[[Output], bool], *, forgets: bool
    ) -> Iterator[Script]:
        packets = PacketOperations(self._own, self._packets[0], self._budget)
        machine = Machine(packets, self._budget, prices, forgets=forgets)
        start, stack = (
            machine.entry(self._own.program, machine.end),
            (packets.encode(self._packets),),
        )
        slots = [packets.slots[field] for field in self._shown]
        # A short run ends in a drop, and to rule out a circle takes a search of the whole network.
        search = Search(machine, seeks_circles=prices is not by_shortness)
        for end in search.ends(start, stack, slots):
            if is_wanted({tuple(packet[slot] for slot in slots) for packet in end.stack[0]}):
                yield end.script()

    def _is_shared(self, run: Run) -> bool:
        """Whether the same draws give the same output on the other side, at least as often."""
        twin = self._replay(self._other, run.script) if self._other else None
        if twin is None or twin.probability < run.probability:
            return False
        return _seen_through(self._shown, twin.output) == _seen_through(self._shown, run.output)

    def _replay(self, survey: Survey, script: Script) -> Run | None:
        try:
            return replay(survey, self._packets, script, self._is_stuck, self._budget)
        except DoesNotReplay:
            return None

    def _is_stuck(self, rounds: Rounds, entering: Sequence[Packet], kept: Sequence[Packet]) -> bool:
        """Has the solver prove that the loop never outputs a packet that is not in `kept`."""
        terms = self._solver.terms
        loop: list[Term] = [rounds.term, *rounds.then]
        if isinstance(rounds.term, Loop):
            loop = [terms.do_while(rounds.term.body, rounds.term.guard)]
        old = terms.union(terms.seq(terms.equals(f, v) for f, v in p.items()) for p in kept)
        new_output = without_sites(terms, terms.seq([*loop, terms.negate(old)]))
        starts = [[terms.assign(f, v) for f, v in packet.items()] for packet in entering]
        return not any(self._solver.prob(terms.seq([*start, new_output])) for start in starts)
