"""From a value that the evaluator has narrowed to the `Answer` of a `show`."""

from pnk_engine import Rational, Term
from pnk_language.evaluation.showing import Known, Shown
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import ListValue
from probnetkat.jobs import answers
from probnetkat.jobs.session import Session
from probnetkat.results import Answer, Cell, RowTable

LONGEST_TEXT = 100_000
LONGEST_CELL = 200


def show(
    session: Session,
    shown: Shown,
    max_classes: int = answers.MOST_CLASSES,
    max_outcomes: int = answers.MOST_OUTCOMES,
) -> Answer:
    value = shown.value
    if isinstance(value, int | Rational | Bounds):
        exact = None if isinstance(value, Bounds) else Rational(value)
        is_measured = shown.measurement and shown.measurement.value == value
        packet = answers.worst_packet(session, shown.measurement) if is_measured else None
        return Answer("done", exact, bounds=shown.bounds, is_uptime=shown.is_uptime, packet=packet)
    if isinstance(value, Term) and value not in (session.terms.skip, session.terms.drop):
        return answers.show_program(session, value, max_classes, max_outcomes)
    text = session.evaluator.text(value, LONGEST_TEXT)
    return Answer("done", text=text, rows=_table(session, shown))


def report_progress(session: Session, shown: Shown) -> None:
    reached = show(session, shown)
    if reached.bounds:
        session.report_bounds(reached.bounds, is_uptime=reached.is_uptime)
    elif reached.rows:
        session.report(Answer("undecided", reason="the table has bounds", rows=reached.rows))
    else:
        session.report(Answer("undecided", reason=f"the value is {reached.text}"))


def _table(session: Session, shown: Shown) -> RowTable | None:
    if shown.table is None or not isinstance(shown.value, ListValue):
        return None

    def cell(value: Known) -> Cell:
        if isinstance(value, int | Rational):
            return Rational(value)
        if isinstance(value, str | Bounds):
            return value
        return session.evaluator.text(value, LONGEST_CELL)

    columns, rows, labels, open_places = shown.table
    cells = tuple(tuple(map(cell, row)) for row in rows)
    return RowTable(columns, cells, tuple(labels or ()), open_places, shown.value.size)
