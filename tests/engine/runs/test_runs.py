"""Runs against an enumeration of all runs, and against the literal semantics."""

from itertools import product

import pytest

from pnk_engine import Rational, Solver, Terms, UndecidedError
from pnk_engine.analysis.shapes import without_sites
from pnk_engine.budget import Budget
from pnk_engine.runs import likeliest as searching
from pnk_engine.runs.coins import by_probability, by_surprises
from pnk_engine.runs.likeliest import (
    run_losing_packet,
    run_missing_deadline,
    run_showing_difference,
)
from pnk_engine.runs.packets import Survey
from pnk_engine.runs.replay import DoesNotReplay, replay
from pnk_engine.runs.steps import STUCK, Circle, Draw, Drop, Move
from pnk_engine.terms import kinds
from pnk_engine.terms.values import between
from tests.engine.compile.test_against_sets import walk, with_hops_as
from tests.engine.support import HALF, World, seeds

ROUNDS_ENUMERATED = 4
ONE, NONE = Rational(1), frozenset()


class Enumeration:
    """For each output, its likeliest run among those whose loops end within a few rounds."""

    def __init__(self, oracle):
        self.fields, self.image = oracle.fields, oracle.big_step.image

    def best(self, term, packets):
        if not packets:
            return {NONE: ONE}
        match term:
            case kinds.Seq():
                ends = {packets: ONE}
                for part in term.parts:
                    ends = likeliest(
                        (b, v * w) for a, v in ends.items() for b, w in self.best(part, a).items()
                    )
                return ends
            case kinds.Choice():
                drawn = [(p, r) for p, r in zip(term.parts, term.weights, strict=True) if r]
                return likeliest(
                    (b, r * w) for p, r in drawn for b, w in self.best(p, packets).items()
                )
            case kinds.Union():
                return united([self.best(part, packets) for part in term.parts])
            case kinds.Case():
                arms = []
                for guard, body in zip(term.guards, term.bodies, strict=True):
                    arms.append(self.best(body, self.image(guard, packets)))
                    packets -= self.image(guard, packets)
                return united([*arms, self.best(term.default, packets)])
            case kinds.Loop() | kinds.Star():
                return self.rounds(term, packets, ROUNDS_ENUMERATED)
        return {self.image(term, packets): ONE}

    def rounds(self, term, packets, left):
        entering = leaving = packets
        if isinstance(term, kinds.Loop):
            is_first = term.body_first and left == ROUNDS_ENUMERATED
            entering = packets if is_first else self.image(term.guard, packets)
            leaving = packets - entering
        if not (entering and left):
            return {} if entering else {leaving: ONE}
        return likeliest(
            (leaving | b, v * w)
            for a, v in self.best(term.body, entering).items()
            for b, w in self.rounds(term, a, left - 1).items()
        )


def likeliest(pairs):
    return dict(sorted(pairs, key=lambda pair: pair[1]))


def united(parts):
    total = {NONE: ONE}
    for part in parts:
        total = likeliest((a | b, v * w) for (a, v), (b, w) in product(total.items(), part.items()))
    return total


def with_sites(terms, term):
    if term.is_predicate:
        return term
    parts = [with_sites(terms, child) for child in term.children]
    return terms.located("here", terms.with_children(term, parts) if parts else term)


def has(kind, term):
    return any(isinstance(part, kind) for part in kinds.subterms(term))


def test_a_packet_that_can_be_lost_has_a_run_and_no_run_is_likelier():
    found = 0
    for seed in seeds(500):
        world = World(seed, sizes=(2, 3, 2), forks=seed % 2)
        program = world.program(4)
        oracle = world.oracle(program)
        values = world.random.choice(oracle.packets)
        (row,) = oracle.rows([values])
        packet = dict(zip(oracle.fields, values, strict=True))
        lost = run_losing_packet(world.solver, with_sites(world.terms, program), packet)
        assert bool(lost) == (NONE in row), seed
        if lost:
            found += 1
            assert lost.is_likeliest and lost.output == ()
            assert 0 < lost.probability <= row[NONE], seed
        if lost and not has(kinds.Local, program):
            best = Enumeration(oracle).best(program, frozenset([values])).get(NONE, 0)
            assert lost.probability >= best, seed
            assert lost.probability == best or program.traits & kinds.LOOPS, seed
    assert found > 100


