"""What the user points at, and how to introduce it."""

from pnk_language.diagnostics import Span
from pnk_language.loading.program import LoadedProgram
from pnk_language.names.symbols import Symbol
from pnk_language.syntax import tree
from pnk_language.syntax.tokens import tokens
from pnk_server.markup import Block, Code, Prose, one_line
from pnk_server.workspace.document import Document

LONGEST_DECLARATION = 160
LONGEST_DOCUMENTATION = 4000
# A line of a generated file may be megabytes long.
LONGEST_LINE_SCANNED = 10_000
DESCRIPTIONS = {"parameter": "(parameter) {}", "variable": "(for variable) {}"}


def path_under(document: Document, offset: int) -> list[tree.SyntaxNode]:
    """The nodes around the token at `offset`, outermost first. Empty in a space or a comment."""
    source = document.source
    if not source.text[offset : offset + 1].strip():
        offset -= 1
    line = source.line_span(source.position(max(offset, 0)).line)
    if line.end - line.start < LONGEST_LINE_SCANNED and not any(
        token.start <= offset < token.end and token.kind != "comment"
        for token in tokens(source.text, *line)
    ):
        return []
    path = tree.path_to(document.program.module, offset)
    return [node for node in path if offset < node.end and not isinstance(node, tree.Operator)]


def closed_expression_at(document: Document, offset: int) -> tree.Expr | None:
    """The expression to evaluate for a cursor at `offset`. A function stands for its call."""
    *above, node = [None, *path_under(document, offset)]
    parent, program = above[-1] if above else None, document.program
    if not isinstance(node, tree.Expr) or isinstance(parent, tree.Import):
        return None
    if isinstance(node, tree.Relation | tree.String) and isinstance(
        parent, tree.QueryStatement | tree.Broken
    ):
        return None
    symbol = program.symbol(node) if isinstance(node, tree.Name) else None
    if isinstance(parent, tree.Call) and (parent.function is node or _is_path(program, parent)):
        node = parent
    elif isinstance(node, tree.Name) and not (symbol and symbol.kind in ("let", "param")):
        return None
    return node if program.is_closed(node) and not program.blocker(node) else None


def _is_path(program: LoadedProgram, call: tree.Call) -> bool:
    symbol = program.symbol(call.function) if isinstance(call.function, tree.Name) else None
    is_topology = symbol is not None and (symbol.kind, symbol.name) == ("builtin", "topology")
    return is_topology and all(isinstance(path, tree.String) for path in call.arguments)


def introduction(program: LoadedProgram, symbol: Symbol) -> list[Block]:
    return [Code(declaration(program, symbol)), *documentation(symbol)]


def documentation(symbol: Symbol) -> list[Block]:
    text = symbol.doc.replace("`", "") if symbol.kind == "builtin" else symbol.doc
    return [Prose(text[:LONGEST_DOCUMENTATION])] if text else []


def declaration(program: LoadedProgram, symbol: Symbol) -> str:
    """One line that says what the name is."""
    statement = symbol.statement
    if symbol.kind in DESCRIPTIONS:
        return DESCRIPTIONS[symbol.kind].format(symbol.name)
    if isinstance(statement, tree.Fields):
        return _field_declaration(program, symbol, statement)
    if isinstance(statement, tree.Definition | tree.Broken):
        return f"{statement.keyword} {symbol.signature}"
    return symbol.signature


def _field_declaration(program: LoadedProgram, symbol: Symbol, statement: tree.Fields) -> str:
    if symbol.kind == "value":
        fields = ", ".join(field.name.text for field in statement.fields)
        return one_line(
            f"{symbol.name}  # the value {symbol.number} of {fields}", LONGEST_DECLARATION
        )
    head = f"field {symbol.name}{'[]' if symbol.kind == 'family' else ''}"
    if statement.domain is None:
        return f"{head}  # any natural number"
    domain = program.sources[symbol.file].excerpt(statement.domain.span)
    return one_line(f"{head} : {domain}", LONGEST_DECLARATION)


def excerpt(document: Document, span: Span) -> str:
    return one_line(document.source.excerpt(span), LONGEST_DECLARATION)
