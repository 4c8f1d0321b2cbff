"""Whether something looks like a program, without evaluating it. Only for titles and offers."""

from pnk_language.program import Program
from pnk_language.syntax import tree

MOST_DEFINITIONS_FOLLOWED = 8
_VALUES = (
    tree.Number,
    tree.Prefix,
    tree.String,
    tree.List,
    tree.Range,
    tree.Sum,
    tree.Product,
    tree.Negative,
    tree.Power,
    tree.ComputedPrefix,
)


def may_be_program(program: Program, expression: tree.Expr) -> bool:
    for _ in range(MOST_DEFINITIONS_FOLLOWED):
        expression = _head(expression)
        symbol = program.symbol(expression) if isinstance(expression, tree.Name) else None
        if symbol is None or symbol.kind in ("parameter", "variable"):
            return not isinstance(expression, _VALUES)
        if not isinstance(symbol.statement, tree.Definition):
            return symbol.name == "hop"
        expression = symbol.statement.body
    return True


def relates_programs(program: Program, query: tree.QueryStatement) -> bool:
    relation = query.operands[0]
    return (
        query.keyword == "check"
        and isinstance(relation, tree.Relation)
        and all(may_be_program(program, operand) for operand in relation.operands)
    )


def _head(expression: tree.Expr) -> tree.Expr:
    while True:
        if isinstance(expression, tree.Group):
            expression = expression.inner
        elif isinstance(expression, tree.Call):
            expression = expression.function
        elif isinstance(expression, tree.Closure):
            expression = expression.body
        else:
            return expression
