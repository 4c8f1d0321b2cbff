"""Terms that draw and assign without reading the packet, such as the failure of one link."""

from typing import NamedTuple

from pnk_engine.analysis.shapes import bare
from pnk_engine.budget import Budget
from pnk_engine.runs.steps import Script
from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import Assign, Case, Choice, Local, Not, Seq, Term, Test
from pnk_engine.terms.values import contains
from pnk_engine.weights.rational import ONE, Rational

MOST_EFFECTS, MOST_DRAWS = 64, 16


class Effect(NamedTuple):
    script: Script
    weight: Rational
    changes: Packet


class _NoFewEffects(Exception):
    """The term reads the packet, may drop it, or can go too many ways."""


def effects_of(term: Term, budget: Budget) -> list[Effect] | None:
    """Every way in which `term` can go, if it is such a term."""
    most = MOST_EFFECTS + len(term.children)

    def after(term: Term, start: Effect) -> list[Effect]:
        budget.spend()
        match term := bare(term):
            case Assign():
                return [start._replace(changes=start.changes | {term.field: term.value})]
            case Seq():
                found = [start]
                for part in term.parts:
                    found = _at_most(most, [end for way in found for end in after(part, way)])
                return found
            case Choice() if len(start.script) <= MOST_DRAWS:
                found = []
                for branch, share in enumerate(term.weights):
                    drawn = Effect((*start.script, branch), start.weight * share, start.changes)
                    found += after(term.parts[branch], drawn) if share else []
                    _at_most(most, found)
                return found
            case Case():
                arms = zip(term.guards, term.bodies, strict=True)
                taken = (body for guard, body in arms if _holds(guard, start.changes))
                return after(next(taken, term.default), start)
            case Local():
                hidden = {f: v for f, v in start.changes.items() if f.bit & term.bound}
                ends = after(term.body, start._replace(changes=start.changes | dict(term.bindings)))
                own = [{f: v for f, v in e.changes.items() if not f.bit & term.bound} for e in ends]
                return [e._replace(changes=c | hidden) for e, c in zip(ends, own, strict=True)]
        raise _NoFewEffects

    try:
        return after(term, Effect((), ONE, {}))
    except _NoFewEffects:
        return None


def _at_most(most: int, effects: list[Effect]) -> list[Effect]:
    if len(effects) > most:
        raise _NoFewEffects
    return effects


def _holds(guard: Term, known: Packet) -> bool:
    term = bare(guard)
    if isinstance(term, Not):
        return not _holds(term.body, known)
    if isinstance(term, Test) and term.field in known:
        return contains(term.values, known[term.field])
    raise _NoFewEffects
