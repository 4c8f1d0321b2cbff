"""Bounds on whole programs with large chains, against elimination."""

import pytest

from pnk_engine import DependsOnInput, Rational, Solver
from pnk_engine.markov import large
from pnk_engine.terms.values import between
from tests.engine.support import World, seeds

SIZE = 9
pytestmark = pytest.mark.usefixtures("every_chain_is_large")


def walk(world, extra=lambda: None):
    """Round a ring of places until place 0, with `extra()` at some of them."""
    terms, at, generator = world.terms, world.at, world.random

    def step(place):
        ahead = {(place + d) % SIZE for d in (1, 2, -1, -2, generator.randrange(SIZE))}
        move = terms.uniform([terms.assign(at, target) for target in sorted(ahead)])
        kept = Rational(generator.randint(900, 996), 997)
        move = terms.choice([move, terms.drop], [kept, 1 - kept])
        also = extra() if generator.random() < 0.25 else None
        return terms.seq([also, move]) if also else move

    places = range(1, SIZE)
    body = terms.case([terms.equals(at, p) for p in places], list(map(step, places)), terms.drop)
    return terms.while_do(terms.negate(terms.equals(at, 0)), body)


def new_world(seed):
    world = World(seed, forks=False)
    world.at = world.terms.field("at", between(0, SIZE - 1))
    return world


def around_walks(world):
    """Walks in a row, in a choice, under a local field and inside another loop."""
    terms, half = world.terms, Rational(1, 2)

    def trip():
        start = terms.assign(world.at, world.random.randrange(1, SIZE))
        return terms.seq([start, walk(world, lambda: world.program(1))])

    def repeated():
        field = world.fields[0]
        again = terms.choice([terms.assign(field, 0), terms.assign(field, 1)], [half, half])
        return terms.do_while(terms.seq([trip(), again]), terms.equals(field, 1))

    makers = [
        trip,
        repeated,
        lambda: world.program(1),
        lambda: world.coin(trip(), world.program(2)),
        lambda: terms.case([world.predicate()], [trip()], trip()),
        lambda: terms.local([world.setting()], trip()),
    ]
    return terms.seq([world.random.choice(makers)(), trip(), world.random.choice(makers)()])


def by_elimination(world, question):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large, "LARGE", 10**9)
        return question(Solver(world.terms))


@pytest.mark.parametrize("has_inputs", [False, True])
def test_bounds_close_on_the_exact_answer(has_inputs, solved_by_floats):
    estimated = 0
    for seed in seeds(30):
        world = new_world(seed)
        terms, program = world.terms, around_walks(world)
        if not has_inputs:
            program = terms.seq([*[terms.assign(field, 1) for field in world.fields], program])
        exact = by_elimination(world, lambda s, t=terms, p=program: s.min_prob(t.skip, p).value)
        if estimate := world.solver.estimate(program, terms.skip if has_inputs else None):
            for width in (Rational(1, 10**9), Rational(1, 10**60), Rational(0)):
                for _ in range(2):
                    estimate.narrow(width)
                    assert estimate.low <= exact <= estimate.high, seed
                assert estimate.high - estimate.low <= width, seed
                estimated += estimate.low < estimate.high and width > 1e-10
        # No rounded diagram has reached the exact caches.
        assert world.solver.min_prob(terms.skip, program).value == exact, seed
    assert estimated >= 10
    assert solved_by_floats


def test_bounds_need_no_exact_solution_and_name_the_worst_input(solved_by_floats):
    world = new_world(0)
    program, inputs = walk(world), world.terms.skip
    worst = by_elimination(world, lambda solver: solver.min_prob(inputs, program))
    estimate = world.solver.estimate(program, inputs)
    estimate.narrow(Rational(1, 10**9))
    assert estimate.low < worst.value < estimate.high <= estimate.low + Rational(1, 10**9)
    assert estimate.packet == worst.packet
    assert not solved_by_floats


def test_no_bounds_hide_that_the_input_matters():
    world = new_world(0)
    program = walk(world)
    assert world.solver.estimate(program) is None
    with pytest.raises(DependsOnInput):
        world.solver.prob(program)


def test_asking_for_bounds_adds_no_work_to_a_small_chain(monkeypatch):
    monkeypatch.setattr(large, "LARGE", 100)
    world = new_world(0)
    program = world.terms.seq([world.terms.assign(world.at, 4), walk(world)])
    direct = Solver(world.terms)
    assert world.solver.estimate(program) is None
    assert world.solver.prob(program) == direct.prob(program)
    assert world.solver._budget.spent == direct._budget.spent
