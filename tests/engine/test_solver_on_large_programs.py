"""Programs that are long, deep or wide, with closed forms. A naive engine would not finish."""

import math
import time

import pytest

from pnk_engine import Family, Rational, Solver, Terms, UndecidedError
from pnk_engine.terms.values import between

HALF = Rational(1, 2)


@pytest.fixture
def terms():
    return Terms()


def coin(terms, heads, tails, rate=HALF):
    return terms.choice([heads, tails], [rate, 1 - rate])


def bits(terms, count, name="bit"):
    family = Family(name, between(0, 1))
    return [terms.member(family, index) for index in range(count)]


def test_a_working_port_among_many_with_different_rates(terms):
    port, up = terms.field("port"), bits(terms, 24)
    rates = [Rational(1, j + 2) for j in range(len(up))]
    fail = [coin(terms, terms.assign(f, 0), terms.skip, r) for f, r in zip(up, rates, strict=True)]
    live = terms.union(
        terms.seq([terms.equals(port, j), terms.equals(f, 1)]) for j, f in enumerate(up)
    )
    pick = terms.do_while(
        terms.uniform([terms.assign(port, j) for j in range(24)]), terms.negate(live)
    )
    program = terms.local([(f, 1) for f in up], terms.seq([*fail, pick]))
    assert Solver(terms).prob(program) == 1 - math.prod(rates)


def test_fields_that_are_drawn_apart_and_compared_in_pairs(terms):
    left, right = bits(terms, 60, "left"), bits(terms, 60, "right")
    draws = [
        terms.seq(coin(terms, terms.assign(f, 0), terms.assign(f, 1)) for f in side)
        for side in (left, right)
    ]
    same = [
        terms.case([terms.equals(a, 1)], [terms.equals(b, 1)], terms.equals(b, 0))
        for a, b in zip(left, right, strict=True)
    ]
    assert Solver(terms).prob(terms.seq([*draws, terms.seq(same)])) == HALF**60


@pytest.mark.parametrize("nest", ["seq", "case", "or", "union", "local", "not"])
def test_depth_needs_no_stack(terms, nest):
    depth, field, other = 20_000, terms.field("x"), terms.field("y")
    wrap = {
        "seq": lambda p, n: terms.seq([p, terms.assign(other, n)]),
        "case": lambda p, n: terms.case([terms.equals(field, 2 * n)], [terms.assign(other, n)], p),
        "or": lambda p, n: terms.union([p, terms.equals(field, 2 * n)]),
        "union": lambda p, n: terms.union([p, terms.seq([terms.equals(field, 2 * n), terms.hop])]),
        "local": lambda p, n: terms.local([(other, n)], terms.seq([p, terms.equals(other, n)])),
        "not": lambda p, n: terms.negate(terms.seq([p, terms.test(other, between(0, None))])),
    }[nest]
    program = terms.equals(field, 1)
    for n in range(depth):
        program = wrap(program, n)
    solver = Solver(terms)
    assert [solver.prob(terms.seq([terms.assign(field, x), program])) for x in (1, 3)] == [1, 0]


def test_depth_needs_no_stack_in_loops_that_copy_packets(terms):
    field = terms.field("x", between(0, 1))
    is_low, leave = terms.equals(field, 0), terms.assign(field, 1)
    program = both = terms.union([terms.assign(field, 0), leave])
    for _ in range(20_000):
        program = terms.while_do(is_low, terms.seq([program, leave]))
    (row,) = Solver(terms).table(terms.seq([terms.assign(field, 0), program, both]), 9, 9).classes
    assert [outcome.packets for outcome in row.outcomes] == [({field: 0}, {field: 1})]


def test_a_long_chain_of_coins_is_one_draw(terms):
    size, field = 3000, terms.field("x")
    values = [terms.assign(field, n) for n in range(size)]
    program = values[-1]
    for n in reversed(range(size - 1)):
        program = coin(terms, values[n], program, Rational(1, size - n))
    solver = Solver(terms)
    assert solver.prob(terms.seq([program, terms.test(field, between(0, 6))])) == Rational(7, size)
    assert solver.check(program, "==", terms.uniform(values)).holds


