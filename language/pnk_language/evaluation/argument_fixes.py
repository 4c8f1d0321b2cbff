"""Fixes for an argument that a call has refused. They need its value, which only evaluation has."""

from collections.abc import Iterator, Mapping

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
_LISTS_OF_SWITCHES = ("ends", "links", "groups")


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
        elif _is_standard(unit, call, "switch") and (spelt := _network_at(unit, call, written)):
            opening, net = f"switch({spelt}, ", net if isinstance(net, Topology) else None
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
    if parameter in _LISTS_OF_SWITCHES and isinstance(listed := ungrouped(node), tree.List):
        items = [ungrouped(item.value) for item in listed.items]
        labels = [(item, item.value) for item in items if isinstance(item, tree.String)]
        return [*labels, *(each for item in items for each in _labels_in(parameter, item, None))]
    return []


def _network_at(unit: Unit, call: tree.Call, written: Mapping[str, tree.Expr]) -> str | None:
    """How the call spells its `net`. `cut` has none, and takes that of a call around it."""
    if "net" in written:
        return unit.source.excerpt(written["net"].span)
    for outer in reversed(_path_to(unit, call)):
        if isinstance(outer, tree.Call) and isinstance(outer.function, tree.Name):
            symbol = unit.names.get(outer.function)
            given = dict(zip(symbol.parameters if symbol else (), outer.arguments, strict=False))
            if "net" in given and not given["net"].start <= call.start < given["net"].end:
                return unit.source.excerpt(given["net"].span)
    return None


def _looked_up(net: Topology | None, opening: str, node: tree.Expr, label: str) -> list[Edit]:
    meant = label_meant(net, label) if net and isinstance(node, tree.String) else None
    if meant is None or meant == label:
        return _wrapping(node, opening)
    return [Edit(node.span, f"{opening}{string_literal(meant)})")]


def _wrapping(node: tree.Expr, opening: str) -> list[Edit]:
    return [Edit(Span(node.start, node.start), opening), Edit(Span(node.end, node.end), ")")]


def _is_standard(unit: Unit, call: tree.Call, name: str) -> bool:
    """Whether, at the call, the name is the library's or built in, and not one of the user's."""
    symbol = (unit.scope | bound_at(unit, _path_to(unit, call), call.start)).get(name)
    return symbol is not None and (symbol.in_library or symbol.kind == "builtin")


def _path_to(unit: Unit, call: tree.Call) -> list[tree.SyntaxNode]:
    statement = unit.entry_at(call.start).node
    statements = (statement,) if isinstance(statement, tree.Statement) else ()
    return tree.path_to(tree.Module(unit.source, statements, ()), call.start)


def _titled(unit: Unit, span: Span, edits: list[Edit]) -> Fix:
    """Named after what `span` becomes."""
    edited = apply_edits(unit.source.text[: span.end], edits)
    return Fix(_title(edited[span.start :]), tuple(edits))


def _title(text: str) -> str:
    shown = "".join(filter(str.isprintable, " ".join(text.split())))
    return f"Change to `{shown[:_LONGEST_SHOWN]}{'…' * (len(shown) > _LONGEST_SHOWN)}`"
