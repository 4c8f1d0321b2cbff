"""Random programs that draw some bits once, and their answers from the literal semantics."""

from pnk_engine import Rational
from pnk_engine.terms.graph_questions import AreConnected, GraphLink, LinkGraph, StartsBestPath
from pnk_engine.terms.values import between
from tests.engine.support import World

RATES = [Rational(1, 10), Rational(1, 3), Rational(1, 2), Rational(4, 5), Rational(1, 997)]


class LastingWorld(World):
    """Programs set `fields`, and test `bits` too."""

    def __init__(self, seed, sizes=(4, 2), bits=5, graphs=False):
        super().__init__(seed, sizes, forks=False)
        self.bits = [self.terms.field(f"bit{i}", between(0, 1)) for i in range(bits)]
        ends, cost = lambda: self.random.sample(range(4), 2), lambda: self.random.randrange(1, 3)
        links = [GraphLink(*ends(), bit, cost(), cost()) for bit in self.bits]
        self.graph = LinkGraph(links) if graphs else None

    def predicate(self, depth=2):
        pick, terms = self.random.choice, self.terms
        if self.random.random() < 0.5:
            return super().predicate(depth)
        if self.graph and self.random.random() < 0.4:
            link, target = pick(self.graph.links), self.random.randrange(4)
            on_path = StartsBestPath(self.graph, link.start, link.field, target)
            return terms.graph_test(pick([on_path, AreConnected(self.graph, (0, target, 2))]))
        return terms.equals(pick(self.bits), pick([0, 1, 1]))

    def cause(self):
        terms, pick, rate = self.terms, self.random.choice, self.random.choice(RATES)

        def cut(count):
            return terms.seq([terms.assign(b, 0) for b in self.random.sample(self.bits, count)])

        def bounded():
            count, most = terms.field("count"), pick([1, 2])
            steps = [
                terms.case(
                    [terms.equals(count, n) for n in range(most)],
                    [
                        self.coin(
                            terms.seq([terms.assign(bit, 0), terms.assign(count, n + 1)]),
                            terms.skip,
                            rate,
                        )
                        for n in range(most)
                    ],
                    terms.skip,
                )
                for bit in self.bits
            ]
            return terms.local([(count, 0)], terms.seq(steps))

        def each():
            return terms.seq([self.coin(terms.assign(b, 0), terms.skip, rate) for b in self.bits])

        bit = pick(self.bits)
        return pick(
            [
                each,
                each,
                each,
                bounded,
                lambda: cut(1),
                lambda: self.coin(cut(2), terms.skip, rate),
                lambda: self.coin(terms.assign(bit, 1), terms.skip, rate),
                lambda: self.coin(terms.assign(bit, 0), terms.assign(bit, 1), rate),
                lambda: terms.uniform([cut(1), cut(2), terms.skip]),
                lambda: terms.case([terms.equals(bit, 0)], [cut(1)], terms.skip),
                lambda: self.coin(cut(1), terms.drop, rate),
            ]
        )()

    def forwarding(self):
        """A table on the first field, whose arms mostly lead towards 0."""
        terms, place, pick = self.terms, self.fields[0], self.random.choice
        size = place.domain[1]

        def move(start):
            target = self.random.randrange(size if self.random.random() < 0.25 else start)
            return terms.seq(
                [pick([terms.skip, terms.skip, self.program(0)]), terms.assign(place, target)]
            )

        def arm(start):
            first, second = [pick([move(start), self.coin(move(start), move(start))]) for _ in "ab"]
            return terms.case(
                [self.predicate(1), self.predicate(0)], [first, second], self.program(1)
            )

        guards = [terms.equals(place, start) for start in range(1, size)]
        step = terms.case(guards, [arm(start) for start in range(1, size)], terms.drop)
        return terms.test(place, between(1, None)), terms.seq([step, terms.hop])

    def trip(self):
        terms, pick = self.terms, self.random.choice
        guard, step = self.forwarding()
        loop = terms.while_do(guard, step)
        again = terms.assign(self.fields[0], self.fields[0].domain[1] - 1)
        return pick(
            [
                lambda: loop,
                lambda: loop,
                lambda: terms.do_while(step, guard),
                lambda: terms.seq([loop, again, terms.while_do(*self.forwarding())]),
                lambda: terms.seq([self.program(1), loop, self.program(1)]),
                lambda: terms.local([(self.fields[1], 0)], loop),
                lambda: terms.case([self.predicate(1)], [loop], self.program(1)),
                lambda: self.coin(loop, terms.seq([again, loop])),
                lambda: terms.while_do(self.predicate(1), self.program(2)),
            ]
        )()

    def model(self, trip=None):
        terms = self.terms
        draws = [self.cause() for _ in range(self.random.randrange(1, 4))]
        body = terms.seq([*draws, trip or self.trip()])
        return terms.local([(bit, int(self.random.random() < 0.9)) for bit in self.bits], body)

    def start(self):
        """Sets every field, so that the answer does not depend on the input."""
        terms, (place, *others) = self.terms, self.fields
        places = terms.uniform([terms.assign(place, v) for v in range(1, place.domain[1])])
        return terms.seq([places, *[terms.assign(field, 0) for field in others]])
