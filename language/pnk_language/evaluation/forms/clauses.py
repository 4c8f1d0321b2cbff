"""`for` and `if` clauses: the items of a list or block, the arms of a `case`, a query's bindings.

Nested loops run twice. The first pass only counts the items, so that a billion of them are refused
at once, before memory runs out. Loops inside the functions that they call are counted as they run.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from pnk_language.evaluation.compiler import Code, Compiler, Frame, as_tuple
from pnk_language.names.advice import ungrouped
from pnk_language.syntax import tree
from pnk_language.values.kinds import ListValue
from pnk_language.values.limits import MAX_ITEMS, too_many_items

Emit: TypeAlias = Callable[[Frame, Any], bool | None]
"""Appends items to the list that it is given. True stops all loops, as a constant guard does."""
Sources: TypeAlias = Mapping[tree.For, Code]
"""Code for the list of each `for`, in place of the usual."""
_Repeated: TypeAlias = tree.Item | tree.Weighted | tree.Arm | tree.QueryStatement


def items(
    compiler: Compiler, parts: Sequence[tuple[Code, _Repeated]], sources: Sources | None = None
) -> Code:
    """Code for the tuple of all that `parts` give, each under the clauses of its node."""
    repeated = [node for _, node in parts if node.clauses]
    if not repeated:
        return as_tuple([code for code, _ in parts])
    emits = [expanded(compiler, node, _appending(code), sources) for code, node in parts]

    def run(frame: Frame) -> tuple[Any, ...]:
        found: list[Any] = []
        for emit in emits:
            emit(frame, found)
        if len(found) > MAX_ITEMS:
            raise compiler.refused(too_many_items("this expansion"), repeated[-1].clauses[0])
        return tuple(found)

    return run


def _appending(code: Code) -> Emit:
    return lambda frame, found: found.append(code(frame))


def expanded(
    compiler: Compiler, node: _Repeated, emit: Emit, sources: Sources | None = None
) -> Emit:
    """Runs `emit` once for each binding of the node's clauses."""
    if not node.clauses:
        return emit
    count: Emit | None = None
    nested = _nested_ranges(node)
    for loop in reversed(nested):
        count = _loop(compiler, loop, compiler.value(loop.source), count)
    for clause in reversed(node.clauses):
        if isinstance(clause, tree.For):
            source = (
                sources[clause] if sources else compiler.of_kind(clause.source, ListValue, "a list")
            )
            emit = _loop(compiler, clause, source, emit)
            count = _loop(compiler, clause, source, count)
        else:
            condition = _condition(compiler, clause.condition)
            emit = _filter(compiler, condition, emit)
            count = count and _filter(compiler, condition, count)
    loops = len(nested) + sum(isinstance(clause, tree.For) for clause in node.clauses)
    return _expansion(compiler, emit, count if loops > 1 else None)


def _nested_ranges(node: _Repeated) -> list[tree.For]:
    """The `for j in a..b` of `seq { … for j in a..b } for i in …`, which are cheap to count."""
    loops: list[tree.For] = []
    while isinstance(node, tree.Item):
        inner = ungrouped(node.value)
        if not isinstance(inner, tree.List | tree.Block) or len(inner.items) != 1:
            break
        node = inner.items[0]
        for clause in node.clauses:
            if not (isinstance(clause, tree.For) and isinstance(clause.source, tree.Range)):
                return loops
            loops.append(clause)
    return loops


def _expansion(compiler: Compiler, emit: Emit, count: Emit | None) -> Emit:
    runtime = compiler.runtime

    def run(frame: Frame, found: Any) -> bool | None:
        before = runtime.items
        if count is not None:
            runtime.items = before or 1
            count(frame, None)
        runtime.items = before or 1
        ended = emit(frame, found)
        if not before:
            runtime.items = 0
        return ended

    return run


def _loop(compiler: Compiler, clause: tree.For, source: Code, inner: Emit | None) -> Emit:
    """With no `inner` it only counts. The clause's own slot holds the item's position."""
    runtime, position, slot = compiler.runtime, compiler.slot(clause), compiler.slot(clause.name)

    def run(frame: Frame, found: Any) -> bool | None:
        values = source(frame)
        # The item that holds this loop is counted already, hence the 1.
        runtime.items += max(values.size - 1, 0)
        if runtime.items > MAX_ITEMS:
            raise compiler.refused(too_many_items("this expansion"), clause.source)
        runtime.look_at_clock()
        if inner is not None:
            for frame[position], frame[slot] in enumerate(values.items):
                runtime.calls_before_item = runtime.calls
                if inner(frame, found):
                    return True
        return None

    return run


def _filter(compiler: Compiler, condition: Code, inner: Emit) -> Emit:
    true = compiler.terms.skip
    return lambda frame, found: condition(frame) is true and inner(frame, found)


def _condition(compiler: Compiler, node: tree.Expr) -> Code:
    code, true, false = compiler.condition(node), compiler.terms.skip, compiler.terms.drop

    def run(frame: Frame) -> Any:
        value = code(frame)
        if value is true or value is false:
            return value
        message = "an `if` clause is decided before any packet is seen, so it cannot test a field"
        raise compiler.error(node.span, "not-constant", message)

    return run
