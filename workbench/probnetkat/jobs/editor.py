"""The jobs behind an editor's hover and its Compare with…."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from pnk_engine import Family, Field, Term, UndecidedError
from pnk_language.diagnostics import Span
from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.evaluation.questions import Comparison, Shown
from pnk_language.names.roles import SCHEME_PARAMETERS
from pnk_language.names.symbols import FIELD_KINDS
from pnk_language.topology import Topology
from pnk_language.values.kinds import FailureModel, Function, ListValue, kind_of
from probnetkat.jobs import answers, checks, shown
from probnetkat.jobs.deliveries import survey
from probnetkat.jobs.queries import report_progress
from probnetkat.jobs.session import Session
from probnetkat.results import Answer
from probnetkat.results.deliveries import Delivery
from probnetkat.wording.numbers import counted

CLASSES_IN_A_HOVER = 12
OUTCOMES_IN_A_HOVER = 6
LONGEST_TEXT = 400
SECONDS_BEFORE_BOUNDS = 0.7
SECONDS_FOR_AN_OFFER = 3
A_SCHEME = "a routing scheme, which picks a packet's port at each switch"
# By whether a failure model has causes at each hop, and causes that last.
WHEN_DRAWN = {
    (False, False): "no link fails",
    (True, False): "links fail afresh at each hop",
    (False, True): "links stay down for the whole trip",
    (True, True): "some links stay down for the whole trip, and others fail afresh at each hop",
}


class Glance(NamedTuple):
    """There is no `answer` if only bounds could be had. `made_by` names functions to describe."""

    answer: Answer | None
    delivery: Delivery | None = None
    made_by: tuple[str, ...] = ()


class ComparedDefinitions(NamedTuple):
    """`fields` could be ignored. `offer` is one that hides a closer relation, and which."""

    answer: Answer
    fields: tuple[str, ...] = ()
    offer: tuple[str, str] | None = None


def glance(session: Session, span: Span) -> Glance:
    """The closed expression at `span`, short enough for a hover."""
    found = shown_at(session, span)
    value = found.value
    if is_program(session, value):
        assert isinstance(value, Term)
        answer, delivery = survey(session, value, OUTCOMES_IN_A_HOVER, SECONDS_BEFORE_BOUNDS)
        if answer and answer.distribution and len(delivery.classes) > CLASSES_IN_A_HOVER:
            answer = None
        return Glance(answer, delivery)
    if text := description(session, found):
        calls = [name for name, _ in value.calls] if isinstance(value, FailureModel) else []
        names = [value.name] if isinstance(value, Function) else calls
        return Glance(Answer("done", text=text), made_by=tuple(dict.fromkeys(names)))
    return Glance(shown.show(session, found))


def description(session: Session, found: Shown) -> str | None:
    """What a value is, where `show` would only print it."""
    value, text = found.value, partial(session.evaluator.text, limit=LONGEST_TEXT)
    if isinstance(value, Topology):
        sizes = f"{len(value.switches):,} switches and {counted(value.link_count, 'link')}"
        return f"{value.name}: a topology of {sizes}"
    if isinstance(value, FailureModel):
        roles = {role for role, _ in value.causes}
        when = WHEN_DRAWN["hop" in roles, bool(roles & {"start", "link"})]
        return f"{text(value)}: a failure model in which {when}"
    if isinstance(value, Function):
        kind = A_SCHEME if value.parameters == SCHEME_PARAMETERS else "a function"
        return f"{value.signature}: {kind}"
    if isinstance(value, ListValue) and not (found.table and found.table.rows):
        return f"a list of {counted(value.size, 'item')}: {text(value)}"
    return text(value) if isinstance(value, str) else None


def is_program(session: Session, value: object) -> bool:
    """`skip` and `drop` are shown as the truth values that they also are."""
    return isinstance(value, Term) and value not in (session.terms.skip, session.terms.drop)


def shown_at(session: Session, span: Span) -> Shown:
    expression = session.program.expression_at(span)
    assert expression
    return session.evaluator.shown(expression, partial(report_progress, session))


def compare_definitions(
    session: Session, names: tuple[str, str], ignoring: Sequence[str]
) -> ComparedDefinitions:
    def asked(evaluator: Evaluator, ignored: Sequence[str]) -> Comparison:
        left, right = map(evaluator.lookup, names)
        assert isinstance(left, Term) and isinstance(right, Term)
        return Comparison(left, right, tuple(fields[name] for name in ignored), per_packet=False)

    evaluator = session.evaluator
    for name in names:
        if not isinstance(value := evaluator.lookup(name), Term):
            reason = f"`{name}` is {kind_of(value)}, not a program"
            return ComparedDefinitions(Answer("error", reason=reason))
    left, right, *_ = asked(evaluator, ())
    fields = _declared_fields(session, left.writes | right.writes, ignoring)
    traced = checks.Traced(lambda: asked(evaluator.traced(), ignoring))
    answer = checks.compare_with_runs(session, asked(evaluator, ignoring), traced)
    offers: list[tuple[str, str]] = []
    with suppress(UndecidedError), session.at_most(SECONDS_FOR_AN_OFFER):
        for name in [name for name in fields if name not in ignoring and answer.relation != "=="]:
            relation = answers.ordering_of(session, asked(evaluator, [*ignoring, name])).relation
            if relation != answer.relation:
                offers.append((name, relation))
    best = min(offers, key=lambda offer: offer[1] != "==", default=None)
    return ComparedDefinitions(answer, tuple(fields), best)


def _declared_fields(
    session: Session, written: int, also: Sequence[str]
) -> dict[str, Field | Family]:
    """The fields and families in scope that are `written`, and `also` those."""
    wanted = {(field.family or field).name for field in session.terms.fields_in(written)}
    found = {}
    for name, symbol in session.program.scope.items():
        if symbol.kind in FIELD_KINDS and (name in wanted or name in also):
            field = session.evaluator.lookup(name)
            assert isinstance(field, Field | Family)
            found[name] = field
    return found
