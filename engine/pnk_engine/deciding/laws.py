"""Restates a term in the shape of another, by laws that keep its random relation.

No law here puts a random part in two places that one run can both reach, because the copies would
draw independently. The branches of a choice are never both reached.
"""

from collections.abc import Sequence
from itertools import takewhile

from pnk_engine.deciding.alignment import steps_of
from pnk_engine.terms.kinds import (
    LOOPS,
    RANDOM,
    Case,
    Choice,
    Local,
    Loop,
    Seq,
    Star,
    Term,
    Union,
)
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import ONE, ZERO, Rational


def restatements(terms: Terms, term: Term, other: Term) -> list[Term]:
    """Terms with the relation of `term`, which are more like `other` at the top."""
    found: list[Term | None] = []
    if isinstance(term, Choice):
        found.append(_as_one_draw(terms, term))
    elif isinstance(other, Choice) and isinstance(term, Seq | Union | Case | Local):
        coins = [i for i, child in enumerate(term.children) if isinstance(child, Choice)]
        found += [_drawn_first(terms, term, index) for index in {*coins[:1], *coins[-1:]}]
    elif isinstance(other, Case) and steps_of(term):
        found.append(_as_case(terms, steps_of(term), unrolls=bool(other.traits & LOOPS)))
    elif isinstance(other, Union):
        found.append(_as_union(terms, steps_of(term)))
    elif isinstance(term, Loop) and isinstance(other, Loop) and not term.body_first:
        if other.body_first:
            found.append(_unrolled(terms, term))
        elif _has_two_rounds(terms, other) and not _has_two_rounds(terms, term):
            again = terms.case([term.guard], [term.body], terms.skip)
            found.append(terms.while_do(term.guard, terms.seq([term.body, again])))
    return [each for each in found if each and each is not term]


def _drawn_first(terms: Terms, term: Term, index: int) -> Term:
    """`term`, which runs each child at most once, with the choice at `index` moved to the top."""
    before, coin, after = term.children[:index], term.children[index], term.children[index + 1 :]
    assert isinstance(coin, Choice)
    branches = [terms.with_children(term, [*before, part, *after]) for part in coin.parts]
    return terms.choice(branches, coin.weights)


def _as_one_draw(terms: Terms, term: Choice) -> Term | None:
    if not any(isinstance(part, Choice) for part in term.parts):
        return None
    total: dict[Term, Rational] = {}
    for part, weight in zip(term.parts, term.weights, strict=True):
        parts, shares = (part.parts, part.weights) if isinstance(part, Choice) else ([part], [ONE])
        for inner, share in zip(parts, shares, strict=True):
            total[inner] = total.get(inner, ZERO) + weight * share
    return terms.choice(list(total), list(total.values()))


def _unrolled(terms: Terms, loop: Loop) -> Term:
    return terms.case([loop.guard], [terms.seq([loop.body, loop])], terms.skip)


def _has_two_rounds(terms: Terms, loop: Loop) -> bool:
    """Whether the body ends in `if guard then … else skip`."""
    return any(
        isinstance(last, Case) and last.guards == (loop.guard,) and last.default is terms.skip
        for last in steps_of(loop.body)[-1:]
    )


def _as_case(terms: Terms, steps: Sequence[Term], unrolls: bool) -> Term | None:
    tests = list(takewhile(lambda step: step.is_predicate, steps))
    if tests:
        rest = terms.seq(steps[len(tests) :])
        return terms.case([terms.seq(tests)], [rest], terms.drop) if rest.traits else None
    head, rest = steps[0], terms.seq(steps[1:])
    if unrolls and isinstance(head, Loop) and not head.body_first:
        head = _unrolled(terms, head)
    if not isinstance(head, Case):
        return None
    arms = [*head.bodies, head.default]
    if rest.traits & RANDOM and len(arms) - arms.count(terms.drop) > 1:
        return None
    *bodies, default = [arm if arm is terms.drop else terms.seq([arm, rest]) for arm in arms]
    return terms.case(head.guards, bodies, default)


def _as_union(terms: Terms, steps: Sequence[Term]) -> Term | None:
    """Steps with no coins go into each branch of a union, or of an unrolled star."""
    forks = [i for i, s in enumerate(steps) if isinstance(s, Union | Star) and not s.is_predicate]
    random = [i for i, step in enumerate(steps) if step.traits & RANDOM]
    if len(random) > 1 or not (candidates := [i for i in forks if i in random or not random]):
        return None
    index = candidates[0]
    fork = steps[index]
    parts = [terms.skip, terms.seq([fork.body, fork])] if isinstance(fork, Star) else fork.children
    union = terms.union([terms.seq([*steps[:index], part, *steps[index + 1 :]]) for part in parts])
    # If only the branch with the star is left, it would be unrolled again for ever.
    return union if isinstance(union, Union) or not isinstance(fork, Star) else None
