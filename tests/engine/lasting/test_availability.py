"""Programs that draw links and ask whether nodes are connected, against the literal semantics."""

from itertools import count

from pnk_engine import Rational
from pnk_engine.connectivity.frontier import FrontierSweep
from pnk_engine.lasting import estimates, flow, turns
from pnk_engine.terms.graph_questions import AreConnected, LinkGraph
from tests.engine.lasting.support import LastingWorld
from tests.engine.lasting.test_trips import chance
from tests.engine.support import seeds


def test_the_sweep_and_the_flow_close_on_the_answer(monkeypatch):
    calls, exact = count(), FrontierSweep.exact
    monkeypatch.setattr(FrontierSweep, "exact", lambda self: (next(calls), exact(self))[1])
    monkeypatch.setattr(estimates, "FIRST_PARTITIONS", 1)
    monkeypatch.setattr(turns, "FIRST_STEP_LIMIT", 3)
    monkeypatch.setattr(flow, "GAIN_PER_ROUND", 2)
    for seed in seeds(150):
        world = LastingWorld(seed, bits=6, graphs=True)
        terms, rng = world.terms, world.random
        twin = world.graph.links[0]._replace(start=rng.randrange(4))
        graph = LinkGraph([*world.graph.links, *[twin] * (seed % 3 == 0)])
        test = terms.graph_test(AreConnected(graph, tuple(rng.sample(range(4), 2 + seed % 3))))
        program = world.model(terms.negate(test) if seed % 10 == 0 else test)
        expected = chance(world, program)
        assert world.solver.prob(program) == expected, seed
        if estimate := world.solver.estimate(program):
            while estimate.low < estimate.high:
                estimate.narrow(Rational(0))
                assert estimate.low <= expected <= estimate.high, seed
    assert next(calls) > 30
