"""Cuts a program into steps between control points, and takes its lasting draws out.

Only what has to be opened is: an outermost loop that reads drawn fields, and what encloses it.
All else stays inside a step, where diagrams handle it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pnk_engine.compile.compiler import Compilation
from pnk_engine.lasting.draws import DrawFinder
from pnk_engine.lasting.knowledge import Observations
from pnk_engine.lasting.readers import DrawnFields, Scope
from pnk_engine.terms.fields import FieldSet
from pnk_engine.terms.kinds import (
    LOOPS,
    ON_GRAPH,
    RANDOM,
    Case,
    Choice,
    Local,
    Located,
    Loop,
    Seq,
    Star,
    Term,
)

FEW_PARTS = 4


@dataclass(eq=False)
class ControlPoint:
    """Runs `step`, and goes on to the successor that the step has put in the field `way`.

    `live` are the fields that matter here. The end of the program has no successor. A packet
    that the step drops goes on unchanged to `if_dropped`, if there is one.
    """

    step: Term
    scope: Scope
    live: FieldSet
    successors: list["ControlPoint"] = field(default_factory=list)
    if_dropped: "ControlPoint | None" = None


class ControlGraph:
    """The output shows the fields `observed`.

    `always_live` are kept throughout. Given `at_hops`, each hop is a step of its own that keeps
    those fields. `may_merge` says that nothing follows, and that only delivery is asked for.
    """

    def __init__(
        self,
        compilation: Compilation,
        program: Term,
        observed: FieldSet,
        *,
        always_live: FieldSet = 0,
        at_hops: FieldSet | None = None,
        may_merge: bool = False,
    ) -> None:
        self._compilation, self._terms = compilation, compilation.terms
        self._finder = DrawFinder(compilation.liveness)
        self._at_hops, self._may_merge = at_hops, may_merge
        self._always_live = always_live
        self._built: dict[tuple[Term, ControlPoint, Scope], ControlPoint] = {}
        self.way = self._terms.scratch("way")
        self.observations = Observations()
        self.drawn: list[DrawnFields] = []
        self.loops_on_graph = False
        self.end = ControlPoint(self._terms.skip, Scope(None), observed | always_live)
        self.start = self._build(program, self.end, self.end.scope, in_loop=False)

    def _build(self, term: Term, after: ControlPoint, scope: Scope, in_loop: bool) -> ControlPoint:
        key = (term, after, scope)
        if key not in self._built:
            self._built[key] = self._new(term, after, scope, in_loop)
        return self._built[key]

    def _new(self, term: Term, after: ControlPoint, scope: Scope, in_loop: bool) -> ControlPoint:
        terms = self._terms
        if self._must_open(term, in_loop):
            match term:
                case Located():
                    return self._build(term.body, after, scope, in_loop)
                case Seq():
                    return self._sequence(term, after, scope, in_loop)
                case Local() if not term.bound & after.live:
                    return self._sequence(term, after, scope, in_loop)
                case Loop() if term.fields & scope.fields or self._has_hop(term):
                    head = self._loop(term.guard, term.body, after, scope)
                    return self._build(term.body, head, scope, True) if term.body_first else head
                case Case() | Choice() if not term.is_predicate:
                    arms = (*term.bodies, term.default) if isinstance(term, Case) else term.parts
                    guards = term.guards if isinstance(term, Case) else ()
                    ways = [terms.assign(self.way, way) for way in range(len(arms))]
                    successors = [self._build(arm, after, scope, in_loop) for arm in arms]
                    choose = terms.with_children(term, [*guards, *ways])
                    return self._point(choose, successors, scope)
        return self._point(term, [after], scope)

    def _must_open(self, term: Term, in_loop: bool) -> bool:
        return self._has_hop(term) or bool(not in_loop and term.traits & (LOOPS | ON_GRAPH))

    def _has_hop(self, term: Term) -> bool:
        return self._at_hops is not None and bool(term.fields & self._terms.counter.bit)

    def _loop(self, guard: Term, body: Term, after: ControlPoint, scope: Scope) -> ControlPoint:
        """The point at which `while guard do body` tests its guard."""
        terms = self._terms
        self.loops_on_graph |= bool((guard.traits | body.traits) & ON_GRAPH)
        needed = (self._compilation.liveness.read(body) | guard.fields) & ~scope.fields
        while True:
            head = ControlPoint(terms.skip, scope, needed | after.live)
            first = self._build(body, head, scope, True)
            if not first.live & ~head.live:
                break
            needed |= first.live
        # The first step of the body joins the test, which halves the states.
        joins = len(first.successors) == 1 and first.scope is scope
        if joins and not self._has_hop(first.step):
            step, onward = first.step, first.successors[0]
        else:
            step, onward = terms.skip, first
        again, leave = terms.assign(self.way, 0), terms.assign(self.way, 1)
        head.step = terms.case([guard], [terms.seq([step, again])], leave)
        head.successors = [onward, after]
        return head

    def _sequence(
        self, term: Term, after: ControlPoint, scope: Scope, in_loop: bool
    ) -> ControlPoint:
        items, bound = self._flattened(term, after.live, in_loop)
        if bound & scope.fields:
            scope = Scope(scope, hidden=bound)
        if not in_loop:
            draws = self._finder.split(items, after.live | (self._at_hops or 0))
            if draws.fields:
                self.drawn.append(DrawnFields(draws, self._compilation, self.observations))
                items, scope = draws.rest, Scope(scope)
                scope.add(self.drawn[-1])
        return self._in_turn(items, after, scope, in_loop)

    def _in_turn(
        self, items: Sequence[Term], after: ControlPoint, scope: Scope, in_loop: bool
    ) -> ControlPoint:
        """Neighbours that need not be opened make one step."""
        terms, point, pending = self._terms, after, list[Term]()
        for item in reversed(items):
            if self._is_loop_until(item, pending, point):
                point, pending = self._until(terms.seq(pending[::-1]), item.children[0], scope), []
            elif self._must_open(item, in_loop) and not item.is_predicate:
                if pending:
                    point = self._point(terms.seq(pending[::-1]), [point], scope)
                point, pending = self._build(item, point, scope, in_loop), []
            else:
                pending.append(item)
        return self._point(terms.seq(pending[::-1]), [point], scope) if pending else point

    def _is_loop_until(self, item: Term, following: Sequence[Term], point: ControlPoint) -> bool:
        is_last = self._may_merge and point is self.end
        is_certain = not any(term.traits & (RANDOM | LOOPS) for term in following)
        return isinstance(item, Star) and is_last and is_certain

    def _until(self, tail: Term, body: Term, scope: Scope) -> ControlPoint:
        """If `q` has no coins, `p*; q` delivers just when `while q would drop do p` ends."""
        if tail.is_predicate:
            return self._loop(self._terms.negate(tail), body, self.end, scope)
        self.loops_on_graph |= bool((tail.traits | body.traits) & ON_GRAPH)
        live = self._compilation.liveness.use([tail, body]).read & ~scope.fields
        head = ControlPoint(tail, scope, live, [self.end])
        head.if_dropped = self._build(body, head, scope, True)
        return head

    def _flattened(self, term: Term, live: FieldSet, in_loop: bool) -> tuple[list[Term], FieldSet]:
        """The parts in turn, and the fields of the `var`s that have become plain assignments."""
        items, pending, taken, bound = [], [term], term.fields | live, 0
        while pending:
            item = pending.pop()
            if isinstance(item, Seq | Located):
                pending += reversed(item.children)
            elif isinstance(item, Local) and not item.bound & taken and self._opens(item, in_loop):
                items += [self._terms.assign(field, value) for field, value in item.bindings]
                pending.append(item.body)
                taken, bound = taken | item.bound, bound | item.bound
            else:
                items.append(item)
        return items, bound

    def _opens(self, term: Local, in_loop: bool) -> bool:
        """A long row of draws is opened too, as most of them may not need the `var`."""
        is_long = len(term.body.children) > FEW_PARTS and isinstance(term.body, Seq)
        return not term.bound or self._must_open(term, in_loop) or (is_long and not in_loop)

    def _point(self, step: Term, successors: list[ControlPoint], scope: Scope) -> ControlPoint:
        read, kept = self._compilation.liveness.use([step])
        live = read | self._always_live | (self._at_hops or 0 if self._has_hop(step) else 0)
        for successor in successors:
            live |= successor.live & kept
        return ControlPoint(step, scope, live & ~scope.fields, successors)
