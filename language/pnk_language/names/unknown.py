"""Errors for names that mean nothing, each with its likeliest fixes."""

import heapq
from collections.abc import Iterable, Sequence
from typing import Final

from pnk_language.diagnostics import Fix, Related, SourceDiagnostic, Span, replacement
from pnk_language.files import library_index
from pnk_language.names.symbols import ResolvedStatement, Unit
from pnk_language.names.visibility import bound_at
from pnk_language.syntax import tree
from pnk_language.syntax.lexer import BLOCK_WORDS

# Advice reads the whole scope, so a file full of mistakes gets it for the first few.
_MOST_ADVISED: Final = 12
_MOST_COMPARED: Final = 20
_MOST_LISTED: Final = 8
_CATCH_ALLS: Final = ("_", "default", "otherwise")
_CONSTANTS: Final = ("skip", "drop", "true", "false")


def report_unknown(unit: Unit, unknown: Sequence[tuple[ResolvedStatement, tree.Name]]) -> None:
    for count, (entry, name) in enumerate(unknown):
        if name.text in unit.ambiguous:
            error = _ambiguous(unit, name)
        elif unit.lost_import:
            entry.blocker = entry.blocker or unit.lost_import
            continue
        elif count < _MOST_ADVISED:
            error = _advised(entry, name)
        else:
            error = _unknown(unit, name)
        entry.report(error)


def closest(wanted: str, known: Iterable[str]) -> str | None:
    """The known name that `wanted` is most likely a slip for."""
    from difflib import get_close_matches

    folded = wanted.casefold()
    letters = set(folded)
    by_folded = {name.casefold(): name for name in known if abs(len(name) - len(wanted)) < 4}
    near = heapq.nsmallest(
        _MOST_COMPARED, by_folded, key=lambda name: len(letters.symmetric_difference(name))
    )
    matches = get_close_matches(folded[:100], near, n=1, cutoff=0.65)
    return by_folded[matches[0]] if matches else None


def _unknown(unit: Unit, name: tree.Name, advice: str = "", *fixes: Fix) -> SourceDiagnostic:
    message = f"`{name.text}` is not declared{advice}"
    return SourceDiagnostic(unit.file, name.span, "unknown-name", message, fixes=fixes)


def _advised(entry: ResolvedStatement, name: tree.Name) -> SourceDiagnostic:
    unit, statement = entry.unit, entry.node
    if name.text in BLOCK_WORDS:
        items = "p @ 1/3, q @ 2/3" if name.text == "choice" else "p, q"
        return _unknown(unit, name, f"; its items go in braces, as in `{name.text} {{ {items} }}`")
    if not isinstance(statement, tree.Statement):
        return _misspelt(unit, name, [])
    path = tree.path_to(tree.Module(unit.source, (statement,), ()), name.start)
    if declared := _as_field(name, path):
        error = _misspelt(unit, name, path)
        advice = f"{' If' if error.fixes else '; if'} it is a field, add `field {declared}`"
        fix = _new_line(unit, f"field {declared}", after=(tree.Import, tree.Fields))
        return error._replace(message=error.message + advice, fixes=(*error.fixes, fix))
    if advised := _as_catch_all(unit, name, path) or _as_named_value(unit, name, path):
        return advised
    if isinstance(statement, tree.Fields) and statement.domain is name:
        advice = "; a domain is a range such as `0..1`, or left out for any natural number"
        return _misspelt(unit, name, path, advice)
    if module := library_index().get(name.text):
        fix = _new_line(unit, f"import {module}", after=(tree.Import,))
        return _unknown(unit, name, f"; to use the standard library's, add `import {module}`", fix)
    return _misspelt(unit, name, path)


def _as_catch_all(
    unit: Unit, name: tree.Name, path: list[tree.SyntaxNode]
) -> SourceDiagnostic | None:
    match path[-2:]:
        case [tree.Arm(guard=guard), _] if guard is name and name.text in _CATCH_ALLS:
            fix = replacement("Change to `else`", name.span, "else")
            return _unknown(unit, name, "; the arm that takes all the rest is `else -> …`", fix)
    return None


def _as_named_value(
    unit: Unit, name: tree.Name, path: list[tree.SyntaxNode]
) -> SourceDiagnostic | None:
    match path[-2:]:
        case [tree.EqualityTest(left=subject) | tree.Assignment(target=subject), _]:
            field = unit.names.get(subject) if isinstance(subject, tree.Name) else None
            if field and (names := field.named_values):
                listed = ", ".join(names[:_MOST_LISTED]) + ", …" * (len(names) > _MOST_LISTED)
                return _misspelt(unit, name, path, f"; the values of `{field.name}` are {listed}")
    return None


def _misspelt(
    unit: Unit, name: tree.Name, path: list[tree.SyntaxNode], otherwise: str = ""
) -> SourceDiagnostic:
    """`otherwise` is the advice if no known name is close."""
    meant = closest(name.text, [*unit.scope, *_CONSTANTS, *bound_at(unit, path, name.start)])
    if meant is None:
        return _unknown(unit, name, otherwise)
    fix = replacement(f"Change to `{meant}`", name.span, meant)
    return _unknown(unit, name, f"; did you mean `{meant}`?", fix)


def _as_field(name: tree.Name, path: list[tree.SyntaxNode]) -> str | None:
    """How to declare `name`, if it stands where a field would."""
    above = path[: path.index(name)] if name in path else []
    node: tree.SyntaxNode = name
    if above and isinstance(above[-1], tree.Index) and above[-1].target is name:
        node = above.pop()
    match above[-1] if above else None:
        case tree.EqualityTest(left=subject) | tree.Assignment(target=subject):
            is_field = subject is node
        case tree.Relation(operands=operands):
            is_field = node in operands and tree.Number in map(type, operands)
        case tree.QueryStatement(ignoring=ignored):
            is_field = node in ignored
        case _:
            is_field = False
    return (name.text if node is name else f"{name.text}[]") if is_field else None


def _new_line(unit: Unit, statement: str, after: tuple[type, ...]) -> Fix:
    """Adds `statement` below those of the kinds `after` that open the file."""
    source = unit.source
    offset, text = 0, statement + source.line_end
    for entry, following in zip(unit.entries, unit.entries[1:], strict=False):
        if not isinstance(entry.node, after):
            break
        line_end = source.line_span(source.position(entry.node.end).line).end
        if line_end < following.node.start:
            offset, text = line_end, source.line_end + statement
    verb = "Declare" if statement.startswith("field") else "Add"
    return replacement(f"{verb} `{statement}`", Span(offset, offset), text)


def _ambiguous(unit: Unit, name: tree.Name) -> SourceDiagnostic:
    message = f"two imported files declare `{name.text}`; rename one of them"
    related = tuple(Related(s.file, s.span, "declared here") for s in unit.ambiguous[name.text])
    return SourceDiagnostic(unit.file, name.span, "ambiguous-name", message, related=related)
