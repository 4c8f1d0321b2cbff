"""Works out what a map shows: the destination, delivery from each switch, and links' numbers."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast

from pnk_engine import Field, NoSuchPacket, Rational, Term, deep_work
from pnk_engine.analysis.known_values import KnownValues
from pnk_engine.terms.kinds import Local, Located, Loop, Seq
from pnk_engine.terms.values import only_member
from pnk_language.evaluation.questions import ProgramCheck, Shown, ValueCheck
from pnk_language.topology import Link, Topology
from pnk_language.values.bounds import Bounds
from pnk_language.values.kinds import INF, ListValue
from probnetkat.jobs import operands
from probnetkat.jobs.queries import question
from probnetkat.jobs.session import Session
from probnetkat.pictures import Format, NoPicture
from probnetkat.pictures.maps.facts import LinkNumbers, MapFacts, MapNumber
from probnetkat.pictures.routes import FieldNames, route
from probnetkat.results.rates import RateAnswer
from probnetkat.results.runs import ReportedRun

# Bounds on a delivery close until they are this share of the loss apart, or else this close.
SHARE_OF_THE_LOSS, CLOSEST = Rational(1, 1000), Rational(1, 10**12)
ROWS_WANTED = "--links must give rows [s, t, j, number], as `link_loads` and `critical_links` do"


class FailedBinding(NamedTuple):
    query: int
    row: int
    run: ReportedRun
    rates: RateAnswer | None


class DrawRequest(NamedTuple):
    """The texts are expressions from the command line."""

    topology: str
    failed: FailedBinding | None = None
    delivery: str | None = None
    inputs: str = "true"
    links: str | None = None
    within: str | None = None
    destination: str | None = None
    names: FieldNames = FieldNames()
    title: str = ""
    kind: Format = "svg"


def network_picture(session: Session, request: DrawRequest) -> bytes:
    from probnetkat.pictures.networks import network, require_drawable

    net = operands.topology(session, request.topology)
    require_drawable(net)
    return network(net, requested_facts(session, net, request), request.kind)


def requested_facts(session: Session, net: Topology, request: DrawRequest) -> MapFacts:
    named = None if request.destination is None else _switch(session, net, request.destination)
    facts = MapFacts(title=request.title)
    if request.delivery is not None:
        program = operands.program(session, request.delivery, "--delivery")
        inputs = operands.predicate(session, request.inputs)
        field = operands.switch_field(session, request.names.switch)
        facts = facts._replace(
            destination=destination_of(session, program, field),
            delivery=delivery_by_switch(session, net, program, field, inputs),
        )
    if failed := request.failed:
        facts = facts._replace(
            route=route(net, failed.run, request.names),
            destination=destination_of_query(
                session, *failed[:2], request.names.switch, failed.rates
            ),
        )
    if request.links is not None:
        facts = facts._replace(links=_link_numbers(session, net, request.links, request.within))
    return facts if named is None else facts._replace(destination=named)


def destination_of(session: Session, program: Term, field: Field) -> int | None:
    """The one value that `field` has in all that `program` delivers, if that is plain to see."""
    last = program
    while isinstance(last, Seq | Local | Located) and last.writes & field.bit:
        last = next(part for part in reversed(last.children) if part.writes & field.bit)
    # A loop ends where its guard fails.
    ending = session.terms.negate(last.guard) if isinstance(last, Loop) else program
    values = KnownValues(session.terms)
    with deep_work():
        known = values.after(ending, values.nothing, field.bit).known
    return only_member(known.get(field, ()))


def destination_of_query(
    session: Session, query: int, row: int, field_name: str, rates: RateAnswer | None = None
) -> int | None:
    """The destination on which the programs of a check agree."""
    programs: Sequence[Term] = ()
    match question(session.evaluator, query, row, rates=rates):
        case ProgramCheck(programs=programs):
            pass
        case ValueCheck(measurement=measured) if measured:
            programs = [measured.program]
    found = {
        destination_of(session, program, field)
        for program in programs
        for field in session.terms.fields_in(program.fields)
        if field.name == field_name
    } - {None}
    return found.pop() if len(found) == 1 else None


def delivery_by_switch(
    session: Session, net: Topology, program: Term, field: Field, inputs: Term
) -> dict[int, MapNumber]:
    """That of the worst packet among `inputs`, for each switch that has one."""
    terms, least = session.terms, {}
    for switch in net.switches:
        with suppress(NoSuchPacket):
            there = terms.seq([terms.equals(field, switch), inputs])
            least[switch] = _least_delivery(session, there, program)
    if not least:
        raise NoPicture(f"no packet at a switch of {net.name} satisfies --input")
    return least


def _least_delivery(session: Session, inputs: Term, program: Term) -> MapNumber:
    found = session.solver.estimate(program, inputs)
    if found is None:
        return session.solver.min_prob(inputs, program).value
    while found.high - found.low > (width := max((1 - found.low) * SHARE_OF_THE_LOSS, CLOSEST)):
        found.narrow(width)
    return found.low if found.low == found.high else Bounds(found.low, found.high)


def _switch(session: Session, net: Topology, text: str) -> int:
    value = session.evaluator.evaluate_text(text, "--destination")
    if type(value) is not int or value not in net:
        shown = session.evaluator.text(value, 40)
        raise NoPicture(f"--destination must be the number of a switch of {net.name}, not {shown}")
    return value


def _link_numbers(session: Session, net: Topology, text: str, within: str | None) -> LinkNumbers:
    width = 0 if within is None else session.evaluator.evaluate_text(within, "--within")
    if not isinstance(width, int | Rational) or (within is not None and width <= 0):
        raise NoPicture("--within must be a positive number, such as 1e-9")
    return link_numbers(net, session.evaluator.shown_text(text, "--links", Rational(width)))


def link_numbers(net: Topology, shown: Shown) -> LinkNumbers:
    if not isinstance(shown.value, ListValue) or shown.table is None:
        raise NoPicture(ROWS_WANTED)
    values: dict[Link, MapNumber | None] = {}
    for place, row in enumerate(shown.value.items, 1):
        link, number = _link_row(net, cast(ListValue, row).items, place)
        if link in values:
            raise NoPicture(f"--links has two rows for port {link.port} of switch {link.switch}")
        values[link] = number
    return LinkNumbers(shown.table.columns[-1] if shown.table.columns else "value", values)


def _link_row(net: Topology, cells: Sequence[Any], place: int) -> tuple[Link, MapNumber | None]:
    if len(cells) != 4 or any(type(cell) is not int for cell in cells[:3]):
        raise NoPicture(f"{ROWS_WANTED}, and row {place} is none")
    start, end, port, number = cells
    if not (start in net and port in net.ports(start) and net.peer(start, port) == end):
        raise NoPicture(
            f"row {place} of --links names no link: in {net.name}, "
            f"no port {port} of switch {start} leads to switch {end}"
        )
    if not (isinstance(number, int | Rational | Bounds) or number == INF):
        raise NoPicture(f"{ROWS_WANTED}, and row {place} does not end in a number")
    link = Link(start, port, end, net.peer_port(start, port))
    return link, None if number == INF else number
