"""Errors and warnings while typing, and failed checks with the run that explains them."""

from collections.abc import Iterator

from lsprotocol import types

from pnk_language.diagnostics import Fix, Related, SourceDiagnostic, Span, replacement
from pnk_language.syntax import tree
from pnk_server.analysis.likely_programs import relates_programs
from pnk_server.live.result_store import QueryResults, QueryView
from pnk_server.markup import first_lines
from pnk_server.server import Server
from pnk_server.workspace.document import Document
from probnetkat import wording
from probnetkat.wording.runs import abridged

MOST_DIAGNOSTICS = 1000
MOST_LINES = 60
SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "hint": types.DiagnosticSeverity.Hint,
}
FADED = ("unused-definition", "unreachable-arm")


def register(server: Server) -> None:
    sent: dict[str, tuple[Document, list[SourceDiagnostic]]] = {}

    def publish(server: Server, document: Document) -> None:
        found = current(server, document)
        if sent.get(document.uri) != (document, found):
            sent[document.uri] = document, found
            converted = [convert(server, document, diagnostic) for diagnostic in found]
            server.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(document.uri, converted, document.version)
            )

    def withdraw(server: Server, uri: str) -> None:
        sent.pop(uri, None)
        server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    server.on_refresh.append(publish)
    server.on_close.append(withdraw)


def current(server: Server, document: Document) -> list[SourceDiagnostic]:
    """Each lies in the document itself. Errors come first, in case there are too many."""
    program, live = document.program, server.live(document)
    static = set(program.errors)
    found = [diagnostic for diagnostic in program.errors if diagnostic.file == document.file]
    for view in live.results.views():
        if view.found and view.state not in ("holds", "done"):
            found += _verdict(server, document, view, view.found)
            errors = (d for result in view.found.results for d in result.answer.diagnostics)
            found += [
                _in_this_file(document, d, view.query.span) for d in errors if d not in static
            ]
    results = (r for view in live.results.views() if view.found for r in view.found.results)
    warnings = dict.fromkeys(warning for r in results for warning in r.answer.warnings)
    for each in (*live.definitions.current(), *warnings):
        imports = (span for span, file in program.links if file == each.file)
        found.append(_in_this_file(document, each, next(imports, Span(0, 0))))
    distinct: dict[tuple[Span, str, str], SourceDiagnostic] = {}
    for diagnostic in (*found, *program.warnings):
        distinct.setdefault((diagnostic.span, diagnostic.code, diagnostic.message), diagnostic)
    return list(distinct.values())[:MOST_DIAGNOSTICS]


def convert(server: Server, document: Document, diagnostic: SourceDiagnostic) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(
            server.project.location(document.program, place.file, place.span), place.message
        )
        for place in (diagnostic.related if _shows_related(server) else ())
    ]
    fades = server.client.get("text_document.publish_diagnostics.tag_support")
    return types.Diagnostic(
        document.positions.range(diagnostic.span),
        diagnostic.message,
        SEVERITIES[diagnostic.severity],
        code=diagnostic.code,
        source="pnk",
        tags=[types.DiagnosticTag.Unnecessary] if fades and diagnostic.code in FADED else None,
        related_information=related or None,
    )


def _shows_related(server: Server) -> bool:
    return bool(server.client.get("text_document.publish_diagnostics.related_information"))


def _in_this_file(document: Document, error: SourceDiagnostic, fallback: Span) -> SourceDiagnostic:
    """A diagnostic in another file is shown on the call here that led to it."""
    if error.file == document.file:
        return error
    span = next((call.span for call in error.related if call.file == document.file), fallback)
    related = (Related(error.file, error.span, f"the {error.severity} is here"), *error.related)
    return SourceDiagnostic(
        document.file, span, error.code, error.message, error.severity, (), related
    )


def _verdict(
    server: Server, document: Document, view: QueryView, answered: QueryResults
) -> Iterator[SourceDiagnostic]:
    statuses = {result.answer.status for result in answered.results}
    span = view.query.span
    if "fails" in statuses:
        yield _failure(server, document, span, answered)
    if "undecided" in statuses:
        first = next(r for r in answered.results if r.answer.status == "undecided")
        fixes = tuple(_per_packet(document, view))
        message = wording.headline(first.answer)
        yield SourceDiagnostic(document.file, span, "undecided", message, "warning", fixes)


def _failure(
    server: Server, document: Document, span: Span, answered: QueryResults
) -> SourceDiagnostic:
    """The steps of the first run become related locations, if the editor shows those."""
    run = next((result.answer.run for result in answered.results if result.answer.run), None)
    message, related = answered.message, []
    if run and _shows_related(server):
        bare = [r._replace(answer=r.answer.without_runs) for r in answered.results]
        message = wording.message(bare)
        related = [Related(document.file, span, run.title)]
        for step in abridged(run):
            file, place = (
                (step.place.file, step.place.span) if step.place else (document.file, span)
            )
            related.append(Related(file, place, step.text))
    message = first_lines(f"check {message}", MOST_LINES)
    return SourceDiagnostic(document.file, span, "check-failed", message, related=tuple(related))


def _per_packet(document: Document, view: QueryView) -> Iterator[Fix]:
    statement = document.program.queries[view.query.number].statement
    if isinstance(statement, tree.Broken) or statement.per_packet:
        return
    if statement.keyword == "compare" or relates_programs(document.program, statement):
        end = (statement.operands + statement.ignoring)[-1].end
        yield replacement("Add `per packet`", Span(end, end), " per packet")
