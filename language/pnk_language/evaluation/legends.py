"""What the fields of some programs stand for, gathered from the marks inside them.

A wrong name would mislead, so wherever two marks disagree there is no name.
"""

from bisect import bisect, bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

from pnk_engine.terms.fields import Family, Field, FieldSet, Packet
from pnk_engine.terms.kinds import Assign, Case, Loop, Star, Term, Union
from pnk_engine.terms.values import Values, intervals
from pnk_language.topology import Link, Topology
from pnk_language.values.kinds import Function
from pnk_language.values.marks import DestinationMark, LinksMark, Mark, PortsMark, ValuesMark

T = TypeVar("T")


# Where a subterm lies: in no branch or loop, in one, or within a mark that names a network.
_PLAIN, _BRANCHING, _IN_NETWORK = range(3)


class FoundMarks(NamedTuple):
    """`moved` are the fields that a branch or a loop assigns outside every marked network."""

    marks: frozenset[Mark]
    moved: FieldSet


def marks_in(program: Term, marked: Mapping[Term, Sequence[Mark]]) -> FoundMarks:
    found: set[Mark] = set()
    moved, pending = 0, [(program, _PLAIN)]
    seen = set(pending)
    for term, where in pending:
        if own := marked.get(term):
            found.update(own)
            where = _IN_NETWORK if any(map(_names_switches, own)) else where
        if isinstance(term, Case | Union | Loop | Star):
            where = max(where, _BRANCHING)
        # Rows hold no mark, and asking for their parts would build them.
        if term.rows or isinstance(term, Assign):
            moved |= term.writes if where == _BRANCHING else 0
        else:
            new = {(part, where) for part in term.children} - seen
            seen |= new
            pending += new
    return FoundMarks(frozenset(found), moved)


def _names_switches(mark: Mark) -> bool:
    return isinstance(mark, PortsMark) or (
        isinstance(mark, ValuesMark) and isinstance(mark.label, Topology)
    )


class Legend:
    """`net` is the one network that the programs run on, and `place` the field that holds the
    packet's switch. Each attribute is `None` unless the marks give it and agree on it.

    A field that is `doubted` is not taken to hold switches.
    """

    def __init__(
        self,
        marks: Iterable[Mark],
        doubted: FieldSet,
        label_by: Callable[[Function, int], str | None],
    ) -> None:
        self._marks, self._label_by = list(marks), label_by
        self._ports = [mark for mark in self._marks if isinstance(mark, PortsMark)]
        self._links = [mark for mark in self._marks if isinstance(mark, LinksMark)]
        values = [mark for mark in self._marks if isinstance(mark, ValuesMark)]
        values += [ValuesMark(mark.place, mark.net) for mark in self._ports]
        self._labels: dict[Field, Topology | Function] = {}
        for field in {mark.field for mark in values}:
            label = _agreed({mark.label for mark in values if mark.field is field})
            if label and not (isinstance(label, Topology) and field.bit & doubted):
                self._labels[field] = label
        nets = {mark.label for mark in values if isinstance(mark.label, Topology)}
        is_sure = all(m.field in self._labels for m in values if isinstance(m.label, Topology))
        self.net = _agreed(nets | {mark.net for mark in self._links}) if is_sure else None
        self.place = self._place() if self.net else None
        self.port = _only({mark.port for mark in self._ports if mark.place is self.place})
        ends = [m for m in self._marks if isinstance(m, DestinationMark) and m.field is self.place]
        end = _only({mark.switch for mark in ends})
        self.destination = end if self.net and end in self.net else None

    def _place(self) -> Field | None:
        """Other fields may hold switches too, such as an address in the header."""
        holders = {field for field, label in self._labels.items() if isinstance(label, Topology)}
        moving = {mark.place for mark in self._ports}
        moving |= {mark.field for mark in self._marks if isinstance(mark, DestinationMark)}
        return _only(holders & moving or holders)

    def label(self, field: Field, value: int) -> str | None:
        label = self._labels.get(field)
        if isinstance(label, Topology):
            return label.own_label(value)
        return self._label_by(label, value) if label else None

    def switches(self, tests: Mapping[Field, Values]) -> tuple[int, ...]:
        """Those at which a packet can pass these tests."""
        if not (self.net and self.place):
            return ()
        everywhere = self.net.switches
        return tuple(
            switch
            for low, high in intervals(tests.get(self.place, self.place.domain))
            for switch in everywhere[
                bisect_left(everywhere, low) : None if high is None else bisect(everywhere, high)
            ]
        )

    def link(self, field: Field) -> Link | None:
        """The link of `net` that is down while `field` is 0, wherever the packet is."""
        return self._link_of_field.get(field)

    def link_name(self, field: Field) -> str | None:
        link = self.link(field)
        return self.net.link_name(link) if self.net and link else None

    def link_at(self, field: Field, packet: Packet) -> Link | None:
        """As `link`, or else the link that `field` stands for at the packet's switch."""
        if (link := self.link(field)) or not (self.net and self.place and field.family):
            return link
        places = {mark.place for mark in self._ports if mark.working is field.family}
        switch = packet.get(self.place)
        if places != {self.place} or switch is None or switch not in self.net:
            return None
        port = next(j for j, member in field.family.members.items() if member is field)
        return self.net.link(switch, port) if port in self.net.ports(switch) else None

    @cached_property
    def _link_of_field(self) -> dict[Field, Link | None]:
        if not (self.net and self._links):
            return {}
        by_id = {self.net.link_id(link.switch, link.port): link for link in self.net.links()}
        found: dict[Field, set[Link | None]] = {}
        for _, working in self._links:
            pairs = working.members.items() if isinstance(working, Family) else working
            for number, field in pairs:
                found.setdefault(field, set()).add(by_id.get(number))
        return {field: _only(links) for field, links in found.items()}


def _only(items: set[T]) -> T | None:
    return next(iter(items)) if len(items) == 1 else None


def _agreed(labels: set[T]) -> T | None:
    """Networks that are made from one network agree: that one has all their links."""
    if len(labels) == 1:
        return _only(labels)
    return _only({getattr(label, "base", label) for label in labels})
