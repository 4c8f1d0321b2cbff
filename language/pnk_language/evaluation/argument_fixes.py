"""Fixes for an argument that a call has refused. They need its value, which only evaluation has."""

from collections.abc import Iterator

from pnk_language.diagnostics import Edit, Fix, Span, apply_edits, replacement
from pnk_language.names.advice import ungrouped
from pnk_language.names.roles import SWITCH_PARAMETERS
from pnk_language.names.symbols import Unit
from pnk_language.names.visibility import bound_at
from pnk_language.syntax import tree
from pnk_language.text import composed
from pnk_language.topology import Topology
from pnk_language.topology.vocabulary import label_meant
from pnk_language.values.kinds import Arguments, Function, is_number
from pnk_language.values.printing import string_literal
from pnk_language.values.refusals import Refusal

_LONGEST_SHOWN = 70


def argument_fixes(
    unit: Unit, call: tree.Call, function: Function, arguments: Arguments, refusal: Refusal
) -> Iterator[Fix]:
    given = dict(zip(function.parameters, arguments, strict=False))
    written = dict(zip(function.parameters, call.arguments, strict=False))
    net = given.get("net")
    if refusal.code == "bad-topology" and function.name == "switch":
        if isinstance(net, Topology) and isinstance(label := given["label"], str):
            yield from _respelt(unit, net, written["label"], label)
    elif refusal.code == "wrong-kind" and refusal.argument is not None:
        parameter = function.parameters[refusal.argument]
        node, value = written[parameter], given[parameter]
        if parameter == "faults" and is_number(value) and 0 <= value <= 1:
            if _is_standard(unit, call, "independent"):
                yield _titled(unit, node.span, _wrapping(node, "independent("))
        elif isinstance(net, Topology) and _is_standard(unit, call, "switch"):
            opening = f"switch({unit.source.excerpt(written['net'].span)}, "
            labels = _labels_in(parameter, node, value)
            if edits := [edit for each in labels for edit in _looked_up(net, opening, *each)]:
                yield _titled(unit, node.span, edits)


def _respelt(unit: Unit, net: Topology, node: tree.Expr, label: str) -> Iterator[Fix]:
    """A label that reaches the call through a name is corrected where the file spells it."""
    meant = label_meant(net, label)
    places = [ungrouped(node)]
    if not isinstance(places[0], tree.String):
        strings = (found for _, found in unit.notable if isinstance(found, tree.String))
        places = [string for string in strings if composed(string.value) == label]
    if meant not in (None, label) and len(places) == 1:
        text = string_literal(str(meant))
        yield replacement(_title(text), places[0].span, text)


def _labels_in(parameter: str, node: tree.Expr, value: object) -> list[tuple[tree.Expr, str]]:
    """The labels that stand where the numbers of switches belong."""
    if parameter in SWITCH_PARAMETERS and isinstance(value, str):
        return [(node, value)]
    if parameter == "ends" and isinstance(listed := ungrouped(node), tree.List):
        items = (item.value for item in listed.items)
        return [(item, item.value) for item in items if isinstance(item, tree.String)]
    return []


def _looked_up(net: Topology, opening: str, node: tree.Expr, label: str) -> list[Edit]:
    meant = label_meant(net, label) if isinstance(node, tree.String) else None
    if meant is None or meant == label:
        return _wrapping(node, opening)
    return [Edit(node.span, f"{opening}{string_literal(meant)})")]


def _wrapping(node: tree.Expr, opening: str) -> list[Edit]:
    return [Edit(Span(node.start, node.start), opening), Edit(Span(node.end, node.end), ")")]


def _is_standard(unit: Unit, call: tree.Call, name: str) -> bool:
    """Whether, at the call, the name is the library's or built in, and not one of the user's."""
    statement = unit.entry_at(call.start).node
    statements = (statement,) if isinstance(statement, tree.Statement) else ()
    path = tree.path_to(tree.Module(unit.source, statements, ()), call.start)
    symbol = (unit.scope | bound_at(unit, path, call.start)).get(name)
    return symbol is not None and (symbol.in_library or symbol.kind == "builtin")


def _titled(unit: Unit, span: Span, edits: list[Edit]) -> Fix:
    """Named after what `span` becomes."""
    edited = apply_edits(unit.source.text[: span.end], edits)
    return Fix(_title(edited[span.start :]), tuple(edits))


def _title(text: str) -> str:
    shown = "".join(filter(str.isprintable, " ".join(text.split())))
    return f"Change to `{shown[:_LONGEST_SHOWN]}{'…' * (len(shown) > _LONGEST_SHOWN)}`"
