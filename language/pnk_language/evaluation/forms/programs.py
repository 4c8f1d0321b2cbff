"""Sequence, union and iteration."""

from collections.abc import Callable, Sequence

from pnk_engine.terms.kinds import Term
from pnk_language.evaluation.compiler import Code, Compiler, Frame, as_tuple, constant
from pnk_language.evaluation.forms.clauses import items
from pnk_language.evaluation.forms.literal_terms import literal_term
from pnk_language.evaluation.forms.rows import or_rows
from pnk_language.syntax import tree
from pnk_language.values.kinds import is_any_number


def chain(compiler: Compiler, node: tree.SeqChain | tree.UnionChain) -> Code:
    if term := literal_term(compiler, node):
        return constant(term)
    parts = as_tuple([compiler.program(operand) for operand in node.operands])
    join = compiler.terms.seq if isinstance(node, tree.SeqChain) else compiler.terms.union
    return lambda frame: join(parts(frame))


def block(compiler: Compiler, node: tree.Block) -> Code:
    parts = items(compiler, [(compiler.program(item.value), item) for item in node.items])
    join: Callable[[Sequence[Term]], Term] = getattr(compiler.terms, node.keyword)

    def ordinary(frame: Frame) -> Term:
        return join(parts(frame))

    if node.keyword == "uniform" and len(node.items) == 1:
        return or_rows(compiler, None, node.items[0].value, node.items[0].clauses, ordinary)
    return ordinary


def star(compiler: Compiler, node: tree.Iteration) -> Code:
    body, terms = compiler.step(node.body), compiler.terms

    def run(frame: Frame) -> Term:
        value = body(frame)
        if isinstance(value, Term):
            return terms.star(value)
        if is_any_number(value):
            message = "expected a number after this `*`; a power is written `a ^ n`, not with `**`"
            raise compiler.error(node.span, "wrong-kind", message)
        raise compiler.wrong_kind(node.body, "a program", value)

    return run


def while_(compiler: Compiler, node: tree.While) -> Code:
    guard, body = compiler.condition(node.condition), compiler.program(node.body)
    terms = compiler.terms
    return lambda frame: terms.while_do(guard(frame), body(frame))


def do_while(compiler: Compiler, node: tree.DoWhile) -> Code:
    body, guard = compiler.program(node.body), compiler.condition(node.condition)
    terms = compiler.terms
    return lambda frame: terms.do_while(body(frame), guard(frame))
