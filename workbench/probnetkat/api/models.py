"""Loading a model, setting its parameters, running its queries and reading its definitions."""

import os
from dataclasses import replace
from typing import Any

import pnk_engine as engine
from pnk_language.loading.loader import Loader
from pnk_language.text import composed
from pnk_language.topology import Topology
from pnk_language.values.kinds import FailureModel, Function, ListValue, Value
from pnk_language.values.limits import MAX_ITEMS
from pnk_language.values.printing import value_text
from probnetkat.api.context import Context, Recipe, RecipeSession
from probnetkat.api.conversion import Expression, to_language
from probnetkat.api.errors import ModelError, model_error
from probnetkat.api.numbers import fraction
from probnetkat.api.programs import Field, Program
from probnetkat.api.results import Result, Results
from probnetkat.jobs import session
from probnetkat.results import Limits, ModelSource
from probnetkat.runner.batch import Batch
from probnetkat.runner.selection import no_parameter
from probnetkat.workers import Worker

STRING = "<string>"
DEFAULT_MEGABYTES = Limits().megabytes


def load(path: str | os.PathLike[str], /, **parameters: object) -> "Model":
    """Reads a .pnk file and all that it uses. Raises `ModelError`."""
    return Model(ModelSource(os.fspath(path)), parameters, Loader())


def loads(text: str, /, **parameters: object) -> "Model":
    """Like `load`, for source text. Paths in it start at the current folder."""
    return Model(ModelSource(STRING, files={STRING: text}), parameters, Loader())


class Model:
    """Made by `load` or `loads`. Later changes to its files do not affect it."""

    def __init__(self, model: ModelSource, parameters: dict[str, object], loader: Loader) -> None:
        self._model, self._parameters, self._loader = model, parameters, loader
        given = {composed(name): value for name, value in parameters.items()}
        settings = {name: v.text for name, v in given.items() if isinstance(v, Expression)}
        values = {name: to_language(v) for name, v in given.items() if name not in settings}
        program = session.load(replace(model, settings=settings, values=values), loader)
        if program.errors:
            raise model_error(program.errors, program.sources)
        if unknown := [name for name in given if name not in program.parameters]:
            raise ModelError(no_parameter(unknown[0], program.parameters))
        self._program, self._snapshot = program, program.snapshot
        self._context = Context(program)
        # A topology is equal only to itself, so one that comes back must be this session's own.
        self._topologies: dict[Topology, Recipe[Value]] = {}
        self._context.warnings.issue(program.warnings, program.sources)

    def __repr__(self) -> str:
        return f"<Model {self._program.file}>"

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of its `param`s."""
        return tuple(self._program.parameters)

    @property
    def timeout(self) -> float:
        """Seconds for each query and each question about a program. 0 is no limit."""
        return self._context.seconds

    @timeout.setter
    def timeout(self, seconds: float) -> None:
        if not seconds >= 0:
            raise ValueError("timeout must be 0 or more")
        self._context.seconds = float(seconds)

    def with_parameters(self, /, **parameters: object) -> "Model":
        """Loads the model again, with these parameters set as well."""
        other = Model(self._model, self._parameters | parameters, self._loader)
        other.timeout = self.timeout
        return other

    def run(self, *labels: str, jobs: int = 1, memory: int = DEFAULT_MEGABYTES) -> Results:
        """Runs all queries, or those with these labels, in `jobs` processes of `memory` MB."""
        if jobs < 0 or memory < 0:
            raise ValueError("jobs and memory must be 0 or more")
        if not all(isinstance(label, str) for label in labels):
            raise TypeError('give each label as an argument of its own, as in run("a", "b")')
        workers = [Worker(Limits(self.timeout, memory)) for _ in range(jobs or os.cpu_count() or 1)]
        with Batch([ModelSource.of(self._snapshot)], workers, labels) as batch:
            for _ in batch.in_order():
                pass
        report = batch.report
        self._context.warnings.issue(report.diagnostics, report.sources)
        if report.errors_outside_results:
            raise model_error(report.errors_outside_results, report.sources)
        return Results(Result(result, report.sources) for result in report.results)

    def __getitem__(self, expression: str) -> Any:
        """The value of a name, or of any expression, in the model's scope."""
        if not isinstance(expression, str):
            raise TypeError("a model is indexed by a name or an expression, as text")
        return self._to_python(*self._context.evaluate(expression))

    def _to_python(self, value: Value, recipe: Recipe[Any]) -> object:
        match value:
            case engine.Term():
                return Program(self._context, recipe)
            case engine.Field() | engine.Family():
                return Field(self._context, value, recipe)
            case int() | engine.Rational():
                return fraction(value)
            case ListValue(items=range() as vast) if value.size > MAX_ITEMS:
                return vast
            case ListValue():
                items = enumerate(value.items)
                return [self._to_python(item, _item(recipe, index)) for index, item in items]
            case Function():
                return _Callable(self, value, recipe)
            case FailureModel():
                return _Faults(self._context, recipe, value_text(value))
            case Topology():
                self._topologies.setdefault(value, recipe)
        return value

    def _recipe_of(self, value: object) -> Recipe[Value]:
        if isinstance(value, Program | Field | _Callable | _Faults):
            self._context.require_same(value._context)
            return value._recipe
        if isinstance(value, Expression):
            return self._context.evaluate(value.text)[1]
        raise TypeError(f"a {type(value).__name__} cannot be an argument")

    def _with_recipes(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple([self._with_recipes(item) for item in value])
        return self._topologies.get(value, value)

    def _call(self, function: Recipe[Function], arguments: tuple[object, ...]) -> object:
        given = self._with_recipes(to_language(arguments, self._recipe_of))

        def made(session: RecipeSession, part: Any) -> Any:
            if isinstance(part, tuple):
                return [made(session, item) for item in part]
            return session.value(part) if callable(part) else part

        def recipe(session: RecipeSession) -> Value:
            return session.evaluator.call(session.value(function), made(session, given))

        return self._context.ask(lambda session: self._to_python(session.value(recipe), recipe))


def _item(items: Recipe[ListValue], index: int) -> Recipe[Value]:
    return lambda session: session.value(items).items[index]


class _Faults:
    """A failure model of the library, to pass to the model's functions or to add to another."""

    def __init__(self, context: Context, recipe: Recipe[FailureModel], text: str) -> None:
        self._context, self._recipe, self._text = context, recipe, text

    def __repr__(self) -> str:
        return f"<failure model {self._text}>"

    def __add__(self, other: object) -> "_Faults":
        if not isinstance(other, _Faults):
            return NotImplemented
        self._context.require_same(other._context)
        return _Faults(
            self._context,
            lambda session: session.value(self._recipe) + session.value(other._recipe),
            f"{self._text} + {other._text}",
        )


class _Callable:
    """A function of the model."""

    def __init__(self, model: Model, function: Function, recipe: Recipe[Function]) -> None:
        self._model, self._context, self._recipe = model, model._context, recipe
        self._signature = f"{function.name}({', '.join(function.parameters)})"

    def __repr__(self) -> str:
        return f"<function {self._signature}>"

    def __call__(self, *arguments: object) -> Any:
        return self._model._call(self._recipe, arguments)
