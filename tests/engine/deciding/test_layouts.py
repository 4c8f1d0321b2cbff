"""The same program laid out in another way is proved the same, and no other is."""

import time

import pytest

from pnk_engine import Family, Rational, Solver, Terms
from pnk_engine.budget import Budget
from pnk_engine.deciding import comparison
from pnk_engine.deciding.layouts import Layouts
from pnk_engine.deciding.pair import Pair
from pnk_engine.deciding.relations import Relations
from pnk_engine.terms.values import between
from tests.engine.support import World, seeds
from tests.language.support import evaluator, questions


def tables_in_a_row(world):
    terms, pick = world.terms, world.random.choice
    key, other = world.fields

    def arm():
        quiet = world.coin(terms.assign(other, pick([0, 1])), pick([terms.skip, terms.drop]))
        return pick([quiet, quiet, quiet, terms.drop, world.program(0), world.program(1)])

    def table():
        lows = world.random.sample([0, 1, 2, pick([0, 1, 2])], pick([1, 2, 3]))
        guards = [terms.test(key, between(low, low + pick([0, 0, 0, 1]))) for low in lows]
        return terms.case(guards, [arm() for _ in guards], arm())

    row = terms.seq([table(), pick([table(), world.program(0)]), table()])
    loop = pick([terms.while_do(world.predicate(0), row), terms.do_while(row, world.predicate(0))])
    body = terms.seq([world.program(0), pick([row, loop]), world.program(0)])
    return pick([row, terms.local([world.setting()], body)])


@pytest.mark.parametrize("make", [tables_in_a_row, World.program], ids=["tables", "any"])
def test_the_common_layout_keeps_the_relation(make):
    changed = 0
    for seed in seeds(150):
        world = World(seed, sizes=(3, 2), forks=False)
        program = make(world)
        common = Layouts(world.terms, Budget()).common(program)
        changed += common is not program
        pair = Pair(world.terms, program, common, [])
        assert Relations(pair, Budget()).prove("==", world.oracle(program).packets), seed
    assert changed > 10


class Ring:
    """Each switch has several links to the next one. There are too many sets to try."""

    def __init__(self, size=12, width=6):
        self.terms = terms = Terms()
        self.place, self.port = terms.field("place"), terms.field("port")
        self.family = Family("up", between(0, 1))
        up, rates = [terms.member(self.family, j) for j in range(width)], [Rational(1, 2)] * 2
        fail = terms.seq(terms.choice([terms.assign(f, 0), terms.assign(f, 1)], rates) for f in up)
        pick = terms.uniform([terms.assign(self.port, j) for j in range(width)])
        ports = [terms.equals(self.port, j) for j in range(width)]
        works = terms.case(ports, [terms.equals(f, 1) for f in up], terms.drop)
        self.stages = [
            [fail, pick, terms.seq([works, terms.assign(self.place, s)])] for s in range(size)
        ]
        self.switches = [terms.equals(self.place, s + 1) for s in range(size)]
        self.arrived = terms.equals(self.place, 0)

    def table(self, arms):
        return self.terms.case(self.switches, list(arms), self.terms.drop)

    def by_switch(self):
        step = self.terms.local([(self.family, 1)], self.table(map(self.terms.seq, self.stages)))
        return self.terms.while_do(self.terms.negate(self.arrived), step)

    def by_stage(self):
        step = self.terms.seq(map(self.table, zip(*self.stages, strict=True)))
        trip = self.terms.seq([self.terms.star(step), self.arrived])
        return self.terms.local([(self.family, 1)], trip)


def test_a_network_in_the_style_of_the_paper_equals_the_same_one_with_a_while():
    ring = Ring()
    assert Solver(ring.terms).compare(ring.by_stage(), ring.by_switch()).relation == "=="


def test_a_difference_that_a_later_step_undoes_is_no_difference():
    ring = Ring()
    terms, trip = ring.terms, ring.by_switch()
    first, last = [terms.assign(ring.port, port) for port in (1, 0)]
    assert Solver(terms).check(terms.seq([trip, last]), "==", terms.seq([trip, first, last])).holds


def test_one_dear_set_does_not_keep_the_provers_from_their_turn(monkeypatch):
    """A pair of packets has more states here than memory holds."""
    monkeypatch.setattr(comparison, "FIRST_STEP_LIMIT", 1)
    ring = Ring(width=32)
    assert Solver(ring.terms).check(ring.by_stage(), "==", ring.by_switch()).holds


LIBRARY = """import network
let ab = abfattree(6)
let trip(scheme, faults) = end_to_end(ab, 1, scheme, faults)
"""


@pytest.mark.parametrize(
    "claim",
    [
        "f10(ab, 3, 1/4, inf) < f10(ab, 5, 1/4, inf)",
        "f10(ab, 3, 1/4, 2) == f10(ab, 5, 1/4, 2)",
        "trip(ecmp_plain, independent(1/10)) < trip(ecmp_plain, no_failures)",
    ],
)
def test_claims_about_the_models_of_the_library_are_proved_on_all_sets(claim):
    model = evaluator(f"{LIBRARY}check {claim}")
    (((left, right), (relation,), _, _),) = questions(model)
    model.solver.deadline = time.monotonic() + 30
    assert model.solver.check(left, relation, right).holds
