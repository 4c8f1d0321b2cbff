"""The job that says which switch, or which labelled value, a number in the source stands for.

The number is a field's value, as in `sw = 3`, and the model's marks label that field. Or it is
an argument whose parameter takes switches, in a call that is also given a `net`.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from pnk_engine import Field, Term, UndecidedError
from pnk_language.builtins import MEASURES
from pnk_language.diagnostics import Span
from pnk_language.evaluation.errors import EvaluationError
from pnk_language.names.roles import SWITCH_PARAMETERS
from pnk_language.names.symbols import CONSTANT_KINDS
from pnk_language.syntax import tree
from pnk_language.topology import Topology
from pnk_language.values.kinds import Value
from probnetkat.jobs.session import Session

SECONDS = 1
MOST_USES = 20
# In a user's own function, an `s` or a `t` may be anything.
PLAIN_NAMES = ("net", "src", "dst", "waypoint")
# Parameters that take switches in lists, and whether those are links: [s, t] or [s, t, port].
SWITCH_LISTS = {"ends": False, "links": True, "groups": True}


def label_at(session: Session, span: Span, number: int) -> str | None:
    """A constant takes its meaning from where it is used. Uses that disagree give none."""
    program = session.program
    node = program.expression_at(span)
    assert node
    path = _path_to(session, node)
    with suppress(UndecidedError), session.at_most(SECONDS):
        if label := _label_by_place(session, path, number):
            return label
        statement = path[0]
        is_body = isinstance(statement, tree.Definition) and statement.body is node
        name = statement.name if isinstance(statement, tree.Definition) and is_body else node
        symbol = program.symbol(name) if isinstance(name, tree.Name) else None
        if symbol and symbol.kind in CONSTANT_KINDS:
            uses = [use for file, use in program.references(symbol) if file == program.file]
            paths = [_path_to(session, use) for use in uses[:MOST_USES]]
            labels = {_label_by_place(session, each, number) for each in paths} - {None}
            if len(labels) == 1:
                return labels.pop()
            return None if labels or not symbol.body else _looked_up(session, symbol.body, number)
        return _looked_up(session, node, number)
    return None


def _path_to(session: Session, node: tree.Expr) -> list[tree.SyntaxNode]:
    path = tree.path_to(session.program.module, node.start)
    return path[: path.index(node) + 1] if node in path else [node]


def _label_by_place(session: Session, path: Sequence[tree.SyntaxNode], number: int) -> str | None:
    """Looks outwards through brackets, lists and ranges for what takes the number."""
    is_port = False
    for depth in range(len(path) - 1, 0, -1):
        parent, child = path[depth - 1], path[depth]
        match parent:
            case tree.List(items=items) if len(path) - depth <= 2:
                is_port = items.index(child) > 1
            case tree.Group() | tree.List() | tree.Range():
                pass
            case tree.Item(value=value) if value is child:
                pass
            case tree.EqualityTest(left=field) | tree.Assignment(target=field):
                return None if field is child else _by_marks(session, field, path, number)
            case tree.Call():
                given = _arguments(session, parent)
                name = next((name for name, argument in given.items() if argument is child), "")
                if name in SWITCH_PARAMETERS or (
                    name in SWITCH_LISTS and not (is_port and SWITCH_LISTS[name])
                ):
                    return _switch(session, path[:depth], number)
                return None
            case _:
                return None
    return None


def _looked_up(session: Session, node: tree.Expr, number: int) -> str | None:
    """What `switch(net, "Seattle")` gives is a switch of `net`."""
    root = session.program.root
    if isinstance(node, tree.Call) and isinstance(node.function, tree.Name):
        symbol = root.names.get(node.function)
        if symbol and (symbol.kind, symbol.name) == ("builtin", "switch"):
            return _switch(session, [node], number)
    return None


def _switch(session: Session, around: Sequence[tree.SyntaxNode], number: int) -> str | None:
    """In the network of the nearest call that has one."""
    for call in reversed(around):
        if isinstance(call, tree.Call) and (given := _arguments(session, call).get("net")):
            net = _value(session, given)
            if isinstance(net, Topology) and number in net:
                return f"switch {net.switch_name(number)} of {net.name}"
            return None
    return None


def _by_marks(
    session: Session, target: tree.Expr, path: Sequence[tree.SyntaxNode], number: int
) -> str | None:
    """By the programs of the number's own statement, or else by all those that the file names."""
    field = _value(session, target)
    if not isinstance(field, Field):
        return None
    statements = session.program.module.statements
    constants = [s.body for s in statements if isinstance(s, tree.Definition) and not s.parameters]
    for roots in ([path[0]], constants):
        legend = session.evaluator.legend(*_programs_in(session, roots))
        if legend.net and legend.place is field and number in legend.net:
            return f"switch {legend.net.switch_name(number)} of {legend.net.name}"
        if label := legend.label(field, number):
            return f"{field.name} = {label} ({number})"
        if legend.net:
            return None
    return None


def _programs_in(session: Session, roots: Sequence[tree.SyntaxNode]) -> Iterator[Term]:
    """The largest closed expressions that are programs. Nothing is asked of the solver."""
    pending = list(roots)
    while pending:
        node = pending.pop()
        value = None
        if isinstance(node, tree.Expr) and not isinstance(node, tree.Relation):
            value = _value(session, node)
        if isinstance(value, Term):
            yield value
        elif value is None:
            pending += tree.children(node)


def _value(session: Session, node: tree.Expr) -> Value | None:
    program = session.program
    names = (program.symbol(name) for name in tree.walk(node) if isinstance(name, tree.Name))
    is_dear = any(s and (s.entry.measures if s.entry else s.name in MEASURES) for s in names)
    if is_dear or not program.is_closed(node):
        return None
    with suppress(EvaluationError):
        return session.evaluator.evaluate(node)
    return None


def _arguments(session: Session, call: tree.Call) -> dict[str, tree.Expr]:
    function = call.function
    symbol = session.program.symbol(function) if isinstance(function, tree.Name) else None
    if symbol is None:
        return {}
    given = dict(zip(symbol.parameters, call.arguments, strict=False))
    is_ours = symbol.in_library or symbol.kind == "builtin"
    return given if is_ours else {name: given[name] for name in given if name in PLAIN_NAMES}
