"""Floats with an exact check, against plain elimination and closed forms."""

import random
import subprocess
import sys
from pathlib import Path

import pytest
from gmpy2 import mpz

from pnk_engine import Rational
from pnk_engine.budget import Budget, OutOfSteps, OutOfTime
from pnk_engine.markov import Absorption, absorb, certified, large, refinement
from pnk_engine.markov.certified import CertifiedSolver
from pnk_engine.markov.equations import Equations, FloatsFail
from pnk_engine.markov.reconstruction import denominator_of, fractions
from tests.engine.support import seeds

TINY = Rational(1, 10**30)
pytestmark = pytest.mark.usefixtures("every_chain_is_large")


def eliminated(rows, wanted):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large, "LARGE", len(rows) + 1)
        return absorb(rows, wanted, Budget())


def tangle(generator, size, exits, most_share=9):
    """One component that no cheap step reduces. Some rows lose weight, and some states stay."""
    rows = []
    for state in range(size):
        targets = {(state + step) % size for step in (1, 2, -1, -2, generator.randrange(size))}
        targets |= {~end for end in range(exits) if state == end or generator.random() < 0.2}
        shares = [generator.randint(1, most_share) for _ in targets]
        whole = sum(shares) + (generator.random() < 0.2)
        rows.append({t: Rational(share, whole) for t, share in zip(targets, shares, strict=True)})
    return rows


def with_some_tiny_losses(generator, rows):
    losses = [generator.choice([0, 0, TINY, TINY**12]) for _ in rows]
    return [{t: w * (1 - x) for t, w in row.items()} for row, x in zip(rows, losses, strict=True)]


def with_marked_hops(generator, rows):
    """As `mean_hops` has it: each step may also go to a copy, from which alone the exits count."""
    size = len(rows)
    inner = [{t: w for t, w in row.items() if t >= 0} for row in rows]
    length = generator.choice([1, 1000, Rational(1, 7)])
    return [row | {t + size: w * length for t, w in row.items()} for row in inner] + [
        {t + size * (t >= 0): w for t, w in row.items()} for row in rows
    ]


KINDS = {
    "small numbers": lambda g, size, exits: tangle(g, size, exits),
    "nearly a word": lambda g, size, exits: tangle(g, size, exits, 2**51),
    "huge numbers": lambda g, size, exits: tangle(g, size, exits, 10**30),
    "tiny losses": lambda g, size, exits: with_some_tiny_losses(g, tangle(g, size, exits)),
    "marked hops": lambda g, size, exits: with_marked_hops(g, tangle(g, size, exits)),
}


def cases(kind, count):
    for seed in seeds(count):
        generator = random.Random(seed)
        size = generator.randint(8, 20)
        rows = KINDS[kind](generator, size, generator.choice([1, 2, 5]))
        yield rows, generator.sample(range(size), generator.choice([1, 2, size]))


@pytest.mark.parametrize("kind", KINDS)
def test_the_answer_is_that_of_elimination(kind, solved_by_floats, monkeypatch):
    monkeypatch.setattr(refinement, "DIGITS_IN_A_BATCH", 3)
    for number, (rows, wanted) in enumerate(cases(kind, 12), 1):
        assert absorb(rows, wanted, Budget()) == eliminated(rows, wanted), number
        assert len(solved_by_floats) == number
    assert {solver._is_reversed for solver in solved_by_floats} == {False, True}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("bits", [20, 200])
def test_bounds_enclose_the_answer_closely(kind, bits):
    for rows, wanted in cases(kind, 8):
        lower, upper = Absorption(rows, wanted, Budget()).bounds(bits)
        for state, row in eliminated(rows, wanted).items():
            assert lower[state].keys() <= row.keys()
            for end, weight in row.items():
                low, high = lower[state].get(end, 0), upper[state][end]
                assert 0 <= low <= weight <= high < low + Rational(32, 2**bits)


def test_bounds_hold_whatever_refinement_gives(monkeypatch):
    def spoil(self, bits):
        extend(self, bits)
        self.scaled[3] += 1 << self.bits - 12

    extend = refinement.Refinement.extend
    monkeypatch.setattr(refinement.Refinement, "extend", spoil)
    for rows, wanted in cases("small numbers", 8):
        lower, upper = Absorption(rows, wanted, Budget()).bounds(64)
        for state, row in eliminated(rows, wanted).items():
            assert all(lower[state].get(t, 0) <= w <= upper[state][t] for t, w in row.items())


def cylinder(length, round_it, up):
    """Gambler's ruin along it, whatever happens round it. Uneven rates prevent lumping."""

    def place(x, y):
        return -1 if x == 0 else -2 if x == length else (x - 1) * round_it + y % round_it

    rows = []
    for x in range(1, length):
        for y in range(round_it):
            turn = Rational(1, 3 + (x + y * y) % 7)
            along = {
                place(x + 1, y): (1 - 2 * turn) * up,
                place(x - 1, y): (1 - 2 * turn) * (1 - up),
            }
            rows.append(along | {place(x, y + 1): turn, place(x, y - 1): turn})
    return rows