def test_a_packet_that_can_be_late_or_lost_has_a_run_that_is_one_or_the_other():
    endings = set()
    for seed, bound in product(seeds(40), (0, 2)):
        world = World(seed, sizes=(3, 2), forks=False)
        terms, program = world.terms, walk(world)
        count = terms.field("count", between(0, bound))
        guards = [terms.equals(count, n) for n in range(bound)]
        hop = terms.case(guards, [terms.assign(count, n + 1) for n in range(bound)], terms.drop)
        oracle = world.oracle(terms.local([(count, 0)], with_hops_as(terms, program, hop)))
        (row,) = oracle.rows(oracle.packets[:1])
        run = run_missing_deadline(world.solver, with_sites(terms, program), {}, bound)
        assert bool(run) == (NONE in row), seed
        if run:
            hops = sum(isinstance(step, Move) and step.is_hop for step in run.steps)
            assert hops > bound or not run.output, seed
            assert 0 < run.probability <= row[NONE], seed
            endings.add(bool(run.output))
    assert endings == {False, True}


@pytest.mark.parametrize("claim", ["==", "<="])
def test_each_counterexample_has_a_run_that_shows_it(claim):
    sizes = set()
    for seed in seeds(400):
        world = World(seed)
        left = world.program()
        right = world.mutant(left)
        try:
            found = world.solver.check(left, claim, right).counterexample
        except UndecidedError:
            continue
        if found:
            traced = [with_sites(world.terms, side) for side in (left, right)]
            shown = run_showing_difference(world.solver, *traced, found)
            assert shown, seed
            oracle = world.oracle(left, right)
            row = oracle.rows(oracle.as_set(found.input))[shown.side == "right"]
            output, event = oracle.as_set(shown.output), oracle.as_set(found.output)
            assert 0 < shown.probability <= row[output], seed
            own, other = (found.left, found.right)[:: 1 if shown.side == "left" else -1]
            is_event = output == event if claim == "==" else event <= output
            assert is_event == (own > other), seed
            sizes.add(len(found.input))
    assert sizes >= {1, 2}


def test_taking_the_sites_off_gives_the_same_term():
    for seed in seeds(50):
        world = World(seed)
        program = world.program()
        assert without_sites(world.terms, with_sites(world.terms, program)) is program


class Switch:
    """A switch that draws all its links, and tries ports until one works."""

    def __init__(self, ports, rate):
        self.terms = terms = Terms()
        self.solver = Solver(terms)
        self.pt = terms.field("pt")
        self.up = [terms.field(f"up{j}", between(0, 1)) for j in range(ports)]
        self.draws = [
            terms.choice([terms.assign(up, 0), terms.skip], [rate, 1 - rate]) for up in self.up
        ]

    def program(self, used):
        terms, pt = self.terms, self.pt
        live = terms.union(
            terms.seq([terms.equals(pt, j), terms.equals(self.up[j], 1)]) for j in used
        )
        pick = terms.do_while(
            terms.uniform([terms.assign(pt, j) for j in used]), terms.negate(live)
        )
        return terms.local([(up, 1) for up in self.up], terms.seq([*self.draws, pick]))


@pytest.mark.parametrize("rate", [Rational(1, 1000), HALF])
def test_the_sets_of_failed_links_are_not_enumerated(rate):
    switch = Switch(48, rate)
    lost = run_losing_packet(switch.solver, switch.program(range(24, 48)), {})
    assert lost.is_likeliest
    assert lost.probability == rate**24 * (1 - rate) ** 24
    told = [step for step in lost.steps if isinstance(step, Draw) and not step.routine]
    assert [step.changes for step in told] == [{up: 0} for up in switch.up[24:]]
    assert isinstance(lost.steps[-1], Circle)


