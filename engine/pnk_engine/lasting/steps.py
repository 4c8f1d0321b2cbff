"""The states of a trip, and the step from each as functions of the drawn fields that it reads.

A step is compiled for one state at a time. Its tables are resolved by the state's values, and the
drawn fields that remain are renamed to *slots* 0, 1, … in order. Switches that differ only in
which links they have then get the same term, and share its diagram.
"""

from collections.abc import Callable
from typing import Final

from pnk_engine.analysis.arms import ArmTable, arm_table
from pnk_engine.compile.compiler import Compilation
from pnk_engine.compile.interface import Mode
from pnk_engine.diagrams.nodes import KEEP, Diagram
from pnk_engine.diagrams.reading import by_child
from pnk_engine.lasting.control import ControlGraph, ControlPoint
from pnk_engine.lasting.readers import FieldReader, GraphReader, Scope
from pnk_engine.terms.fields import Field, FieldSet, Packet
from pnk_engine.terms.graph_questions import GraphQuestion
from pnk_engine.terms.kinds import Case, GraphTest, Local, Located, Seq, Term, Test
from pnk_engine.terms.values import contains
from pnk_engine.weights.rational import Rational

Readers = dict[Field, FieldReader | GraphReader]

# In a state, the value of a field that still has its input value, whatever that is.
UNTOUCHED: Final = -1


class ReadsInput(Exception):
    """A step tests a field whose value the state does not have."""

    def __init__(self, field: Field) -> None:
        super().__init__(field.name)
        self.field = field


class TripState:
    """A control point, with a value for each field that is live there.

    Once `Steps.expand` has run, the step leads to `targets[i]` with the weight `functions[i]`,
    whose slots are read by `readers`.
    """

    __slots__ = ("functions", "number", "point", "readers", "targets", "values")
    functions: tuple[Diagram, ...]
    readers: Readers

    def __init__(self, number: int, point: ControlPoint, values: Packet) -> None:
        self.number, self.point, self.values = number, point, values
        self.targets: list[TripState] | None = None


