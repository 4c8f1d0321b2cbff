"""Ways to pair up the steps of two sequences, for step 3 to compare one pair at a time."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from typing import TypeAlias

from pnk_engine.terms.kinds import RANDOM, Loop, Seq, Star, Term
from pnk_engine.terms.owner import Terms

# Longer sequences are only matched at their two ends, and are not opened up further.
LONG = 200

Pairs: TypeAlias = list[tuple[Term, Term]]


def steps_of(term: Term) -> list[Term]:
    return list(term.parts) if isinstance(term, Seq) else [term]


def opened(lows: list[Term], highs: list[Term]) -> tuple[list[Term], list[Term]]:
    """With the nested sequences opened that the two do not share."""
    while len(lows) + len(highs) < LONG:
        shared = set(lows) & set(highs)
        finer = [
            [step for part in side for step in ([part] if part in shared else steps_of(part))]
            for side in (lows, highs)
        ]
        if finer == [lows, highs]:
            break
        lows, highs = finer
    return lows, highs


def alignments(terms: Terms, lows: list[Term], highs: list[Term]) -> Iterator[Pairs]:
    """As the steps stand, and then with the first round of each `do` loop as a step of its own."""
    yield from _as_they_stand(terms, lows, highs)
    shared = set(lows) & set(highs)
    peeled = [_peeled(terms, steps, shared) for steps in (lows, highs)]
    if peeled != [lows, highs]:
        yield from _as_they_stand(terms, *opened(*peeled))


def _peeled(terms: Terms, steps: list[Term], shared: set[Term]) -> list[Term]:
    peeled = []
    for step in steps:
        if isinstance(step, Loop) and step.body_first and step not in shared:
            peeled += [step.body, terms.while_do(step.guard, step.body)]
        else:
            peeled.append(step)
    return peeled


def _as_they_stand(terms: Terms, lows: list[Term], highs: list[Term]) -> Iterator[Pairs]:
    """First by the steps that are equal, and then by those that are random."""
    lows, highs = _with_stars(terms, lows, highs), _with_stars(terms, highs, lows)
    yield _by_equal_steps(terms, lows, highs)
    lows, highs = _around_coins(terms, lows), _around_coins(terms, highs)
    if len(lows) == len(highs):
        yield list(zip(lows, highs, strict=True))


def _with_stars(terms: Terms, steps: list[Term], others: list[Term]) -> list[Term]:
    """Spells out a `while`, if the other side has only stars to match it."""
    shared = set(steps) & set(others)
    kinds = {type(other) for other in others if other not in shared}
    if Star not in kinds or Loop in kinds:
        return steps
    spelled = []
    for step in steps:
        if isinstance(step, Loop) and not step.body_first and step not in shared:
            spelled += [terms.star(terms.seq(step.children)), terms.negate(step.guard)]
        else:
            spelled.append(step)
    return spelled


def _around_coins(terms: Terms, steps: list[Term]) -> list[Term]:
    """Each random step, with all that lies between two of them as one step."""
    runs: list[list[Term]] = [[]]
    for step in steps:
        if step.traits & RANDOM:
            runs += [[step], []]
        else:
            runs[-1].append(step)
    return [terms.seq(run) for run in runs]


def _by_equal_steps(terms: Terms, lows: list[Term], highs: list[Term]) -> Pairs:
    """Pairs equal parts, and the stretches between them part by part or as a whole."""
    pairs: Pairs = []
    for i, i_stop, j, j_stop in _stretches(lows, highs):
        if i_stop - i == j_stop - j:
            pairs += zip(lows[i:i_stop], highs[j:j_stop], strict=True)
        else:
            pairs.append((terms.seq(lows[i:i_stop]), terms.seq(highs[j:j_stop])))
    return pairs


def _stretches(lows: list[Term], highs: list[Term]) -> list[tuple[int, int, int, int]]:
    shorter = min(len(lows), len(highs))
    if shorter < LONG:
        matcher = SequenceMatcher(None, lows, highs, autojunk=False)
        return [(i, i_stop, j, j_stop) for _, i, i_stop, j, j_stop in matcher.get_opcodes()]
    head = next((i for i in range(shorter) if lows[i] is not highs[i]), shorter)
    tail = next((i for i in range(shorter - head) if lows[~i] is not highs[~i]), shorter - head)
    i, j = len(lows) - tail, len(highs) - tail
    return [(0, head, 0, head), (head, i, head, j), (i, len(lows), j, len(highs))]
