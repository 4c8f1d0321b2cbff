"""Follows a file's imports, and gives each file once, after those that it imports."""

import os
from collections.abc import Callable
from pathlib import PurePath
from typing import TypeGuard

from pnk_language.diagnostics import Fix, Related, SourceDiagnostic, replacement
from pnk_language.files import Files, Location, library_modules
from pnk_language.names.symbols import ResolvedStatement, Unit
from pnk_language.names.unknown import closest
from pnk_language.syntax import tree
from pnk_language.syntax.lexer import QUERY_KEYWORDS
from pnk_language.text import Source, UnreadableFile


def folder_of(file: str) -> str:
    return os.path.dirname(file)  # noqa: PTH120 - the folder of a bare name stays ""


def is_query(node: tree.SyntaxNode) -> TypeGuard[tree.QueryStatement | tree.Broken]:
    return isinstance(node, tree.QueryStatement | tree.Broken) and node.keyword in QUERY_KEYWORDS


def locate_import(files: Files, importer: str, statement: tree.Import) -> Location:
    if isinstance(statement.target, tree.Name):
        return files.locate(files.library, f"{statement.target.text}.pnk")
    return files.locate(folder_of(importer), statement.target.value)


def gather(root: tree.Module, files: Files, parse: Callable[[Source], tree.Module]) -> list[Unit]:
    """The root comes last. Imported files lose their queries, and the errors in those."""
    gatherer = _Gatherer(files, parse)
    gatherer.add(files.locate("", root.source.file).identity, root)
    return list(gatherer.finished.values())


def report_broken_imports(root: Unit) -> None:
    """An editor shows a file's own errors only, so each faulty import gets one."""
    for statement, imported in root.imports.items():
        reached, seen = [imported], {imported}
        for unit in reached:
            if unit.errors:
                first = min(unit.errors, key=lambda error: error.span)
                line = unit.source.position(first.span.start).line + 1
                message = f"line {line} of {unit.file} has an error: {first.message}"
                related = (Related(first.file, first.span, "the error is here"),)
                span = statement.target.span
                root.errors.append(
                    SourceDiagnostic(root.file, span, "broken-import", message, related=related)
                )
                break
            reached += [below for below in unit.imports.values() if below not in seen]
            seen.update(unit.imports.values())


class _Gatherer:
    def __init__(self, files: Files, parse: Callable[[Source], tree.Module]) -> None:
        self.files, self.parse = files, parse
        self.finished: dict[str, Unit] = {}
        self.open: dict[str, Unit] = {}

    def add(self, identity: str, module: tree.Module) -> Unit:
        unit = _unit_of(module, with_queries=not self.open)
        unit.is_library = any(
            PurePath(path).is_relative_to(self.files.library) for path in (unit.file, identity)
        )
        self.open[identity] = unit
        for entry in unit.entries:
            if isinstance(entry.node, tree.Import):
                self.follow(entry, entry.node)
            elif not (isinstance(entry.node, tree.Broken) and entry.node.keyword == "import"):
                continue
            unit.lost_import = unit.lost_import or entry.blocker
        self.finished[identity] = self.open.pop(identity)
        return unit

    def follow(self, entry: ResolvedStatement, statement: tree.Import) -> None:
        unit, target = entry.unit, statement.target
        file, identity = locate_import(self.files, unit.file, statement)
        if identity in self.open:
            cycle = [member.file for member in self.open.values()]
            route = " imports ".join([*cycle[list(self.open).index(identity) :], file])
            message = f"imports may not form a cycle: {route}"
            entry.report(SourceDiagnostic(unit.file, target.span, "import-cycle", message))
            return
        try:
            unit.imports[statement] = self.finished.get(identity) or self.add(
                identity, self.parse(self.files.source(file))
            )
        except UnreadableFile as error:
            entry.report(_unreadable(unit.file, target, error))


def _unit_of(module: tree.Module, *, with_queries: bool) -> Unit:
    unit = Unit(module.source)
    errors = sorted(module.errors, key=lambda error: error.span, reverse=True)
    for statement in module.statements:
        entry = ResolvedStatement(unit, statement)
        kept = with_queries or not is_query(statement)
        if kept:
            unit.entries.append(entry)
        while (
            isinstance(statement, tree.Broken) and errors and errors[-1].span.end <= statement.end
        ):
            error = errors.pop()
            if kept:
                entry.report(error)
    return unit


def _unreadable(
    file: str, target: tree.String | tree.Name, error: UnreadableFile
) -> SourceDiagnostic:
    modules = library_modules()
    fixes: tuple[Fix, ...] = ()
    if isinstance(target, tree.String):
        message = str(error)
        if (module := target.value.removesuffix(".pnk")) in modules:
            message += f"; for the standard library write `import {module}`"
            fixes = (replacement(f"Change to `import {module}`", target.span, module),)
        return SourceDiagnostic(file, target.span, "unreadable-file", message, fixes=fixes)
    meant = closest(target.text, modules) or f'"{target.text}.pnk"'
    message = (
        f"the standard library has no module `{target.text}`, only {', '.join(modules)}; "
        f"did you mean `import {meant}`?"
    )
    fixes = (replacement(f"Change to `import {meant}`", target.span, meant),)
    return SourceDiagnostic(file, target.span, "unknown-module", message, fixes=fixes)
