"""Answers as plain data: they hold no term or tree, so they cross processes and outlive workers."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, TypeAlias

from pnk_engine.weights.rational import Rational
from pnk_language.diagnostics import Diagnostic, Span
from pnk_language.text import Source
from probnetkat.model import Model
from probnetkat.story import Story

Kind: TypeAlias = Literal["check", "compare", "show", "plot"]
Status: TypeAlias = Literal["holds", "fails", "done", "undecided", "error"]
# Each `for` variable with its value as text, outermost first.
Bindings: TypeAlias = tuple[tuple[str, str], ...]

WORST_FIRST: tuple[Status, ...] = ("error", "fails", "undecided", "holds", "done")
# Of a query's bindings, only the first failures get a run: one can cost far more than its verdict.
MOST_RUNS = 3


class Query(NamedTuple):
    """A query statement. `number` counts the file's queries from 0, and `line` from 1."""

    file: str
    number: int
    span: Span
    line: int
    kind: Kind
    label: str | None
    title: str
    has_clauses: bool


class FieldValue(NamedTuple):
    """`text` is the number as users write it, such as `tcp` or `10.0.0.1`."""

    field: str
    number: int
    text: str


Packet: TypeAlias = tuple[FieldValue, ...]


class Counterexample(NamedTuple):
    """On `input`, the output is exactly, or includes, `output` with these two probabilities."""

    input: tuple[Packet, ...]
    event: Literal["exactly", "includes"]
    output: tuple[Packet, ...]
    left: Rational
    right: Rational


class Grid(NamedTuple):
    """A table of plain text. `note` says what it leaves out."""

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str | None = None


class Outcome(NamedTuple):
    """An output set. Each packet lists its changes to the input; no packets is a drop."""

    packets: tuple[Packet, ...]
    probability: Rational


class InputClass(NamedTuple):
    """`condition` lists tests, such as `sw = 1..4, proto != tcp`."""

    condition: str
    delivered: Rational
    outcomes: tuple[Outcome, ...]
    outcomes_cut: bool


class Distribution(NamedTuple):
    """What a program does to each class of input packet."""

    classes: tuple[InputClass, ...]
    classes_cut: bool
    drops_others: bool


class Answer(NamedTuple):
    """What one binding of a query, or one expression, comes to.

    A `show` has a `value` (a number), a `distribution` (a program) or a `text` (all else).
    A failed check has a `counterexample` or a `reason`, `packet` is the worst one of a `min_prob`
    in it, and `run` is the most likely way in which it comes about.
    In a `compare`, `left_ahead` refutes `<=` and `right_ahead` refutes `>=`.
    `diagnostics` are the errors of an `error`; `warnings` arose in evaluating what the query uses.
    """

    status: Status
    value: Rational | None = None
    text: str | None = None
    distribution: Distribution | None = None
    relation: Literal["==", "<", ">", "incomparable"] | None = None
    reason: str | None = None
    counterexample: Counterexample | None = None
    left_ahead: Counterexample | None = None
    right_ahead: Counterexample | None = None
    packet: Packet | None = None
    run: Story | None = None
    diagnostics: tuple[Diagnostic, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()


class Outline(NamedTuple):
    """A model as loaded. Run its queries on `model`, which later edits cannot change."""

    model: Model
    queries: tuple[Query, ...]
    diagnostics: tuple[Diagnostic, ...]
    sources: Mapping[str, Source]
    parameters: tuple[str, ...]
    files_read: frozenset[str] = frozenset()

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    @property
    def is_loaded(self) -> bool:
        """False if the file could not even be read."""
        source = self.sources.get(self.model.file)
        return bool(source and source.text) or not self.errors


class Result(NamedTuple):
    query: Query
    bindings: Bindings
    answer: Answer
    seconds: float


def overall(results: Iterable[Result]) -> Status:
    """The worst status among `results`."""
    return min((r.answer.status for r in results), key=WORST_FIRST.index, default="done")
