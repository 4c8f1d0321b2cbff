"""The laws of ProbNetKAT hold for random programs, and its non-laws fail for some."""

import pytest

from pnk_engine import Rational
from pnk_engine.sets import BigStep
from pnk_engine.terms.kinds import RANDOM
from tests.engine.support import HALF, World, seeds, subsets

THIRD = Rational(1, 3)


class Notation:
    """Random programs p, q and r, a deterministic program d, and predicates a and b."""

    def __init__(self, seed):
        self.world = world = World(seed)
        terms = world.terms
        self.p, self.q, self.r = [world.program(2) for _ in range(3)]
        self.d = next(p for p in iter(lambda: world.program(2), None) if not p.traits & RANDOM)
        self.a, self.b = world.predicate(), world.predicate()
        self.skip, self.drop, self.star, self.no = terms.skip, terms.drop, terms.star, terms.negate
        self.coin, self.loop = world.coin, terms.while_do

    def seq(self, *parts):
        return self.world.terms.seq(parts)

    def par(self, *parts):
        return self.world.terms.union(parts)

    def ite(self, guard, then, otherwise):
        return self.world.terms.case([guard], [then], otherwise)


LAWS = {
    "union commutes": lambda x: (x.par(x.p, x.q), "==", x.par(x.q, x.p)),
    "union associates": lambda x: (x.par(x.par(x.p, x.q), x.r), "==", x.par(x.p, x.par(x.q, x.r))),
    "sequence associates": lambda x: (
        x.seq(x.seq(x.p, x.q), x.r),
        "==",
        x.seq(x.p, x.seq(x.q, x.r)),
    ),
    "drop annihilates": lambda x: (x.seq(x.p, x.drop), "==", x.seq(x.drop, x.q)),
    "choice is idempotent": lambda x: (x.coin(x.p, x.p), "==", x.p),
    "choice commutes": lambda x: (x.coin(x.p, x.q, THIRD), "==", x.coin(x.q, x.p, 1 - THIRD)),
    "choice associates": lambda x: (
        x.coin(x.coin(x.p, x.q, HALF), x.r, 2 * THIRD),
        "==",
        x.coin(x.p, x.coin(x.q, x.r, HALF), THIRD),
    ),
    "sequence distributes over choice": lambda x: (
        x.seq(x.r, x.coin(x.p, x.q, THIRD), x.r),
        "==",
        x.coin(x.seq(x.r, x.p, x.r), x.seq(x.r, x.q, x.r), THIRD),
    ),
    "union distributes over choice": lambda x: (
        x.par(x.coin(x.p, x.q, THIRD), x.r),
        "==",
        x.coin(x.par(x.p, x.r), x.par(x.q, x.r), THIRD),
    ),
    "a deterministic program distributes over union": lambda x: (
        x.seq(x.d, x.par(x.p, x.q), x.d),
        "==",
        x.par(x.seq(x.d, x.p, x.d), x.seq(x.d, x.q, x.d)),
    ),
    "excluded middle": lambda x: (x.par(x.a, x.no(x.a)), "==", x.skip),
    "De Morgan": lambda x: (x.no(x.par(x.a, x.b)), "==", x.seq(x.no(x.b), x.no(x.a))),
    "if is a guarded union": lambda x: (
        x.ite(x.a, x.p, x.q),
        "==",
        x.par(x.seq(x.no(x.a), x.q), x.seq(x.a, x.p)),
    ),
    "star unrolls": lambda x: (x.star(x.p), "==", x.par(x.skip, x.seq(x.p, x.star(x.p)))),
    "while unrolls": lambda x: (
        x.loop(x.a, x.p),
        "==",
        x.ite(x.a, x.seq(x.p, x.loop(x.a, x.p)), x.skip),
    ),
    "while is a guarded star": lambda x: (
        x.loop(x.a, x.p),
        "==",
        # The `hop` keeps the constructor from folding the star back into a loop.
        x.seq(x.star(x.seq(x.a, x.p)), x.world.terms.hop, x.no(x.a)),
    ),
    "drop is least": lambda x: (x.drop, "<=", x.p),
    "union is above its parts": lambda x: (x.p, "<=", x.par(x.p, x.q)),
    "a test only removes": lambda x: (x.seq(x.p, x.a), "<=", x.p),
    "star is above skip": lambda x: (x.star(x.p), ">=", x.skip),
}

NON_LAWS = {
    "union is idempotent": lambda x: (x.par(x.p, x.p), "==", x.p),
    "sequence distributes over union on the left": lambda x: (
        x.seq(x.p, x.par(x.q, x.r)),
        "==",
        x.par(x.seq(x.p, x.q), x.seq(x.p, x.r)),
    ),
    "sequence distributes over union on the right": lambda x: (
        x.seq(x.par(x.p, x.q), x.r),
        "==",
        x.par(x.seq(x.p, x.r), x.seq(x.q, x.r)),
    ),
    "a conditional with equal arms is its arm": lambda x: (x.ite(x.a, x.p, x.p), "==", x.p),
    "choice distributes over a conditional": lambda x: (
        x.ite(x.a, x.coin(x.p, x.q, HALF), x.coin(x.q, x.p, HALF)),
        "==",
        x.coin(x.p, x.q, HALF),
    ),
    "star is idempotent": lambda x: (x.star(x.star(x.p)), "==", x.star(x.p)),
    "sequence commutes": lambda x: (x.seq(x.p, x.q), "==", x.seq(x.q, x.p)),
}


def verdict_on(law, seed):
    notation = Notation(seed)
    left, claim, right = law(notation)
    verdict = notation.world.solver.check(left, claim, right)
    oracle = notation.world.oracle(left, right)
    assert verdict.holds == (oracle.smallest_refutation(claim) is None), seed
    return verdict.holds


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_law(law):
    assert [seed for seed in seeds(20) if not verdict_on(law, seed)] == []


@pytest.mark.parametrize("non_law", NON_LAWS.values(), ids=NON_LAWS)
def test_non_law(non_law):
    assert not all(verdict_on(non_law, seed) for seed in range(400))


def test_star_lies_above_its_unrollings_and_is_one_where_they_stabilise():
    stabilised = 0
    for seed in seeds(40):
        world = World(seed)
        terms, body = world.terms, world.program(2)
        star, unrolled = terms.star(body), terms.skip
        for _ in range(4):
            further = terms.union([terms.skip, terms.seq([body, unrolled])])
            assert world.solver.check(unrolled, "<=", star).holds, seed
            oracle = world.oracle(unrolled, further, star)
            rows = [oracle.rows(packets) for packets in subsets(oracle.packets)]
            if all(row[0] == row[1] for row in rows):
                stabilised += 1
                assert all(row[0] == row[2] for row in rows), seed
            unrolled = further
    assert stabilised > 20


def test_the_small_step_chain_of_the_paper():
    world = World(sizes=(2,))
    terms, (field,) = world.terms, world.fields
    star = terms.star(world.coin(terms.assign(field, 0), terms.assign(field, 1), HALF))
    none, zero, one, both = subsets([(0,), (1,)])
    chain = BigStep([field]).chain(star, zero)
    assert dict(zip(chain.states, chain.saturated, strict=True)) == {
        (zero, none): False,
        (zero, zero): False,
        (one, zero): False,
        (zero, both): True,
        (one, both): True,
    }
    assert chain.limit() == {both: 1}
