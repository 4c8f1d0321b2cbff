"""Random programs over a few small fields, and the literal semantics as their oracle."""

import os
import random
from itertools import chain, combinations, product

from pnk_engine import Rational, Solver, Terms
from pnk_engine.sets import BigStep
from pnk_engine.terms.kinds import RANDOM
from pnk_engine.terms.values import between

ROUNDS = int(os.environ.get("PNK_FUZZ_ROUNDS", "1"))
HALF = Rational(1, 2)
RATES = [HALF, HALF, Rational(1, 3), Rational(3, 4), Rational(0), Rational(1)]


def seeds(count):
    return range(count * ROUNDS)


def subsets(items):
    return map(frozenset, chain(*[combinations(items, n) for n in range(len(items) + 1)]))


class World:
    """Fields with these domain sizes. Programs name only values below `named`.

    A size of `None` is an unbounded field. In an oracle, two values never named stand for the rest.
    """

    def __init__(self, seed=0, sizes=(2, 2), named=9, forks=True):
        self.random = random.Random(seed)
        self.terms = Terms()
        self.solver = Solver(self.terms)
        self.fields = [
            self.terms.field(f"f{i}", between(0, n and n - 1)) for i, n in enumerate(sizes)
        ]
        self.named, self.forks = named, forks

    def setting(self):
        field = self.random.choice(self.fields)
        return field, self.random.randrange(min([*field.domain[1:], self.named]))

    def predicate(self, depth=2):
        terms, kind = self.terms, self.random.randrange(8 if depth else 4)
        if kind < 4:
            field, value = self.setting()
            return terms.test(field, between(0 if kind == 0 else value, value))
        if kind < 6:
            return terms.negate(self.predicate(depth - 1))
        return (terms.seq if kind == 6 else terms.union)([self.predicate(depth - 1) for _ in "ab"])

    def program(self, depth=3):
        terms, pick = self.terms, self.random.choice
        if not depth:
            assign = terms.assign(*self.setting())
            return pick([assign] * 6 + [self.predicate(1), terms.skip, terms.hop, terms.drop])

        def some(count):
            return [self.program(self.random.randrange(depth)) for _ in range(count)]

        def one():
            return self.program(depth - 1)

        def table():
            field = pick(self.fields)
            if self.named < 2:
                return [terms.equals(field, 0), terms.test(field, between(1, None))]
            values = self.random.sample(range(min([*field.domain[1:], self.named])), 2)
            return [terms.equals(field, value) for value in values]

        def rules():
            """Long enough to be grouped by a field, or flattened."""
            field, count = pick(self.fields), self.random.randrange(8, 12)
            keys = [terms.equals(field, self.setting()[1] % 2) for _ in range(count)]
            guards = [terms.seq([key, self.predicate(1)]) for key in keys]
            bodies = [self.program(0) for _ in guards]
            if pick([True, False]):
                return terms.case(guards, bodies, one())
            nested = one()
            for guard, body in zip(guards, bodies, strict=True):
                nested = terms.case([guard], [body], nested)
            return nested

        def links():
            """Pick a port, then a table of plain steps."""
            guards = table()
            ports = terms.uniform(
                [terms.assign(g.field, g.values[0]) for g in guards[: pick([1, 2])]]
            )
            first = pick([terms.skip, ports, terms.do_while(ports, self.predicate(1))])
            bodies = [terms.seq([self.program(0) for _ in range(3)]) for _ in guards]
            return terms.seq([one(), first, terms.case(guards, bodies, self.program(0))])

        def until():
            """A star in the paper's style: it stops, idles or wanders on at its exit."""
            end = terms.equals(*self.setting())
            body = terms.case([end], [pick([terms.drop, terms.skip, one()])], one())
            return terms.seq([terms.star(body), end, pick([terms.skip, self.program(1)])])

        makers = [
            rules,
            links,
            lambda: terms.seq([one(), one()]),
            lambda: terms.seq(some(4)),
            lambda: self.coin(one(), one()),
            lambda: self.coin(one(), one()),
            lambda: terms.uniform(some(3)),
            lambda: terms.case([self.predicate()], [one()], one()),
            lambda: terms.case([self.predicate(), self.predicate()], some(2), one()),
            lambda: terms.case(table(), some(2), one()),
            lambda: terms.union([terms.seq([test, one()]) for test in table()]),
            lambda: terms.while_do(self.predicate(1), one()),
            lambda: terms.do_while(one(), self.predicate(1)),
            lambda: terms.local([self.setting()], one()),
        ]
        if self.forks:
            makers += [
                until,
                lambda: terms.union([one(), one()]),
                lambda: terms.star(one()),
                lambda: terms.seq([terms.star(one()), self.predicate(1)]),
            ]
        return pick(makers)()

    def coin(self, heads, tails, rate=None):
        rate = self.random.choice(RATES) if rate is None else rate
        return self.terms.choice([heads, tails], [rate, 1 - rate])

    def mutant(self, term):
        """`term`, with one part changed a little."""
        terms, children = self.terms, list(term.children)
        open_to_change = [i for i, child in enumerate(children) if not child.is_predicate]
        if not open_to_change or self.random.random() < 0.25:
            guard = self.predicate(1)
            return self.random.choice(
                [
                    self.program(1),
                    terms.seq([term, guard]),
                    terms.seq([guard, term]),
                    terms.case([guard], [term], term),
                    self.coin(term, terms.drop),
                    self.coin(term, term),
                    terms.union([term, self.program(0)]) if self.forks else terms.drop,
                ]
            )
        index = self.random.choice(open_to_change)
        children[index] = self.mutant(children[index])
        return terms.with_children(term, children)

    def recoupled(self, term):
        """`term`, with a coin that all packets share split in two. One packet cannot tell."""
        children = list(term.children)
        random_ones = [i for i, child in enumerate(children) if child.traits & RANDOM]
        if not random_ones or self.random.random() < 0.3:
            return self.terms.case([self.predicate(0)], [term], term)
        index = self.random.choice(random_ones)
        children[index] = self.recoupled(children[index])
        return self.terms.with_children(term, children)

    def oracle(self, *programs, ignoring=()):
        return Oracle(self.terms, programs, ignoring, self.named + 2)


