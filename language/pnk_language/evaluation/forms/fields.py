"""Tests, assignments and `var`: where values meet the domains of fields."""

from typing import Any

from pnk_engine.terms import values
from pnk_engine.terms.fields import Family, Field
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.values import Values
from pnk_language.diagnostics import SourceDiagnostic, replacement
from pnk_language.evaluation.compiler import Code, Compiler, Frame, constant
from pnk_language.evaluation.domains import outside_domain
from pnk_language.evaluation.errors import PlacedError
from pnk_language.evaluation.forms.literal_terms import literal_step
from pnk_language.names import advice
from pnk_language.syntax import tree
from pnk_language.values.arithmetic import relates
from pnk_language.values.equality import is_comparable, is_member
from pnk_language.values.kinds import (
    IndirectNumber,
    ListValue,
    Value,
    is_any_number,
    is_number,
    numeric,
)
from pnk_language.values.mismatches import described
from pnk_language.values.plain import plain


def test(compiler: Compiler, node: tree.EqualityTest) -> Code:
    if term := literal_step(compiler, node):
        return constant(term)
    if mistake := advice.starred_value(compiler.source, node, node.right):
        return _failing(mistake)
    left_code, right_code = compiler.value(node.left), compiler.value(node.right)
    terms, made, negated = compiler.terms, compiler.runtime.tests, node.operator.text == "!="
    same, different = (terms.drop, terms.skip) if negated else (terms.skip, terms.drop)

    def run(frame: Frame) -> Term:
        left, right = left_code(frame), right_code(frame)
        if type(left) is Field:
            term = made.get((left, right))
            if term is None:
                term = made[left, right] = _new_test(compiler, node, left, right)
            return terms.negate(term) if negated else term
        if type(left) is int and type(right) is int:
            return same if left == right else different
        return same if _plainly_equal(compiler, node, left, right) else different

    if isinstance(node.right, tree.List):
        return _with_items_in_domain(compiler, node, run)
    return _remembered(compiler, node, run)


def _failing(error: SourceDiagnostic) -> Code:
    """For a mistake that counts only if its branch is taken."""

    def run(_: Frame) -> None:
        raise PlacedError(error)

    return run


def _remembered(compiler: Compiler, node: tree.EqualityTest, code: Code) -> Code:
    """Remembers a test such as `up[j] = 1` for each `j`, as it is built again at every switch."""
    left = node.left
    parts = [*((left.target, left.index) if isinstance(left, tree.Index) else (left,)), node.right]
    variables = [part for part in parts if compiler.is_local(part)]
    if len(variables) != 1 or not all(isinstance(p, tree.Name | tree.Number) for p in parts):
        return code
    slot, made = compiler.slot(variables[0]), dict[Value, Term]()

    def run(frame: Frame) -> Term:
        term = made.get(frame[slot])
        if term is None:
            term = code(frame)
            if term.fields:
                made[frame[slot]] = term
        return term

    return run


def _with_items_in_domain(compiler: Compiler, node: tree.EqualityTest, code: Code) -> Code:
    """A range may overhang a domain, but a value that is listed must lie in it."""
    assert isinstance(node.right, tree.List)
    listed = [
        (item.value, compiler.value(item.value))
        for item in node.right.items
        if not item.clauses and isinstance(item.value, tree.Number | tree.Name)
    ]
    subject = compiler.value(node.left) if isinstance(node.left, tree.Name | tree.Index) else None

    def run(frame: Frame) -> Any:
        field = subject and subject(frame)
        for place, item in listed if type(field) is Field else ():
            if type(value := item(frame)) is not ListValue:
                require_in_domain(compiler, place, field, value)
        return code(frame)

    return run


def _new_test(compiler: Compiler, node: tree.EqualityTest, field: Field, value: Value) -> Term:
    if isinstance(value, ListValue):
        allowed = _as_set(compiler, node.right, value)
    else:
        number = require_in_domain(compiler, node.right, field, value)
        allowed = (number, number + 1)
    return compiler.terms.test(field, allowed)


