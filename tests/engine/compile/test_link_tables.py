"""Tables that are kept as columns, and the shortcuts for them, against the literal semantics."""

from itertools import count

import pytest

from pnk_engine.compile import link_tables
from pnk_engine.diagrams import loop_chain, loop_places
from pnk_engine.terms.values import between
from tests.engine.compile.test_against_sets import assert_table_is_right
from tests.engine.support import World, seeds


def counting(monkeypatch, owner, name):
    """Counts the calls that give something."""
    calls, method = count(), getattr(owner, name)

    def counted(*arguments):
        result = method(*arguments)
        if result is not None:
            next(calls)
        return result

    monkeypatch.setattr(owner, name, counted)
    return calls


def network(world):
    """Each place runs one of a few routines on the other fields, and then its table of links."""
    terms, draw, (place, port, flag) = world.terms, world.random.randrange, world.fields
    world.fields = [port, flag]
    routines = [world.program(2), world.program(2), terms.assign(place, 1)]
    tests = tuple(world.random.choice([(), (terms.equals(flag, draw(2)),)]) for _ in range(3))
    guards = tuple(terms.equals(port, draw(3)) for _ in tests)
    shape = terms.row_shape(guards, tests, world.random.choice([(place, port), (port, place)]))

    def columns(fields, rows):
        return tuple(tuple(draw(field.domain[1]) for _ in range(rows)) for field in fields)

    arms = [
        terms.seq([routines[draw(5) // 2], terms.from_rows(shape, columns(shape.assigned, 3))])
        for _ in range(1, 7)
    ]
    step = terms.case([terms.equals(place, s) for s in range(1, 7)], arms, terms.drop)
    entry = terms.from_rows(terms.row_shape((), (), (place, port)), columns((place, port), 5))
    loop = terms.while_do(terms.test(place, between(1, None)), step)
    after = world.program(1)
    return world.random.choice(
        [step, loop, terms.seq([entry, loop, after]), terms.seq([step, step]), entry]
    )


@pytest.mark.parametrize("hidden", [None, 1, 2])
def test_each_packet_gets_its_distribution(monkeypatch, hidden):
    monkeypatch.setattr(loop_chain, "MANY_PLACES", 1)
    templates = counting(monkeypatch, link_tables.LinkTables, "run")
    rows = counting(monkeypatch, loop_places.Places, "next_states")
    for seed in seeds(60):
        world = World(seed, sizes=(7, 3, 2), forks=False)
        bindings = [(world.fields[hidden], 0)] if hidden else []
        assert_table_is_right(world, world.terms.local(bindings, network(world)), seed)
    assert next(templates) > 50
    assert next(rows) > 10
