"""The mistakes that people make most, each worded to name its fix."""

from collections.abc import Iterator
from typing import Protocol

from pnk_engine.terms.fields import Family, Field
from pnk_language.diagnostics import Diagnostic, Fix, Span, bracketing, replacement
from pnk_language.evaluation.printing import value_text
from pnk_language.evaluation.values import Function, ListValue, Value, is_number, kind_of
from pnk_language.syntax import tree
from pnk_language.text import Source
from pnk_language.topology import Topology


def described(value: Value) -> str:
    if is_number(value) or isinstance(value, str):
        return f"the {kind_of(value).removeprefix('a ')} {value_text(value, 40)}"
    return kind_of(value)


def mismatch(wanted: str, value: Value) -> str:
    message = f"expected {wanted}, but this is {described(value)}"
    if isinstance(value, Function) and is_closure(value):
        return f"{message}; call it with its arguments"
    if isinstance(value, Function):
        return f"{message}; call it as `{value.name}({', '.join(value.parameters)})`"
    if wanted in ("a program", "a predicate") and type(value) is int and value in (0, 1):
        return f"{message}; NetKAT's {value} is written `{('drop', 'skip')[value]}`"
    if wanted == "a program" and isinstance(value, ListValue):
        return f"{message}; take its items with a clause, as in `union {{ p for p in ps }}`"
    if wanted == "a list" and isinstance(value, Topology):
        return f"{message}; `switches(net)` lists its switches"
    if isinstance(value, Family) and wanted != "a number":
        return f"{message}; choose one, as in `{value.name}[0]`"
    if isinstance(value, Field) and wanted in ("a program", "a predicate"):
        return f"{message}; test it, as in `{value.name} = {value_text(value.domain[0], 40)}`"
    if isinstance(value, Field) and wanted.endswith("number"):
        return (
            f"{message}; to use a field's value, list the cases, as in "
            f"`case {{ {value.name} = i -> … for i in 0..3 }}`"
        )
    return message


def not_a_predicate(source: Source, node: tree.Expr) -> Diagnostic:
    message = "only a predicate may be negated or used as a condition, and this is a program"
    fixes: tuple[Fix, ...] = ()
    if isinstance(inner := ungrouped(node), tree.Assignment):
        message += "; to test a field write `=`"
        fixes = (replacement("Test with `=`", Span(inner.target.end, inner.value.start), " = "),)
    return Diagnostic(source.file, node.span, "not-a-predicate", message, fixes=fixes)


def plus_for_union(source: Source, plus: tree.Operator) -> Diagnostic:
    message = "`+` adds numbers and lists; write `&` for a union, or `+[1/2]` for a random choice"
    fixes = (
        replacement("Change to `&`", plus.span, "&"),
        replacement("Change to `+[1/2]`", plus.span, "+[1/2]"),
    )
    return Diagnostic(source.file, plus.span, "plus-for-union", message, fixes=fixes)


def programs_tested(source: Source, operator: tree.Operator) -> Diagnostic:
    negated = operator.text == "!="
    code, meant = ("not-equal-programs", "!==") if negated else ("equal-programs", "==")
    message = f"`{operator.text}` tests a field; to compare programs write `{meant}`"
    fix = replacement(f"Change to `{meant}`", operator.span, meant)
    return Diagnostic(source.file, operator.span, code, message, fixes=(fix,))


def starred_value(source: Source, node: tree.Expr, value: tree.SyntaxNode) -> Diagnostic | None:
    """`f <- 1*` stars the 1."""
    while isinstance(value, tree.Sum | tree.Range):
        value = value.high if isinstance(value, tree.Range) else value.operands[-1]
    if not isinstance(value, tree.Iteration):
        return None
    step = Span(node.start, value.body.end)
    meant = f"({short_excerpt(source, step)})*"
    message = f"this `*` repeats only the value; write `{meant}`"
    fix = bracketing(f"Change to `{meant}`", step)
    return Diagnostic(source.file, value.span, "needs-brackets", message, fixes=(fix,))


class Signature(Protocol):
    """The last `optional` parameters may be left out."""

    name: str
    parameters: tuple[str, ...]
    optional: int


def is_closure(function: Signature) -> bool:
    """Its name is its text, such as `\\x -> x + 1`."""
    return function.name.startswith("\\")


def count_mismatch(function: Signature, given: int) -> str | None:
    most = len(function.parameters)
    least = most - function.optional
    if least <= given <= most:
        return None
    counts = " or ".join(map(str, range(least, most + 1)))
    takes = "1 argument" if most == 1 else f"{counts} arguments"
    if is_closure(function):
        return f"`{function.name}` takes {takes}, not {given}"
    return f"`{function.name}({', '.join(function.parameters)})` takes {takes}, not {given}"


def wrong_count(source: Source, call: tree.Call, function: Signature) -> Diagnostic | None:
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
    return Diagnostic(source.file, call.span, "argument-count", message, fixes=fixes)


def stray_operands(relation: tree.Relation) -> Iterator[tuple[int, tree.Expr]]:
    """Each expression that touches an operator and is also part of a program, with the index
    of that operator. If one is a number or a field, the relation was meant as a test."""
    for link in range(len(relation.operators)):
        for edge, in_program in _last(relation.operands[link]), _first(relation.operands[link + 1]):
            if in_program:
                yield link, edge


def missing_brackets(source: Source, relation: tree.Relation, link: int) -> Diagnostic:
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
    return Diagnostic(source.file, span, "needs-brackets", message, fixes=(fix,))


def _test_with_equivalence(source: Source, operator: tree.Operator) -> Diagnostic:
    meant = operator.text[:-1]
    message = (
        f"`{operator.text}` compares all that stands on either side of it; "
        f"for a test write `{meant}`, or put it in brackets"
    )
    fix = replacement(f"Change to `{meant}`", operator.span, meant)
    return Diagnostic(source.file, operator.span, "needs-brackets", message, fixes=(fix,))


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
