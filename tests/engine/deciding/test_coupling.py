"""Each rule that couples two parts, against the literal semantics on every input set."""

import random
from collections import Counter
from itertools import product

import pytest

from pnk_engine import Rational
from pnk_engine.analysis.tables import TableFinder
from pnk_engine.budget import Budget
from pnk_engine.compile.compiler import Compilation
from pnk_engine.deciding.distributions import can_couple
from pnk_engine.deciding.in_turn import InTurn
from pnk_engine.deciding.laws import restatements
from pnk_engine.deciding.pair import Pair
from pnk_engine.deciding.parts import Parts
from pnk_engine.deciding.pruning import Pruning
from pnk_engine.deciding.relations import Relations, parts_are_nested
from pnk_engine.deciding.shared_draws import SharedDraws
from pnk_engine.deciding.structure import Structure
from pnk_engine.terms.kinds import FORKS, subterms
from tests.engine.support import HALF, World, seeds, subsets

RATES = [Rational(0), Rational(1, 4), HALF, HALF, Rational(3, 4)]


def compiled(world):
    return Compilation(world.terms, TableFinder(world.terms), world.fields, Budget())


def is_nested(world, lower, upper, ignoring=()):
    """Whether the relations, listed on every packet, can be coupled by inclusion."""
    oracle = world.oracle(lower, upper, ignoring=ignoring)
    big_step = type(oracle.big_step)([*oracle.fields, world.terms.scratch("origin")])
    tagged = frozenset((*packet, origin) for origin, packet in enumerate(oracle.packets))
    low, high = [big_step.row(program, tagged) for program in oracle.programs]
    allowed = [(i, j) for i, a in enumerate(low) for j, b in enumerate(high) if a <= b]
    return can_couple(list(low.values()), list(high.values()), allowed, Budget())


def assert_sound(world, lower, upper, ignoring, seed):
    assert is_nested(world, lower, upper, ignoring), seed
    assert world.oracle(lower, upper, ignoring=ignoring).smallest_refutation("<=") is None, seed


def proves(world, lower, upper, ignoring=()):
    compilation, dead = compiled(world), sum(field.bit for field in ignoring)
    return Structure(compilation).below(lower, upper, compilation.analysis.nothing, dead)


def count_successes(monkeypatch, owner, name, is_success=lambda result, *_: result):
    calls, original = [], getattr(owner, name)

    def counted(self, *arguments):
        result = original(self, *arguments)
        if is_success(result, *arguments):
            calls.append(name)
        return result

    monkeypatch.setattr(owner, name, counted)
    return calls


def test_the_flow_finds_a_coupling_just_when_hall_s_condition_holds():
    found = Counter()
    for seed in seeds(400):
        draw = random.Random(seed)
        counts = [[draw.randint(1, 4) for _ in range(draw.randint(1, 5))] for _ in "lr"]
        left, right = [[Rational(n, sum(side)) for n in side] for side in counts]
        allowed = [p for p in product(range(len(left)), range(len(right))) if draw.random() < 0.6]
        expected = all(
            sum(left[i] for i in some)
            <= sum(right[j] for j in {j for i, j in allowed if i in some})
            for some in subsets(range(len(left)))
        )
        found[expected] += 1
        assert can_couple(left, right, allowed, Budget()) == expected, seed
    assert min(found.values()) > 50


def blind_pair(world):
    """Two mixtures of the same few actions. Some of them read, copy, or draw twice."""
    terms, pick = world.terms, world.random.choice

    def action():
        first, second = [terms.assign(*world.setting()) for _ in "ab"]
        coin = world.coin(first, pick([terms.skip, terms.drop]), HALF)
        plain = [terms.skip, first, first, terms.seq([first, second]), terms.seq([coin, second])]
        return pick(
            [
                *plain,
                terms.do_while(world.coin(first, second, HALF), world.predicate(0)),
                terms.local([world.setting()], terms.seq([coin, world.predicate(0), second])),
                terms.case([world.predicate(0)], [coin], coin),
                terms.union([coin, second]),
            ]
        )

    actions = [action() for _ in range(3)]
    lower = terms.seq([terms.uniform(actions), world.coin(terms.drop, terms.skip, pick(RATES))])
    if world.random.random() < 0.5:
        actions[0] = pick([action(), world.recoupled(actions[0])])
    upper = world.coin(terms.drop, terms.uniform(actions[::-1]), pick(RATES[:2]))
    return pick([(lower, upper), (lower, upper), (upper, lower)])


