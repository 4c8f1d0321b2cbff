"""What terms look like behind their sites, the marks of where they stand in the source."""

from collections.abc import Iterator

from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import ACTS, Assign, Located, Seq, Term
from pnk_engine.terms.owner import Terms

MOST_OPENED = 1_000


def bare(term: Term) -> Term:
    while isinstance(term, Located):
        term = term.body
    return term


def without_sites(terms: Terms, term: Term, done: dict[Term, Term] | None = None) -> Term:
    """The term as an untraced evaluation gives it. `done` may name subterms to replace."""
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
        step = rest.pop()
        while type(step) is Located:
            step = step.body
        if type(step) is Seq and (opened < MOST_OPENED or not step.parts):
            rest += reversed(step.parts)
            opened += 1
        else:
            yield step


def opening_tests(term: Term) -> list[Term]:
    """What a packet must pass before `term` does anything. Of a predicate, that is all of it."""
    tests = []
    for step in steps_of(term):
        if step.traits & ACTS:
            break
        tests.append(step)
    return tests


def changes_of(term: Term) -> Packet | None:
    """The assignments of a term that does nothing else."""
    changes = {}
    for step in steps_of(term):
        if not isinstance(step, Assign):
            return None
        changes[step.field] = step.value
    return changes
