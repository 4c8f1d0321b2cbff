"""Reads a run in a network's terms: the links that are down, the path, and why it ends.

The legend says what each field stands for, so no field's name or number has to mean anything.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

from pnk_engine import Packet
from pnk_engine.runs.steps import Circle, Drop, Move, Run, Step, Write
from pnk_engine.terms.graph_questions import AreConnected
from pnk_engine.terms.kinds import GraphTest, Test
from pnk_engine.terms.values import only_member
from pnk_language.evaluation.legends import Legend
from pnk_language.topology import Link, Topology
from probnetkat.wording.runs import are_down, path_text


class TripReader:
    """`path` is empty unless the run has just one packet, whose switch is known.

    With `any_input`, the packet is nowhere until the run puts it somewhere.
    """

    def __init__(self, legend: Legend, net: Topology, run: Run, any_input: bool) -> None:
        self.legend, self.net, self._place = legend, net, legend.place
        writes = (n for n, s in enumerate(run.steps) if type(s) is Write and s.field is self._place)
        self._placed_after = next(writes, len(run.steps)) if any_input else -1
        self._run = run
        self.path = self._path()

    def switch(self, packets: Iterable[Packet]) -> int | None:
        """The one switch that all these packets are at."""
        values = {packet.get(self._place) for packet in packets} if self._place else set()
        switch = values.pop() if len(values) == 1 else None
        return switch if switch in self.net else None

    def _path(self) -> tuple[int, ...]:
        run = self._run
        losses = sum(isinstance(step, Drop | Circle) for step in run.steps)
        if not self._place or len(run.input) > 1 or losses + len(run.output) > 1:
            return ()
        places = [run.input[0].get(self._place)] if self._placed_after < 0 else []
        for step in run.steps[max(self._placed_after, 0) :]:
            packets = packets_of(step)
            if len(packets) > 1:
                return ()
            if isinstance(step, Write) and step.field is self._place:
                # Copies that part and meet again would read as one packet that jumps.
                if places and packets[0].get(self._place, places[-1]) != places[-1]:
                    return ()
                places.append(step.value)
            elif isinstance(step, Move | Drop):
                places.append(packets[0].get(self._place))
        return tuple(s for s, _ in groupby(places) if s is not None and s in self.net)

    def link_set_by(self, index: int, write: Write) -> Link | None:
        """The link whose state the run's step at `index` sets."""
        is_placed = index > self._placed_after and self.switch(write.packets) is not None
        return self.legend.link_at(write.field, write.packets[0] if is_placed else {})

    def is_routing(self, changes: Packet) -> bool:
        """Whether a draw only picks the way, which the path shows."""
        return changes.keys() <= {self._place, self.legend.port}

    def loop(self, circle: Circle) -> str | None:
        """`None` unless the packet goes round switches."""
        moves = [step.packets for step in self._run.steps if isinstance(step, Move)]
        switches = [self.switch(packets) for packets in moves[len(moves) - circle.moves :]]
        round_trip = [s for s, _ in groupby(switches[-1:] + switches) if s is not None]
        if not self.path or len(round_trip) < 2:
            return None
        return f"caught in a loop: {path_text(self.net, round_trip)}"

    def stays_put(self, circle: Circle) -> bool:
        """Whether a loop that never ends keeps its packet at one switch, which is to drop it."""
        if circle.has_output or not self._place or self.switch(circle.packets) is None:
            return False
        if circle.moves:
            return bool(self.path) and not self.loop(circle)
        return not circle.writes & self._place.bit

    def cut_apart(self, step: Drop | Circle) -> str | None:
        """Of a test that switches are connected."""
        test = step.test if isinstance(step, Drop) else None
        if not (isinstance(test, GraphTest) and isinstance(test.question, AreConnected)):
            return None
        graph, (first, *others) = test.question
        if not all(self.legend.link(link.field) for link in graph.links):
            return None
        down = sum(field.bit for field, value in step.tested.items() if not value)
        apart = next(s for s in others if not graph.route(s, first, down).one_path)
        names = self.net.switch_name(first), self.net.switch_name(apart)
        return "no working path joins {} and {}".format(*names)

    def why_lost(self, step: Drop | Circle) -> str | None:
        """`None` unless the links or the path alone explain it."""
        packet, legend = packets_of(step)[0], self.legend
        reasons = [frame.because for frame in step.trail if frame.because]
        deciding = step.tested or (reasons[-1] if reasons else {})
        if isinstance(step, Drop) and isinstance(step.test, Test) and self.path:
            wanted = only_member(step.test.values) if step.test.field is self._place else None
            if wanted is not None and wanted in self.net and wanted not in self.path:
                return f"it did not pass {self.net.switch_name(wanted)}"
        others = {field: 0 for field in deciding if not legend.link_at(field, packet)}
        if not (self.is_routing(others) and (own := self._down([deciding], packet))):
            return None
        here = self.switch([packet])
        if isinstance(step, Drop) and step.cause == "test" and len(own) == 1:
            is_next = here in (own[0].switch, own[0].peer)
            name = self.net.link_name(own[0])
            return f"its next link, {name}, is down" if is_next else are_down(self.net, own)
        down = are_down(self.net, self._down([*reasons, deciding], packet))
        return down if here is None else f"no working next hop; {down}"

    def _down(self, tests: Sequence[Packet], packet: Packet) -> list[Link]:
        fields = [field for tested in tests for field, value in tested.items() if not value]
        links = [self.legend.link_at(field, packet) for field in fields]
        return [link for link in dict.fromkeys(links) if link]


def packets_of(step: Step) -> tuple[Packet, ...]:
    if isinstance(step, Drop):
        return (step.packet,)
    return step.packets if isinstance(step, Write | Move | Circle) else ()