@pytest.mark.parametrize("sizes", [(2, 2), (3, 1)])
@pytest.mark.parametrize("rule", ["actions", "listing"])
def test_parts_that_are_coupled_as_wholes_are_nested(rule, sizes):
    seen = Counter()
    for seed in seeds(400):
        world = World(seed, sizes)
        (lower, upper), compilation = blind_pair(world), compiled(world)
        entry = world.predicate(0) if seed % 2 else world.terms.skip
        facts = compilation.analysis.after(entry, compilation.analysis.nothing, entry.fields)
        ignoring = world.fields[:1] if seed % 5 == 0 else []
        claim = (lower, upper, facts, sum(field.bit for field in ignoring))
        if rule == "actions":
            proved = Parts(compilation).by_actions(*claim)
        else:
            proved = parts_are_nested(compilation, *claim)
        lower, upper = [world.terms.seq([entry, side]) for side in (lower, upper)]
        if proved:
            assert_sound(world, lower, upper, ignoring, seed)
        elif rule == "listing" and not ignoring and not upper.traits & FORKS:
            # Copies can cover a kept value by setting each one of a domain, which is not seen.
            assert not is_nested(world, lower, upper), seed
        seen[proved] += 1
    assert min(seen[True], seen[False]) > 30


def one_switch(world):
    """Two variants of `links fail; pick a port; cross`, with a flaw in some of them."""
    terms, pick = world.terms, world.random.choice
    port, flag = world.fields
    up = [terms.field(f"up{j}", (0, 2)) for j in range(2)]
    ports = [terms.equals(port, j) for j in range(2)]
    works = [terms.equals(field, 1) for field in up]
    live = terms.union([terms.seq(both) for both in zip(ports, works, strict=True)])
    guess = terms.uniform([terms.assign(port, j) for j in range(2)])
    retry = terms.do_while(guess, terms.negate(live))
    by_flag = [terms.case([terms.equals(flag, 0)], [way], way) for way in (guess, retry)]
    schemes = pick([[guess, retry], [guess, retry], by_flag, [terms.skip], [guess, *by_flag]])
    marks = terms.case([works[0]], [terms.skip], terms.assign(flag, 1))
    cross = pick([terms.case(ports, works, terms.drop)] * 4 + [marks, terms.negate(live)])
    before, after = [pick([terms.skip, terms.skip, world.program(1)]) for _ in "ab"]
    guard, context = world.predicate(0), world.random.randrange(4)

    def variant():
        rate = pick(RATES)
        fail = [world.coin(terms.assign(field, 0), terms.skip, rate) for field in up]
        hop = terms.seq([before, *fail, pick(schemes), cross, after])
        bindings = [(field, 1) for field in up]
        if context == 0:
            return terms.local(bindings, terms.while_do(guard, hop))
        hop = terms.local(bindings, hop)
        return [terms.while_do(guard, hop), terms.case([guard], [hop], hop), hop][context - 1]

    return variant(), variant()


def test_what_is_proved_about_a_switch_holds_on_all_sets(monkeypatch):
    by_rule = [
        count_successes(monkeypatch, InTurn, "_one_action"),
        count_successes(monkeypatch, InTurn, "_undone"),
        count_successes(monkeypatch, InTurn, "_with_coins_raised", lambda new, old, *_: new != old),
    ]
    used, near_misses = Counter(), 0
    for seed in seeds(450):
        world = World(seed, forks=False)
        lower, upper = one_switch(world)
        ignoring = world.fields[seed % 2 :][:1] if seed % 3 == 0 else []
        for calls in by_rule:
            calls.clear()
        if proves(world, lower, upper, ignoring):
            assert_sound(world, lower, upper, ignoring, seed)
            used.update({name for calls in by_rule for name in calls})
        else:
            near_misses += not is_nested(world, lower, upper, ignoring)
    assert len(used) == len(by_rule) and min(used.values()) >= 5
    assert near_misses > 50


