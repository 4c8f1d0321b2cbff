"""A program with a few coins, none in a loop, is a short distribution over programs with none."""

from itertools import product
from math import prod
from typing import TypeAlias

from pnk_engine.terms.kinds import RANDOM, Choice, Loop, Star, Term
from pnk_engine.terms.owner import Terms
from pnk_engine.weights.rational import ONE, ZERO, Rational

MOST_VARIANTS = 64

Variants: TypeAlias = list[tuple[Term, Rational]]


def has_few_coins(term: Term) -> bool:
    return _count(term, {}) <= MOST_VARIANTS


def variants(terms: Terms, term: Term) -> Variants:
    """What `term` becomes for each way in which its few coins may fall."""
    if not term.traits & RANDOM:
        return [(term, ONE)]
    if isinstance(term, Choice):
        drawn = [pair for pair in zip(term.parts, term.weights, strict=True) if pair[1] != ZERO]
        return [(each, weight * w) for part, weight in drawn for each, w in variants(terms, part)]
    return [
        (terms.with_children(term, [p for p, _ in parts]), prod([w for _, w in parts], start=ONE))
        for parts in product(*[variants(terms, child) for child in term.children])
    ]


def _count(term: Term, done: dict[Term, int]) -> int:
    """The number of variants, or some number above the most."""
    if not term.traits & RANDOM:
        return 1
    if isinstance(term, Loop | Star):
        return MOST_VARIANTS + 1
    if term not in done:
        is_choice = isinstance(term, Choice)
        count = 0 if is_choice else 1
        for child in term.children:
            count = count + _count(child, done) if is_choice else count * _count(child, done)
            if count > MOST_VARIANTS:
                break
        done[term] = count
    return done[term]
