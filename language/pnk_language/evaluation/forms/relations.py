"""`<`, `==` and their kin, between numbers, or between a field and a number."""

from collections.abc import Callable
from typing import Any, Final

from pnk_engine.terms import values
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Term
from pnk_language.evaluation.compiler import Code, Compiler, Frame
from pnk_language.evaluation.errors import PlacedError
from pnk_language.evaluation.forms.fields import require_in_domain
from pnk_language.names import advice
from pnk_language.syntax import tree
from pnk_language.values.arithmetic import COMPARISONS, relates
from pnk_language.values.equality import is_comparable
from pnk_language.values.kinds import NUMBER_TYPES, is_any_number, is_number, kind_of
from pnk_language.values.plain import plain

_MIRRORED: Final = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def relation(compiler: Compiler, node: tree.Relation) -> Code:
    first, *others = operands(compiler, node)
    terms, comparisons = compiler.terms, [COMPARISONS[sign.text] for sign in node.operators]

    def run(frame: Frame) -> Term:
        left, parts = first(frame), []
        for link, code in enumerate(others):
            right = code(frame)
            if type(left) is type(right) is int:
                if not comparisons[link](left, right):
                    parts.append(terms.drop)
            elif type(left) is Field or type(right) is Field:
                parts.append(_field_test(compiler, node, link, left, right))
            elif not is_related(compiler, node, link, left, right):
                parts.append(terms.drop)
            left = right
        return terms.seq(parts) if parts else terms.skip

    return run


def operands(compiler: Compiler, node: tree.Relation) -> list[Code]:
    """Code for each. `k < 3 and t` fails on the 3, which is reported as missing brackets."""
    codes = [compiler.value(operand) for operand in node.operands]
    links = {edge.span: link for link, edge in advice.stray_operands(node)}

    def advised(code: Code) -> Code:
        def run(frame: Frame) -> Any:
            try:
                return code(frame)
            except PlacedError as fault:
                link = None if fault.calls else links.get(fault.diagnostic.span)
                if link is None:
                    raise
                raise _advice(compiler, node, link, fault) or fault from None

        return run

    return [advised(code) for code in codes] if links else codes


def _advice(
    compiler: Compiler, node: tree.Relation, link: int, fault: PlacedError
) -> PlacedError | None:
    if is_any_number(fault.value) or type(fault.value) is Field:
        return PlacedError(advice.missing_brackets(compiler.source, node, link))
    # `p == q and r == s` is read as `p == (q and r) == s`.
    span = fault.diagnostic.span
    if fault.diagnostic.code == "not-a-predicate" and any(
        isinstance(inner, tree.And | tree.Or) and inner.start <= span.start < inner.end
        for inner in node.operands[1:-1]
    ):
        message = "`and` and `or` join tests; give each relation a `check` of its own"
        return compiler.error(span, "misplaced-relation", message)
    return None


def is_related(
    compiler: Compiler,
    node: tree.Relation,
    link: int,
    left: Any,
    right: Any,
    watch: Callable[[], None] | None = None,
) -> bool:
    """Decides one link between values that are no programs. `watch` is as for `relates`."""
    sign = node.operators[link]
    if str in (type(left), type(right)) and (
        sign.text in _MIRRORED or type(left) is not type(right)
    ):
        left = compiler.spelt_number(node.operands[link], left)
        right = compiler.spelt_number(node.operands[link + 1], right)
    if type(left) in NUMBER_TYPES and type(right) in NUMBER_TYPES:
        return COMPARISONS[sign.text](left, right)
    if is_any_number(left) and is_any_number(right):
        return relates(sign.text, left, right, watch)
    if sign.text not in _MIRRORED and kind_of(left) == kind_of(right):
        left, right = plain(compiler.runtime.lists, left), plain(compiler.runtime.lists, right)
        if is_comparable(compiler.terms, left) and is_comparable(compiler.terms, right):
            return COMPARISONS[sign.text](left, right)
    if isinstance(left, Term) and isinstance(right, Term):
        message = "a relation between programs stands only at the top of a `check`"
        raise compiler.error(sign.span, "misplaced-relation", message)
    message = f"`{sign.text}` cannot compare {kind_of(left)} with {kind_of(right)}"
    if isinstance(left, Term) != isinstance(right, Term) and any(map(is_any_number, (left, right))):
        message += "; for the probability that a program delivers, write `prob(…)`"
    raise compiler.error(sign.span, "wrong-kind", message)


def _field_test(compiler: Compiler, node: tree.Relation, link: int, left: Any, right: Any) -> Term:
    sign, place = node.operators[link].text, node.operands[link + 1]
    if type(left) is not Field:
        left, right, sign, place = right, left, _MIRRORED.get(sign, sign), node.operands[link]
    terms = compiler.terms
    if sign not in _MIRRORED:
        equal = terms.equals(left, require_in_domain(compiler, place, left, right))
        return equal if sign == "==" else terms.negate(equal)
    if not is_number(right := compiler.numeric(place, right)):
        raise compiler.wrong_kind(place, "a number", right)
    below = _below(right, inclusive=sign in ("<=", ">"))
    return terms.test(left, below if sign[0] == "<" else values.complement(below))


def _below(bound: Any, *, inclusive: bool) -> values.Values:
    if type(bound) is float:
        return values.EVERYTHING
    floor = int(bound // 1)
    return values.between(0, floor - 1 if floor == bound and not inclusive else floor)
