"""Programs that are written with fields and literals alone, made at once and without code.

A generated routing table is little else, and `Code` for each part would double its time and memory.
Anything that might be an error gives `None` here, because it counts only if its branch is taken.
"""

from pnk_engine.terms import values
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Term
from pnk_language.evaluation.compiler import Compiler
from pnk_language.syntax import tree


def literal_term(compiler: Compiler, node: tree.Expr) -> Term | None:
    """A test, an assignment, `skip`, `drop`, or a flat `;` or `and` of tests and assignments."""
    if compiler.marks_parts:
        return None
    if type(node) is tree.Group:
        node = node.inner
    if type(node) is tree.Boolean:
        return compiler.runtime.boolean(node.value)
    if type(node) is not tree.SeqChain and type(node) is not tree.And:
        return literal_step(compiler, node)
    parts = []
    for operand in node.operands:
        part = literal_step(compiler, operand)
        if part is None or (type(node) is tree.And and not part.is_predicate):
            return None
        parts.append(part)
    return compiler.terms.seq(parts)


def literal_step(compiler: Compiler, node: tree.Expr) -> Term | None:
    """A test or an assignment."""
    terms = compiler.terms
    if type(node) is tree.Assignment and type(field := compiler.known(node.target)) is Field:
        number = _number_of(field, compiler.known(node.value))
        return None if number is None else terms.assign(field, number)
    if type(node) is not tree.EqualityTest or type(field := compiler.known(node.left)) is not Field:
        return None
    if type(node.right) is tree.Prefix:
        test = terms.test(field, (node.right.low, node.right.high + 1))
    elif (number := _number_of(field, compiler.known(node.right))) is not None:
        test = terms.equals(field, number)
    else:
        return None
    return test if node.operator.text == "=" else terms.negate(test)


def _number_of(field: Field, value: object) -> int | None:
    return value if type(value) is int and values.contains(field.domain, value) else None
