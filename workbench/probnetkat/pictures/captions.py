"""The words around a plot."""

from typing import NamedTuple

from pnk_language.evaluation.questions import Shown
from pnk_language.syntax import tree
from probnetkat.jobs.queries import question
from probnetkat.jobs.session import Session

MEASURES = {
    "prob": "delivery probability",
    "min_prob": "least delivery probability",
    "mean_hops": "expected hops, given delivery",
}


class Captions(NamedTuple):
    """What is left out is taken from the query. An empty title is no title."""

    title: str | None = None
    x: str | None = None
    y: str | None = None


def y_caption(session: Session, query: int, row: int) -> str:
    """What the query measures under a binding that has a value, or else its expression."""
    shown = question(session.evaluator, query, row)
    if isinstance(shown, Shown) and shown.measurement and shown.measurement.value == shown.value:
        return MEASURES[shown.measurement.name]
    statement = session.program.queries[query].statement
    assert isinstance(statement, tree.QueryStatement)
    return session.program.source.excerpt(statement.operands[0].span)
