"""Literals, numbers and lists: the values that programs are built from."""

from functools import partial
from itertools import chain
from typing import Any

from pnk_engine.terms.fields import Family
from pnk_engine.terms.kinds import Term
from pnk_language.diagnostics import Span
from pnk_language.evaluation.compiler import Code, Compiler, Frame, constant
from pnk_language.evaluation.errors import PlacedError
from pnk_language.evaluation.forms.clauses import items
from pnk_language.names.advice import plus_for_union
from pnk_language.syntax import tree
from pnk_language.syntax.literals import BadLiteral, prefix_addresses
from pnk_language.values import arithmetic as numbers
from pnk_language.values import limits
from pnk_language.values.kinds import (
    NUMBER_TYPES,
    FailureModel,
    IndirectNumber,
    ListValue,
    Number,
    Value,
    is_any_number,
    kind_of,
)
from pnk_language.values.mismatches import described
from pnk_language.values.printing import value_text
from pnk_language.values.refusals import Refusal


def group(compiler: Compiler, node: tree.Group) -> Code:
    return compiler.value(node.inner)


def literal(compiler: Compiler, node: tree.Expr) -> Code:
    return constant(compiler.known(node))


def computed_prefix(compiler: Compiler, node: tree.ComputedPrefix) -> Code:
    length = compiler.of_kind(node.length, int, "a prefix's length or mask")

    def run(frame: Frame) -> ListValue:
        try:
            low, high = prefix_addresses(int(node.address.value), length(frame))
        except BadLiteral as error:
            raise compiler.error(node.span, error.code, error.message) from None
        return compiler.runtime.lists[range(low, high + 1)]

    return run


def range_(compiler: Compiler, node: tree.Range) -> Code:
    low = compiler.of_kind(node.low, int, "a whole number")
    high = compiler.of_kind(node.high, int, "a whole number")
    lists = compiler.runtime.lists
    return lambda frame: lists[range(low(frame), high(frame) + 1)]


def list_(compiler: Compiler, node: tree.List) -> Code:
    lists = compiler.runtime.lists
    known = tuple([None if item.clauses else compiler.known(item.value) for item in node.items])
    if None not in known:
        return constant(lists[known])
    code = items(compiler, [(compiler.value(item.value), item) for item in node.items])
    return lambda frame: lists[code(frame)]


def index(compiler: Compiler, node: tree.Index) -> Code:
    target_code, index_code = compiler.value(node.target), compiler.value(node.index)

    def run(frame: Frame) -> Any:
        target, position = target_code(frame), index_code(frame)
        if type(position) is not int:
            position = compiler.numeric(node.index, position)
        if type(target) is Family:
            return target.members.get(position) or _new_member(compiler, node, target, position)
        if type(target) is not ListValue:
            raise compiler.wrong_kind(node.target, "a list or a family of fields", target)
        if type(position) is int and 0 <= position < target.size:
            return target.items[position]
        _require_natural(compiler, node.index, position)
        last = value_text(target.size - 1, 40)
        has = f"its items are numbered 0..{last}" if target.size else "it is empty"
        message = f"this list has no item {value_text(position, 40)}; {has}"
        raise compiler.error(node.index.span, "index-out-of-range", message)

    return run


def _new_member(compiler: Compiler, node: tree.Index, family: Family, position: Any) -> Value:
    _require_natural(compiler, node.index, position)
    if position.bit_length() > limits.MAX_INDEX_BITS:
        raise compiler.error(node.index.span, *limits.INDEX_TOO_LARGE)
    member = compiler.terms.member(family, position)
    if member.number > limits.MAX_FIELDS:
        del family.members[position]
        raise compiler.error(node.span, *limits.TOO_MANY_FIELDS)
    return member


def _require_natural(compiler: Compiler, node: tree.Expr, value: Value) -> None:
    if type(value) not in NUMBER_TYPES:
        raise compiler.wrong_kind(node, "a natural number", value)
    if not isinstance(value, int) or value < 0:
        message = f"an index is a natural number, but this is {described(value)}"
        raise compiler.error(node.span, "not-natural", message)


