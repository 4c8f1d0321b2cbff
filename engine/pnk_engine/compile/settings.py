"""Failures that are drawn once before a loop, when only a few settings of them can occur.

Compiled from the back, the loop is a function of every link at once, which can be exponential.
Under a bound on failures, or with shared risks, it is cheaper to solve it for each setting.
"""

from contextlib import suppress
from typing import NamedTuple

from pnk_engine.analysis.facts import Facts
from pnk_engine.budget import OutOfSteps
from pnk_engine.compile.interface import PartCompiler
from pnk_engine.compile.sequences import Sequences
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.diagrams.reading import count_outcomes, outcomes
from pnk_engine.terms.kinds import FORKS, LOOPS, Seq, Term
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import between

MANY_LINKS = 12
MOST_SETTINGS = 200_000
STEPS_FOR_A_FIRST_TRY = 100_000
STEPS_TO_FIND_SETTINGS = 500_000
# A guess at what one setting costs, for each link.
STEPS_PER_LINK = 3


class _DrawThenLoop(NamedTuple):
    """`before; draw; rest`, where `draw` sets `links` fields that a loop in `rest` only reads."""

    before: Term
    draw: Term
    rest: Term
    links: int


def by_settings(
    compiler: PartCompiler, sequences: Sequences, term: Seq, then: Diagram, facts: Facts
) -> Diagram | None:
    """`None` if this does not apply. First the usual way is tried, for as long as this takes."""
    diagrams, analysis, mode = compiler.diagrams, compiler.analysis, compiler.mode
    split = _split(compiler.terms, term)
    if split is None:
        return None
    with suppress(OutOfSteps), diagrams.budget.step_limit(STEPS_FOR_A_FIRST_TRY):
        return sequences.run(term, then, facts)
    start = analysis.after(split.before, facts, term.fields)
    shown = split.draw.writes & (split.rest.fields | then.inputs | mode.observed)
    try:
        with diagrams.budget.step_limit(STEPS_TO_FIND_SETTINGS):
            alone = mode._replace(observed=shown, is_whole=False)
            drawn = compiler.alone(split.draw, alone, start)
    except OutOfSteps:
        return None
    if drawn.inputs or (settings := count_outcomes(drawn)) > MOST_SETTINGS:
        return None
    with suppress(OutOfSteps), diagrams.budget.step_limit(settings * split.links * STEPS_PER_LINK):
        return sequences.run(term, then, facts)
    parts = []
    for weight, changes in outcomes(drawn):
        known = analysis.facts(start.known | {f: between(v, v) for f, v in changes.items()})
        known = analysis.only(known, shown | ~split.draw.writes)
        part = diagrams.restrict(compiler.run(split.rest, then, known), known)
        for field, value in changes.items():
            part = diagrams.assign(field, value, part, mode.observed)
        parts.append(diagrams.scale(part, diagrams.leaf(weight)))
    return compiler.run(split.before, diagrams.total(parts), facts)


def _split(terms: Terms, term: Seq) -> _DrawThenLoop | None:
    parts = term.parts
    loop = next(index for index, part in enumerate(parts) if part.traits & LOOPS)
    only_read = parts[loop].fields & ~parts[loop].writes
    drawing = [index for index in range(loop) if parts[index].writes & only_read]
    if not drawing:
        return None
    first, stop = drawing[0], drawing[-1] + 1
    draw = terms.seq(parts[first:stop])
    links = (draw.writes & only_read).bit_count()
    if links < MANY_LINKS or draw.traits & FORKS:
        return None
    return _DrawThenLoop(terms.seq(parts[:first]), draw, terms.seq(parts[stop:]), links)
