"""The chains that are shown and exported, against the paper and the literal semantics."""

import pytest

from pnk_engine import CopiesPackets
from pnk_engine.budget import Budget
from pnk_engine.chains.delivery import DELIVERED, DROPPED, START, delivery_chain
from pnk_engine.chains.explanation import TooLarge, matrix_and_chain
from pnk_engine.markov import absorb
from tests.engine.support import HALF, World, seeds


def sets(*values):
    return frozenset((value,) for value in values)


def test_the_papers_example():
    world = World(sizes=(2,))
    terms, (f,) = world.terms, world.fields
    star = terms.star(world.coin(terms.assign(f, 0), terms.assign(f, 1), HALF))
    matrix, chain = matrix_and_chain(terms, star, terms.equals(f, 0))
    assert matrix.rows == {sets(): {sets(): 1}, sets(0): {sets(0, 1): 1}}
    assert [(state.current, state.accumulated, state.kind) for state in chain.states] == [
        (sets(0), sets(), "transient"),
        (sets(0), sets(0), "transient"),
        (sets(1), sets(0), "transient"),
        (sets(0), sets(0, 1), "saturated"),
        (sets(1), sets(0, 1), "saturated"),
        (sets(), sets(0, 1), "absorbing"),
    ]
    early, late = {1: HALF, 2: HALF}, {3: HALF, 4: HALF}
    assert [state.moves for state in chain.states] == [early, early, late, late, late, {5: 1}]
    assert [state.absorbed_by for state in chain.states] == [None, None, None, 5, 5, None]
    assert [state.is_start for state in chain.states] == [True] + [False] * 5


def test_the_chain_of_a_star_ends_as_its_matrix_says():
    for seed in seeds(100):
        world = World(seed, sizes=(3,))
        star = world.terms.star(world.program(2))
        try:
            matrix, chain = matrix_and_chain(world.terms, star, world.terms.skip)
        except TooLarge:
            continue
        rows = [
            {~number: HALF * 2}
            if state.kind == "absorbing"
            else ({state.absorbed_by: HALF * 2} if state.kind == "saturated" else state.moves)
            for number, state in enumerate(chain.states)
        ]
        starts = [number for number, state in enumerate(chain.states) if state.is_start]
        for start, ends in absorb(rows, starts, Budget()).items():
            limit = {chain.states[~end].accumulated: weight for end, weight in ends.items()}
            assert limit == matrix.rows[chain.states[start].current], seed


def delivered(chain):
    assert all(sum(row.values()) == 1 for row in chain.rows)
    rows = list(chain.rows)
    rows[DELIVERED], rows[DROPPED] = {-1: HALF * 2}, {}
    return absorb(rows, [START], Budget())[START].get(-1, 0)


def closed_program(world):
    starts = [world.terms.assign(field, world.random.randrange(2)) for field in world.fields]
    return world.terms.seq([*starts, world.program(4)])


@pytest.mark.parametrize("forks", [False, True])
def test_the_exported_chain_delivers_what_the_semantics_does(forks):
    for seed in seeds(300):
        world = World(seed, sizes=(2, 3), forks=forks)
        program = closed_program(world)
        (row,) = world.oracle(program).rows([(0, 0)])
        chain = delivery_chain(world.solver, program, None)
        assert delivered(chain) == 1 - row.get(sets(), 0), seed


def test_the_exported_chain_counts_hops():
    for seed in seeds(150):
        world = World(seed, sizes=(2, 3), forks=False)
        terms = world.terms
        step = terms.seq([world.program(2), terms.hop])
        program = terms.seq([closed_program(world), terms.while_do(world.predicate(1), step)])
        try:
            expected = world.solver.prob(program, seed % 4)
        except CopiesPackets:
            continue
        assert delivered(delivery_chain(world.solver, program, seed % 4)) == expected, seed
