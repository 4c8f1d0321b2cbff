"""What a model shares with its fields and programs: a session in this very process."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import pnk_engine as engine
from pnk_language.diagnostics import Span
from pnk_language.evaluation.failure import Failure
from pnk_language.evaluation.values import Value
from pnk_language.text import Source
from probnetkat import results as plain
from probnetkat.api.errors import ModelError, Undecided, model_error
from probnetkat.api.results import Result
from probnetkat.jobs import answers
from probnetkat.jobs.session import Session
from probnetkat.workers import Limits

EXPRESSION = "<expression>"
NO_ANSWER: dict[type[Exception], str] = {
    engine.CopiesPackets: "hops can be counted only in a program that does not copy packets",
    engine.NeverDelivered: "the packet is never delivered, so its hops have no mean",
    engine.NoSuchPacket: "no packet satisfies the predicate",
}


class Context:
    def __init__(self, session: Session) -> None:
        self.session, self.terms = session, session.terms
        self.seconds = Limits().seconds

    @contextmanager
    def working(self, expression: str = "") -> Iterator[Session]:
        """Starts the clock, and turns the exceptions of the layers below into the API's."""
        session = self.session
        session.start_clock(Limits(self.seconds, 0))
        try:
            with engine.deep_work():
                yield session
        except Failure as failure:
            sources = {**session.program.sources, EXPRESSION: Source(EXPRESSION, expression)}
            raise model_error([failure.diagnostic], sources) from None
        except engine.Undecided as undecided:
            raise Undecided(answers.why_undecided(session, undecided)) from None
        except engine.Unanswerable as error:
            raise ModelError(NO_ANSWER.get(type(error), str(error))) from None

    def evaluate(self, expression: str) -> Value:
        with self.working(expression) as session:
            return session.evaluator.evaluate_text(expression, EXPRESSION)

    def result(self, kind: plain.Kind, work: Callable[[Session], plain.Answer]) -> Result:
        started = time.monotonic()
        with self.working() as session:
            answer = answers.guarded(session, lambda: work(session))
        query = plain.QueryInfo(session.program.file, 0, Span(0, 0), 0, kind, None, "", False)
        return Result(plain.QueryResult(query, (), answer, time.monotonic() - started), {})

    def require_same(self, other: "Context") -> None:
        if other is not self:
            raise ModelError("these belong to different models, and so to different fields")
