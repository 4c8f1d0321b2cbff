"""Whether something looks like a program, without evaluating it. Only for titles and offers."""

from pnk_language.loading.program import LoadedProgram
from pnk_language.names.symbols import LOCAL_KINDS
from pnk_language.syntax import tree

MOST_STEPS = 32  # through brackets, calls and definitions, which may form a circle
_NUMBERS = (tree.Number, tree.Sum, tree.Product, tree.Negative, tree.Power)
_OTHER_DATA = (tree.String, tree.List, tree.Range, tree.Prefix, tree.ComputedPrefix)


def may_be_program(program: LoadedProgram, expression: tree.Expr) -> bool:
    for _ in range(MOST_STEPS):
        symbol = program.symbol(expression) if isinstance(expression, tree.Name) else None
        match expression:
            case tree.Group(inner=head) | tree.Call(function=head) | tree.Closure(body=head):
                expression = head
            case _ if symbol and symbol.kind not in LOCAL_KINDS:
                if not isinstance(symbol.statement, tree.Definition):
                    return symbol.name == "hop"
                expression = symbol.statement.body
            case _:
                return not isinstance(expression, _NUMBERS + _OTHER_DATA)
    return True


def relates_programs(program: LoadedProgram, query: tree.QueryStatement) -> bool:
    relation = query.operands[0]
    return (
        query.keyword == "check"
        and isinstance(relation, tree.Relation)
        and all(may_be_program(program, operand) for operand in relation.operands)
    )
