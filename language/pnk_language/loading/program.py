"""A file with all that it imports, parsed and resolved. Nothing here evaluates anything."""

import pickle
import weakref
from functools import cached_property
from typing import NamedTuple, Self

from pnk_engine.deep import deep_work
from pnk_language.diagnostics import SourceDiagnostic, Span
from pnk_language.files import digest
from pnk_language.loading.fingerprints import Fingerprints
from pnk_language.loading.imports import folder_of, is_query, locate_import, report_broken_imports
from pnk_language.loading.inputs import Inputs, Snapshot
from pnk_language.loading.topology_files import TopologyFiles
from pnk_language.names.dependencies import Dependencies
from pnk_language.names.mistakes import advise_quotes, report_mistakes
from pnk_language.names.resolver import resolve
from pnk_language.names.scopes import Scopes
from pnk_language.names.symbols import LOCAL_KINDS, ResolvedStatement, Symbol, Unit
from pnk_language.names.unknown import report_unknown
from pnk_language.names.visibility import bound_at
from pnk_language.names.warnings import warnings_of
from pnk_language.syntax import tree
from pnk_language.syntax.parser import parse_expression
from pnk_language.text import Source
from pnk_language.topology import is_topohub_name


class Query(NamedTuple):
    """A `check`, `compare`, `show` or `plot` of the root file. `number` counts them from 0."""

    number: int
    statement: tree.QueryStatement | tree.Broken
    span: Span

    @property
    def kind(self) -> str:
        return self.statement.keyword

    @property
    def label(self) -> str | None:
        return self.statement.label.value if self.statement.label else None

    @property
    def variables(self) -> tuple[str, ...]:
        clauses = self.statement.clauses if isinstance(self.statement, tree.QueryStatement) else ()
        return tuple(clause.name.text for clause in clauses if isinstance(clause, tree.For))


