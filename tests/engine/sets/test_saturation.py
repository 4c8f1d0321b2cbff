"""Adding at once what a star is sure to see changes no row, and spares the subsets."""

from pnk_engine.sets.saturation import SaturatingBigStep
from tests.engine.support import HALF, World, seeds, subsets


def test_saturated_rows_are_those_of_the_literal_chain():
    shortened = uncertain = 0
    for seed in seeds(200):
        world = World(seed, sizes=(3, 2) if seed % 4 == 0 else (2, 2))
        terms = world.terms
        star = terms.star(terms.uniform([world.program(1), world.program(1), world.program(0)]))
        program = terms.seq([star, world.program(1)]) if seed % 2 else world.program()
        oracle = world.oracle(program, star)
        saturating = SaturatingBigStep(oracle.fields)
        for packets in subsets(oracle.packets):
            if len(packets) < 3:
                rows = [saturating.row(each, packets) for each in (program, star)]
                assert rows == oracle.rows(packets), seed
        start = frozenset(oracle.packets[:1])
        quick, literal = [each.chain(star, start) for each in (saturating, oracle.big_step)]
        if len(quick.states) < len(literal.states):
            shortened += 1
            uncertain += len(quick.limit()) > 1
    assert shortened > 50 and uncertain > 5


def test_a_star_that_meets_every_value_needs_no_state_for_each_subset():
    world = World(sizes=(40,))
    terms, (field,) = world.terms, world.fields
    roll = terms.uniform([terms.assign(field, value) for value in range(40)])
    lossy = world.coin(terms.skip, terms.drop, HALF)
    program = terms.seq([terms.assign(field, 0), terms.star(roll), lossy])
    row = SaturatingBigStep([field]).row(program, frozenset([(0,)]))
    assert row == {frozenset((value,) for value in range(40)): HALF, frozenset(): HALF}
