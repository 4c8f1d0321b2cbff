"""What terms look like behind their sites. The search and the replay both read them this way."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import (
    Assign,
    Case,
    Located,
    Loop,
    Seq,
    Star,
    Term,
    Test,
    Union,
)
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import only_member

MOST_OPENED = 1_000


def bare(term: Term) -> Term:
    while isinstance(term, Located):
        term = term.body
    return term


def without_sites(terms: Terms, term: Term, done: dict[Term, Term] | None = None) -> Term:
    """The term that the solver knows, and has perhaps compiled already."""
    done = {} if done is None else done
    if term not in done:
        parts = [without_sites(terms, part, done) for part in term.children]
        done[term] = parts[0] if isinstance(term, Located) else terms.with_children(term, parts)
    return done[term]


def steps_of(term: Term) -> Iterator[Term]:
    """The parts of nested sequences, bare and in order.

    Sequences that share their parts can be astronomically long, so only so many are opened.
    """
    rest, opened = [term], 0
    while rest:
        step = bare(rest.pop())
        if isinstance(step, Seq) and (opened < MOST_OPENED or not step.parts):
            rest += reversed(step.parts)
            opened += 1
        else:
            yield step


def opening_tests(term: Term) -> list[Term]:
    """What a packet must pass before `term` does anything. Of a predicate, that is all of it."""
    return list(takewhile(lambda step: step.is_predicate, steps_of(term)))


def changes_of(term: Term) -> Packet | None:
    """The assignments of a term that does nothing else."""
    changes = {}
    for step in steps_of(term):
        if not isinstance(step, Assign):
            return None
        changes[step.field] = step.value
    return changes


class Iteration(NamedTuple):
    """A loop or a star. Of a star's packets, only those that pass `then` need be kept."""

    term: Loop | Star
    then: tuple[Term, ...] = ()


def iteration_at(parts: Sequence[Term], index: int) -> Iteration | None:
    """The star at `index` of a sequence with the tests that follow it, if it is a star."""
    star = bare(parts[index])
    if not isinstance(star, Star):
        return None
    return Iteration(star, tuple(opening_tests(Seq(tuple(parts[index + 1 :])))))


class Arms:
    """The tests that open each arm of a `case` or branch of a union, indexed by one field."""

    def __init__(self, term: Case | Union) -> None:
        starts = term.guards if isinstance(term, Case) else term.parts
        self.tests = [opening_tests(start) for start in starts]
        wanted = [_wanted_values(tests) for tests in self.tests]
        shared = [f for f in (wanted[0] if len(wanted) > 1 else ()) if f in wanted[1]]
        self.field = shared[0] if shared else None
        self._by_value: dict[int, list[int]] = {}
        self._others: list[int] = []
        for arm, values in enumerate(wanted):
            if self.field in values:
                self._by_value.setdefault(values[self.field], []).append(arm)
            else:
                self._others.append(arm)

    def candidates(self, value: int | None) -> list[int]:
        """The arms, ascending, that may take a packet whose `field` has this value."""
        return (
            self._others if value is None else sorted(self._by_value.get(value, []) + self._others)
        )


def _wanted_values(tests: Sequence[Term]) -> Packet:
    members = [(test.field, only_member(test.values)) for test in tests if isinstance(test, Test)]
    return {field: value for field, value in members if value is not None}