def test_a_field_counts_as_dead_only_where_nothing_reads_it():
    proved = near_misses = 0
    for seed in seeds(300):
        world = World(seed, forks=seed % 2 == 0)
        terms, program = world.terms, world.program()
        field, value = world.setting()
        spoiled = world.random.choice([t for t in subterms(program) if t.writes] or [terms.hop])
        other = replaced(terms, program, spoiled, terms.seq([spoiled, terms.assign(field, value)]))
        ignoring = [field] if seed % 3 else []
        if other is not program and proves(world, program, other, ignoring):
            proved += 1
            assert_sound(world, program, other, ignoring, seed)
        else:
            near_misses += not is_nested(world, program, other, ignoring)
    assert proved > 50 and near_misses > 15


def replaced(terms, term, old, new):
    if term is old:
        return new
    return terms.with_children(term, [replaced(terms, c, old, new) for c in term.children])


def shapes_to_meet(world):
    terms, guard, step = world.terms, world.predicate(0), world.program(1)
    loop = terms.while_do(guard, step)
    twice = terms.while_do(guard, terms.seq([step, terms.case([guard], [step], terms.skip)]))
    others = {
        "case": terms.case([guard], [loop], step),
        "choice": world.coin(step, step),
        "union": terms.union([terms.hop, step]),
        "do": terms.do_while(step, guard),
        "two rounds": twice,
    }
    rest = world.program(1)
    return others, [loop, terms.seq([loop, rest]), terms.seq([world.program(2), rest])]


