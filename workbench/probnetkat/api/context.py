"""What a model shares with its fields and programs: a session in this very process.

A session's caches are not safe for two threads, or after an exception at an arbitrary point,
such as Ctrl-C. So questions take turns, and one that ends unexpectedly costs the whole session.
The objects that users hold survive that, because they keep a recipe and not a term.
"""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar
from weakref import WeakKeyDictionary

import pnk_engine as engine
from pnk_engine.deep import with_roomy_stack
from pnk_language.diagnostics import Span
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.loading.loader import Loader
from pnk_language.loading.program import LoadedProgram
from pnk_language.text import Source
from pnk_language.values.kinds import Value
from probnetkat.api.errors import ModelError, Undecided, WarningLog, model_error
from probnetkat.api.numbers import ends
from probnetkat.api.results import Result
from probnetkat.jobs import answers
from probnetkat.jobs.session import Session
from probnetkat.results import Answer, Kind, Limits, QueryInfo, QueryResult

T = TypeVar("T")
# Makes a value in any session of one model.
Recipe: TypeAlias = Callable[["RecipeSession"], T]

EXPRESSION = "<expression>"
NO_ANSWER: dict[type[Exception], str] = {
    engine.CopiesPackets: "hops can be counted only in a program that does not copy packets",
    engine.NeverDelivered: "the packet is never delivered, so its hops have no mean",
    engine.NoSuchPacket: "no packet satisfies the predicate",
}


class RecipeSession(Session):
    def __init__(self, program: LoadedProgram) -> None:
        super().__init__(program)
        self._values = WeakKeyDictionary[Recipe[Any], Any]()

    def value(self, recipe: Recipe[T]) -> T:
        """Follows each recipe once."""
        value: T | None = self._values.get(recipe)
        if value is None:
            value = self._values[recipe] = recipe(self)
        return value


class Context:
    def __init__(self, program: LoadedProgram) -> None:
        self.seconds = Limits().seconds
        self.warnings = WarningLog()
        self._inputs = program.inputs
        self._turn = threading.RLock()
        self._idle_session: RecipeSession | None = RecipeSession(program)

    def ask(self, work: Recipe[T], expression: str = "") -> T:
        """The only way to the session. `expression` is the text that errors may point into."""
        with self._turn, engine.deep_work():
            # It is put back only after an ending that is known to leave it whole.
            session, self._idle_session = self._idle_session, None
            session = session or self._new_session()
            session.start_clock(Limits(self.seconds, 0))
            error = None
            try:
                value = with_roomy_stack(lambda: work(session))
            except (
                EvaluationError,
                engine.UndecidedError,
                engine.Unanswerable,
                ModelError,
            ) as trouble:
                error = _public_error(trouble, session, expression)
            warnings, sources = session.evaluator.warnings(), _sources(session, expression)
            self._idle_session = session
        self.warnings.issue(warnings, sources)
        if error:
            raise error
        return value

    def value(self, recipe: Recipe[T]) -> T:
        return self.ask(lambda session: session.value(recipe))

    def evaluate(self, expression: str) -> tuple[Value, Recipe[Value]]:
        def recipe(session: RecipeSession) -> Value:
            return session.evaluator.evaluate_text(expression, EXPRESSION)

        return self.ask(lambda session: session.value(recipe), expression), recipe

    def result(self, kind: Kind, work: Recipe[Answer]) -> Result:
        def timed(session: RecipeSession) -> QueryResult:
            started = time.monotonic()
            answer = answers.attempt(session, lambda _: work(session))
            query = QueryInfo(self._inputs.file, 0, Span(0, 0), 0, kind, None, "", False)
            return QueryResult(query, (), answer, time.monotonic() - started)

        return Result(self.ask(timed), {})

    def require_same(self, other: "Context") -> None:
        if other is not self:
            raise ModelError("these belong to different models, and so to different fields")

    def _new_session(self) -> RecipeSession:
        """`files` answers as it did the first time, whatever has happened on disk since."""
        file, files, settings, values = self._inputs
        return RecipeSession(Loader().load(file, files, settings=settings, values=values))


def _sources(session: Session, expression: str) -> dict[str, Source]:
    return {**session.program.sources, EXPRESSION: Source(EXPRESSION, expression)}


def _public_error(trouble: Exception, session: Session, expression: str) -> Exception:
    if isinstance(trouble, EvaluationError):
        return model_error([trouble.diagnostic], _sources(session, expression))
    if isinstance(trouble, engine.UndecidedError):
        answer = answers.undecided_answer(session, trouble)
        return Undecided(answer.reason, ends(answer.bounds) if answer.bounds else None)
    if isinstance(trouble, engine.Unanswerable):
        return ModelError(NO_ANSWER.get(type(trouble), str(trouble)))
    return trouble
