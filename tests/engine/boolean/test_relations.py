"""Boolean diagrams, and each answer read from them, against the literal semantics."""

from collections import Counter
from itertools import combinations

import pytest

from pnk_engine import DependsOnInput, NoSuchPacket, Rational
from pnk_engine.analysis.tables import TableFinder
from pnk_engine.boolean.few_coins import has_few_coins
from pnk_engine.boolean.inclusion import is_included
from pnk_engine.boolean.reading import outputs
from pnk_engine.boolean.ways import Ways
from pnk_engine.budget import Budget
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import MayCopy
from pnk_engine.deciding import copying, regions
from pnk_engine.sets.packets import delivered
from pnk_engine.terms.graph_questions import AreConnected, GraphLink, LinkGraph, StartsBestPath
from pnk_engine.terms.kinds import FORKS, RANDOM, Choice
from pnk_engine.terms.values import between, contains
from tests.engine.compile.test_against_sets import applied
from tests.engine.support import HALF, World, including, seeds

CLAIMS = ("==", "<=", ">=")


class CoinFreeWorld(World):
    def plain(self, depth=3):
        return self.without_coins(self.program(depth))

    def without_coins(self, term):
        parts = [self.without_coins(child) for child in term.children]
        return (
            self.terms.union(parts)
            if type(term) is Choice
            else self.terms.with_children(term, parts)
        )

    def with_few_coins(self):
        terms = self.terms
        first, last = [self.coin(self.plain(2), self.plain(1)) for _ in "ab"]
        return self.random.choice(
            [
                self.plain(),
                terms.seq([first, self.plain(2)]),
                terms.seq([self.plain(2), last]),
                terms.union([first, first]),
                terms.local([self.setting()], terms.case([self.predicate()], [first], last)),
            ]
        )

    def ways(self, *programs):
        return Ways(self.terms, TableFinder(self.terms), Budget(), programs)


@pytest.fixture(
    params=[
        {"sizes": (2, 2, 2)},
        {"sizes": (5, 3)},
        {"sizes": (4, 4), "named": 2},
        {"sizes": (None, None), "named": 2},
        {"sizes": (None, 2), "named": 4},
    ],
    ids=["bits", "every value named", "values never named", "unbounded", "one unbounded"],
)
def worlds(request):
    return lambda count: ((seed, CoinFreeWorld(seed, **request.param)) for seed in seeds(count))


@pytest.fixture
def by_relations(monkeypatch):
    """No other way gets a turn, so `MayCopy` comes out where this one does not apply."""
    monkeypatch.setattr(Ways, "first_answer", lambda self, weighted, boolean, on_sets: boolean())


def possible(oracle, side, packet):
    return frozenset().union(*oracle.rows([packet])[side])


def assert_relates(world, program, seed=0):
    compiler, oracle = world.ways(program).compiler, world.oracle(program)
    node, hidden = compiler.relation(program), dict.fromkeys(compiler.algebra.levels, 0)
    for packet in oracle.packets:
        start = hidden | dict(zip(oracle.fields, packet, strict=True))
        found = outputs(compiler.algebra, node, start, 10**6)
        assert oracle.as_set(found) == possible(oracle, 0, packet), seed


def test_a_relation_holds_just_the_possible_outputs(worlds):
    for seed, world in worlds(100):
        assert_relates(world, world.plain(4) if seed % 3 else world.program(2), seed)


def test_stars_of_dense_tables(worlds):
    for seed, world in worlds(40):
        terms = world.terms
        steps = [
            [terms.equals(*world.setting()), world.plain(0), world.plain(0)] for _ in range(14)
        ]
        assert_relates(world, terms.star(terms.union(map(terms.seq, steps))), seed)


def test_programs_are_the_same_node_just_if_they_are_equal(worlds):
    equal = 0
    for seed, world in worlds(25):
        programs = [world.plain(seed % 3) for _ in range(12)]
        compiler, oracle = world.ways(*programs).compiler, world.oracle(*programs)
        meanings = zip(*[oracle.rows([packet]) for packet in oracle.packets], strict=True)
        for (p, of_p), (q, of_q) in combinations(
            dict(zip(programs, meanings, strict=True)).items(), 2
        ):
            assert (compiler.relation(p) is compiler.relation(q)) == (of_p == of_q), seed
            equal += of_p == of_q
    assert equal > 10


