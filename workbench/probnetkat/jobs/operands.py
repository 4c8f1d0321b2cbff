"""Expressions from the command line, each of the kind that its place needs."""

from pnk_engine import Field, Term
from pnk_language.topology import Topology
from pnk_language.values.kinds import Value, kind_of
from probnetkat.jobs.session import Session
from probnetkat.pictures import NoPicture


def program(session: Session, text: str, place: str) -> Term:
    value = session.evaluator.evaluate_text(text, place)
    if not isinstance(value, Term):
        raise _wrong_kind(place, "a program", value)
    return value


def predicate(session: Session, text: str) -> Term:
    value = session.evaluator.evaluate_text(text, "--input")
    if not (isinstance(value, Term) and value.is_predicate):
        raise _wrong_kind("--input", "a predicate", value)
    return value


def topology(session: Session, text: str) -> Topology:
    value = session.evaluator.evaluate_text(text, "TOPOLOGY")
    if not isinstance(value, Topology):
        raise _wrong_kind("TOPOLOGY", "a topology", value)
    return value


def switch_field(session: Session, name: str) -> Field:
    value = session.evaluator.lookup(name) if name in session.program.scope else None
    if not isinstance(value, Field):
        raise NoPicture(
            f"there is no field `{name}`; name the one for the switch with --switch-field"
        )
    return value


def _wrong_kind(place: str, wanted: str, value: Value) -> NoPicture:
    return NoPicture(f"{place} must be {wanted}, and this is {kind_of(value)}")
