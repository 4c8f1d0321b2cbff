"""Which parameters and `for` variables are in force at a place."""

from collections.abc import Sequence

from pnk_language.names.symbols import Symbol, Unit
from pnk_language.syntax import tree


def bound_at(unit: Unit, path: Sequence[tree.SyntaxNode], offset: int) -> dict[str, Symbol]:
    """`path` leads from a statement down to `offset`."""
    binders: list[tree.Name] = []
    for node in path:
        if isinstance(node, tree.Definition | tree.Closure | tree.Broken):
            binders += node.parameters
        elif (
            isinstance(node, tree.Item | tree.Weighted | tree.Arm | tree.QueryStatement)
            and node.clauses
        ):
            in_body = offset < node.clauses[0].start
            binders += [
                clause.name
                for clause in node.clauses
                if isinstance(clause, tree.For) and (in_body or clause.end < offset)
            ]
    return {name.text: unit.names[name] for name in binders}
