"""Finds the statements that an edit left alone, so that only the rest is parsed again.

No token and no recovery reaches over a statement's keyword at the start of a line, so the text
can be cut there. Another language's block comment may, and then all is parsed again.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from operator import attrgetter
from typing import Any, Final, NamedTuple, TypeAlias

from pnk_language.diagnostics import Edit, Fix, SourceDiagnostic, Span
from pnk_language.syntax.tree import Broken, Module, Name, Number, Operator, Statement, SyntaxNode

_BLOCK: Final = 4096


class Kept(NamedTuple):
    statements: tuple[Statement, ...] = ()
    errors: tuple[SourceDiagnostic, ...] = ()


def split(previous: Module, text: str) -> tuple[Kept, Span, Kept]:
    """What precedes the edit, the region of `text` to parse, and what follows, in its new place."""
    old, statements = previous.source.text, previous.statements
    same_start = _common_prefix(old, text)
    same_end = _common_prefix(old[same_start:][::-1], text[same_start:][::-1])
    growth = len(text) - len(old)

    # The statement on each side of the edit is parsed too: it may gain or lose an end or a comment.
    first = max(bisect_left(statements, same_start, key=attrgetter("end")) - 1, 0)
    while first and not _is_cut(previous, first):
        first -= 1
    stop = bisect_right(statements, len(old) - same_end, key=attrgetter("start")) + 1
    while stop < len(statements) and not _is_cut(previous, stop):
        stop += 1
    start = statements[first - 1].end if first else 0
    end = statements[stop].start if stop < len(statements) else len(old)
    if any(_opens_block_comment(side) for side in (old[:end], text[: end + growth])):
        return Kept(), Span(0, len(text)), Kept()

    before = tuple(error for error in previous.errors if error.span.start < start)
    after = tuple(_moved_error(e, growth) for e in previous.errors if e.span.start >= end)
    moved = _moved_all(statements[stop:], growth) if growth else statements[stop:]
    return Kept(statements[:first], before), Span(start, end + growth), Kept(moved, after)


def _is_cut(module: Module, index: int) -> bool:
    statement = module.statements[index]
    has_keyword = not isinstance(statement, Broken) or bool(statement.keyword)
    line = module.source.text[module.statements[index - 1].end : statement.start]
    return has_keyword and ("\n" in line or "\r" in line)


def _opens_block_comment(text: str) -> bool:
    return "(*" in text or "/*" in text


def _common_prefix(one: str, other: str) -> int:
    length, step = 0, _BLOCK
    limit = min(len(one), len(other))
    while step:
        end = length + step
        if end <= limit and one[length:end] == other[length:end]:
            length = end
        else:
            step //= 2
    return length


def _moved_error(error: SourceDiagnostic, by: int) -> SourceDiagnostic:
    def moved(span: Span) -> Span:
        return Span(span.start + by, span.end + by)

    fixes = tuple(
        Fix(title, tuple(Edit(moved(span), text) for span, text in edits))
        for title, edits in error.fixes
    )
    return error._replace(span=moved(error.span), fixes=fixes)


def _moved_all(nodes: tuple[Any, ...], by: int) -> tuple[Any, ...]:
    return tuple([_MOVERS[type(node)](node, by) for node in nodes])


_Mover: TypeAlias = Callable[[Any, int], Any]


class _Movers(dict[type, _Mover]):
    """For each type of value in a tree, a function that copies it to a place `by` further on."""

    def __missing__(self, kind: type) -> _Mover:
        self[kind] = mover = (
            _node_mover(kind) if issubclass(kind, SyntaxNode) else lambda value, _: value
        )
        return mover


_MOVERS: Final = _Movers({tuple: _moved_all})


def _node_mover(kind: Any) -> _Mover:
    """Most nodes have one or two parts, and are copied much faster without a loop."""
    names, movers = kind.__match_args__[2:], _MOVERS
    parts_of = attrgetter(*names)

    def move_leaf(node: SyntaxNode, by: int) -> Any:
        return kind(node.start + by, node.end + by, parts_of(node))

    def move_one(node: SyntaxNode, by: int) -> Any:
        part = parts_of(node)
        return kind(node.start + by, node.end + by, movers[type(part)](part, by))

    def move_two(node: SyntaxNode, by: int) -> Any:
        left, right = parts_of(node)
        left, right = movers[type(left)](left, by), movers[type(right)](right, by)
        return kind(node.start + by, node.end + by, left, right)

    def move_many(node: SyntaxNode, by: int) -> Any:
        parts = [movers[type(part)](part, by) for part in parts_of(node)]
        return kind(node.start + by, node.end + by, *parts)

    if kind in (Name, Number, Operator):
        return move_leaf
    return {1: move_one, 2: move_two}.get(len(names), move_many)
