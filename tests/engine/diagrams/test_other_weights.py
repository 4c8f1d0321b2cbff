"""Diagrams and chains ask no more of a weight than `Weight` lists."""

import random
from dataclasses import dataclass

from pnk_engine import Rational, Terms
from pnk_engine.analysis.facts import Facts
from pnk_engine.budget import Budget
from pnk_engine.diagrams.loop_chain import Repetition
from pnk_engine.diagrams.loop_parameters import solve_loop
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.terms.values import between
from pnk_engine.weights.kinds import WeightKind
from pnk_engine.weights.rational import RATIONALS
from tests.engine.support import seeds

PRIME = 2**61 - 1


@dataclass(frozen=True)
class Residue:
    value: int

    def __add__(self, other):
        return Residue((self.value + other.value) % PRIME)

    def __sub__(self, other):
        return Residue((self.value - other.value) % PRIME)

    def __mul__(self, other):
        return Residue(self.value * getattr(other, "value", other) % PRIME)

    def __truediv__(self, other):
        return self * pow(other.value, -1, PRIME)

    def __bool__(self):
        return bool(self.value)


def residue(rational):
    return Residue(int(rational.numerator)) / Residue(int(rational.denominator))


RESIDUES = WeightKind(Residue(0), Residue(1), lambda stay: Residue(1) / (Residue(1) - stay))


def arrival_of_a_lossy_walk(seed, kind, weight):
    """From each of 40 places, so that the chain is lumped or solved as a block if it can be."""
    rng, at = random.Random(seed), Terms().field("at", between(0, 39))
    diagrams = Diagrams([at], Budget(), kind)

    def move():
        shares = [diagrams.leaf(weight(Rational(1, rng.randrange(5, 9)))) for _ in range(4)]
        return diagrams.write(at, tuple(sorted(rng.sample(range(40), 4))), shares)

    step = diagrams.test(at, range(1, 40), [move() for _ in range(40)])
    loop = Repetition(step, diagrams.indicator(at, (5, 40)), [at], 0)
    solved = solve_loop(diagrams, loop, Facts({}))
    return [diagrams.cofactor(solved, at, start).weight for start in range(40)]


def test_a_loop_solved_modulo_a_prime_gives_the_residues_of_the_rational_answer():
    for seed in seeds(5):
        exact = arrival_of_a_lossy_walk(seed, RATIONALS, lambda rational: rational)
        assert any(exact)
        assert arrival_of_a_lossy_walk(seed, RESIDUES, residue) == [residue(p) for p in exact]