class Steps:
    def __init__(
        self,
        compilation: Compilation,
        control: ControlGraph,
        hop: Callable[[Rational], Diagram] | None = None,
    ) -> None:
        self._compilation, self._control, self._hop = compilation, control, hop
        self._terms, self._diagrams = compilation.terms, compilation.diagrams
        self.states: list[TripState] = []
        self._interned: dict[tuple[ControlPoint, tuple[int, ...]], TripState] = {}
        self._fields: dict[FieldSet, list[Field]] = {}
        self._tables: dict[Case, tuple[Case, ArmTable | None]] = {}
        self._renamed: dict[tuple[Term, Scope], tuple[Term, Readers]] = {}
        self._moves: dict[Diagram, list[tuple[Packet, Diagram]]] = {}

    def state(self, point: ControlPoint, values: Packet) -> TripState:
        fields = self._fields_in(point.live)
        key = tuple([values.get(field, UNTOUCHED) for field in fields])
        state = self._interned.get((point, key))
        if state is None:
            known = {f: value for f, value in zip(fields, key, strict=True) if value != UNTOUCHED}
            state = self._interned[point, key] = TripState(len(self.states), point, known)
            self.states.append(state)
        return state

    def expand(self, state: TripState) -> list[TripState]:
        """Its targets. Raises `MayCopy` or `ReadsInput`."""
        if state.targets is None:
            point, way = state.point, self._control.way
            weights: dict[TripState, list[Diagram]] = {}
            row, readers = self._row(state) if point.successors else (self._diagrams.zero, {})
            for changes, function in self._moves_of(row):
                target = self.state(point.successors[changes.get(way, 0)], state.values | changes)
                weights.setdefault(target, []).append(function)
            dropped = point.if_dropped and self._diagrams.complement(self._diagrams.mass(row))
            if point.if_dropped and dropped and dropped is not self._diagrams.zero:
                weights[self.state(point.if_dropped, state.values)] = [dropped]
            self._diagrams.budget.spend(len(weights) + 1)
            state.functions = tuple([self._diagrams.total(parts) for parts in weights.values()])
            tested = 0
            for function in state.functions:
                tested |= function.inputs
            state.readers = {slot: reader for slot, reader in readers.items() if slot.bit & tested}
            if tested.bit_count() > len(state.readers):
                raise ReadsInput(next(f for f in self._fields_in(tested) if f not in readers))
            state.targets = list(weights)
        return state.targets

    def _row(self, state: TripState) -> tuple[Diagram, Readers]:
        point, compilation = state.point, self._compilation
        scope, values = point.scope, state.values
        known = sum([field.bit for field in values])
        step = self._resolved(point.step, known, values, scope)
        if (step, scope) not in self._renamed:
            self._renamed[step, scope] = _Renaming(compilation, scope).of(step)
        step, readers = self._renamed[step, scope]
        observed = self._control.way.bit
        for successor in point.successors:
            observed |= successor.live
        read = compilation.liveness.read(point.step) | self._terms.counter.bit
        facts = compilation.analysis.facts(
            {field: (value, value + 1) for field, value in values.items() if field.bit & read}
        )
        mode = Mode(observed, self._hop, in_loop=True)
        return compilation.compiler(mode).alone(step, mode, facts), readers

    def _resolved(self, term: Term, known: FieldSet, values: Packet, scope: Scope) -> Term:
        """`term`, with the arm that `values` take in place of each table. `known` still hold."""
        if not term.reads & (known | scope.constant_fields):
            return term
        if type(term) is Case:
            arm = self._arm(term, known, values, scope)
            return term if arm is None else self._resolved(arm, known, values, scope)
        if type(term) is Local and not term.bound & scope.fields:
            body = self._resolved(term.body, known & ~term.bound, values, scope)
            return term if body is term.body else self._terms.local(term.bindings, body)
        if type(term) is Located:
            return self._resolved(term.body, known, values, scope)
        if type(term) is not Seq:
            return term
        parts = []
        for part in term.parts:
            parts.append(self._resolved(part, known, values, scope))
            known &= ~parts[-1].writes
        return self._terms.seq(parts)

    def _arm(self, term: Case, known: FieldSet, values: Packet, scope: Scope) -> Term | None:
        if not term.guards[0].fields & (known | scope.constant_fields):
            return None
        if term not in self._tables:
            flat = self._compilation.table_finder.as_table(term)
            self._tables[term] = flat, arm_table(flat.guards)
        term, table = self._tables[term]
        if table:
            field = table.field
            value = values[field] if field.bit & known else scope.constants.get(field)
            if value is None:
                return None
            arm = table.arm_for(value)
            return term.bodies[arm] if arm < len(term.bodies) else term.default
        for guard, body in zip(term.guards, term.bodies, strict=True):
            if guard.fields & ~known:
                return None
            if self._holds(guard, values):
                return body
        return term.default

    def _holds(self, guard: Term, values: Packet) -> bool:
        node = self._compilation.predicate(guard)
        while node.inputs:
            node = self._diagrams.cofactor(node, node.field, values[node.field])
        return node is self._diagrams.one

    def _moves_of(self, node: Diagram) -> list[tuple[Packet, Diagram]]:
        """Each set of writes, with its weight as a function of the input."""
        diagrams = self._diagrams
        if not node.outputs:
            return [] if node is diagrams.zero else [({}, node)]
        if node not in self._moves:
            moves = []
            if node.is_write:
                for value, branch in zip(node.keys, diagrams.branches(node), strict=True):
                    written = {} if value == KEEP else {node.field: value}
                    moves += [(written | rest, weight) for rest, weight in self._moves_of(branch)]
            else:
                for child, values in by_child(node).items():
                    gate = diagrams.scale(diagrams.indicator(node.field, values), node.factor)
                    for changes, weight in self._moves_of(child):
                        moves.append((changes, diagrams.multiply(weight, gate)))
            diagrams.budget.spend(len(moves))
            # Paths that write the same are joined here, or each setting of the links is a move.
            alike: dict[tuple[tuple[Field, int], ...], list[Diagram]] = {}
            for changes, weight in moves:
                alike.setdefault(tuple(changes.items()), []).append(weight)
            self._moves[node] = [(dict(key), diagrams.total(parts)) for key, parts in alike.items()]
        return self._moves[node]

    def _fields_in(self, fields: FieldSet) -> list[Field]:
        if fields not in self._fields:
            self._fields[fields] = self._terms.fields_in(fields)
        return self._fields[fields]


class _Renaming:
    """Puts a slot in place of each drawn field and each graph test on drawn fields."""

    def __init__(self, compilation: Compilation, scope: Scope) -> None:
        self._terms, self._diagrams, self._scope = compilation.terms, compilation.diagrams, scope
        self._slots: dict[Field | GraphQuestion, Field] = {}
        self._readers: Readers = {}
        self._done: dict[tuple[Term, FieldSet], Term] = {}

    def of(self, step: Term) -> tuple[Term, Readers]:
        return self._renamed(step, self._scope.fields), self._readers

    def _renamed(self, term: Term, drawn: FieldSet) -> Term:
        terms = self._terms
        if not term.fields & drawn:
            return term
        if type(term) is Test:
            value = self._scope.constants.get(term.field)
            if value is not None:
                return terms.skip if contains(term.values, value) else terms.drop
            return terms.test(self._slot(term.field), term.values)
        if type(term) is GraphTest:
            return term if term.fields & ~drawn else terms.equals(self._slot(term.question), 1)
        if (term, drawn) not in self._done:
            inner = drawn & ~term.bound if type(term) is Local else drawn
            children = [self._renamed(child, inner) for child in term.children]
            self._done[term, drawn] = terms.with_children(term, children)
        return self._done[term, drawn]

    def _slot(self, subject: Field | GraphQuestion) -> Field:
        if subject not in self._slots:
            slot = self._slots[subject] = self._terms.scratch(f"slot {len(self._slots)}")
            self._diagrams.level(slot)
            if isinstance(subject, Field):
                self._readers[slot] = self._scope.field_reader(subject)
            else:
                self._readers[slot] = self._scope.graph_reader(subject)
        return self._slots[subject]