def test_gamblers_ruin_on_a_cylinder(solved_by_floats):
    up = Rational(498, 997)
    odds = (1 - up) / up
    solved = absorb(cylinder(30, 7, up), range(29 * 7), Budget())
    for state, row in solved.items():
        wins = (1 - odds ** (state // 7 + 1)) / (1 - odds**30)
        assert row == {-2: wins, -1: 1 - wins}
    assert solved_by_floats


@pytest.mark.parametrize("leak", [Rational(1, 10**k) for k in (6, 10, 13, 15, 17, 30, 400)])
def test_a_chain_that_hardly_leaks_is_right_with_floats_or_without(leak, solved_by_floats):
    for seed in seeds(4):
        rows = tangle(random.Random(seed), 12, 0)
        rows = [{t: w / sum(row.values()) for t, w in row.items()} for row in rows]
        for state in (0, 5):
            rows[state] = {t: w * (1 - leak) for t, w in rows[state].items()} | {~state: leak}
        chain = Absorption(rows, [1, 2], Budget())
        bounds, expected = chain.bounds(64), eliminated(rows, [1, 2])
        assert chain.is_large
        assert chain.exactly() == expected
        assert not bounds or bounds[0][1][-1] <= expected[1][-1] <= bounds[1][1][-1]
    if leak >= 1e-10 or leak <= 1e-16:
        assert bool(solved_by_floats) == (leak >= 1e-10)


def test_weights_beyond_floats_go_to_elimination(solved_by_floats):
    generator = random.Random(0)
    rows = tangle(generator, 10, 1)
    rows[0][-1] = Rational(10**400)
    assert absorb(rows, [0], Budget()) == eliminated(rows, [0])
    assert not solved_by_floats


@pytest.mark.parametrize(("error", "recovers"), [(1e-9, True), (1e-3, True), (0.1, False)])
def test_a_stall_shortens_the_digits_and_then_goes_to_elimination(
    error, recovers, solved_by_floats, monkeypatch
):
    guess = Equations.guess
    monkeypatch.setattr(Equations, "guess", lambda self, side: guess(self, side) * (1 + error))
    monkeypatch.setattr(refinement.Residuals, "_bytes_that_floats_get_right", lambda self: 5)
    rows = tangle(random.Random(0), 10, 1)
    assert absorb(rows, [0], Budget()) == eliminated(rows, [0])
    assert bool(solved_by_floats) == recovers


def test_a_corrupted_solution_is_rejected(solved_by_floats, monkeypatch):
    corrupted = []

    def corrupt(*arguments):
        if found := fractions(*arguments):
            found[0][len(corrupted) % len(found[0])] += 1
            corrupted.append(found)
        return found

    monkeypatch.setattr(certified, "fractions", corrupt)
    for rows, wanted in cases("small numbers", 6):
        assert absorb(rows, wanted, Budget()) == eliminated(rows, wanted)
    assert len(corrupted) >= 6
    assert not solved_by_floats


@pytest.mark.parametrize("weight", [Rational(1), Rational(2), Rational(-1, 2)])
def test_a_series_that_may_not_converge_is_refused(weight):
    with pytest.raises(FloatsFail):
        CertifiedSolver({0: {1: weight, -1: Rational(1)}, 1: {0: weight}}, [0], Budget())


def test_limits_stop_the_work_and_it_can_be_taken_up_again():
    rows, budget = tangle(random.Random(0), 20, 2), Budget()
    chain = Absorption(rows, [0], budget)
    for steps in (5, 50, 90):
        with pytest.raises(OutOfSteps), budget.step_limit(steps):
            chain.exactly()
    budget.deadline = 0
    with pytest.raises(OutOfTime), budget.step_limit(10**9):
        chain.exactly()
    budget.deadline = None
    assert chain.exactly() == eliminated(rows, [0])


@pytest.mark.parametrize("size", [1, 40, 3_000, 20_000])
def test_a_denominator_is_found_from_twice_its_digits(size):
    for seed in seeds(5):
        generator = random.Random(seed)
        value = Rational(generator.getrandbits(size + 5), generator.getrandbits(size) + 1)
        for bits in (2 * size + 64, 5 * size + 64):
            scaled = (value.numerator << bits) // value.denominator + generator.randint(-99, 99)
            assert denominator_of(scaled, bits, 8, Budget()) == value.denominator


def test_factors_that_cancel_in_the_sum_are_found_too():
    # The sum counts the second twice, so it is an integer.
    scaled = [mpz(2**200 // 7), mpz(3 * 2**200 // 7)]
    assert fractions(scaled, 200, 1, mpz(1), Budget()) == ([1, 3], 7)


def test_small_and_thin_chains_do_not_import_scipy():
    script = """if True:
        import random, sys
        from tests.engine.markov.test_absorption import Budget, Rational, absorb, random_chain
        absorb(random_chain(random.Random(0), 100, 6), [0], Budget())
        steps = {d: Rational(d + 3, 12) for d in (-2, -1, 1, 2)}
        band = [{s + d: w for d, w in steps.items() if s + d < 900} for s in range(900)]
        absorb(band, [450], Budget())
        near = [{(s - 1) // 2, 2 * s + 1, 2 * s + 2} for s in range(1023)]
        tree = [{t: Rational(1, 3 + s % 5) for t in row if t < 1023} for s, row in enumerate(near)]
        absorb(tree, range(1023), Budget())
        assert not {"scipy", "numpy"} & sys.modules.keys()
    """
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[3])
