"""Formulas as a field, and their signs cell by cell, against roots that are known beforehand."""

import random
from fractions import Fraction
from itertools import count

from pnk_engine import Rational
from pnk_engine.weights.cells import RateCell
from pnk_engine.weights.formula import Formula, sign
from pnk_engine.weights.roots import RealPoint, simplest_between
from tests.engine.support import seeds

P = Formula.rate()


def value(number, rate):
    return number.at(rate) if isinstance(number, Formula) else number


def random_number(rng, depth=3):
    if not depth:
        return rng.choice([P, P, Rational(rng.randint(-3, 3), rng.randint(1, 3))])
    a, b = random_number(rng, depth - 1), random_number(rng, depth - 1)
    return rng.choice([a + b, a - b, a * b, a / b if b else a])


def test_arithmetic_agrees_with_that_on_values_and_has_one_form_for_each_function():
    rate = Rational(1009, 2003)
    for seed in seeds(200):
        rng = random.Random(seed)
        a, b = random_number(rng), random_number(rng)
        x, y = value(a, rate), value(b, rate)
        assert [value(n, rate) for n in (a + b, a - b, a * b, a**3)] == [x + y, x - y, x * y, x**3]
        assert len({a, a + b - b, a * b / b if b else a}) == 1
        assert type(a - a) is Rational


def test_cells_end_at_each_root_and_have_the_sign_of_the_factors():
    for seed in seeds(60):
        rng = random.Random(seed)
        # The roots are the square roots of these: some rational, and two all but equal.
        pool = [Rational(n, 36) for n in range(1, 36)] + [Rational(1, 2) + Rational(1, 10**40)]
        squares = {square: rng.randint(1, 3) for square in [*rng.sample(pool, 4), Rational(1, 2)]}
        formula, expected = -P, [-1]
        for square, power in squares.items():
            formula *= (square - P * P) ** power
        for square in sorted(squares):
            expected += [0, expected[-1] * (-1) ** squares[square]]
        found, cell = [], RateCell.first("p", Rational(0), Rational(1))
        while cell:
            with cell.entered():
                found.append(sign(formula))
            if cell.is_point:
                assert (
                    cell.start.low**2 <= sorted(squares)[len(found) // 2 - 1] <= cell.start.high**2
                )
            cell = cell.following()
        assert found == expected


def test_the_simplest_rational_has_the_least_denominator():
    for seed in seeds(300):
        rng = random.Random(seed)
        low = Fraction(rng.randint(-30, 30), rng.randint(1, 20))
        high = low + Fraction(rng.randint(1, 5), rng.randint(1, 60))
        found = simplest_between(*[RealPoint(Rational(x), Rational(x)) for x in (low, high)])
        assert low < found < high
        assert found.denominator == next(
            n for n in count(1) if Fraction(low * n // 1 + 1, n) < high
        )
