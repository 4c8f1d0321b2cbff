"""How deep a line is indented: by the innermost construct that it continues."""

from bisect import bisect_left, bisect_right
from operator import attrgetter
from typing import Final

from pnk_language.syntax import tree
from pnk_language.syntax.lexer import CLOSERS, Lexed

# Beyond this depth indentation shows nothing, and the output would grow with its square.
_DEEPEST: Final = 30


class Indenter:
    """Is asked about each line of code in turn. A level is one step of indentation."""

    def __init__(self, module: tree.Module, lexed: Lexed) -> None:
        self._lexed = lexed
        self._statements: list[tree.SyntaxNode] = list(module.statements)
        self._path: list[tuple[tree.SyntaxNode, list[tree.SyntaxNode]]] = []
        self._line_starts: list[int] = []
        self._levels: list[int] = []

    def level(self, token: int, opener: int | None) -> int:
        """For the line that starts with `token`, inside the bracket at token `opener`."""
        start = self._lexed.starts[token]
        node = self._enclosing(start)
        level = 0 if node is None else min(self._level_in(node, token, opener), _DEEPEST)
        self._line_starts.append(start)
        self._levels.append(level)
        return level

    def _level_in(self, node: tree.SyntaxNode, token: int, opener: int | None) -> int:
        kind, starts = self._lexed.kinds[token], self._lexed.starts
        if opener is not None and starts[opener] >= node.start:
            return self._level_at(starts[opener]) + (kind not in CLOSERS)
        base = self._level_at(node.start)
        # Parts line up under a construct that starts its line, and hang from one that does not.
        aligned = base + (not self._starts_line(node.start))
        if isinstance(node, tree.If):
            return aligned + (kind not in ("then", "else"))
        lines_up = (
            isinstance(node, tree.OperandChain | tree.ChoiceChain | tree.Operation)
            or (isinstance(node, tree.Var) and kind in ("var", "in"))
            or (isinstance(node, tree.While | tree.DoWhile) and not self._is_body(token))
        )
        return aligned if lines_up else base + 1

    def _is_body(self, token: int) -> bool:
        return self._lexed.kinds[token - 1] in ("do", "while")

    def _level_at(self, offset: int) -> int:
        return self._levels[bisect_right(self._line_starts, offset) - 1]

    def _starts_line(self, offset: int) -> bool:
        line = bisect_left(self._line_starts, offset)
        return self._line_starts[line : line + 1] == [offset]

    def _enclosing(self, offset: int) -> tree.SyntaxNode | None:
        """The innermost node that starts before `offset` and goes on there."""
        path = self._path
        while path and path[-1][0].end <= offset:
            path.pop()
        while True:
            below = path[-1][1] if path else self._statements
            index = bisect_right(below, offset, key=attrgetter("end"))
            if index == len(below) or below[index].start >= offset:
                return path[-1][0] if path else None
            path.append((below[index], _parts(below[index])))


def _parts(node: tree.SyntaxNode) -> list[tree.SyntaxNode]:
    """All the branches of an `if` belong to it alike, so that `else if` does not drift right."""
    if isinstance(node, tree.If):
        inner = (part for branch in node.branches for part in (branch.condition, branch.body))
        return [*inner, node.otherwise]
    return tree.children(node)