def test_shared_parts_are_not_written_out(terms):
    field = terms.field("x", between(0, 2))
    guards = [terms.equals(field, n) for n in range(3)]
    turn = program = terms.case(
        guards, [terms.assign(field, (n + 1) % 3) for n in range(3)], terms.drop
    )
    for _ in range(60):
        program = terms.seq([program, program])
    assert 2**60 % 3 == 1
    assert Solver(terms).check(program, "==", turn).holds


def test_a_long_loop_is_solved_only_from_where_it_starts(terms):
    size, place = 4000, terms.field("place")
    steps = [coin(terms, terms.assign(place, n + 1), terms.drop) for n in range(size)]
    body = terms.case([terms.equals(place, n) for n in range(size)], steps, terms.drop)
    loop = terms.while_do(terms.negate(terms.equals(place, size)), body)
    assert Solver(terms).prob(terms.seq([terms.assign(place, 5), loop])) == HALF ** (size - 5)


def test_a_bound_far_above_every_path_costs_nothing(terms):
    program = coin(terms, terms.seq([terms.hop] * 100), terms.drop)
    solver = Solver(terms)
    assert [solver.prob(program, bound) for bound in (99, 100, 10**12)] == [0, HALF, HALF]


def test_what_is_not_proved_in_time_is_undecided_and_says_what_is_known(terms):
    """Sets of 40 bits are too many to try, and the two shapes have nothing in common."""
    fields = bits(terms, 40)
    lossy = coin(terms, terms.skip, terms.drop)
    rest = terms.seq(terms.union([terms.equals(f, 0), terms.equals(f, 1)]) for f in fields)
    apart = terms.seq([rest, terms.case([terms.equals(fields[0], 0)], [lossy], lossy)])
    solver = Solver(terms)
    # The first call leaves the diagrams ready, so the second gets past single packets in no time.
    assert solver.check(apart, "<=", lossy, per_packet=True).holds
    solver.deadline = time.monotonic() + 1
    with pytest.raises(UndecidedError, match=r"every single packet.*`per packet`"):
        solver.check(apart, "<=", lossy)


def test_a_ring_survives_any_one_lasting_failure_but_not_two(terms):
    """One failure is always survived. Two cut the walk off if they lie on opposite ways round."""
    size, place, count = 14, terms.field("place"), terms.field("count")
    up = bits(terms, size)

    def cross(link, to):
        return terms.case([terms.equals(up[link], 1)], [terms.assign(place, to % size)], terms.skip)

    def fail(link, bound):
        losses = [
            terms.seq([terms.assign(link, 0), terms.assign(count, n + 1)]) for n in range(bound)
        ]
        guards = [terms.equals(count, n) for n in range(bound)]
        return terms.case(guards, [coin(terms, loss, terms.skip) for loss in losses], terms.skip)

    steps = [coin(terms, cross(n, n + 1), cross(n - 1, n - 1)) for n in range(size)]
    walk = terms.case([terms.equals(place, n) for n in range(size)], steps, terms.drop)
    trip = [terms.assign(place, 0), terms.while_do(terms.negate(terms.equals(place, 7)), walk)]
    starts = [(count, 0), *[(link, 1) for link in up]]
    delivery = [
        Solver(terms).prob(terms.local(starts, terms.seq([*[fail(f, bound) for f in up], *trip])))
        for bound in (1, 2)
    ]
    # Cut off if exactly one of the first seven links fails, and then one of the other seven.
    assert delivery == [1, 1 - 7 * HALF**7 * (1 - HALF**7)]


def test_classes_that_come_after_a_step_limit_are_still_tried(terms):
    """Thousands of classes are dropped before the last two, which one coin or two tell apart."""
    fields, flag, side = bits(terms, 11), terms.field("flag"), terms.field("side", between(0, 1))
    reads = [terms.case([terms.equals(f, 1)], [terms.assign(flag, 1)], terms.hop) for f in fields]
    copy = terms.union([terms.assign(flag, 0), terms.assign(flag, 1)])
    start = terms.seq([*reads, *[terms.equals(f, 1) for f in fields], copy])
    lossy = coin(terms, terms.skip, terms.drop)
    apart = terms.case([terms.equals(side, 0)], [lossy], lossy)
    found = Solver(terms).check(terms.seq([start, lossy]), "==", terms.seq([start, apart]))
    assert not found.holds
    assert (found.counterexample.left, found.counterexample.right) == (HALF, HALF**2)
