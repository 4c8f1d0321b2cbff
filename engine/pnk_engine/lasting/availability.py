"""Recognises a program that only draws links and then asks whether some nodes are connected."""

from pnk_engine.budget import Budget
from pnk_engine.connectivity.frontier import FrontierSweep
from pnk_engine.connectivity.links import FallibleGraph, FallibleLink
from pnk_engine.lasting.control import ControlGraph
from pnk_engine.lasting.knowledge import Observation
from pnk_engine.terms.graph_questions import AreConnected
from pnk_engine.terms.kinds import GraphTest
from pnk_engine.weights.rational import ONE


def sweep_for(control: ControlGraph, budget: Budget) -> FrontierSweep | None:
    """`None` for any other program, and where a cause has too many outcomes to list."""
    test, scope = control.start.step, control.start.scope
    if control.start.successors != [control.end] or test.fields & ~scope.fields:
        return None
    if not isinstance(test, GraphTest) or not isinstance(test.question, AreConnected):
        return None
    links = []
    causes: dict[Observation, int] = {}
    for start, end, field, *_ in test.question.graph.links:
        reader, needs = scope.field_reader(field), {}
        for observation in reader.observations:
            if observation.cause != observation.mask:
                return None
            values = [writes.get(field, reader.initial) for writes in observation.writes]
            spared = frozenset([outcome for outcome, value in enumerate(values) if value])
            needs[causes.setdefault(observation, len(causes))] = spared
        if reader.initial:
            links.append(FallibleLink(start, end, ONE, needs))
        else:
            # Any one cause can bring the link up, as if each had a link of its own.
            links += [FallibleLink(start, end, ONE, {cause: needs[cause]}) for cause in needs]
    chances = [observation.chances(0) for observation in causes]
    return FrontierSweep(FallibleGraph(links, chances, frozenset(test.question.nodes)), budget)
