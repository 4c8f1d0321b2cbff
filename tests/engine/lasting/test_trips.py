"""Late draws give the answers of the literal semantics, which draws everything first."""

import math
from itertools import combinations, count

import pytest

from pnk_engine import NeverDelivered, NoSuchPacket, Rational
from pnk_engine.lasting import exact, flow, turns
from pnk_engine.sets.packets import delivered
from pnk_engine.terms.values import between
from tests.engine.compile.test_against_sets import assert_table_is_right, with_hops_as
from tests.engine.lasting.support import LastingWorld
from tests.engine.support import seeds

graphs = pytest.mark.parametrize("graphs", [False, True], ids=["bits", "graph tests"])


def chance(world, program):
    oracle = world.oracle(program)
    return delivered(oracle.rows(oracle.packets[:1])[0])


@graphs
def test_each_packet_gets_its_distribution(graphs, monkeypatch):
    calls, diagram = count(), exact.AllTrips.diagram
    monkeypatch.setattr(exact.AllTrips, "diagram", lambda self: (next(calls), diagram(self))[1])
    for seed in seeds(60):
        world = LastingWorld(seed, graphs=graphs)
        twice = [world.terms.assign(world.fields[0], 3), world.model()] if seed % 5 == 0 else []
        assert_table_is_right(world, world.terms.seq([world.model(), *twice]), seed)
    assert next(calls) > 25


@graphs
@pytest.mark.parametrize("step_limit", [3, 10**6])
def test_bounds_hold_the_answer_at_every_step_and_close_on_it(graphs, step_limit, monkeypatch):
    monkeypatch.setattr(turns, "FIRST_STEP_LIMIT", step_limit)
    monkeypatch.setattr(flow, "GAIN_PER_ROUND", 2)
    steps = 0
    for seed in seeds(50):
        world = LastingWorld(seed, graphs=graphs)
        terms, trip = world.terms, None
        if seed % 4 == 0:
            guard, step = world.forwarding()
            last = terms.case([world.predicate()], [world.program(0)], world.program(0))
            trip = terms.seq(
                [terms.star(step), last if seed % 8 else terms.skip, terms.negate(guard)]
            )
        program = terms.seq([world.start(), world.model(trip)])
        expected = chance(world, program)
        assert world.solver.prob(program) == expected, seed
        if estimate := world.solver.estimate(program):
            while estimate.low < estimate.high:
                estimate.narrow(Rational(0))
                assert estimate.low <= expected <= estimate.high, seed
                steps += 1
    assert steps > 50


@graphs
def test_bounds_on_the_worst_input(graphs, monkeypatch):
    monkeypatch.setattr(flow, "GAIN_PER_ROUND", 2)
    for seed in seeds(50):
        world = LastingWorld(seed, graphs=graphs)
        program = world.model()
        inputs = world.terms.test(world.fields[0], between(1, world.random.randrange(1, 4)))
        oracle = world.oracle(inputs, program)
        rows = {packet: oracle.rows([packet]) for packet in oracle.packets}
        chances = {p: delivered(row) for p, (allowed, row) in rows.items() if delivered(allowed)}
        least = min(chances.values())
        assert world.solver.min_prob(inputs, program).value == least, seed
        if estimate := world.solver.estimate(program, inputs):
            while estimate.low < estimate.high:
                estimate.narrow(Rational(0))
                assert estimate.low <= least <= estimate.high, seed
            assert chances[tuple(estimate.packet.values())] == least, seed


