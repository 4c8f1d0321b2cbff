"""Whatever route the solver takes, it must give the answer of the literal semantics."""

from itertools import product

import pytest

from pnk_engine import CopiesPackets, DependsOnInput, NeverDelivered, NoSuchPacket, Rational
from pnk_engine.compile import settings
from pnk_engine.diagrams import loop_parameters
from pnk_engine.sets.packets import delivered, gather
from pnk_engine.terms.kinds import Hop
from pnk_engine.terms.values import between, contains
from tests.engine.support import World, seeds

SHAPES = {
    "two fields": {"sizes": (2, 3)},
    "no forks": {"sizes": (3, 2, 2), "forks": False},
    "values never named": {"sizes": (4, 4), "named": 2},
    "a wide field": {"sizes": (7, 2), "forks": False},
    "many bits": {"sizes": (2,) * 6, "forks": False},
}
shapes = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


def applied(outcomes, oracle, packet):
    start = dict(zip(oracle.fields, packet, strict=True))
    return gather(
        (oracle.as_set([start | changes for changes in outcome.packets]), outcome.probability)
        for outcome in outcomes
    )


def assert_same_rows(world, program, seed):
    oracle = world.oracle(program)
    for packet in oracle.packets:
        outcomes = world.solver.step(program, dict(zip(oracle.fields, packet, strict=True)))
        assert [applied(outcomes, oracle, packet)] == oracle.rows([packet]), seed


def assert_table_is_right(world, program, seed):
    table, oracle = world.solver.table(program, 10**6, 10**6), world.oracle(program)
    dropped = False
    for packet in oracle.packets:
        values = dict(zip(oracle.fields, packet, strict=True))
        matching = [
            each
            for each in table.classes
            if all(contains(v, values[field]) for field, v in each.conditions.items())
        ]
        (row,) = oracle.rows([packet])
        assert len(matching) == bool(delivered(row)), seed
        dropped |= not matching
        for each in matching:
            assert applied(each.outcomes, oracle, packet) == row, seed
            assert each.delivered == delivered(row), seed
    assert table.drops_others == dropped, seed


@shapes
def test_tables_give_each_packet_its_distribution(shape):
    for seed in seeds(150):
        world = World(seed, **shape)
        program = world.program(4 if seed % 2 else 3)
        assert_table_is_right(world, program, seed)


@shapes
def test_prob_and_min_prob(shape):
    for seed in seeds(120):
        world = World(seed, **shape)
        inputs, program = world.predicate(), world.program(4 if seed % 2 else 3)
        oracle = world.oracle(inputs, program)
        chances = {p: [delivered(row) for row in oracle.rows([p])] for p in oracle.packets}
        distinct = {chance for _, chance in chances.values()}
        if len(distinct) == 1:
            assert {world.solver.prob(program)} == distinct, seed
        else:
            with pytest.raises(DependsOnInput):
                world.solver.prob(program)
        if allowed := [chance for is_allowed, chance in chances.values() if is_allowed]:
            least = world.solver.min_prob(inputs, program)
            assert least.value == min(allowed), seed
            assert chances[tuple(least.packet.values())] == [1, least.value], seed
        else:
            with pytest.raises(NoSuchPacket):
                world.solver.min_prob(inputs, program)


def test_one_step_from_a_concrete_packet():
    for seed in seeds(100):
        world = World(seed, sizes=(3, 2, 2), forks=False)
        program = world.program()
        assert_same_rows(world, program, seed)


def with_hops_as(terms, term, hop):
    rewritten = {}

    def rewrite(part):
        if part not in rewritten:
            children = [rewrite(child) for child in part.children]
            rewritten[part] = hop if isinstance(part, Hop) else terms.with_children(part, children)
        return rewritten[part]

    return rewrite(term)


def walk(world):
    terms = world.terms
    body = terms.seq([world.coin(terms.hop, terms.skip), world.program(2), terms.hop])
    start = [world.coin(terms.assign(f, 0), terms.assign(f, 1)) for f in world.fields]
    loop = terms.while_do(world.predicate(1), body)
    return terms.seq([*start, world.program(2), loop, world.program(1)])


