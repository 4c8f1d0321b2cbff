"""Finds the statements that an edit left alone, so that only the rest is parsed again.

No token and no recovery reaches over a statement's keyword at the start of a line, so the text
can be cut there. Another language's block comment may, and then all is parsed again.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import Field, fields
from operator import attrgetter
from typing import Any, Final, NamedTuple, TypeAlias, get_args, get_origin

from pnk_language.diagnostics import Edit, Fix, SourceDiagnostic, Span
from pnk_language.syntax.tree import Broken, Module, Statement, SyntaxNode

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
    """For each kind of node, a function that copies it to a place `by` further on.

    A keystroke at the top of a file moves every node below it. So each function is written out,
    as `dataclass` writes `__init__`, which makes it twice as fast as a loop over the parts.
    """

    def __missing__(self, kind: type) -> _Mover:
        lines = ["def move(node, by):", "copy = new(kind)"]
        lines += [f"copy.{part.name} = {_moved_part(part)}" for part in fields(kind)]
        names: dict[str, Any] = {"new": object.__new__, "kind": kind, "movers": self}
        exec("\n ".join([*lines, "return copy"]), names)
        self[kind] = names["move"]
        return self[kind]


_MOVERS: Final = _Movers()


def _moved_part(part: Field[Any]) -> str:
    """The Python that gives this part of `node` in its new place."""
    old = f"node.{part.name}"
    if part.name in ("start", "end"):
        return f"{old} + by"
    if get_origin(part.type) is tuple:
        return f"{old} and (*[movers[type(item)](item, by) for item in {old}],)"
    kinds = get_args(part.type) or (part.type,)
    if any(isinstance(kind, type) and issubclass(kind, SyntaxNode) for kind in kinds):
        return f"{old} and movers[type({old})]({old}, by)"
    return old
