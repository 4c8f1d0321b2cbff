"""Terms that draw and assign without looking at the packet, such as the failure of one link."""

from typing import NamedTuple

from pnk_engine.budget import Budget
from pnk_engine.explain.runs import Script
from pnk_engine.explain.shapes import bare
from pnk_engine.terms.fields import Packet
from pnk_engine.terms.kinds import Assign, Case, Choice, Local, Not, Seq, Term, Test
from pnk_engine.terms.values import contains
from pnk_engine.weights.rational import ONE, Rational

MOST_EFFECTS, MOST_DRAWS = 64, 16


class Effect(NamedTuple):
    script: Script
    weight: Rational
    changes: Packet


class _NotBlind(Exception):
    """The term looks at the packet, may drop it, or can go too many ways."""


def effects_of(term: Term, budget: Budget) -> list[Effect] | None:
    """Every way in which `term` can go, if it is such a term."""
    try:
        return _Walk(MOST_EFFECTS + len(term.children), budget).effects(term, Effect((), ONE, {}))
    except _NotBlind:
        return None


class _Walk(NamedTuple):
    most: int
    budget: Budget

    def effects(self, term: Term, start: Effect) -> list[Effect]:
        self.budget.spend()
        match term := bare(term):
            case Assign():
                return [start._replace(changes=start.changes | {term.field: term.value})]
            case Seq():
                found = [start]
                for part in term.parts:
                    found = self._few([end for way in found for end in self.effects(part, way)])
                return found
            case Choice():
                return self._choice(term, start)
            case Case():
                arms = zip(term.guards, term.bodies, strict=True)
                taken = (body for guard, body in arms if _holds(guard, start.changes))
                return self.effects(next(taken, term.default), start)
            case Local():
                return self._local(term, start)
        raise _NotBlind

    def _choice(self, term: Choice, start: Effect) -> list[Effect]:
        if len(start.script) > MOST_DRAWS:
            raise _NotBlind
        found: list[Effect] = []
        for branch, (part, share) in enumerate(zip(term.parts, term.weights, strict=True)):
            if share:
                drawn = Effect((*start.script, branch), start.weight * share, start.changes)
                found += self.effects(part, drawn)
                self._few(found)
        return found

    def _local(self, term: Local, start: Effect) -> list[Effect]:
        hidden = {f: v for f, v in start.changes.items() if f.bit & term.bound}
        ends = self.effects(term.body, start._replace(changes=start.changes | dict(term.bindings)))
        outside = [{f: v for f, v in end.changes.items() if not f.bit & term.bound} for end in ends]
        return [end._replace(changes=own | hidden) for end, own in zip(ends, outside, strict=True)]

    def _few(self, effects: list[Effect]) -> list[Effect]:
        if len(effects) > self.most:
            raise _NotBlind
        return effects


def _holds(guard: Term, known: Packet) -> bool:
    term = bare(guard)
    if isinstance(term, Not):
        return not _holds(term.body, known)
    if isinstance(term, Test) and term.field in known:
        return contains(term.values, known[term.field])
    raise _NotBlind
