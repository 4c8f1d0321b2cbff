"""The top-level names of each file: its own, then its imports', then the built-ins.

A declaration hides an imported one, and a name from any of the user's files hides the library's,
so the library can grow without breaking its users.

Fields are the exception, because a packet cannot have two of one name: in a whole program, fields
of one name must have one domain, and are then one field. So are named values that agree.
"""

from pnk_language.diagnostics import Related, SourceDiagnostic
from pnk_language.names.symbols import BUILTIN_SYMBOLS, Kind, ResolvedStatement, Symbol, Unit
from pnk_language.syntax import tree


class Scopes:
    """Takes the files of one program, each after those that it imports."""

    def __init__(self) -> None:
        self.symbols: list[Symbol] = []
        self._fields: dict[str, Symbol] = {}
        self._values: dict[tuple[str, int], Symbol] = {}
        self._hidden: dict[Symbol, Symbol] = {}

    def declare(self, unit: Unit) -> None:
        unit.scope = _seen_from(unit, BUILTIN_SYMBOLS)
        for imported in unit.imports.values():
            self._bring(unit, imported)
        own: dict[str, Symbol] = {}
        for entry in unit.entries:
            statement = entry.node
            if isinstance(statement, tree.Definition):
                kind: Kind = "function" if statement.parameters else statement.keyword
                self._add(own, entry, statement.name, kind)
            elif isinstance(statement, tree.Fields):
                self._declare_fields(own, entry, statement)
            elif isinstance(statement, tree.Broken):
                for name in statement.names:
                    self._add(own, entry, name, _kind_of_broken(statement))
        for text, symbol in own.items():
            unit.ambiguous.pop(text, None)
            if unit.scope.get(text, symbol) is not symbol:
                self._hidden[symbol] = unit.scope[text]
        unit.scope.update(own)

    def _bring(self, unit: Unit, imported: Unit) -> None:
        unit.lost_import = unit.lost_import or imported.lost_import
        unit.ambiguous.update(imported.ambiguous)
        for text, symbol in _seen_from(unit, imported.scope).items():
            known = unit.scope.setdefault(text, symbol)
            if known is symbol or self._hides(known, symbol):
                continue
            if self._hides(symbol, known):
                unit.scope[text] = symbol
            else:
                unit.ambiguous[text] = (known, symbol)
        for text in unit.ambiguous:
            unit.scope.pop(text, None)

    def _hides(self, symbol: Symbol, other: Symbol) -> bool:
        below = self._hidden.get(symbol)
        while below is not None and below is not other:
            below = self._hidden.get(below)
        is_users = symbol.kind != "builtin" and not symbol.in_library
        return below is other or other.kind == "builtin" or (is_users and other.in_library)

    def _declare_fields(
        self, own: dict[str, Symbol], entry: ResolvedStatement, fields: tree.Fields
    ) -> None:
        for declared in fields.fields:
            name = declared.name
            kind: Kind = "family" if declared.is_family else "field"
            known = None if name.text in own else self._fields.get(name.text)
            if known is not None and known.kind == kind and _same_domain(known, fields):
                own[name.text] = entry.unit.names[name] = known
                continue
            if known is not None:
                entry.report(_conflict(entry, name, known))
            self._fields.setdefault(name.text, self._add(own, entry, name, kind))
        if isinstance(fields.domain, tree.NamedValues):
            for number, name in enumerate(fields.domain.names):
                self._declare_value(own, entry, name, number)

    def _declare_value(
        self, own: dict[str, Symbol], entry: ResolvedStatement, name: tree.Name, number: int
    ) -> None:
        known = self._values.get((name.text, number))
        if known is not None and own.setdefault(name.text, known) is known:
            entry.unit.names[name] = known
        else:
            symbol = self._values[name.text, number] = self._add(own, entry, name, "value")
            symbol.number = number

    def _add(
        self, own: dict[str, Symbol], entry: ResolvedStatement, name: tree.Name, kind: Kind
    ) -> Symbol:
        statement, unit = entry.node, entry.unit
        assert isinstance(statement, tree.Definition | tree.Fields | tree.Broken)
        symbol = Symbol(kind, name.text, unit.file, name.span, statement, (), statement.doc, entry)
        if kind == "function" and not isinstance(statement, tree.Fields):
            symbol.parameters = tuple([parameter.text for parameter in statement.parameters])
        unit.names[name] = symbol
        self.symbols.append(symbol)
        first = own.setdefault(name.text, symbol)
        if first is not symbol:
            error = duplicate(unit.file, name, first)
            entry.report(error)
            # We cannot know which of the two a use means, so neither may give an answer.
            if first.entry is not None:
                first.entry.blocker = first.entry.blocker or error
        return symbol


def _seen_from(unit: Unit, scope: dict[str, Symbol]) -> dict[str, Symbol]:
    return {text: s for text, s in scope.items() if unit.is_library or not s.is_private}


def duplicate(file: str, name: tree.Name, first: Symbol) -> SourceDiagnostic:
    message = f"`{name.text}` is declared twice; rename or remove one"
    related = Related(first.file, first.span, "the first declaration")
    return SourceDiagnostic(file, name.span, "duplicate-name", message, related=(related,))


def _conflict(entry: ResolvedStatement, name: tree.Name, known: Symbol) -> SourceDiagnostic:
    message = (
        f"another file declares the field `{name.text}` differently; "
        "use that field and remove this one, or rename it"
    )
    related = Related(known.file, known.span, "the other declaration")
    return SourceDiagnostic(
        entry.unit.file, name.span, "conflicting-field", message, related=(related,)
    )


def _kind_of_broken(statement: tree.Broken) -> Kind:
    if statement.keyword == "field":
        return "field"
    if statement.keyword == "param":
        return "param"
    return "function" if statement.parameters else "let"


def _same_domain(known: Symbol, fields: tree.Fields) -> bool:
    """A domain that uses a definition may differ from one that reads the same."""
    domain = fields.domain
    if isinstance(domain, tree.Expr) and tree.Name in map(type, tree.walk(domain)):
        return False
    return _outline(domain) == _outline(known.domain)


def _outline(domain: tree.SyntaxNode | None) -> list[object]:
    nodes = tree.walk(domain) if domain else ()
    return [(type(n), getattr(n, "value", None), getattr(n, "text", None)) for n in nodes]
