"""What one binding of a query, or one expression, comes to."""

from typing import Literal, NamedTuple, TypeAlias

from pnk_engine.weights.rational import Rational
from pnk_language.diagnostics import SourceDiagnostic
from pnk_language.values.bounds import Bounds
from probnetkat.results.rates import RateAnswer
from probnetkat.results.runs import ReportedRun

Status: TypeAlias = Literal["holds", "fails", "done", "undecided", "error"]


class FieldValue(NamedTuple):
    """`text` is the number as users write it, such as `tcp` or `10.0.0.1`.

    The model's marks may give the value a `label`, and say which `link` the field stands for.
    """

    field: str
    number: int
    text: str
    label: str | None = None
    link: str | None = None


Packet: TypeAlias = tuple[FieldValue, ...]


class ReportedCounterexample(NamedTuple):
    """On `input`, the output is exactly, or includes, `output` with these two probabilities.

    In a `compare` each has a `run` of its own.
    """

    input: tuple[Packet, ...]
    event: Literal["exactly", "includes"]
    output: tuple[Packet, ...]
    left: Rational
    right: Rational
    run: ReportedRun | None = None


class Grid(NamedTuple):
    """A table of plain text. `note` says what it leaves out.

    `exact` has the row, column and value of each number whose fraction is too long for its cell.
    `switches`, unless empty, has those that each row is about.
    """

    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str | None = None
    exact: tuple[tuple[int, int, Rational], ...] = ()
    switches: tuple[tuple[int, ...], ...] = ()


class OutputSet(NamedTuple):
    """An output set. Each packet lists its changes to the input; no packets is a drop.

    The set has `unlisted` further packets, if it is too large to show.
    """

    packets: tuple[Packet, ...]
    probability: Rational
    unlisted: int = 0


class DistributionRow(NamedTuple):
    """`condition` lists tests, such as `sw = 1..4, proto != tcp`.

    `named` is the same with the model's names, and `switches` are where these packets are.
    """

    condition: str
    delivered: Rational
    outcomes: tuple[OutputSet, ...]
    outcomes_cut: bool
    named: str = ""
    switches: tuple[int, ...] = ()


class Distribution(NamedTuple):
    """What a program does to each class of input packet.

    Of the inputs that are always dropped, those in `cut_off` are sent towards a destination from
    switches that appear in no class.
    """

    classes: tuple[DistributionRow, ...]
    classes_cut: bool
    drops_others: bool
    cut_off: tuple[DistributionRow, ...] = ()

    @property
    def is_cut(self) -> bool:
        return self.classes_cut or any(inputs.outcomes_cut for inputs in self.classes)


Cell: TypeAlias = Rational | Bounds | str


class RowTable(NamedTuple):
    """A shown list of `size` rows, or its start. `labels` is empty, or shaped as `cells` is.

    At the `open_places`, which count from 0, the bounds do not prove which row belongs there.
    """

    columns: tuple[str, ...] | None
    cells: tuple[tuple[Cell, ...], ...]
    labels: tuple[tuple[str | None, ...], ...]
    open_places: tuple[int, ...]
    size: int


class Shortfall(NamedTuple):
    """A comparison of numbers that is false: `found` is not in `relation` to `needed`."""

    found: Rational | Bounds
    relation: str
    needed: Rational | Bounds


class Answer(NamedTuple):
    """What one binding of a query, or one expression, comes to.

    A `show` has a `value` (a number), a `distribution` (a program) or a `text` (all else).
    A list of rows has `rows` too. A number has `bounds` if it is not exact or was asked for
    `within`, and a check if bounds decided it; an `undecided` answer has those that it reached.
    A failed check has a `counterexample` or a `reason`, `packet` is the worst one of a `min_prob`
    in it, and `run` is the most likely way in which it comes about.
    If it compares two numbers, `shortfall` has them, and says the same as `reason`.
    In a `compare`, `left_ahead` refutes `<=` and `right_ahead` refutes `>=`.
    A query over an interval has `rates`, and its evidence is that at their `witness`.
    An `error` has `diagnostics`, or else a `reason`. `warnings` come from evaluating the model.

    A new kind of answer is a field here, which `jobs.queries.answer` fills. It is shown by
    `wording.answers` (terminal, notebook, hover), `reports.as_json`, `reports.as_csv`,
    `api.results.Result` and the server's `panel_layout`.
    """

    status: Status
    value: Rational | None = None
    text: str | None = None
    distribution: Distribution | None = None
    relation: Literal["==", "<", ">", "incomparable"] | None = None
    reason: str | None = None
    counterexample: ReportedCounterexample | None = None
    left_ahead: ReportedCounterexample | None = None
    right_ahead: ReportedCounterexample | None = None
    packet: Packet | None = None
    run: ReportedRun | None = None
    diagnostics: tuple[SourceDiagnostic, ...] = ()
    warnings: tuple[SourceDiagnostic, ...] = ()
    bounds: Bounds | None = None
    is_uptime: bool = False
    rows: RowTable | None = None
    shortfall: Shortfall | None = None
    rates: RateAnswer | None = None

    @property
    def runs(self) -> list[ReportedRun]:
        sides = [found.run for found in (self.right_ahead, self.left_ahead) if found]
        return [run for run in (self.run, *sides) if run]

    @property
    def without_runs(self) -> "Answer":
        left, right = (
            found and found._replace(run=None) for found in (self.left_ahead, self.right_ahead)
        )
        return self._replace(run=None, left_ahead=left, right_ahead=right)

    @property
    def is_progress(self) -> bool:
        """Of a worker's report: it tells how far the work has come, rather than how it ends."""
        return self.status == "undecided"


def stopped_at(known: object, why: str) -> Answer:
    """The answer of work that was stopped, given its last report of progress."""
    if isinstance(known, Answer) and known.is_progress:
        return known._replace(reason=f"{why}; {known.reason}")
    return Answer("undecided", reason=f"{why}; {known}" if isinstance(known, str) else why)
