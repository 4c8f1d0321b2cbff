"""The jobs behind an editor's hover, results panel and Compare with…."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from pnk_engine import Term, UndecidedError
from pnk_language.diagnostics import Span
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.evaluation.questions import Comparison, ProgramCheck, Shown
from pnk_language.evaluation.showing import Known
from pnk_language.topology import Topology
from pnk_language.values.kinds import ListValue, kind_of
from probnetkat.jobs import answers, shown
from probnetkat.jobs.queries import question, report_progress
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.results import Answer, QueryResult
from probnetkat.wording.numbers import counted

CLASSES_IN_A_HOVER = 12
OUTCOMES_IN_A_HOVER = 6
CLASSES_IN_A_PANEL = 2000
OUTCOMES_IN_A_PANEL = 500
LONGEST_TEXT = 400


class Picture(NamedTuple):
    """`content` is SVG, or else why there is none."""

    title: str
    content: str
    is_drawn: bool


def glance(session: Session, span: Span) -> Answer:
    """The closed expression at `span`, short enough for a hover."""
    found = _shown_at(session, span)
    value = found.value
    if isinstance(value, Topology):
        sizes = f"{len(value.switches):,} switches and {counted(value.link_count, 'link')}"
        return Answer("done", text=f"{value.name}: a topology of {sizes}")
    if isinstance(value, ListValue) and not (found.table and found.table.rows):
        text = session.evaluator.text(value, LONGEST_TEXT)
        return Answer("done", text=f"a list of {counted(value.size, 'item')}: {text}")
    if isinstance(value, str):
        return Answer("done", text=session.evaluator.text(value, LONGEST_TEXT))
    return shown.show(session, found, CLASSES_IN_A_HOVER, OUTCOMES_IN_A_HOVER)


def show_in_panel(session: Session, span: Span) -> Answer:
    return shown.show(session, _shown_at(session, span), CLASSES_IN_A_PANEL, OUTCOMES_IN_A_PANEL)


def compare_definitions(session: Session, left: str, right: str) -> Answer:
    programs = []
    for name in (left, right):
        value = session.evaluator.lookup(name)
        if not isinstance(value, Term):
            return Answer("error", reason=f"`{name}` is {kind_of(value)}, not a program")
        programs.append(value)
    return answers.compare(session, Comparison(programs[0], programs[1], (), per_packet=False))


def pictures_of_expression(session: Session, span: Span) -> Iterator[Picture]:
    with suppress(EvaluationError, UndecidedError):
        yield from _of_value(session, _shown_at(session, span).value)


def pictures_of_query(
    session: Session, number: int, results: Sequence[QueryResult]
) -> Iterator[Picture]:
    """Of a sweep, those of the first binding that fails."""
    query = session.program.queries[number]
    if query.kind == "plot":
        from probnetkat.pictures.plots import plot_svg

        yield _drawn("Plot", partial(plot_svg, results))
        return
    failing = (row for row, result in enumerate(results) if result.answer.status == "fails")
    row = next(failing, 0 if len(results) == 1 else None)
    if row is not None:
        with suppress(EvaluationError, UndecidedError):
            yield from _of_run(session, number, row, results[row].answer)
            yield from _of_question(session, number, row)


def _shown_at(session: Session, span: Span) -> Shown:
    expression = session.program.expression_at(span)
    assert expression
    return session.evaluator.shown(expression, partial(report_progress, session))


def _of_run(session: Session, number: int, row: int, answer: Answer) -> Iterator[Picture]:
    if answer.run is None:
        return
    # A new evaluator, so that its topologies are those of this query alone.
    evaluator, query = Evaluator(session.program), session.program.queries[number]
    binding = evaluator.bindings(query)[row]
    networks = [value for value in binding.values() if isinstance(value, Topology)]
    if not networks:
        evaluator.question(query, binding)
        networks = evaluator.topologies()
    if len(networks) == 1:
        from probnetkat.pictures.networks import network_svg

        yield _drawn("The run in the network", partial(network_svg, networks[0], answer.run))


def _of_question(session: Session, number: int, row: int) -> Iterator[Picture]:
    sides: Sequence[Term] = ()
    match question(session.evaluator, number, row):
        case Shown(value=value):
            yield from _of_value(session, value)
        case ProgramCheck(programs=(left, right)) | Comparison(left=left, right=right):
            sides = left, right
    for name, program in zip(("left", "right"), sides, strict=False):
        if (chain := _chain(session, f"Chain of the {name} side", program)).is_drawn:
            yield chain


def _of_value(session: Session, value: Known) -> Iterator[Picture]:
    if isinstance(value, Term):
        yield _chain(session, "Chain", value)
    elif isinstance(value, Topology):
        from probnetkat.pictures.networks import network_svg

        yield _drawn("Topology", partial(network_svg, value))


def _chain(session: Session, title: str, program: Term) -> Picture:
    return _drawn(title, partial(chain_svg, session, program))


def chain_svg(session: Session, program: Term) -> str:
    from probnetkat.jobs.explanation import explain
    from probnetkat.pictures.chains import semantics_picture

    explanation = explain(session, program, session.terms.skip)
    if not explanation.states:
        raise NoPicture("no packet gets to a star or a loop, so there is no small-step chain")
    return semantics_picture(explanation, "svg").decode()


def _drawn(title: str, draw: Callable[[], str]) -> Picture:
    try:
        return Picture(title, draw(), True)
    except NoPicture as refusal:
        return Picture(title, str(refusal), False)