def negative(compiler: Compiler, node: tree.Negative) -> Code:
    operand = compiler.of_kind(node.operand, Number | IndirectNumber, "a number")
    return _operation(compiler, node, "-", constant(0), operand)


def power(compiler: Compiler, node: tree.Power) -> Code:
    base = compiler.of_kind(node.base, Number | IndirectNumber, "a number")
    exponent = compiler.of_kind(node.exponent, int, "a whole number")
    return _operation(compiler, node, "^", base, exponent)


def _operation(compiler: Compiler, node: tree.Expr, sign: str, left: Code, right: Code) -> Code:
    def run(frame: Frame) -> Any:
        try:
            return numbers.combine(sign, left(frame), right(frame))
        except Refusal as refusal:
            raise compiler.refused(refusal, node) from None

    return run


def arithmetic(compiler: Compiler, node: tree.Sum | tree.Product) -> Code:
    first, *others = [compiler.value(operand) for operand in node.operands]
    steps = [
        (link, numbers.ARITHMETIC[operator.text], code)
        for link, (operator, code) in enumerate(zip(node.operators, others, strict=True))
    ]

    def run(frame: Frame) -> Any:
        left = first(frame)
        if type(left) is ListValue or type(left) is FailureModel:
            return _joined(compiler, node, [left, *[code(frame) for code in others]])
        for link, operate, code in steps:
            right = code(frame)
            if type(left) not in NUMBER_TYPES or type(right) not in NUMBER_TYPES:
                left = compiler.spelt_number(node.operands[link], left)
                right = compiler.spelt_number(node.operands[link + 1], right)
                if not (is_any_number(left) and is_any_number(right)):
                    raise _not_numbers(compiler, node, link, left, right)
                operate = partial(numbers.combine, node.operators[link].text)
            try:
                left = operate(left, right)
            except Refusal as refusal:
                start = node.operands[link + 1].start if refusal.argument else node.start
                span = Span(start, node.operands[link + 1].end)
                raise compiler.error(span, refusal.code, refusal.message) from None
        return left

    return run


def _joined(compiler: Compiler, node: tree.Operation, parts: list[Any]) -> Any:
    """Lists or failure models, all at once, because each partial list would be kept."""
    if any(operator.text != "+" for operator in node.operators):
        raise compiler.wrong_kind(node.operands[0], "a number", parts[0])
    for operand, part in zip(node.operands, parts, strict=True):
        if type(part) is not type(parts[0]):
            raise compiler.wrong_kind(operand, kind_of(parts[0]), part)
    if type(parts[0]) is FailureModel:
        if sum(len(part.calls) for part in parts) > limits.MAX_SUMMED_MODELS:
            raise compiler.error(node.span, *limits.TOO_MANY_MODELS)
        return sum(parts[1:], parts[0])
    runtime, key = compiler.runtime, tuple(parts)
    if key not in runtime.joined_lists:
        if (size := sum(part.size for part in parts)) > limits.MAX_ITEMS:
            raise compiler.refused(limits.too_many_items("this list"), node)
        try:
            runtime.count_bulk(size)
        except Refusal as refusal:
            raise compiler.refused(refusal, node) from None
        joined = tuple(chain.from_iterable(part.items for part in parts))
        runtime.joined_lists[key] = runtime.lists[joined]
    return runtime.joined_lists[key]


def _not_numbers(
    compiler: Compiler, node: tree.Operation, link: int, left: Value, right: Value
) -> PlacedError:
    operator = node.operators[link]
    # In `f <- 0 + p` the operands are 0 and `p`.
    if isinstance(left, Term) or isinstance(right, Term):
        if operator.text == "+":
            return PlacedError(plus_for_union(compiler.source, operator))
        if operator.text == "*":
            message = "`*` multiplies numbers; write `p +[r] q` to weigh programs, or `p*; q`"
            return compiler.error(operator.span, "wrong-kind", message)
    if operator.text == "+" and str in (type(left), type(right)):
        message = "`+` adds numbers and lists; strings cannot be joined"
        return compiler.error(operator.span, "wrong-kind", message)
    if is_any_number(left):
        return compiler.wrong_kind(node.operands[link + 1], "a number", right)
    return compiler.wrong_kind(node.operands[link], "a number", left)
