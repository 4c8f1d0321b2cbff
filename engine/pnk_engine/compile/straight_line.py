"""A few tests and assignments in a row, such as a link. They need no plan and no memo."""

from collections.abc import Sequence
from typing import cast

from pnk_engine.analysis.facts import Facts
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import Assign, Seq, Term, Test

SHORT = 8


def straight_line(term: Term) -> Sequence[Assign | Test] | None:
    steps = term.parts if type(term) is Seq else (term,)
    for step in steps:
        if type(step) is not Assign and type(step) is not Test:
            return None
    return cast("Sequence[Assign | Test]", steps) if len(steps) <= SHORT else None


def run_straight_line(
    diagrams: Diagrams,
    steps: Sequence[Assign | Test],
    then: Diagram,
    facts: Facts,
    observed: FieldSet,
) -> Diagram:
    for step in reversed(steps):
        if isinstance(step, Test):
            then = diagrams.multiply(then, diagrams.indicator(step.field, step.values))
        elif step.writes & (observed | then.inputs):
            then = diagrams.assign(step.field, step.value, then, observed)
    return diagrams.restrict(then, facts) if then.inputs & facts.points else then
