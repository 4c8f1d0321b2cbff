"""Answers a query in this process, as a worker would."""

from pnk_language.loading.loader import Loader
from probnetkat.jobs import queries
from probnetkat.jobs.session import Session, load
from probnetkat.results import Limits, ModelSource

NO_LIMITS = Limits(0, 0)


def answers_to(text, limits=NO_LIMITS):
    """For each binding of each query."""
    session = Session(load(ModelSource("a.pnk", files={"a.pnk": text}), Loader()))
    assert not [found for found in session.program.diagnostics if found.severity == "error"]
    found = []
    for number in range(len(session.program.queries)):
        for row in range(len(queries.bindings(session, number))):
            session.start_clock(limits)
            found += [answer for answer, _ in queries.answer_rows(session, number, [row])]
    return found


def answer_to(text, limits=NO_LIMITS):
    (answer,) = answers_to(text, limits)
    return answer