class Oracle:
    """Answers by running every packet, or every set, through the big-step semantics."""

    def __init__(self, terms, programs, ignoring, stop=None):
        self.fields = terms.used_fields(*programs)
        self.ignored = [field for field in self.fields if field in ignoring]
        self.programs = [terms.ignoring(program, self.ignored) for program in programs]
        self.big_step = BigStep(self.fields)
        self.packets = list(product(*[range(*(*field.domain, stop)[:2]) for field in self.fields]))

    def rows(self, packets):
        return [self.big_step.row(program, frozenset(packets)) for program in self.programs]

    def as_set(self, packets):
        return frozenset(tuple(packet.get(f, 0) for f in self.fields) for packet in packets)

    def holds_on(self, claim, packets):
        left, right = self.rows(packets)
        if claim == "==":
            return left == right
        lower, upper = (left, right) if claim == "<=" else (right, left)
        events = {part for output in lower for part in subsets(output)}
        return all(including(lower, event) <= including(upper, event) for event in events)

    def smallest_refutation(self, claim, per_packet=False):
        inputs = [[packet] for packet in self.packets] if per_packet else subsets(self.packets)
        return next((len(each) for each in inputs if not self.holds_on(claim, each)), None)

    def assert_replays(self, claim, found):
        assert all(list(packet) == self.fields for packet in found.input)
        assert all(set(packet) == set(self.fields) - set(self.ignored) for packet in found.output)
        output, rows = self.as_set(found.output), self.rows(self.as_set(found.input))
        assert found.event == ("exactly" if claim == "==" else "includes")
        chances = [row.get(output, 0) if claim == "==" else including(row, output) for row in rows]
        assert chances == [found.left, found.right]
        is_against = {"==": found.left != found.right, "<=": found.left > found.right}
        assert is_against.get(claim, found.left < found.right)


def including(row, packets):
    return sum(weight for output, weight in row.items() if packets <= output)
