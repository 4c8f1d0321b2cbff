"""Folding of statements, brackets, runs of comment lines and runs of imports."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from lsprotocol import types

from pnk_language.syntax import tree
from pnk_server.server import Server
from pnk_server.workspace.document import Document

BRACKETED = (tree.Group, tree.Call, tree.List, tree.Block, tree.ChoiceBlock, tree.CaseBlock)
DEFAULT_LIMIT = 5000


def register(server: Server) -> None:
    server.on_document(types.TEXT_DOCUMENT_FOLDING_RANGE, folds)


def folds(
    server: Server, document: Document, params: types.FoldingRangeParams
) -> list[types.FoldingRange]:
    source = document.source
    lines = range(len(source.line_starts))
    comments = [line for line in lines if source.line_text(line).lstrip().startswith("#")]
    imports = [
        source.position(s.start).line for s in document.statements if isinstance(s, tree.Import)
    ]
    found = [
        *_runs(comments, types.FoldingRangeKind.Comment),
        *_runs(imports, types.FoldingRangeKind.Imports),
        *_nodes(document),
    ]
    outermost = {fold.start_line: fold for fold in reversed(found)}
    limit = server.client.get("text_document.folding_range.range_limit") or DEFAULT_LIMIT
    return [outermost[line] for line in sorted(outermost)[:limit]]


def _runs(lines: Iterable[int], kind: types.FoldingRangeKind) -> Iterator[types.FoldingRange]:
    for _, run in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
        first, *others = (line for _, line in run)
        if others:
            yield types.FoldingRange(first, others[-1], kind=kind)


def _nodes(document: Document) -> Iterator[types.FoldingRange]:
    """Parents first. A closing bracket that starts its line stays in sight."""
    source = document.source
    stack: list[tree.SyntaxNode] = list(document.statements)
    while stack:
        node = stack.pop()
        first, last = source.position(node.start).line, source.position(node.end).line
        if first == last:
            continue
        stack += tree.children(node)
        last -= source.line_text(last).lstrip().startswith((")", "]", "}"))
        if first < last and isinstance(node, (tree.Statement, *BRACKETED)):
            yield types.FoldingRange(first, last)