def test_each_restatement_keeps_the_relation_and_is_proved_to():
    made, proved = Counter(), Counter()
    for seed in seeds(120):
        world = World(seed)
        others, programs = shapes_to_meet(world)
        for (name, other), program in product(others.items(), [*programs, world.program(2)]):
            for restated in restatements(world.terms, program, other):
                pair = Pair(world.terms, program, restated, [])
                packets = world.oracle(program, restated).packets
                assert Relations(pair, Budget()).prove("==", packets), (seed, name)
                made[name] += 1
                proved[name] += proves(world, program, restated)
    assert len(made) == len(others) and min(made.values()) > 15
    assert all(proved[name] > made[name] * 3 // 4 for name in made), (made, proved)


def test_an_unrolling_with_a_flaw_is_not_proved():
    seen = Counter()
    for seed in seeds(150):
        world = World(seed)
        others, programs = shapes_to_meet(world)
        for other, program in zip(
            world.random.sample([*others.values()], 3), programs, strict=True
        ):
            for restated in restatements(world.terms, program, other):
                flawed = world.random.choice([world.mutant, world.recoupled])(restated)
                for lower, upper in (program, flawed), (flawed, program):
                    proved, nested = proves(world, lower, upper), is_nested(world, lower, upper)
                    assert nested or not proved, seed
                    seen[proved, nested] += 1
    assert min(seen[True, True], seen[False, False]) > 30


def test_unrolling_ends_even_if_a_star_s_first_branch_vanishes():
    world = World()
    terms, (f, g) = world.terms, world.fields
    zero, one = terms.assign(f, 0), terms.assign(f, 1)
    lower = terms.union([world.coin(zero, one, HALF), terms.assign(g, 1)])
    nothing = terms.seq([terms.star(terms.drop), terms.drop])
    compilation = compiled(world)
    with compilation.diagrams.budget.step_limit(100):
        assert not Structure(compilation).below(lower, nothing, compilation.analysis.nothing)


def small_network(world):
    """Three places, whose steps may depend on the port that the packet came in by."""
    terms, pick = world.terms, world.random.choice
    place, port = world.fields

    def link():
        moves = [terms.assign(place, pick([0, 1, 2])), terms.assign(port, pick([0, 0, 1]))]
        return terms.seq(pick([moves] * 8 + [moves[:1], moves[1:]]))

    def way():
        return world.coin(link(), pick([terms.drop, terms.drop, link()]), HALF)

    def arm():
        by_port = terms.case([terms.equals(port, pick([0, 1]))], [way()], way())
        return terms.seq([pick([terms.skip, terms.skip, world.program(0)]), by_port])

    table = terms.case([terms.equals(place, 0), terms.equals(place, 1)], [arm(), arm()], arm())
    guard = terms.negate(terms.equals(place, pick([0, 1, 2])))
    loop = pick([terms.while_do(guard, table), terms.do_while(table, guard), terms.star(table)])
    return terms.seq([world.predicate(0), pick([terms.equals(port, 0), world.program(0)]), loop])


def any_with_a_known_start(world):
    return world.terms.seq([*[world.terms.equals(f, 0) for f in world.fields], world.program()])


@pytest.mark.parametrize("make", [small_network, any_with_a_known_start], ids=["network", "any"])
def test_leaving_out_the_arms_that_no_packet_reaches_keeps_the_relation(make):
    changed = 0
    for seed in seeds(300):
        world = World(seed, sizes=(3, 2), forks=False)
        program, compilation = make(world), compiled(world)
        pruned = Pruning(compilation).pruned(program, compilation.analysis.nothing)
        if pruned is not program:
            changed += 1
            pair = Pair(world.terms, program, pruned, [])
            assert Relations(pair, Budget()).prove("==", world.oracle(program).packets), seed
    assert 10 < changed < len(seeds(270))


def test_rows_read_from_diagrams_are_those_of_the_literal_semantics(monkeypatch):
    used = count_successes(monkeypatch, SharedDraws, "_by_actions")
    for seed in seeds(120):
        world = World(seed)
        if seed % 2:
            program, _ = one_switch(world)
        else:
            program = world.terms.local([world.setting()], world.program())
        oracle = world.oracle(program)
        quick = SharedDraws(oracle.fields, compiled(world))
        for packets in subsets(oracle.packets):
            assert [quick.row(program, packets)] == oracle.rows(packets), seed
    assert len(used) > 100


def test_parts_with_no_coins_are_compared_even_if_they_copy():
    world = World()
    terms, (f, _) = world.terms, world.fields
    zero, one = terms.assign(f, 0), terms.assign(f, 1)
    swaps, both = (
        terms.star(terms.case([terms.equals(f, 0)], [one], zero)),
        terms.union([zero, one]),
    )
    lossy = world.coin(terms.skip, terms.drop, HALF)
    assert proves(world, terms.seq([swaps, lossy]), terms.seq([both, lossy]))
    assert not proves(world, terms.seq([swaps, lossy]), terms.seq([terms.star(zero), lossy]))


def test_near_misses_that_single_packets_cannot_tell_are_not_proved():
    world = World()
    terms, (f, _) = world.terms, world.fields
    zero, one, is_zero = terms.assign(f, 0), terms.assign(f, 1), terms.equals(f, 0)
    lossy, coin = world.coin(terms.skip, terms.drop, HALF), world.coin(zero, one, HALF)
    apart, both = terms.case([is_zero], [lossy], lossy), terms.union([zero, one])
    near_misses = {
        "keeping is not writing": (lossy, coin),
        "a shared coin is not one for each": (lossy, apart),
        "nor with a hop": (terms.seq([lossy, terms.hop]), terms.seq([terms.hop, apart])),
        "nor inside a var": (terms.local([(f, 0)], lossy), apart),
        "copies share a coin": (
            terms.seq([both, lossy]),
            terms.union([terms.seq([zero, lossy]), terms.seq([one, lossy])]),
        ),
        "a coin does not move into arms": (
            terms.seq([terms.case([is_zero], [one], zero), lossy]),
            terms.case([is_zero], [terms.seq([one, lossy])], terms.seq([zero, lossy])),
        ),
    }
    for name, (lower, upper) in near_misses.items():
        assert world.oracle(lower, upper).smallest_refutation("<=") is not None, name
        assert not proves(world, lower, upper), name
