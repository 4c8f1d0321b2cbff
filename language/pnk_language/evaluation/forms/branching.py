"""Conditions. A constant one is decided here, and the branch not taken is not evaluated.

Nothing else is simplified, because a verdict depends on which fields a program uses.
"""

from collections.abc import Sequence
from typing import Any

from pnk_engine.terms.kinds import Term
from pnk_language.evaluation.compiler import Code, Compiler, Frame
from pnk_language.evaluation.forms.clauses import Emit, expanded
from pnk_language.evaluation.forms.literal_terms import literal_term
from pnk_language.evaluation.forms.rows import or_rows
from pnk_language.syntax import tree


def not_(compiler: Compiler, node: tree.LogicalNot) -> Code:
    operand, negate = compiler.predicate(node.operand), compiler.terms.negate
    return lambda frame: negate(operand(frame))


def and_or(compiler: Compiler, node: tree.And | tree.Or) -> Code:
    codes, terms = [compiler.predicate(operand) for operand in node.operands], compiler.terms
    is_and = isinstance(node, tree.And)
    decisive, join = (terms.drop, terms.seq) if is_and else (terms.skip, terms.union)

    def run(frame: Frame) -> Term:
        parts = []
        for code in codes:
            part = code(frame)
            parts.append(part)
            if part is decisive:
                break
        return join(parts)

    return run


def if_(compiler: Compiler, node: tree.If) -> Code:
    arms = [
        _literal_arm(compiler, branch.condition, branch.body)
        or _arm(compiler, branch.condition, branch.body)
        for branch in node.branches
    ]
    return _cascade(compiler, [*arms, _arm(compiler, None, node.otherwise)])


def case(compiler: Compiler, node: tree.CaseBlock) -> Code:
    arms = [
        (None if arm.clauses else _literal_arm(compiler, arm.guard, arm.body))
        or expanded(compiler, arm, _arm(compiler, arm.guard, arm.body))
        for arm in node.arms
    ]
    ordinary = _cascade(compiler, arms)
    if len(node.arms) == 1 and (arm := node.arms[0]).guard:
        return or_rows(compiler, arm.guard, arm.body, arm.clauses, ordinary)
    return ordinary


def _cascade(compiler: Compiler, arms: Sequence[Emit | tuple[Term, Term]]) -> Code:
    terms = compiler.terms

    def run(frame: Frame) -> Any:
        # Guards and bodies alternate. The body of an arm that takes all the rest comes last.
        found: list[Any] = []
        for arm in arms:
            if isinstance(arm, tuple):
                found += arm
            elif arm(frame, found):
                default = found.pop()
                break
        else:
            default = terms.drop
        return terms.case(found[::2], found[1::2], default) if found else default

    return run


def _literal_arm(
    compiler: Compiler, guard: tree.Expr | None, body: tree.Expr
) -> tuple[Term, Term] | None:
    """A row of a table: a guard that tests fields, and a body, neither of which needs code."""
    test = literal_term(compiler, guard) if guard else None
    if test is None or not test.fields or not test.is_predicate:
        return None
    action = literal_term(compiler, body)
    return (test, action) if action else None


def _arm(compiler: Compiler, guard: tree.Expr | None, body: tree.Expr) -> Emit:
    guard_code = guard and compiler.condition(guard)
    body_code = compiler.step(body)
    true, false = compiler.terms.skip, compiler.terms.drop

    def run(frame: Frame, found: list[Any]) -> bool:
        condition = guard_code(frame) if guard_code else true
        if condition is false:
            return False
        value = body_code(frame)
        if condition is not true:
            found.append(condition)
        # Only under constant conditions may a branch be something other than a program.
        if found and not isinstance(value, Term):
            raise compiler.wrong_kind(body, "a program, because the condition tests a field", value)
        found.append(value)
        return condition is true

    return run
