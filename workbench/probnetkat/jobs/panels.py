"""The jobs that add to an answer what a results panel has room for: delivery, a run, pictures."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeAlias

from pnk_engine import Rational, Term, UndecidedError
from pnk_language.builtins.runtime import Measurement
from pnk_language.diagnostics import Span
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.evaluation.legends import Legend
from pnk_language.evaluation.questions import Comparison, ProgramCheck, Question, Shown
from pnk_language.evaluation.tracing import Site
from pnk_language.topology import Topology
from pnk_language.values.bounds import Bounds
from probnetkat.jobs import answers, deliveries, editor, shown
from probnetkat.jobs.commands import measured_by, y_caption
from probnetkat.jobs.queries import question
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture
from probnetkat.results import Answer, QueryResult
from probnetkat.results.deliveries import Delivery
from probnetkat.results.runs import ReportedRun
from probnetkat.wording.bounds import enclosing

OUTCOMES_IN_A_PANEL = 500
SECONDS_BEFORE_BOUNDS = 2
SECONDS_FOR_A_RUN = 3
SECONDS_FOR_AN_EXTRA = 10
# With the answer above it and its legend below, a map fills half a laptop's screen.
MAP_ROOM = (560, 420)
RUN_MAP = "The run in the network"


class Picture(NamedTuple):
    """`content` is SVG, or else why there is none."""

    title: str
    content: str
    is_drawn: bool
    is_map: bool = False


Finding: TypeAlias = Answer | Delivery | ReportedRun | Picture
"""An `Answer` that is `done` has more of a distribution than a `show` gives."""


class Topic(NamedTuple):
    """What was asked at `span`. `again` asks it of another evaluator."""

    asked: Question
    again: Callable[[Evaluator], Question]
    span: Span


def of_expression(session: Session, span: Span) -> Iterator[Finding]:
    """The value comes first, or else the bounds that stand for it."""
    expression = session.program.expression_at(span)
    assert expression
    found = answers.attempt(session, editor.shown_at, span)
    if isinstance(found, Answer):
        yield found
        return
    if not editor.is_program(session, found.value):
        text = None if found.table else editor.description(session, found)
        yield Answer("done", text=text) if text else shown.show(session, found)
    topic = Topic(found, lambda evaluator: evaluator.shown(expression), span)
    try:
        yield from _of_topic(session, topic, None, SECONDS_BEFORE_BOUNDS)
    except UndecidedError as undecided:
        yield answers.undecided_answer(session, undecided)


def of_query(session: Session, number: int, results: Sequence[QueryResult]) -> Iterator[Finding]:
    """Of a sweep: its plot, or what there is for the first binding that fails."""
    query = session.program.queries[number]
    failing = (row for row, result in enumerate(results) if result.answer.status == "fails")
    row = next(failing, 0 if len(results) == 1 else None)
    has_formula = any(r.answer.rates and r.answer.rates.formula for r in results)
    if query.kind == "plot" or (query.kind == "show" and (has_formula or row is None)):
        plot = _drawn("Plot", partial(_plot_svg, session, number, results))
        yield from [plot] * (plot.is_drawn or query.kind == "plot")
        return
    if row is None:
        return
    answer = results[row].answer

    ask = partial(question, query=number, row=row, rates=answer.rates)
    with suppress(EvaluationError, UndecidedError):
        with session.at_most(SECONDS_FOR_AN_EXTRA):
            topic = Topic(ask(session.evaluator), ask, query.span)
        patience = None if answer.distribution else SECONDS_BEFORE_BOUNDS
        yield from _of_topic(session, topic, answer, patience)


def map_of_comparison(session: Session, names: Sequence[str], run: ReportedRun) -> Picture | None:
    sides = [side for side in map(session.evaluator.lookup, names) if isinstance(side, Term)]
    legend = session.evaluator.legend(*sides)
    return _map(legend.net, legend, run, None) if legend.net else None


def _of_topic(
    session: Session, topic: Topic, answer: Answer | None, patience: float | None
) -> Iterator[Finding]:
    asked, legend = topic.asked, answers.legend_of(session, topic.asked)
    run = next(iter(answer.runs), None) if answer else None
    value = asked.value if isinstance(asked, Shown) else None
    delivery = None
    if isinstance(value, Term) and editor.is_program(session, value):
        whole, delivery = deliveries.survey(session, value, OUTCOMES_IN_A_PANEL, patience)
        yield from [whole] if whole else []
    elif legend.place and (program := _from_every_switch(session, asked, legend)):
        with suppress(UndecidedError), session.at_most(SECONDS_FOR_AN_EXTRA):
            _, delivery = deliveries.survey(session, program, 1, SECONDS_BEFORE_BOUNDS)
    if delivery and delivery.inputs:
        yield delivery
    if isinstance(asked, Shown) and asked.table:
        yield from _map_of_links(session, asked)
        return
    if legend.net and not run and (run := _loss(session, topic, legend, delivery)):
        yield run
    net = value if isinstance(value, Topology) else legend.net
    if net := net or (run and _only_network(session, topic)):
        yield _map(net, legend, run, delivery)
    if not legend.net:
        yield from _chains(session, asked)


def _arrival(asked: Question) -> Measurement | None:
    """The chance of arriving that the query is about, if it is about one."""
    measured = measured_by(asked)
    return measured if measured and measured.name != "mean_hops" and measured.hops is None else None


def _from_every_switch(session: Session, asked: Question, legend: Legend) -> Term | None:
    """The program behind a probability, with its input left open."""
    measured = _arrival(asked)
    if not (measured and legend.place):
        return None
    if measured.name == "min_prob":
        return measured.inputs and session.terms.seq([measured.inputs, measured.program])
    return deliveries.from_each_entry(session, measured.program, legend.place)


def _loss(
    session: Session, topic: Topic, legend: Legend, delivery: Delivery | None
) -> ReportedRun | None:
    """How the worst input of a program is lost, or else the packet of a probability."""
    from probnetkat.jobs.runs import loss_run

    asked, solver = topic.asked, session.solver
    program = asked.value if isinstance(asked, Shown) and isinstance(asked.value, Term) else None
    measured = None if program else _arrival(asked)
    worst = next(iter(delivery.by_switch), None) if delivery and program else None
    least = worst.delivered if worst else measured and measured.value
    if not isinstance(least, Rational | Bounds) or enclosing(least).low >= 1:
        return None
    with suppress(UndecidedError), session.at_most(SECONDS_FOR_A_RUN):
        again = topic.again(session.evaluator.traced())
        measured = _arrival(again)
        if program and worst and legend.place:
            assert isinstance(again, Shown) and isinstance(again.value, Term)
            inputs = deliveries.inputs_at(session, program, legend.place, worst.switches[0])
            packet = (solver.estimate(program, inputs) or solver.min_prob(inputs, program)).packet
            measured = Measurement("min_prob", again.value, worst.delivered, packet=packet)
        site = Site(session.program.file, topic.span)
        return loss_run(session, measured, legend, site) if measured else None
    return None


def _only_network(session: Session, topic: Topic) -> Topology | None:
    """For programs without marks. A new evaluator has the topologies of this query alone."""
    evaluator = Evaluator(session.program)
    topic.again(evaluator)
    networks = evaluator.topologies()
    return networks[0] if len(networks) == 1 else None


def _map(
    net: Topology, legend: Legend, run: ReportedRun | None, delivery: Delivery | None
) -> Picture:
    from probnetkat.pictures.maps.facts import MapFacts
    from probnetkat.pictures.networks import map_svg
    from probnetkat.pictures.routes import FieldNames, route

    way = None
    with suppress(NoPicture):
        names = FieldNames(legend.place.name) if legend.place else FieldNames()
        way = run and route(net, run, names)
    chances = {row.switches[0]: row.delivered for row in delivery.by_switch} if delivery else {}
    title = "Delivery from each switch" if chances else RUN_MAP if way else "Topology"
    facts = MapFacts(legend.destination, way, chances or None)
    return _drawn(title, partial(map_svg, net, facts, MAP_ROOM))._replace(is_map=True)


def _map_of_links(session: Session, found: Shown) -> Iterator[Picture]:
    """For rows [s, t, j, number] whose switches are labelled, in the model's only network."""
    from probnetkat.jobs.maps import link_numbers
    from probnetkat.pictures.maps.facts import MapFacts
    from probnetkat.pictures.networks import map_svg

    networks = {net.base for net in session.evaluator.topologies()}
    if len(networks) == 1 and found.table and found.table.labels:
        with suppress(NoPicture):
            net = networks.pop()
            facts = MapFacts(links=link_numbers(net, found))
            yield Picture("Links", map_svg(net, facts, MAP_ROOM), is_drawn=True, is_map=True)


def _plot_svg(session: Session, number: int, results: Sequence[QueryResult]) -> str:
    from probnetkat.pictures.plots import plot_svg

    caption = None
    with suppress(EvaluationError, UndecidedError), session.at_most(SECONDS_FOR_AN_EXTRA):
        row = next((row for row, r in enumerate(results) if r.answer.status == "done"), None)
        caption = None if row is None else y_caption(session, number, row)
    return plot_svg(results, caption)


def _chains(session: Session, asked: Question) -> Iterator[Picture]:
    match asked:
        case Shown(value=Term() as program):
            yield _drawn("Chain", partial(chain_svg, session, program))
        case ProgramCheck(programs=(left, right)) | Comparison(left=left, right=right):
            for name, side in (("left", left), ("right", right)):
                chain = _drawn(f"Chain of the {name} side", partial(chain_svg, session, side))
                yield from [chain] * chain.is_drawn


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