def test_hops_are_counted_as_by_a_program_that_counts():
    loss = Rational(1, 10**30)
    for seed in seeds(30):
        world = LastingWorld(seed)
        terms = world.terms
        program = terms.seq([world.start(), world.model()])
        hops = terms.field("hops", between(0, 2))
        counts = [terms.assign(hops, 1), terms.assign(hops, 2)]
        hop = terms.case([terms.equals(hops, 0), terms.equals(hops, 1)], counts, terms.drop)
        counting = terms.local([(hops, 0)], with_hops_as(terms, program, hop))
        within_two = chance(world, counting)
        assert world.solver.prob(program, 2) == within_two, seed
        estimate = world.solver.estimate(program, within_hops=2)
        while estimate and estimate.low < estimate.high:
            estimate.narrow(Rational(0))
            assert estimate.low <= within_two <= estimate.high, seed
        lossy = with_hops_as(terms, program, world.coin(terms.drop, terms.skip, loss))
        if ever := chance(world, program):
            slope = (ever - chance(world, lossy)) / loss / ever
            assert 0 <= world.solver.mean_hops(program) - slope < 10**10 * loss, seed
            longer = with_hops_as(terms, program, terms.hop_of(Rational(5, 2)))
            assert world.solver.mean_hops(longer) == world.solver.mean_hops(program) * 5 / 2, seed
        else:
            with pytest.raises(NeverDelivered):
                world.solver.mean_hops(program)


@graphs
def test_the_fewest_faults_are_those_that_enumeration_finds(graphs):
    sizes = set()
    for seed in seeds(60):
        world = LastingWorld(seed, graphs=graphs)
        terms, bits, (place, flag) = world.terms, world.bits, world.fields
        trip = terms.while_do(*world.forwarding())
        inputs = terms.seq([terms.equals(place, 1 + seed % 3), terms.equals(flag, 0)])
        start = terms.seq([terms.assign(place, 1 + seed % 3), terms.assign(flag, 0)])

        def survives(down, world=world, start=start, trip=trip):
            setting = [(bit, int(bit not in down)) for bit in world.bits]
            return chance(world, world.terms.seq([start, world.terms.local(setting, trip)])) == 1

        coins = [world.coin(terms.assign(bit, 0), terms.skip, Rational(1, 9)) for bit in bits]
        model = terms.local([(bit, 1) for bit in bits], terms.seq([*coins, trip]))
        found = world.solver.fewest_faults(inputs, model, 2)
        breaking = (len(d) for n in range(3) for d in combinations(bits, n) if not survives(d))
        size = next(breaking, None)
        sizes.add(size)
        assert (found and len(found.faults)) == size, seed
        assert not found or not survives(found.faults), seed
    assert sizes >= {None, 0, 1}
    with pytest.raises(NoSuchPacket):
        world.solver.fewest_faults(terms.drop, model, 1)


def test_visits_are_the_slope_of_stopping_at_a_hop():
    """If each such hop ends the trip with a tiny chance e, it ends with chance e × visits."""
    tiny, kinds = Rational(1, 10**30), set()
    for seed in seeds(60):
        world = LastingWorld(seed)
        terms, place = world.terms, world.fields[0]
        guard, step = world.forwarding()
        stopped = terms.field("stopped", between(0, 1))
        running = terms.equals(stopped, 0)
        step = terms.seq([with_hops_as(terms, step, terms.skip), terms.hop])
        trip = terms.while_do(terms.seq([guard, running]), step)
        program = terms.seq([world.start(), terms.assign(stopped, 0), world.model(trip)])
        visits = world.solver.visits(program, [place])
        for value in range(4):
            stop = world.coin(terms.assign(stopped, 1), terms.skip, tiny)
            hop = terms.case([terms.equals(place, value)], [stop], terms.skip)
            stopping = terms.seq([with_hops_as(terms, program, hop), terms.negate(running)])
            oracle = world.oracle(stopping)
            # Draws that drop come before the trip, so they scale both sides alike.
            slope = delivered(oracle.rows(oracle.packets[:1])[0]) / tiny
            found = visits.get((value,), 0)
            kinds.add(found if found in (0, math.inf) else 1)
            assert slope > 10**15 if found == math.inf else 0 <= found - slope < 1e-15, seed
    assert kinds == {0, 1, math.inf}
