"""The diagram of a whole program, from every trip that it can make."""

from pnk_engine.analysis.facts import Facts
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import Mode
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.lasting.control import ControlGraph
from pnk_engine.lasting.input_classes import StartClasses
from pnk_engine.lasting.knowledge import Knowledge
from pnk_engine.lasting.steps import Steps, TripState
from pnk_engine.lasting.trips import Trips
from pnk_engine.markov.rows import Row, add_scaled
from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.kinds import Weight
from pnk_engine.weights.rational import ONE


class AllTrips:
    """`diagram` may be cut short by a step limit. Called again, it goes on where it was."""

    def __init__(
        self,
        compilation: Compilation,
        control: ControlGraph,
        program: Term,
        mode: Mode,
        facts: Facts,
    ) -> None:
        self._diagrams, self._control = compilation.diagrams, control
        self._classes = StartClasses(compilation, facts, program)
        self._steps = Steps(compilation, control, mode.hop)
        self.trips = Trips(compilation, control, self._steps)
        for packet in self._classes.packets(self._diagrams.one):
            self._steps.state(control.start, packet)
        self._ends: dict[tuple[TripState, Knowledge], Row[Weight]] = {}

    def diagram(self) -> Diagram:
        self.trips.survey()
        return self._assembled(0, self._classes.fixed)

    def _assembled(self, depth: int, packet: Packet) -> Diagram:
        diagrams, classes = self._diagrams, self._classes
        if depth == len(classes.atoms):
            ends = self._ends_from(self._steps.state(self._control.start, packet), 0).items()
            outputs = [(self._output(packet, end), diagrams.leaf(weight)) for end, weight in ends]
            return diagrams.total([diagrams.scale(output, weight) for output, weight in outputs])
        field, atoms = classes.atoms[depth]
        branches = [
            self._assembled(depth + 1, packet | {field: atom[0]})
            if classes.allows(field, atom)
            else diagrams.zero
            for atom in atoms
        ]
        return diagrams.select(field, [atom[0] for atom in atoms[1:]], branches)

    def _output(self, start: Packet, end: int) -> Diagram:
        diagrams = self._diagrams
        node = diagrams.one
        for field, value in self._steps.states[end].values.items():
            if start.get(field) != value or field in self._classes.fixed:
                node = diagrams.assign(field, value, node, field.bit)
        return node

    def _ends_from(self, state: TripState, known: Knowledge) -> Row[Weight]:
        """The weight of each final state, by its number."""
        if not state.point.successors:
            return {state.number: ONE}
        ends = self._ends.get((state, known))
        if ends is None:
            ends = {}
            for target, more, weight in self.trips.advance(state, known):
                add_scaled(ends, weight, self._ends_from(target, more))
            self._ends[state, known] = ends
        return ends
