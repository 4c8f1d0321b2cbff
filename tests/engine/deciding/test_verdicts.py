"""Verdicts, counterexamples and each shortcut to them, against every input set."""

from collections import Counter

import pytest

from pnk_engine.analysis.tables import TableFinder
from pnk_engine.budget import Budget
from pnk_engine.compile.compiler import Compilation
from pnk_engine.deciding.input_sets import InputSets
from pnk_engine.deciding.pair import Pair
from pnk_engine.deciding.relations import Relations
from pnk_engine.deciding.single_packets import BySets
from pnk_engine.deciding.structure import Structure
from tests.engine.support import HALF, World, seeds, subsets

CLAIMS = ("==", "<=", ">=")
SHAPES = {
    "two bits": {"sizes": (2, 2)},
    "no forks": {"sizes": (3, 2), "forks": False},
    "values never named": {"sizes": (2, 3), "named": 1, "forks": False},
}
shapes = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


def near_pairs(count, shape):
    """Programs that differ a little, so that verdicts of every kind are common."""
    for seed in seeds(count):
        world = World(seed, **shape)
        left = world.program()
        if seed % 2:
            right = world.mutant(left)
        else:
            shared = world.coin(left, world.program(1), HALF)
            left, right = shared, world.recoupled(shared)
            if seed % 3 == 0:
                left = world.recoupled(world.mutant(shared))
        ignoring = world.fields[:1] if seed % 5 == 0 else []
        yield seed, world, left, right, ignoring, world.oracle(left, right, ignoring=ignoring)


@shapes
@pytest.mark.parametrize("per_packet", [True, False], ids=["per packet", "all sets"])
def test_verdicts_are_right_and_counterexamples_are_smallest_and_replay(shape, per_packet):
    sizes = Counter()
    for seed, world, left, right, ignoring, oracle in near_pairs(100, shape):
        for claim in CLAIMS:
            verdict = world.solver.check(
                left, claim, right, ignoring=ignoring, per_packet=per_packet
            )
            size = oracle.smallest_refutation(claim, per_packet)
            sizes[size] += 1
            assert verdict.holds == (size is None), (seed, claim)
            if not verdict.holds:
                assert len(verdict.counterexample.input) == size, (seed, claim)
                oracle.assert_replays(claim, verdict.counterexample)
    assert sizes[None] and sizes[1] and (per_packet or sizes[2])


def test_compare_and_the_strict_relations_follow_from_the_two_orders():
    names = {(1, 1): "==", (1, 0): "<", (0, 1): ">", (0, 0): "incomparable"}
    for seed, world, left, right, ignoring, oracle in near_pairs(100, SHAPES["two bits"]):
        relation = names[tuple(oracle.smallest_refutation(c) is None for c in ("<=", ">="))]
        assert world.solver.compare(left, right, ignoring=ignoring).relation == relation, seed
        for asked, holds in (
            ("<", relation == "<"),
            (">", relation == ">"),
            ("!==", relation != "=="),
        ):
            assert world.solver.check(left, asked, right, ignoring=ignoring).holds == holds, seed


@shapes
def test_with_a_deterministic_side_single_packets_decide(shape):
    used = 0
    for seed, world, left, right, ignoring, oracle in near_pairs(100, shape):
        single = BySets(Pair(world.terms, left, right, ignoring), Budget())
        if single.has_deterministic_side():
            used += 1
            for claim in CLAIMS:
                on_sets = oracle.smallest_refutation(claim) is None
                assert on_sets == (single.refute(claim) is None), (seed, claim)
    assert used > 10


@shapes
def test_what_shape_proves_holds_on_all_sets(shape):
    proved = 0
    for seed, world, left, right, _, _ in near_pairs(120, shape):
        compilation = Compilation(world.terms, TableFinder(world.terms), world.fields, Budget())
        for lower, upper in (left, right), (right, left):
            if Structure(compilation).below(lower, upper, compilation.analysis.nothing):
                proved += 1
                oracle = world.oracle(lower, upper)
                assert oracle.smallest_refutation("<=") is None, seed
                if oracle.smallest_refutation("==", per_packet=True) is None:
                    assert oracle.smallest_refutation("==") is None, seed
    assert proved > 50


@shapes
def test_what_tagged_packets_prove_holds_on_all_sets(shape):
    proved = 0
    for seed, world, left, right, ignoring, oracle in near_pairs(60, shape):
        pair = Pair(world.terms, left, right, ignoring)
        packets = InputSets(pair, BySets(pair, Budget()).live()).one_of_each_class(100)
        for claim in CLAIMS:
            if Relations(pair, Budget()).prove(claim, packets):
                proved += 1
                assert oracle.smallest_refutation(claim) is None, (seed, claim)
    assert proved > 50


@shapes
def test_the_sets_that_are_tried_find_every_smallest_refutation(shape):
    for seed, world, left, right, ignoring, oracle in near_pairs(60, shape):
        pair = Pair(world.terms, left, right, ignoring)
        inputs = InputSets(pair, BySets(pair, Budget()).live())
        for claim in CLAIMS:
            if size := oracle.smallest_refutation(claim):
                assert not all(oracle.holds_on(claim, a) for a in inputs.sets_of(size)), seed


def test_reading_a_union_as_a_case_keeps_its_meaning_on_sets():
    rewritten = 0
    for seed in seeds(200):
        world = World(seed)
        program = world.program()
        as_cases = TableFinder(world.terms).with_cases(program)
        rewritten += as_cases is not program
        oracle = world.oracle(program, as_cases)
        assert as_cases.fields == program.fields, seed
        assert all(oracle.holds_on("==", packets) for packets in subsets(oracle.packets)), seed
    assert rewritten > 20
