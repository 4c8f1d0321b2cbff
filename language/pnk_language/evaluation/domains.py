"""Fields and their domains: making them from declarations, and explaining a value outside."""

from pnk_engine.terms import values
from pnk_engine.terms.fields import Family, Field
from pnk_engine.terms.owner import Terms
from pnk_engine.terms.values import Values
from pnk_language.diagnostics import Fix, Related, SourceDiagnostic, Span, replacement
from pnk_language.evaluation.errors import PlacedError
from pnk_language.names.symbols import Symbol
from pnk_language.syntax import tree
from pnk_language.text import Source
from pnk_language.values.kinds import ListValue, Number, Value
from pnk_language.values.limits import MAX_FIELDS, TOO_MANY_FIELDS
from pnk_language.values.printing import value_text


class DeclaredFields:
    """The engine's field for each declared one, and the way back."""

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._fields: dict[Symbol, Field | Family] = {}
        self._symbols: dict[Field | Family, Symbol] = {}

    def declare(self, symbol: Symbol, given: Value | None) -> Field | Family:
        """`given` is the value of its domain, where that is an expression."""
        if symbol in self._fields:
            return self._fields[symbol]
        if len(self._fields) >= MAX_FIELDS:
            raise PlacedError(SourceDiagnostic(symbol.file, symbol.span, *TOO_MANY_FIELDS))
        written = symbol.domain
        if isinstance(written, tree.NamedValues):
            domain = values.between(0, len(written.names) - 1)
        elif written is None or given is None:
            domain = values.EVERYTHING
        else:
            domain = _as_domain(symbol.file, written, given)
        make = Family if symbol.kind == "family" else self._terms.field
        field = self._fields[symbol] = make(symbol.name, domain)
        self._symbols[field] = symbol
        return field

    def symbol_of(self, field: Field | Family) -> Symbol:
        return self._symbols[field.family or field if isinstance(field, Field) else field]


def _as_domain(file: str, node: tree.Expr, value: Value) -> Values:
    if isinstance(value, ListValue) and isinstance(value.items, range) and value.items.start >= 0:
        return values.between(value.items.start, value.items.stop - 1)
    message = (
        "a domain is a range of natural numbers such as `0..3`, or names such as `{tcp, udp}`; "
        f"this is {value_text(value, 40)}"
    )
    raise PlacedError(SourceDiagnostic(file, node.span, "bad-domain", message))


def outside_domain(
    source: Source, span: Span, value: Number, field: Field | Family, declared: Symbol
) -> SourceDiagnostic:
    shown = value_text(value, 40)
    domain = declared.domain
    if domain is None:
        message = f"`{field.name}` holds natural numbers, and {shown} is not one"
        return SourceDiagnostic(source.file, span, "outside-domain", message)
    low, high = field.domain[0], field.domain[1] - 1
    names = declared.named_values
    allowed = f"{{{', '.join(names)}}}" if names else _range_text(low, high)
    message = f"{shown} is outside the domain of `{field.name}`, which is {allowed}"
    fixes: tuple[Fix, ...] = ()
    if isinstance(value, int) and 0 <= value < 2**128 and not names:
        wider = _range_text(min(low, value), max(high, value))
        message += f"; change the value, or widen the domain to {wider}"
        if declared.file == source.file:
            fixes = (replacement(f"Widen the domain to {wider}", domain.span, wider),)
    related = (Related(declared.file, domain.span, "the domain is declared here"),)
    return SourceDiagnostic(source.file, span, "outside-domain", message, "error", fixes, related)


def _range_text(low: int, high: int) -> str:
    return f"{value_text(low)}..{value_text(high)}"