@pytest.mark.parametrize(("size", "is_skip"), [(3, True), (4, False), (None, False)])
def test_writing_each_value_again_is_skip_only_if_that_covers_the_domain(size, is_skip):
    world = CoinFreeWorld(sizes=(size,))
    terms, (f,) = world.terms, world.fields
    echo = terms.union([terms.seq([terms.equals(f, v), terms.assign(f, v)]) for v in range(3)])
    compiler = world.ways(echo).compiler
    assert (compiler.relation(echo) is compiler.algebra.one) == is_skip


def test_graph_tests():
    for seed in seeds(30):
        world = CoinFreeWorld(seed, sizes=(2, 2, 3, 2))
        terms, ends = world.terms, [(0, 1), (1, 2), (0, 2), (2, 3)]
        graph = LinkGraph(GraphLink(*e, f) for e, f in zip(ends, world.fields, strict=True))
        question = (
            StartsBestPath(graph, 0, world.fields[0], 3)
            if seed % 2
            else AreConnected(graph, (0, 1, 3))
        )
        steps = [world.plain(1), terms.graph_test(question), world.plain(1)]
        assert_relates(world, terms.seq([world.plain(0), terms.star(terms.seq(steps))]), seed)
        assert_relates(world, terms.local([world.setting()], terms.seq(steps)), seed)


def assert_verdicts(world, left, right, seed, ignoring=()):
    oracle, verdicts = world.oracle(left, right, ignoring=ignoring), []
    for claim in CLAIMS:
        verdict = world.solver.check(left, claim, right, ignoring=ignoring, per_packet=True)
        assert verdict.holds == (oracle.smallest_refutation(claim, True) is None), seed
        if found := verdict.counterexample:
            rows, output = oracle.rows(oracle.as_set(found.input)), oracle.as_set(found.output)
            is_exact = found.event == "exactly"
            chances = [row.get(output, 0) if is_exact else including(row, output) for row in rows]
            assert chances == [found.left, found.right], seed
            assert {"==": found.left != found.right, "<=": found.left > found.right}.get(
                claim, found.left < found.right
            ), seed
        verdicts.append(verdict.holds)
    return verdicts


@pytest.mark.usefixtures("by_relations")
def test_verdicts_with_few_coins(worlds, monkeypatch):
    verdicts = Counter()
    for seed, world in worlds(50):
        monkeypatch.setattr(regions, "MOST_PACKETS_SHOWN", 12 if seed % 2 else 0)
        left = world.with_few_coins()
        right = world.mutant(left)
        if has_few_coins(right) and is_small(world, left, right):
            ignoring = world.fields[: seed % 3 == 0]
            verdicts.update(assert_verdicts(world, left, right, seed, ignoring))
    assert min(verdicts[True], verdicts[False]) > 15


def is_small(world, *programs):
    """The oracle tries every subset of an output."""
    oracle = world.oracle(*programs)
    return all(len(possible(oracle, side, p)) < 9 for side in (0, 1) for p in oracle.packets)


@pytest.mark.usefixtures("by_relations")
def test_verdicts_with_few_coins_on_all_sets():
    for seed in seeds(80):
        world = CoinFreeWorld(seed)
        left = world.with_few_coins()
        right = world.recoupled(left) if seed % 2 else world.mutant(left)
        if has_few_coins(right):
            for claim in CLAIMS:
                found = world.solver.check(left, claim, right).counterexample
                smallest = world.oracle(left, right).smallest_refutation(claim)
                assert (found and len(found.input)) == smallest, seed


@pytest.mark.usefixtures("by_relations")
def test_a_random_loop_against_a_program_with_no_coins(worlds, monkeypatch):
    monkeypatch.setattr(copying, "FIRST_STEP_LIMIT", 0)
    verdicts = Counter()
    for seed, world in worlds(60):
        terms, world.forks = world.terms, seed % 3 == 0
        loop = terms.do_while(world.coin(world.program(1), world.program(1)), world.predicate(1))
        plain = terms.union([world.without_coins(loop), world.plain(0)][seed % 5 == 0 :])
        pair = (loop, plain) if seed % 2 else (plain, loop)
        if plain.traits & FORKS and is_small(world, *pair):
            try:
                verdicts.update(assert_verdicts(world, *pair, seed))
            except MayCopy:
                verdicts["left to sets"] += 1
    assert min(verdicts[True], verdicts[False]) > 15