def test_a_loop_that_may_repeat_a_state_but_can_leave_is_not_stuck():
    switch = Switch(2, Rational(0))
    assert run_losing_packet(switch.solver, switch.program([0, 1]), {}) is None


@pytest.mark.parametrize("shape", ["loop in an arm", "star in an arm", "loop in a loop"])
def test_a_circle_is_found_where_it_changes_a_field_that_is_overwritten_later(shape):
    world = World()
    terms, (f, g) = world.terms, world.fields
    step, is_zero = world.coin(terms.assign(f, 0), terms.hop, HALF), terms.equals(g, 0)
    endless = terms.star(step) if shape == "star in an arm" else terms.while_do(is_zero, step)
    body = terms.seq([endless, terms.assign(f, 1), terms.equals(g, 1)])
    program = terms.case([is_zero], [body], terms.skip)
    if shape == "loop in a loop":
        program = terms.while_do(is_zero, body)
    lost = run_losing_packet(world.solver, program, {f: 1, g: 0})
    assert lost.output == () and lost.is_likeliest


def test_copies_that_differ_only_in_open_draws_do_not_pile_up():
    world = World()
    terms, (f, g) = world.terms, world.fields
    redraw = world.coin(terms.assign(g, 0), terms.assign(g, 1), HALF)
    fork = terms.union([redraw, world.coin(terms.assign(f, 0), terms.skip, HALF)])
    left = terms.while_do(terms.equals(f, 1), fork)
    right = terms.while_do(terms.equals(f, 1), terms.assign(f, 0))
    shown = run_showing_difference(
        world.solver, left, right, world.solver.check(left, "==", right).counterexample
    )
    assert shown.output == ({f: 0, g: 0}, {f: 0, g: 1})


def test_a_loss_that_both_sides_share_is_passed_over():
    world = World()
    terms, coin = world.terms, world.coin
    common = terms.located("common", coin(terms.drop, terms.skip, Rational(1, 4)))
    rare = terms.located("rare", coin(terms.drop, terms.skip, Rational(1, 100)))
    left, right = terms.seq([common, rare]), common
    shown = run_showing_difference(
        world.solver, left, right, world.solver.check(left, "==", right).counterexample
    )
    (drop,) = [step for step in shown.steps if isinstance(step, Drop)]
    assert (shown.side, drop.trail[-1].site) == ("left", "rare")
    assert shown.probability == Rational(3, 400)


def test_a_leak_is_told_on_the_side_that_leaks():
    world = World()
    terms = world.terms
    leaky = world.coin(terms.skip, terms.drop, Rational(1, 100))
    for claim in ("==", "<="):
        found = world.solver.check(leaky, claim, terms.drop).counterexample
        shown = run_showing_difference(world.solver, leaky, terms.drop, found)
        assert (shown.side, shown.probability) == ("left", Rational(1, 100))


def test_the_effort_is_bounded_and_a_second_best_run_says_so(monkeypatch):
    switch = Switch(8, HALF)
    program = switch.program(range(4))
    monkeypatch.setattr(searching, "SEARCHES", ((by_probability, 10), (by_surprises, 100_000)))
    assert run_losing_packet(switch.solver, program, {}).is_likeliest is False
    monkeypatch.setattr(searching, "SEARCHES", ((by_probability, 10), (by_surprises, 10)))
    assert run_losing_packet(switch.solver, program, {}) is None


@pytest.mark.parametrize("script", [(), (0, 0), (2,), (STUCK,)])
def test_a_script_that_is_no_run_does_not_replay(script):
    world = World()
    program = world.coin(world.terms.skip, world.terms.drop, HALF)
    with pytest.raises(DoesNotReplay):
        replay(Survey(program), [{}], script, lambda *_: True, Budget())


def test_a_script_cannot_declare_a_loop_stuck():
    switch = Switch(2, HALF)
    script = (0, 1, 0, STUCK)
    arguments = (Survey(switch.program([0, 1])), [{switch.pt: 0}], script)
    assert replay(*arguments, lambda *_: True, Budget()).output == ()
    with pytest.raises(DoesNotReplay):
        replay(*arguments, lambda *_: False, Budget())
