"""The chain solver against Gauss-Jordan elimination on fractions, and against closed forms."""

import random
from fractions import Fraction

import pytest

from pnk_engine import Rational
from pnk_engine.budget import Budget
from pnk_engine.markov import absorb, lumping
from pnk_engine.markov.components import components
from pnk_engine.markov.lumping import lump
from tests.engine.support import seeds

EXITS = (-1, -2)


def random_chain(generator, size, degree):
    rows = []
    for _ in range(size):
        targets = generator.sample([*range(size), *EXITS], generator.randint(0, degree))
        shares = [generator.randint(1, 3) for _ in targets]
        whole = sum(shares) + (generator.random() < 0.2)
        rows.append({t: Rational(share, whole) for t, share in zip(targets, shares, strict=True)})
    return rows


def by_gauss_jordan(rows):
    able = set(EXITS)
    while more := {s for s, row in enumerate(rows) if able & row.keys()} - able:
        able |= more
    states = sorted(able - set(EXITS))

    def entry(state, target):
        return Fraction(str(rows[state].get(target, 0)))

    system = [
        [(s == t) - entry(s, t) for t in states] + [entry(s, end) for end in EXITS] for s in states
    ]
    for i in range(len(states)):
        pivot = system[i] = [value / system[i][i] for value in system[i]]
        for j, row in enumerate(system):
            if j != i and row[i]:
                system[j] = [
                    value - row[i] * above for value, above in zip(row, pivot, strict=True)
                ]
    solved = {
        s: dict(zip(EXITS, row[-2:], strict=True)) for s, row in zip(states, system, strict=True)
    }
    return [{t: w for t, w in solved.get(s, {}).items() if w} for s in range(len(rows))]


@pytest.mark.parametrize(("size", "degree", "count"), [(6, 3, 60), (30, 2, 10), (36, 14, 3)])
def test_absorption_is_that_of_plain_elimination(size, degree, count):
    for seed in seeds(count):
        generator = random.Random(seed)
        rows = random_chain(generator, size, degree)
        wanted = generator.sample(range(size), generator.choice([1, size]))
        expected = by_gauss_jordan(rows)
        assert absorb(rows, wanted, Budget()) == {s: expected[s] for s in wanted}, seed


def test_copies_of_a_chain_are_lumped_and_answer_alike():
    for seed in seeds(10):
        generator, size, copies = random.Random(seed), 8, 5
        small = random_chain(generator, size, 9)
        rows = [
            {t if t < 0 else t + size * generator.randrange(copies): w for t, w in row.items()}
            for row in small * copies
        ]
        assert len(lump(rows, Budget())[1]) <= size
        solved = absorb(rows, range(len(rows)), Budget())
        assert list(solved.values()) == by_gauss_jordan(small) * copies, seed


def test_later_rounds_of_lumping_find_what_full_rounds_do(monkeypatch):
    def blocks(rows, full_rounds):
        monkeypatch.setattr(lumping, "FULL_ROUNDS", full_rounds)
        found = lump(rows, Budget())[0]
        return [found.index(block) for block in found]

    for seed in seeds(60):
        generator, size, copies = random.Random(seed), 20, 3
        # With one weight for all, only the shape tells states apart, which takes many rounds.
        small = [{s - 1, generator.choice([s, s, min(s + 1, size - 1)])} for s in range(size)]
        rows = [
            {t if t < 0 else t + size * generator.randrange(copies): Rational(1, 2) for t in row}
            for row in small * copies
        ]
        assert blocks(rows, 1) == blocks(rows, len(rows)), seed


def test_gamblers_ruin():
    size, up = 300, Rational(2, 5)
    rows = [
        {-1: Rational(1)},
        *[{n + 1: up, n - 1: 1 - up} for n in range(1, size)],
        {-2: Rational(1)},
    ]
    odds = (1 - up) / up
    assert absorb(rows, [7], Budget())[7][-2] == (1 - odds**7) / (1 - odds**size)


def test_components_come_after_those_they_lead_to():
    found = components({0: [1], 1: [2, 3], 2: [1], 3: [3, -1], 4: [0]}, [0])
    assert [sorted(members) for members in found] == [[3], [1, 2], [0]]
