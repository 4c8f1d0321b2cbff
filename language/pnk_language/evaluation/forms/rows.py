"""Long tables of links and of entry points, evaluated a column at a time.

In `case { pt = j -> up[j] = 1; sw <- peer(net, s, j) for j in ports(net, s) }` the tests depend on
the list alone, so all switches with the same ports share them, and each assigned value is a column
of numbers. No term is made for a row. Anything unusual gives `None`, and the ordinary way then
gives the same program or the right error.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import RowShape, Term, Test
from pnk_engine.terms.values import EVERYTHING, contains
from pnk_language.evaluation.compiler import Code, Compiler, Frame
from pnk_language.evaluation.errors import PlacedError
from pnk_language.names.advice import ungrouped
from pnk_language.syntax import tree
from pnk_language.topology import Topology, TopologyError
from pnk_language.values.kinds import ListValue
from pnk_language.values.limits import MAX_ITEMS

# Shorter tables are cheap as they stand.
MANY_ROWS = 8
# A longer `case` is no switch's table of links, so nothing shares its tests. Made the ordinary
# way, it is the same object as an equal table that is spelt otherwise, which decides `==` at once.
MOST_ARMS = 1024
_ColumnCode = Callable[[Frame, ListValue], tuple[Any, ...]]
_FAR_END_COLUMNS = {"peer": 0, "peer_port": 1}


def or_rows(
    compiler: Compiler,
    guard: tree.Expr | None,
    body: tree.Expr,
    clauses: tuple[tree.Clause, ...],
    ordinary: Code,
) -> Code:
    """Code for a `case` of one repeated arm or, with no guard, for a `uniform` of one item."""
    body = ungrouped(body)
    steps = [*map(ungrouped, body.operands if isinstance(body, tree.SeqChain) else [body])]
    moves = [step for step in steps if isinstance(step, tree.Assignment)]
    tests = [ungrouped(guard), *steps[: -len(moves)]] if guard else steps[: -len(moves)]
    clause = clauses[0] if len(clauses) == 1 else None
    if compiler.marks_parts or not moves or not isinstance(clause, tree.For):
        return ordinary
    if steps[-len(moves) :] != moves or (tests and not guard):
        return ordinary
    if not all(_is_simple_test(compiler, test, clause) for test in tests):
        return ordinary
    if not all(type(m.target) is tree.Name and not compiler.is_local(m.target) for m in moves):
        return ordinary
    table = _RowsCode(compiler, clause, tests, moves)
    return lambda frame: table.run(frame) or ordinary(frame)


def _is_simple_test(compiler: Compiler, test: tree.Expr, clause: tree.For) -> bool:
    """Such as `up[j] = 1`: it calls nothing, and uses no local name but the loop's."""
    own = compiler.symbols[clause.name]
    return isinstance(test, tree.EqualityTest) and not any(
        isinstance(node, tree.Call | tree.Closure)
        or (
            type(node) is tree.Name
            and compiler.is_local(node)
            and compiler.symbols[node] is not own
        )
        for node in tree.walk(test)
    )


