"""Sets up the trips for each question, where they apply."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from pnk_engine.analysis.facts import Facts
from pnk_engine.answers import (
    Breakdown,
    DependsOnInput,
    NoSuchPacket,
    OtherWays,
    Visits,
)
from pnk_engine.budget import OutOfSteps, UndecidedError
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import MayCopy, Mode
from pnk_engine.compile.questions import CountUpTo
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.lasting.availability import sweep_for
from pnk_engine.lasting.control import ControlGraph
from pnk_engine.lasting.estimates import TripEstimate
from pnk_engine.lasting.exact import AllTrips
from pnk_engine.lasting.fewest_faults import fewest_faults
from pnk_engine.lasting.input_classes import StartClasses
from pnk_engine.lasting.steps import ReadsInput, Steps, TripState
from pnk_engine.lasting.threshold import are_many
from pnk_engine.lasting.trips import Trips
from pnk_engine.lasting.turns import FIRST_STEP_LIMIT, Turns
from pnk_engine.lasting.visits import expected_visits
from pnk_engine.terms.fields import Field, Packet
from pnk_engine.terms.kinds import Term


class TripQuestions:
    """Each method raises `MayCopy`."""

    def __init__(self, compilation: Compilation) -> None:
        self._compilation, self._terms = compilation, compilation.terms

    def diagram(self, program: Term, mode: Mode, facts: Facts, then: Diagram) -> Diagram | None:
        """`program; then`, or `None` where trips do not apply."""
        compilation, diagrams = self._compilation, self._compilation.diagrams
        counter = self._terms.counter.bit
        observed = (mode.observed | then.inputs) & program.writes & ~counter
        only_delivery = mode.is_whole and not observed and then is diagrams.one
        control = self.control(program, observed, counter if mode.hop else 0, only_delivery)
        if control is None:
            return None
        by_diagrams = partial(compilation.from_the_back, program, mode, facts, then)
        with suppress(MayCopy, ReadsInput):
            if only_delivery and (sweep := sweep_for(control, diagrams.budget)):
                return diagrams.leaf(sweep.exact())
            all_trips = AllTrips(compilation, control, program, mode, facts)
            turns = Turns(all_trips.trips)
            while True:
                if found := turns.of_trips(all_trips.diagram):
                    return diagrams.compose(found, then, mode.observed)
                if found := turns.of_diagrams(by_diagrams):
                    return found
        return None

    def control(
        self, program: Term, observed: int = 0, always_live: int = 0, may_merge: bool = True
    ) -> ControlGraph | None:
        """`None` if the program has too few lasting draws to gain."""
        control = ControlGraph(
            self._compilation, program, observed, always_live=always_live, may_merge=may_merge
        )
        drawn = sum([each.random_fields.bit_count() for each in control.drawn])
        return control if are_many(drawn) else None

    def estimate(
        self,
        control: ControlGraph,
        inputs: Term | None,
        program: Term,
        others: OtherWays,
        most_hops: int | None,
    ) -> TripEstimate | None:
        """`None` where trips do not apply, or where the exact answer is no dearer than bounds."""
        with suppress(ReadsInput):
            trips, starts = self._trips(control, inputs, program, most_hops)
            if sweep := sweep_for(control, trips.budget):
                return TripEstimate(trips, starts, sweep, others)
            with suppress(OutOfSteps), trips.budget.step_limit(FIRST_STEP_LIMIT):
                trips.survey()
            if trips.remembers or len(starts) == 1:
                return TripEstimate(trips, starts, None, others)
        return None

    def fewest_faults(self, inputs: Term, program: Term, most: int) -> Breakdown | None:
        control = ControlGraph(self._compilation, program, 0, may_merge=True)
        try:
            trips, starts = self._trips(control, inputs, program)
            trips.survey(draw_on_the_spot=False)
            return fewest_faults(trips, starts, most)
        except ReadsInput:
            raise UndecidedError("the program reads too many fields of its input") from None

    def visits(self, program: Term, fields: Sequence[Field]) -> Visits:
        at_hops = sum({field.bit for field in fields})
        control = ControlGraph(self._compilation, program, 0, at_hops=at_hops)
        trips, starts = self._trips(control, None, program)
        try:
            trips.survey()
            return expected_visits(trips, next(iter(starts)), fields, self._terms.counter)
        except ReadsInput as error:
            raise DependsOnInput(error.field) from None

    def _trips(
        self,
        control: ControlGraph,
        inputs: Term | None,
        program: Term,
        most_hops: int | None = None,
    ) -> tuple[Trips, dict[TripState, Packet]]:
        """Without `inputs` there is one start, which knows no field."""
        compilation = self._compilation
        counter, diagrams = self._terms.counter, compilation.diagrams
        hop = None if most_hops is None else CountUpTo(diagrams, counter, most_hops)
        steps = Steps(compilation, control, hop)
        starts: dict[TripState, Packet] = {}
        if inputs is None:
            starts[steps.state(control.start, {counter: 0})] = {}
        else:
            allowed = compilation.predicate(inputs)
            if allowed is compilation.diagrams.zero:
                raise NoSuchPacket
            fields = self._terms.used_fields(inputs, program)
            classes = StartClasses(compilation, compilation.analysis.nothing, inputs, program)
            for packet in classes.packets(allowed):
                whole = {field: packet.get(field, field.domain[0]) for field in fields}
                starts.setdefault(steps.state(control.start, packet), whole)
        return Trips(compilation, control, steps), starts