def test_a_rewritten_program_is_the_same_on_sets(worlds):
    changed = 0
    for seed, world in worlds(60):
        program = world.terms.seq([world.plain(2), world.program(2), world.plain(2)])
        one_output = world.ways(program).one_output
        same, delivering = one_output.rewritten(program), one_output.rewritten(program, True)
        oracle = world.oracle(program, same, delivering)
        inputs = [[packet] for packet in oracle.packets] + [oracle.packets[-2:]]
        for first, second, third in map(oracle.rows, inputs):
            assert first == second and delivered(first) == delivered(third), seed
        changed += same is not program and bool(program.traits & RANDOM)
    assert changed > 5


@pytest.mark.usefixtures("by_relations")
def test_numbers_and_tables(worlds):
    for seed, world in worlds(60):
        solver, inputs, program = world.solver, world.predicate(), world.with_few_coins()
        oracle, table = world.oracle(program, inputs), solver.table(program, 10**6, 10**6)
        chances, allowed = {}, []
        for packet in oracle.packets:
            values, (row, passed) = (
                dict(zip(oracle.fields, packet, strict=True)),
                oracle.rows([packet]),
            )
            rows = [
                applied(each.outcomes, oracle, packet)
                for each in table.classes
                if all(contains(v, values[field]) for field, v in each.conditions.items())
            ]
            assert rows == [row] * bool(delivered(row)), seed
            chances[packet] = delivered(row)
            allowed += [packet] * bool(delivered(passed))
        assert table.drops_others == (0 in chances.values()), seed
        if len(set(chances.values())) == 1:
            assert solver.prob(program) == chances[packet], seed
        else:
            with pytest.raises(DependsOnInput):
                solver.prob(program)
        if allowed:
            least = solver.min_prob(inputs, program)
            assert (worst := tuple(least.packet.values())) in allowed, seed
            assert least.value == chances[worst] == min(map(chances.get, allowed)), seed
        else:
            with pytest.raises(NoSuchPacket):
                solver.min_prob(inputs, program)


def test_inclusion_under_facts(worlds):
    verdicts = Counter()
    for seed, world in worlds(60):
        terms, lower = world.terms, world.program(2)
        upper, (field, value) = world.without_coins(world.mutant(lower)), world.setting()
        compilation = Compilation(terms, TableFinder(terms), world.fields, Budget())
        facts = compilation.analysis.facts({field: between(0, value)})
        oracle = world.oracle(lower, upper, terms.test(field, facts.known[field]))
        allowed = [packet for packet in oracle.packets if possible(oracle, 2, packet)]
        expected = all(possible(oracle, 0, p) <= possible(oracle, 1, p) for p in allowed)
        assert is_included(compilation, lower, upper, facts) == expected, seed
        verdicts[expected] += 1
    assert min(verdicts[True], verdicts[False]) > 5


def scattering(count):
    world = CoinFreeWorld(sizes=(2,) * count)
    terms = world.terms
    each = [terms.union([terms.assign(f, 0), terms.assign(f, 1)]) for f in world.fields]
    return world, terms.seq(each)


def test_copies_share_the_coin_that_follows_them():
    world, scatter = scattering(60)
    terms = world.terms
    lossy = world.coin(terms.skip, terms.drop, HALF)
    assert world.solver.prob(terms.seq([scatter, lossy])) == HALF
    assert world.solver.prob(terms.seq([lossy, scatter, lossy])) == Rational(1, 4)
    assert world.solver.compare(terms.seq([scatter, lossy]), scatter).relation == "<"
    assert world.solver.check(terms.seq([scatter, lossy]), "==", terms.seq([lossy, scatter])).holds


def test_a_huge_output_is_counted_and_not_listed():
    world, scatter = scattering(60)
    ((outcome,),) = [each.outcomes for each in world.solver.table(scatter, 5, 5).classes]
    assert (len(outcome.packets), outcome.unlisted) == (5, 2**60 - 5)
    most = world.terms.seq([scatter, world.terms.equals(world.fields[0], 0)])
    found = world.solver.check(scatter, "==", most).counterexample
    assert (found.event, found.left, found.right) == ("includes", 1, 0)
    assert [packet[world.fields[0]] for packet in found.output] == [1]
