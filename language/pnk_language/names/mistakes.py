"""Mistakes that show without evaluation, so also in a function that nothing calls yet."""

from pnk_language.diagnostics import Related, SourceDiagnostic, Span
from pnk_language.names.advice import missing_brackets, stray_operands, wrong_count
from pnk_language.names.symbols import ResolvedStatement, Symbol, Unit
from pnk_language.syntax import tree


def report_mistakes(unit: Unit) -> None:
    for entry, node in unit.notable:
        if isinstance(node, tree.Call):
            error = _check_call(unit, node)
        elif isinstance(node, tree.Relation):
            error = _check_relation(unit, node)
        else:
            continue
        if error:
            entry.report(error)


def advise_quotes(setting: ResolvedStatement, parameter: Symbol) -> None:
    """A shell takes the quotes off `--set file="a.gml"`, and what is left is no expression."""
    unit, declared = setting.unit, parameter.statement
    holds_string = isinstance(declared, tree.Definition) and type(declared.body) is tree.String
    if unit.errors and holds_string and '"' not in unit.source.text:
        name, text = parameter.name, unit.source.text.strip()
        shown = text if text.isprintable() and "'" not in text and len(text) < 100 else "…"
        message = (
            f"`{name}` is a string, and needs quotes that the shell leaves alone: "
            f"--set '{name}=\"{shown}\"'"
        )
        whole = Span(0, len(unit.source.text))
        setting.blocker = unit.errors[0]._replace(span=whole, message=message, fixes=())
        unit.errors[:] = [setting.blocker]


def _check_call(unit: Unit, call: tree.Call) -> SourceDiagnostic | None:
    symbol = unit.names.get(call.function) if isinstance(call.function, tree.Name) else None
    if symbol is None or not symbol.parameters or isinstance(symbol.statement, tree.Broken):
        return None
    error = wrong_count(unit.source, call, symbol)
    if error and symbol.file:
        return error._replace(related=(Related(symbol.file, symbol.span, "declared here"),))
    return error


def _check_relation(unit: Unit, relation: tree.Relation) -> SourceDiagnostic | None:
    for link, operand in stray_operands(relation):
        symbol = unit.names.get(operand) if isinstance(operand, tree.Name) else None
        if isinstance(operand, tree.Number) or (symbol and symbol.kind in ("field", "value")):
            return missing_brackets(unit.source, relation, link)
    return None