class _RowsCode:
    def __init__(
        self,
        compiler: Compiler,
        clause: tree.For,
        tests: list[tree.Expr],
        moves: list[tree.Assignment],
    ) -> None:
        self._compiler, self._slot = compiler, compiler.slot(clause.name)
        self._variable = compiler.symbols[clause.name]
        self._source = compiler.value(clause.source)
        self._tests = [self._each(test) for test in tests]
        self._targets = [compiler.value(move.target) for move in moves]
        self._columns = [self._column(ungrouped(move.value)) for move in moves]
        self._shapes: dict[ListValue, RowShape | None] = {}
        # The latest question to the topology and its answer, which two columns share.
        self._far_ends: tuple[object, tuple[tuple[int, ...], ...]] = None, ()

    def run(self, frame: Frame) -> Term | None:
        runtime = self._compiler.runtime
        counted = runtime.items
        try:
            values = self._source(frame)
            if type(values) is not ListValue or values.size < MANY_ROWS:
                return None
            if self._tests and values.size > MOST_ARMS:
                return None
            if (counted or 1) + values.size - 1 > MAX_ITEMS:
                return None
            runtime.look_at_clock()
            runtime.items = (counted or 1) + values.size - 1
            if values not in self._shapes:
                self._shapes[values] = self._shape(frame, values)
            if not (shape := self._shapes[values]):
                return None
            columns = tuple([column(frame, values) for column in self._columns])
            if not all(map(self._fits, shape.assigned, columns)):
                return None
            counted = counted and runtime.items
            return self._compiler.terms.from_rows(shape, columns)
        except (PlacedError, TopologyError):
            return None
        finally:
            runtime.items = counted

    def _shape(self, frame: Frame, values: ListValue) -> RowShape | None:
        fields = tuple([target(frame) for target in self._targets])
        columns = [column(frame, values) for column in self._tests]
        if {*map(type, fields)} != {Field} or len(set(fields)) < len(fields):
            return None
        if any(type(test) is not Test for column in columns for test in column):
            return None
        guards = columns[0] if columns else ()
        tests = tuple([row[1:] for row in zip(*columns, strict=True)])
        return self._compiler.terms.row_shape(guards, tests, fields)

    def _each(self, node: tree.Expr) -> _ColumnCode:
        code, slot, runtime = self._compiler.value(node), self._slot, self._compiler.runtime

        def column(frame: Frame, values: ListValue) -> tuple[Any, ...]:
            found = []
            for frame[slot] in values.items:
                runtime.calls_before_item = runtime.calls
                found.append(code(frame))
            return tuple(found)

        return column

    def _column(self, node: tree.Expr) -> _ColumnCode:
        """`peer(net, s, j)` and `peer_port(net, s, j)` ask the topology for all ports at once."""
        compiler, each = self._compiler, self._each(node)
        match node:
            case tree.Index(target=tree.Name() as row, index=tree.Number(value=int(at))):
                return _item_of_each(at, each) if self._is_variable(row) else each
        if not (isinstance(node, tree.Call) and type(node.function) is tree.Name):
            return each
        function = compiler.symbols[node.function]
        if function.kind != "builtin" or function.name not in _FAR_END_COLUMNS:
            return each
        *place, port = node.arguments
        names = [name for part in place for name in tree.walk(part) if type(name) is tree.Name]
        if not self._is_variable(port) or any(map(self._is_variable, names)):
            return each
        given, index = compiler.arguments(place), _FAR_END_COLUMNS[function.name]

        def column(frame: Frame, values: ListValue) -> tuple[Any, ...]:
            net, switch = given(frame)
            if type(net) is not Topology or type(switch) is not int:
                return each(frame, values)
            if self._far_ends[0] != (key := (net, switch, values)):
                self._far_ends = key, net.far_ends(switch, values.items)
            return self._far_ends[1][index]

        return column

    def _fits(self, field: Field, column: tuple[Any, ...]) -> bool:
        """A domain is one interval, so its ends decide. A topology gives only natural numbers."""
        if field.domain == EVERYTHING and id(column) in map(id, self._far_ends[1]):
            return True
        if {*map(type, column)} != {int}:
            return False
        return contains(field.domain, min(column)) and contains(field.domain, max(column))

    def _is_variable(self, node: tree.Expr) -> bool:
        return type(node) is tree.Name and self._compiler.symbols.get(node) is self._variable


def _item_of_each(at: int, ordinary: _ColumnCode) -> _ColumnCode:
    """`e[at]` for each row `e` of a table."""

    def column(frame: Frame, values: ListValue) -> tuple[Any, ...]:
        rows: Sequence[Any] = values.items
        if {*map(type, rows)} == {ListValue}:
            with suppress(IndexError, OverflowError):
                return tuple([row.items[at] for row in rows])
        return ordinary(frame, values)

    return column
