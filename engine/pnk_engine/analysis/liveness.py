"""Which fields of an input packet can matter to a term, by a safe estimate from its shape."""

from collections.abc import Sequence
from typing import NamedTuple

from pnk_engine.terms.fields import EVERY_FIELD, FieldSet
from pnk_engine.terms.kinds import (
    Assign,
    Case,
    GraphTest,
    Hop,
    Local,
    Loop,
    Not,
    Seq,
    Star,
    Term,
    Test,
)


class FieldUse(NamedTuple):
    """The fields whose input value may be tested, and those whose value may reach the output."""

    read: FieldSet
    kept: FieldSet


class Liveness:
    def __init__(self) -> None:
        self._uses: dict[Term, FieldUse] = {}

    def read(self, term: Term) -> FieldSet:
        """The fields that `term` may test before it has set them."""
        return self.use([term]).read

    def dead(self, term: Term) -> FieldSet:
        """The fields that `term` always sets before it tests them, so their input is irrelevant."""
        if not term.writes & ~term.reads:
            return 0  # which spares a walk through a long table
        read, kept = self.use([term])
        return term.writes & ~kept & ~read

    def use(self, terms: Sequence[Term]) -> FieldUse:
        """Of any of `terms`."""
        read = kept = 0
        for term in terms:
            use = self._uses.get(term) or self._uses.setdefault(term, self._new_use(term))
            read |= use.read
            kept |= use.kept
        return FieldUse(read, kept)

    def _new_use(self, term: Term) -> FieldUse:
        if term.rows:
            return FieldUse(term.reads, ~term.writes)
        match term:
            case Test() | GraphTest() | Not():
                return FieldUse(term.fields, EVERY_FIELD)
            case Assign():
                return FieldUse(0, ~term.writes)
            case Hop():
                return FieldUse(0, EVERY_FIELD)
            case Seq():
                read, kept = 0, EVERY_FIELD
                for part in term.parts:
                    following = self.use([part])
                    read |= following.read & kept
                    kept &= following.kept
                return FieldUse(read, kept)
            case Case():
                arms = self.use([*term.bodies, term.default])
                return FieldUse(arms.read | self.use(term.guards).read, arms.kept)
            case Loop(body_first=True):
                body = self.use([term.body])
                return FieldUse(body.read | term.guard.fields & body.kept, body.kept)
            case Loop() | Star():
                return FieldUse(self.use(term.children).read, EVERY_FIELD)
            case Local():
                body = self.use([term.body])
                return FieldUse(body.read & ~term.bound, body.kept | term.bound)
        return self.use(term.children)
