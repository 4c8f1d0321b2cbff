import random

from pnk_engine.terms.values import complement, contains, intersection, union
from tests.engine.support import seeds


def members(values):
    return {number for number in range(14) if contains(values, number)}


def test_operations_on_intervals_are_those_on_sets():
    for seed in seeds(300):
        generator = random.Random(seed)
        a, b = [tuple(sorted(generator.sample(range(12), generator.randrange(7)))) for _ in "ab"]
        results = [union([a, b]), intersection(a, b), complement(a)]
        expected = [members(a) | members(b), members(a) & members(b), set(range(14)) - members(a)]
        assert list(map(members, results)) == expected
        assert all(list(flips) == sorted(set(flips)) for flips in results)