def _as_set(compiler: Compiler, node: tree.Expr, whole: ListValue) -> Values:
    """The numbers in a list, and in the lists, ranges and prefixes inside it."""
    sets, lists, seen = [], [whole], {whole}
    for part in lists:
        if isinstance(part.items, range):
            sets.append(values.between(part.items.start, part.items.stop - 1))
            continue
        for item in map(numeric, part.items):
            if type(item) is int:
                sets.append(values.between(item, item))
            elif type(item) is not ListValue:
                message = f"expected natural numbers, but this list holds {described(item)}"
                raise compiler.error(node.span, "wrong-kind", message)
            elif item not in seen:
                seen.add(item)
                lists.append(item)
    return sets[0] if len(sets) == 1 else values.union(sets)


def _plainly_equal(compiler: Compiler, node: tree.EqualityTest, left: Value, right: Value) -> bool:
    terms, lists = compiler.terms, compiler.runtime.lists
    if type(left) is not str or type(right) is not str:
        if is_any_number(left) and is_any_number(right):
            return relates("==", left, right)
        left, right = plain(lists, left), plain(lists, right)
    if is_comparable(terms, left) and is_comparable(terms, right):
        if isinstance(right, ListValue):
            return is_member(left, right)
        if isinstance(left, ListValue):
            raise compiler.wrong_kind(node.right, "a list", right)
        if type(left) is not type(right):
            left, right = compiler.numeric(node.left, left), compiler.numeric(node.right, right)
        return left == right
    if isinstance(left, Term) and isinstance(right, Term):
        raise PlacedError(advice.programs_tested(compiler.source, node.operator))
    if isinstance(right, Field) and is_comparable(terms, left):
        subject, value = map(compiler.source.excerpt, (node.right.span, node.left.span))
        fix = replacement("Swap the sides", node.span, f"{subject} {node.operator.text} {value}")
        raise compiler.error(node.span, "wrong-kind", "a test starts with its field", fix)
    if is_comparable(terms, left):
        raise compiler.wrong_kind(node.right, "a plain value", right)
    raise compiler.wrong_kind(node.left, "a field or a plain value", left)


def assign(compiler: Compiler, node: tree.Assignment) -> Code:
    if term := literal_step(compiler, node):
        return constant(term)
    if mistake := advice.starred_value(compiler.source, node, node.value):
        return _failing(mistake)
    target_code, value_code = compiler.value(node.target), compiler.value(node.value)
    made = compiler.runtime.assignments

    def run(frame: Frame) -> Term:
        key = target_code(frame), value_code(frame)
        term = made.get(key)
        if term is None:
            term = made[key] = _new_assignment(compiler, node, key[0], key[1])
        return term

    return run


def _new_assignment(compiler: Compiler, node: tree.Assignment, field: Value, value: Value) -> Term:
    if not isinstance(field, Field):
        raise compiler.wrong_kind(node.target, "a field", field)
    return compiler.terms.assign(field, require_in_domain(compiler, node.value, field, value))


def var(compiler: Compiler, node: tree.Var) -> Code:
    bindings = [
        (binding.value, field_or_family(compiler, binding.target), compiler.value(binding.value))
        for binding in node.bindings
    ]
    body = compiler.program(node.body)

    def run(frame: Frame) -> Term:
        starts = []
        for place, target_code, value_code in bindings:
            target = target_code(frame)
            starts.append((target, require_in_domain(compiler, place, target, value_code(frame))))
        return compiler.terms.local(starts, body(frame))

    return run


def field_or_family(compiler: Compiler, node: tree.Expr) -> Code:
    return compiler.of_kind(node, (Field, Family), "a field")


def require_in_domain(compiler: Compiler, node: tree.SyntaxNode, field: Any, value: Value) -> int:
    if type(value) is int and values.contains(field.domain, value):
        return value
    declaration = compiler.globals.fields.symbol_of(field)
    if type(value) is str and value in declaration.named_values:
        fix = replacement(f"Change to `{value}`", node.span, value)
        raise compiler.error(node.span, "wrong-kind", f"write `{value}` without quotes", fix)
    if isinstance(value, str | IndirectNumber) and is_number(
        number := compiler.numeric(node, value)
    ):
        return require_in_domain(compiler, node, field, number)
    if not is_number(value):
        raise compiler.wrong_kind(node, "a natural number", value)
    raise PlacedError(outside_domain(compiler.source, node.span, value, field, declaration))
