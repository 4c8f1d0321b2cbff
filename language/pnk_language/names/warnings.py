"""Things that are allowed and probably not meant."""

from collections.abc import Iterator, Sequence

from pnk_language.diagnostics import Related, SourceDiagnostic, Span, replacement
from pnk_language.names.symbols import Symbol, Unit
from pnk_language.names.unreachable import unreachable_arms
from pnk_language.syntax import tree


def warnings_of(
    root: Unit, units: Sequence[Unit], *, has_queries: bool
) -> tuple[SourceDiagnostic, ...]:
    """A file without queries is a library, and its definitions are for others to use."""
    found = list(_unused(root, units)) if has_queries else []
    for _, node in root.notable:
        if isinstance(node, tree.CaseBlock):
            found += _unreachable(root, node)
        elif isinstance(node, tree.Product):
            found += _divided_address(root, node)
    return tuple(sorted(found, key=lambda warning: warning.span))


def _unused(root: Unit, units: Sequence[Unit]) -> Iterator[SourceDiagnostic]:
    used = set().union(*(entry.uses for unit in units for entry in unit.entries))
    for entry in root.entries:
        statement = entry.node
        if not isinstance(statement, tree.Definition) or entry.blocker:
            continue
        name = statement.name
        if root.names[name] in used or name.text.startswith("_"):
            continue
        fix = replacement(f"Remove `{name.text}`", statement.span, "")
        message = f"`{name.text}` is never used"
        yield SourceDiagnostic(
            root.file, name.span, "unused-definition", message, "warning", (fix,)
        )


def _divided_address(root: Unit, product: tree.Product) -> Iterator[SourceDiagnostic]:
    address, length = product.operands[:2]
    if product.operators[0].text != "/" or not (written := _address_in(root, address)):
        return
    span, divisor = Span(address.start, length.end), root.source.excerpt(length.span)
    prefix = f"{written}/{divisor}"
    if isinstance(address, tree.Name):
        message = f"`{address.text}` is an address, and this divides it; the prefix is `{prefix}`"
    else:
        message = f"written this way, `/` divides the address; the prefix is `{prefix}`"
    # The address that a `param` or a variable has here is only one of its values.
    is_fixed = not isinstance(address, tree.Name) or root.names[address].kind == "let"
    fixes = (replacement(f"Change to `{prefix}`", span, prefix),) if is_fixed else ()
    yield SourceDiagnostic(root.file, span, "divided-address", message, "warning", fixes)


def _address_in(unit: Unit, node: tree.Expr) -> str | None:
    """The IPv4 address that `node` is defined as, or the first of a list that it comes from."""
    seen = set()
    while node not in seen:
        seen.add(node)
        match node:
            case tree.Number() if (text := unit.source.excerpt(node.span)).count(".") == 3:
                return text
            case tree.Group(inner=inner) | tree.Index(target=inner):
                node = inner
            case tree.List(items=[first, *_]):
                node = first.value
            case tree.Name() if symbol := unit.names.get(node):
                unit = symbol.entry.unit if symbol.entry else unit
                node = _definition_of(symbol) or node
    return None


def _definition_of(symbol: Symbol) -> tree.Expr | None:
    if symbol.kind == "variable" and symbol.statement:
        loops = (node for node in tree.walk(symbol.statement) if isinstance(node, tree.For))
        return next(loop.source for loop in loops if loop.name.span == symbol.span)
    return None if symbol.parameters else symbol.body


def _unreachable(root: Unit, case: tree.CaseBlock) -> Iterator[SourceDiagnostic]:
    for index, earlier in unreachable_arms(root, case):
        arm = case.arms[index]
        end = case.arms[index + 1].start if index + 1 < len(case.arms) else case.end - 1
        yield SourceDiagnostic(
            root.file,
            arm.span,
            "unreachable-arm",
            "no packet reaches this arm: the arms above take all that it matches",
            "warning",
            (replacement("Remove the arm", Span(arm.start, end), ""),),
            (Related(root.file, case.arms[earlier].span, "this arm comes first"),),
        )
