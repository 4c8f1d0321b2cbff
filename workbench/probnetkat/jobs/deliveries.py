"""A program's delivery from each input: exactly, or by bounds where that would take too long."""

import time
from contextlib import suppress

from pnk_engine import Estimate, Field, NoSuchPacket, Rational, Term, UndecidedError
from pnk_engine.terms.kinds import LOOPS, Seq
from pnk_language.evaluation.legends import Legend
from pnk_language.values.bounds import Bounds
from probnetkat.jobs import answers
from probnetkat.jobs.session import Session
from probnetkat.results import Answer
from probnetkat.results.deliveries import Delivery, InputDelivery
from probnetkat.wording.bounds import enclosing
from probnetkat.wording.deliveries import delivery_of

MOST_CLASSES = 2000
MOST_ENTRIES = 2000
# Every switch gets to one width before any goes on to the next.
WIDTHS = [Rational(1, 10**places) for places in range(2, 13)]


def survey(
    session: Session, program: Term, max_outcomes: int, patience: float | None
) -> tuple[Answer | None, Delivery]:
    """The distribution and its delivery. Where there are bounds, they take the place of both
    after `patience` seconds, and have three times as long to close."""
    legend = session.evaluator.legend(program)
    if patience is not None and legend.place:
        with suppress(UndecidedError), session.at_most(patience):
            return _exactly(session, program, legend, max_outcomes)
        if by_switch := _bounded(session, program, legend, 3 * patience):
            return None, Delivery((), by_switch)
    return _exactly(session, program, legend, max_outcomes)


def from_each_entry(session: Session, program: Term, place: Field) -> Term | None:
    """For a program that starts by putting the packet at one of several places: the rest of it,
    for just the packets that it puts there."""
    parts = program.parts if isinstance(program, Seq) else ()
    size = next((n for n, part in enumerate(parts) if part.reads or part.traits & LOOPS), 0)
    terms, start = session.terms, session.terms.seq(parts[:size])
    if not start.writes & place.bit:
        return None
    classes = session.solver.table(start, 1, MOST_ENTRIES).classes
    if not classes or classes[0].outcomes_cut or classes[0].delivered < 1:
        return None
    entries = [packet for outcome in classes[0].outcomes for packet in outcome.packets]
    if len({entry.get(place) for entry in entries}) < 2:
        return None
    tests = [terms.seq([terms.equals(*pair) for pair in entry.items()]) for entry in entries]
    return terms.seq([terms.union(tests), *parts[size:]])


def inputs_at(session: Session, program: Term, place: Field, switch: int) -> Term:
    terms = session.terms
    return terms.seq([terms.equals(place, switch), answers.admitted(session, program)])


def _exactly(
    session: Session, program: Term, legend: Legend, max_outcomes: int
) -> tuple[Answer, Delivery]:
    answer = answers.show_program(session, program, MOST_CLASSES, max_outcomes)
    assert answer.distribution
    delivery, net = delivery_of(answer.distribution), legend.net
    # In a cut table, a switch's worst input may be missing.
    if not (net and legend.place and program.reads & legend.place.bit) or delivery.is_cut:
        return answer, delivery
    worst: dict[int, InputDelivery] = {}
    for inputs in delivery.classes:
        for switch in inputs.switches:
            if switch not in worst:
                worst[switch] = inputs._replace(name=net.switch_name(switch), switches=(switch,))
    return answer, delivery._replace(by_switch=tuple(worst.values()))


def _bounded(
    session: Session, program: Term, legend: Legend, seconds: float
) -> tuple[InputDelivery, ...]:
    """Nothing if the solver has no bounds for this program. The first width is reached however
    long that takes, as wider bounds would say nothing."""
    net, place, estimates = legend.net, legend.place, dict[int, Estimate]()
    assert net and place
    started = time.monotonic()
    for switch in net.switches:
        with suppress(NoSuchPacket):
            estimate = session.solver.estimate(program, inputs_at(session, program, place, switch))
            if estimate is None:
                return ()
            estimates[switch] = estimate
            _narrow(estimate, WIDTHS[0])
    with suppress(UndecidedError), session.at_most(started + seconds - time.monotonic()):
        for width in WIDTHS:
            for estimate in estimates.values():
                _narrow(estimate, width)
    rows = [
        InputDelivery(net.switch_name(s), _reached(estimate), (s,), s == legend.destination)
        for s, estimate in estimates.items()
    ]
    return tuple(sorted(rows, key=lambda row: sum(enclosing(row.delivered))))


def _narrow(estimate: Estimate, width: Rational) -> None:
    while estimate.high - estimate.low > width:
        estimate.narrow(width)


def _reached(estimate: Estimate) -> Rational | Bounds:
    low, high = estimate.low, estimate.high
    return low if low == high else Bounds(low, high).shortened()