class LoadedProgram:
    """Made by `Loader`. Offsets, queries and expressions are those of the root file."""

    def __init__(self, inputs: Inputs, module: tree.Module, units: list[Unit]) -> None:
        self.inputs, self.module, self.root = inputs, module, units[-1]
        self.file, self.source = inputs.file, module.source
        self.sources: dict[str, Source] = {}
        self.topology_files = TopologyFiles(inputs.files, list(inputs.values.values()))
        self.units = list(units)
        self._dependencies = Dependencies()
        scopes = Scopes()
        for unit in units:
            scopes.declare(unit)
            self._resolve(unit)
        self.symbols = scopes.symbols
        self.scope = self.root.scope
        self.parameters = {s.name: s for s in self.symbols if s.kind == "param"}
        self._override_parameters()
        for unit in self.units:
            self._dependencies.settle(unit.entries)
        report_broken_imports(self.root)
        self.errors = tuple(
            error for unit in self.units for error in sorted(unit.errors, key=lambda e: e.span)
        )

    def _resolve(self, unit: Unit, *, from_outside: bool = False) -> None:
        self.sources[unit.file] = unit.source
        report_unknown(unit, resolve(unit))
        report_mistakes(unit)
        self.topology_files.add(unit, from_outside=from_outside)

    def _override_parameters(self) -> None:
        overrides: dict[str, ResolvedStatement | None] = dict.fromkeys(self.inputs.values)
        for name, text in self.inputs.settings.items():
            if name in self.parameters and name not in overrides:
                entry = overrides[name] = self._outside_entry(Source(f"--set {name}", text))
                self.units.append(entry.unit)
                advise_quotes(entry, self.parameters[name])
        for symbol in self.symbols:
            if symbol.kind == "param" and symbol.name in overrides:
                symbol.entry = overrides[symbol.name]

    def _outside_entry(self, source: Source) -> ResolvedStatement:
        root = self.root
        unit = Unit(source, scope=root.scope, ambiguous=root.ambiguous)
        unit.lost_import = root.lost_import
        parsed = parse_expression(source)
        entry = ResolvedStatement(unit, tree.Broken(0, len(source.text), "", None, (), (), (), ""))
        if isinstance(parsed, SourceDiagnostic):
            entry.report(parsed)
        else:
            entry.node = parsed
        unit.entries.append(entry)
        self._resolve(unit, from_outside=True)
        return entry

    def free_when_dropped(self) -> Self:
        """Empties its tables once nothing refers to it, so keep no symbol or unit beyond that.

        They refer to each other, and Python's cycle collector takes ten times as long to free them.
        """
        weakref.finalize(self, _untie, self.units)
        return self

    def resolve_text(self, source: Source) -> ResolvedStatement:
        """An expression from outside, in the scope of the root file."""
        with deep_work():
            entry = self._outside_entry(source)
            self._dependencies.settle([entry])
        return entry

    @cached_property
    def warnings(self) -> tuple[SourceDiagnostic, ...]:
        with deep_work():
            return warnings_of(self.root, self.units, has_queries=bool(self.queries))

    @property
    def diagnostics(self) -> tuple[SourceDiagnostic, ...]:
        return self.errors + self.warnings

    @cached_property
    def queries(self) -> tuple[Query, ...]:
        statements = enumerate(filter(is_query, self.module.statements))
        return tuple(Query(number, statement, statement.span) for number, statement in statements)

    @cached_property
    def query_fingerprints(self) -> list[str]:
        """For each query, what `fingerprint` is for an expression."""
        entries = [entry for entry in self.root.entries if is_query(entry.node)]
        with deep_work():
            return [self._fingerprints.of_entry(entry) for entry in entries]

    def blocker(self, part: Query | tree.Expr) -> SourceDiagnostic | None:
        """The error that stops it: its own, or that of something it uses."""
        entry = self.root.entry_at(part.span.start)
        if isinstance(part, Query) or entry.blocker is None:
            return entry.blocker
        inside = (e for e in self.root.errors if part.start <= e.span.start < part.end)
        used = (symbol.entry.blocker for symbol in self._uses(part) if symbol.entry)
        known = all(n in self.root.names for n in tree.walk(part) if isinstance(n, tree.Name))
        return next(filter(None, (*inside, *used)), None if known else entry.blocker)

    def fingerprint(self, part: tree.Expr) -> str:
        """Changes with its text and all that it depends on, but not with its position."""
        entry = self.root.entry_at(part.start)
        with deep_work():
            blocker = self.blocker(part)
            text = self.source.excerpt(part.span) + (blocker.message if blocker else "")
            return self._fingerprints.of_part(entry, text, self._uses(part))

    @cached_property
    def _fingerprints(self) -> Fingerprints:
        return Fingerprints(self.topology_files, self.inputs.values)

    @cached_property
    def digest(self) -> str:
        """Changes with any character of any input."""
        parts: list[str | bytes] = [pickle.dumps(dict(self.inputs.values))]
        for unit in self.units:
            parts += unit.file, unit.source.text, *(below.file for below in unit.imports.values())
            for entry in unit.entries:
                parts += self.topology_files.digests(entry)
        return digest(*parts, *(error.message for error in self.errors))

    @cached_property
    def snapshot(self) -> Snapshot:
        whole = self.digest  # reads the topology files
        return Snapshot(self.inputs._replace(files=self.inputs.files.detached()), whole)

    @cached_property
    def watched(self) -> frozenset[str]:
        """The real path of each file that was read or looked for."""
        return frozenset(place.identity for place in self.snapshot.inputs.files.locations.values())

    @cached_property
    def links(self) -> list[tuple[Span, str]]:
        """The places that name a file."""
        files, found = self.inputs.files, []
        for entry in self.root.entries:
            if isinstance(entry.node, tree.Import):
                target = locate_import(files, self.file, entry.node)
                found.append((entry.node.target.span, target.file))
            for path in self.topology_files.literals.get(entry, ()):
                if not is_topohub_name(path.value):
                    found.append((path.span, files.locate(folder_of(self.file), path.value).file))
        return found

    def symbol(self, name: tree.Name) -> Symbol | None:
        """What a name in any of the files stands for or declares."""
        return next((unit.names[name] for unit in self.units if name in unit.names), None)

    def names(self, file: str | None = None) -> dict[tree.Name, Symbol]:
        return next((unit.names for unit in self.units if unit.file == (file or self.file)), {})

    def references(self, symbol: Symbol) -> list[tuple[str, tree.Name]]:
        """Its declaration and uses. The queries of imported files are not looked at."""
        found = [
            (unit.file, name)
            for unit in self.units
            for name, meant in unit.names.items()
            if meant is symbol
        ]
        return sorted(found, key=lambda place: (place[0], place[1].start))

    def visible(self, offset: int) -> dict[str, Symbol]:
        return self.scope | bound_at(self.root, tree.path_to(self.module, offset), offset)

    def is_closed(self, expression: tree.Expr) -> bool:
        """Whether it uses no parameter or `for` variable from outside itself."""
        if isinstance(self.root.entry_at(expression.start).node, tree.Import):
            return False
        local = [symbol for symbol in self._uses(expression) if symbol.kind in LOCAL_KINDS]
        return all(expression.start <= symbol.span.start < expression.end for symbol in local)

    def expression_at(self, span: Span) -> tree.Expr | None:
        path = tree.path_to(self.module, span.start)
        return next((n for n in path if isinstance(n, tree.Expr) and n.span == span), None)

    def _uses(self, expression: tree.Expr) -> list[Symbol]:
        names = self.root.names
        found = (names.get(node) for node in tree.walk(expression) if isinstance(node, tree.Name))
        return list(dict.fromkeys(filter(None, found)))


def _untie(units: list[Unit]) -> None:
    for unit in units:
        for links in (unit.entries, unit.names, unit.scope, unit.notable):
            links.clear()
