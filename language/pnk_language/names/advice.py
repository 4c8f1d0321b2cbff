"""The mistakes that people make most, each worded to name its fix."""

from collections.abc import Iterator

from pnk_language.diagnostics import Fix, SourceDiagnostic, Span, bracketing, replacement
from pnk_language.syntax import tree
from pnk_language.text import Source
from pnk_language.values.mismatches import Signature, count_mismatch


def not_a_predicate(source: Source, node: tree.Expr) -> SourceDiagnostic:
    message = "only a predicate may be negated or used as a condition, and this is a program"
    fixes: tuple[Fix, ...] = ()
    if isinstance(inner := ungrouped(node), tree.Assignment):
        message += "; to test a field write `=`"
        fixes = (replacement("Test with `=`", Span(inner.target.end, inner.value.start), " = "),)
    return SourceDiagnostic(source.file, node.span, "not-a-predicate", message, fixes=fixes)


def plus_for_union(source: Source, plus: tree.Operator) -> SourceDiagnostic:
    message = "`+` adds numbers and lists; write `&` for a union, or `+[1/2]` for a random choice"
    fixes = (
        replacement("Change to `&`", plus.span, "&"),
        replacement("Change to `+[1/2]`", plus.span, "+[1/2]"),
    )
    return SourceDiagnostic(source.file, plus.span, "plus-for-union", message, fixes=fixes)


def programs_tested(source: Source, operator: tree.Operator) -> SourceDiagnostic:
    negated = operator.text == "!="
    code, meant = ("not-equal-programs", "!==") if negated else ("equal-programs", "==")
    message = f"`{operator.text}` tests a field; to compare programs write `{meant}`"
    fix = replacement(f"Change to `{meant}`", operator.span, meant)
    return SourceDiagnostic(source.file, operator.span, code, message, fixes=(fix,))


def starred_value(
    source: Source, node: tree.Expr, value: tree.SyntaxNode
) -> SourceDiagnostic | None:
    """`f <- 1*` stars the 1."""
    while isinstance(value, tree.Sum | tree.Range):
        value = value.high if isinstance(value, tree.Range) else value.operands[-1]
    if not isinstance(value, tree.Iteration):
        return None
    step = Span(node.start, value.body.end)
    meant = f"({short_excerpt(source, step)})*"
    message = f"this `*` repeats only the value; write `{meant}`"
    fix = bracketing(f"Change to `{meant}`", step)
    return SourceDiagnostic(source.file, value.span, "needs-brackets", message, fixes=(fix,))


def wrong_count(source: Source, call: tree.Call, function: Signature) -> SourceDiagnostic | None:
    message = count_mismatch(function, len(call.arguments))
    if message is None:
        return None
    fixes: tuple[Fix, ...] = ()
    for left, right in zip(call.arguments, call.arguments[1:], strict=False):
        comma = Span(left.end, right.start)
        digits = source.excerpt(Span(left.start, right.end)).replace(",", "", 1).isdecimal()
        if digits and len(call.arguments) > len(function.parameters):
            message += "; write a decimal with a point, not a comma"
            fixes = (replacement("Change the comma to a point", comma, "."),)
            break
    if not fixes and function.parameters == ("xs",) and len(call.arguments) > 1:
        items = Span(call.arguments[0].start, call.arguments[-1].end)
        message += f"; give it one list, as in `{function.name}([{short_excerpt(source, items)}])`"
        fixes = (bracketing("Make a list", items, "[]"),)
    return SourceDiagnostic(source.file, call.span, "argument-count", message, fixes=fixes)


def stray_operands(relation: tree.Relation) -> Iterator[tuple[int, tree.Expr]]:
    """Each expression that touches an operator and is also part of a program, with the index
    of that operator. If one is a number or a field, the relation was meant as a test."""
    for link in range(len(relation.operators)):
        for edge, in_program in _last(relation.operands[link]), _first(relation.operands[link + 1]):
            if in_program:
                yield link, edge


def missing_brackets(source: Source, relation: tree.Relation, link: int) -> SourceDiagnostic:
    """`sw == 1; p` is read as `sw == (1; p)`, and `a < 3 and t` as `a < (3 and t)`."""
    operands, operator = relation.operands, relation.operators[link]
    if operator.text in ("==", "!=="):
        return _test_with_equivalence(source, operator)
    first, last = _last(operands[link])[0], _first(operands[link + 1])[0]
    # In `1 < x < 3` the test goes on to the next number.
    before, after = (
        _last(operands[link - 1])[0],
        _first(operands[min(link + 2, len(operands) - 1)])[0],
    )
    if link and first is operands[link] and isinstance(before, tree.Number):
        first = before
    if last is operands[link + 1] and isinstance(after, tree.Number):
        last = after
    span = Span(first.start, last.end)
    meant = f"({short_excerpt(source, span)})"
    message = f"`{operator.text}` binds more loosely than what is around it; write `{meant}`"
    fix = bracketing(f"Change to `{meant}`", span)
    return SourceDiagnostic(source.file, span, "needs-brackets", message, fixes=(fix,))


def _test_with_equivalence(source: Source, operator: tree.Operator) -> SourceDiagnostic:
    meant = operator.text[:-1]
    message = (
        f"`{operator.text}` compares all that stands on either side of it; "
        f"for a test write `{meant}`, or put it in brackets"
    )
    fix = replacement(f"Change to `{meant}`", operator.span, meant)
    return SourceDiagnostic(source.file, operator.span, "needs-brackets", message, fixes=(fix,))


def ungrouped(node: tree.Expr) -> tree.Expr:
    while isinstance(node, tree.Group):
        node = node.inner
    return node


def _first(node: tree.Expr) -> tuple[tree.Expr, bool]:
    edge = node
    while isinstance(edge, tree.OperandChain | tree.ChoiceChain):
        edge = edge.operands[0]
    return edge, edge is not node


def _last(node: tree.Expr) -> tuple[tree.Expr, bool]:
    in_program = False
    while True:
        match node:
            case tree.If(otherwise=node):
                continue
            case tree.OperandChain() | tree.ChoiceChain():
                node = node.operands[-1]
            case tree.LogicalNot(operand=node) | tree.DoWhile(condition=node):
                pass
            case tree.While(body=node) | tree.Var(body=node):
                pass
            case _:
                return node, in_program
        in_program = True


def short_excerpt(source: Source, span: Span) -> str:
    text = " ".join(source.excerpt(span).split())
    return text if len(text) <= 40 else "…"