def test_delivery_within_a_bound_is_that_of_a_program_that_counts():
    for seed, bound in product(seeds(80), (0, 1, 3)):
        world = World(seed, sizes=(3, 2), forks=False)
        terms, program = world.terms, walk(world)
        count = terms.field("count", between(0, bound))
        guards = [terms.equals(count, n) for n in range(bound)]
        hop = terms.case(guards, [terms.assign(count, n + 1) for n in range(bound)], terms.drop)
        oracle = world.oracle(terms.local([(count, 0)], with_hops_as(terms, program, hop)))
        assert world.solver.prob(program, bound) == delivered(oracle.rows(oracle.packets[:1])[0])


@pytest.mark.parametrize("symbolic", [False, True])
def test_mean_hops_is_the_slope_of_delivery_against_loss_at_each_hop(monkeypatch, symbolic):
    """With loss e at each hop, delivery is E[(1 − e)^hops], so the slope at 0 is the mean."""
    if symbolic:
        monkeypatch.setattr(loop_parameters, "_parameter_to_split", lambda *_: None)
    for seed in seeds(150):
        world = World(seed, sizes=(3, 2), forks=False)
        terms, program = world.terms, walk(world)
        loss = Rational(1, 10**30)
        lossy = with_hops_as(terms, program, world.coin(terms.drop, terms.skip, loss))
        oracle = world.oracle(program, lossy)
        ever, with_loss = map(delivered, oracle.rows(oracle.packets[:1]))
        if ever:
            slope = (ever - with_loss) / loss / ever
            assert 0 <= world.solver.mean_hops(program) - slope < 10**10 * loss, seed
        else:
            with pytest.raises(NeverDelivered):
                world.solver.mean_hops(program)


def test_hops_of_a_copied_packet_are_refused():
    world = World()
    terms, field = world.terms, world.fields[0]
    both = terms.union([terms.seq([terms.hop, terms.assign(field, 0)]), terms.assign(field, 1)])
    with pytest.raises(CopiesPackets):
        world.solver.mean_hops(both)
    with pytest.raises(CopiesPackets):
        world.solver.prob(both, 3)


def test_fields_that_a_loop_only_reads_may_stay_symbolic(monkeypatch):
    monkeypatch.setattr(loop_parameters, "_parameter_to_split", lambda *_: None)
    for seed in seeds(150):
        world = World(seed, sizes=(2, 3, 2, 2), forks=False)
        terms, everything = world.terms, world.fields
        guard, conditions = world.predicate(), [world.predicate(1) for _ in range(2)]
        # The fields that the body only reads come before and after those that it writes.
        world.fields = everything[1:3]
        body = terms.case(conditions, [world.program(2), world.program(2)], world.program(1))
        program = terms.do_while(terms.seq([body, terms.hop]), guard)
        assert_same_rows(world, program, seed)


@pytest.mark.parametrize("forks", [False, True])
def test_a_loop_may_be_solved_for_each_setting_of_what_is_drawn_before(monkeypatch, forks):
    monkeypatch.setattr(settings, "MANY_LINKS", 1)
    monkeypatch.setattr(settings, "STEPS_FOR_A_FIRST_TRY", 0)
    monkeypatch.setattr(settings, "STEPS_PER_LINK", 0)
    for seed in seeds(100):
        world = World(seed, sizes=(2, 3, 2), forks=forks)
        terms, everything, condition = world.terms, world.fields, world.predicate()
        before, after, start = world.program(1), world.program(1), world.setting()
        draw = terms.uniform([terms.assign(*world.setting()) for _ in range(3)])
        world.fields = everything[1:2]
        body = terms.case([condition], [world.program(2)], world.program(1))
        program = terms.seq([before, draw, draw, terms.while_do(world.predicate(1), body), after])
        assert_table_is_right(world, terms.local([start], program) if seed % 2 else program, seed)


def test_wide_tables_and_sums_of_overlapping_ranges():
    for seed in seeds(4):
        world = World(seed, sizes=(90, 3), forks=False)
        terms, (wide, narrow), draw = world.terms, world.fields, world.random.randrange
        ranges = [terms.test(wide, between(draw(30), 60 + draw(30))) for _ in range(60)]
        points = [terms.test(wide, between(low, low + draw(4))) for low in range(0, 90, 3)]
        bodies = [terms.assign(narrow, draw(3)) for _ in points]
        program = terms.seq([terms.uniform(ranges), terms.case(points, bodies, terms.skip)])
        assert_same_rows(world, program, seed)
