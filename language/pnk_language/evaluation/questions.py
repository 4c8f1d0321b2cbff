"""What a query asks, once its expressions have been evaluated under one binding."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias, cast

from pnk_engine.answers import Relation
from pnk_engine.terms.fields import Family, Field
from pnk_engine.terms.kinds import Term
from pnk_engine.weights.rational import ZERO, Rational
from pnk_language.builtins.runtime import Measurement
from pnk_language.diagnostics import Span, replacement
from pnk_language.evaluation.attribution import Side, behind, deciding
from pnk_language.evaluation.bindings import Binding as Binding
from pnk_language.evaluation.bindings import QueryClauses
from pnk_language.evaluation.compiler import Code, Compiler, Frame, as_tuple
from pnk_language.evaluation.errors import PlacedError
from pnk_language.evaluation.forms.fields import field_or_family
from pnk_language.evaluation.forms.relations import is_related, operands
from pnk_language.evaluation.showing import Known, Showing
from pnk_language.evaluation.showing import Shown as Shown
from pnk_language.names import advice
from pnk_language.syntax import tree
from pnk_language.values import limits
from pnk_language.values.arithmetic import relates
from pnk_language.values.kinds import (
    INF,
    IndirectNumber,
    ListValue,
    Number,
    Value,
    is_any_number,
    kind_of,
)
from pnk_language.values.lazy_numbers import LazyNumber, sharpen
from pnk_language.values.printing import value_text
from pnk_language.values.refusals import Refusal


class ProgramCheck(NamedTuple):
    """Holds if each of `relations` holds between the programs on either side of it."""

    programs: tuple[Term, ...]
    relations: tuple[Relation, ...]
    ignoring: tuple[Field | Family, ...]
    per_packet: bool


class ValueCheck(NamedTuple):
    """Of a chain, this is the link that fails, or else the last. `holds` is `None` only in a
    report of progress. `sharpened` gives the same again, with bounds that read as a figure."""

    holds: bool | None
    left: Known | None
    relation: str | None
    right: Known | None
    measurement: Measurement | None
    sharpened: "Callable[[], ValueCheck] | None" = None


class Comparison(NamedTuple):
    left: Term
    right: Term
    ignoring: tuple[Field | Family, ...]
    per_packet: bool


Question: TypeAlias = ProgramCheck | ValueCheck | Comparison | Shown
Watch: TypeAlias = Callable[[Shown | ValueCheck], None]
"""Hears what is known of an answer while its bounds close."""


class CompiledQuery:
    def __init__(self, compiler: Compiler, query: tree.QueryStatement) -> None:
        self._compiler, self._query = compiler, query
        self.clauses = QueryClauses(compiler, query)
        self._ignoring = as_tuple([field_or_family(compiler, node) for node in query.ignoring])
        self._watch: Watch = lambda _: None
        self._has_rate = False
        compilers = {
            "check": self._check,
            "compare": self._compare,
            "show": self._show,
            "plot": self._show,
        }
        self._ask: Callable[[Frame], Question] = compilers[query.keyword]()

    def question(self, binding: Binding, watch: Watch | None = None) -> Question:
        self._watch = watch or (lambda _: None)
        self._has_rate = binding.rate is not None
        try:
            return self._ask(self.clauses.frame(binding))
        except Refusal as refusal:
            # A formula in a list that had to be made plain.
            raise self._compiler.refused(refusal, self._query.operands[0]) from None

    def _compare(self) -> Code:
        left, right = map(self._compiler.program, self._query.operands)
        ignoring, per_packet = self._ignoring, self._query.per_packet
        return lambda frame: Comparison(left(frame), right(frame), ignoring(frame), per_packet)

    def _show(self) -> Code:
        compiler, node = self._compiler, self._query.operands[0]
        code, width_code = compiler.value(node), self._within()
        is_plot = self._query.keyword == "plot"

        def run(frame: Frame) -> Shown:
            width, value = width_code(frame), code(frame)
            if isinstance(value, ListValue) and value.size > limits.MAX_ITEMS:
                raise compiler.refused(limits.too_many_items("this range"), node)
            if is_plot and (not is_any_number(value) or value == INF):
                raise compiler.wrong_kind(node, "a finite number to plot", value)
            if width and not (is_any_number(value) or isinstance(value, ListValue)):
                raise compiler.wrong_kind(node, "a number or a list before `within`", value)
            if self._has_rate and isinstance(value, Term) and (value.fields or value.traits):
                wanted = "a number to show for a whole interval, such as `prob(…)`"
                raise compiler.wrong_kind(node, wanted, value)
            return show(compiler, node, value, ZERO if self._has_rate else width, self._watch)

        return run

    def _within(self) -> Code:
        compiler, node = self._compiler, self._query.within
        if node is None:
            return lambda _: ZERO
        code = compiler.of_kind(node, Number, "a number")

        def run(frame: Frame) -> Rational:
            width = code(frame)
            if width == INF or width <= 0:
                message = f"`within` takes a finite number above 0, not {value_text(width, 40)}"
                raise compiler.error(node.span, "bad-width", message)
            return Rational(width)

        return run

    def _check(self) -> Code:
        return self._claim(self._query.operands[0])

    def _claim(self, node: tree.Expr) -> Code:
        compiler, node = self._compiler, advice.ungrouped(node)
        if isinstance(node, tree.Relation):
            codes = operands(compiler, node)
            return lambda frame: self._chain(node, codes, frame)
        code = compiler.value(node)
        if isinstance(node, tree.EqualityTest):
            sides = [compiler.value(node.left), compiler.value(node.right)]
            return lambda frame: self._equation(node, code, sides, frame)
        conjuncts = node.operands if isinstance(node, tree.And) else ()
        parts = [(compiler.value(conjunct), self._claim(conjunct)) for conjunct in conjuncts]
        return lambda frame: self._condition(node, code, parts, frame)

    def _side(self, code: Code, frame: Frame) -> Side:
        log = self._compiler.runtime.measurements
        before = len(log)
        return Side(code(frame), log[before:])

    def _equation(
        self, node: tree.EqualityTest, whole: Code, sides: list[Code], frame: Frame
    ) -> ValueCheck:
        if mistake := advice.starred_value(self._compiler.source, node, node.right):
            raise PlacedError(mistake)
        left, right = [self._side(code, frame) for code in sides]
        sign = node.operator.text
        if is_any_number(left.value) and is_any_number(right.value):
            watch = partial(self._tell, left, sign, right)
            holds = relates("==" if sign == "=" else "!==", left.value, right.value, watch)
        else:
            holds = self._truth(node, whole(frame))
        return _value_check(holds, left, sign, right)

    def _tell(self, left: Side, sign: str, right: Side) -> None:
        self._watch(_value_check(None, left, sign, right))

    def _condition(
        self, node: tree.Expr, whole: Code, conjuncts: list[tuple[Code, Code]], frame: Frame
    ) -> Question:
        """The first false part of an `and` decides it. Each has code as a value and as a claim."""
        side = self._side(whole, frame)
        holds = self._truth(node, side.value)
        for code, claim in conjuncts:
            side = self._side(code, frame)
            if side.value is self._compiler.terms.drop:
                return cast(Question, claim(frame))
        return ValueCheck(holds, None, None, None, behind(side))

    def _truth(self, node: tree.Expr, value: Value) -> bool:
        compiler, query = self._compiler, self._query
        if value is compiler.terms.skip or value is compiler.terms.drop:
            return value is compiler.terms.skip
        message = (
            "`check` takes a relation such as `p == q`, or a constant boolean, and this is "
            f"{kind_of(value)}; to see it, use `show`"
        )
        if query.ignoring or query.per_packet:
            raise compiler.error(node.span, "not-a-claim", message)
        keyword = Span(query.start, query.start + len(query.keyword))
        fix = replacement("Change to `show`", keyword, "show")
        raise compiler.error(node.span, "not-a-claim", message, fix)

    def _chain(self, node: tree.Relation, codes: list[Code], frame: Frame) -> Question:
        sides = [self._side(code, frame) for code in codes]
        found = [side.value for side in sides]
        signs = tuple(cast(Relation, operator.text) for operator in node.operators)
        if all(isinstance(value, Term) for value in found):
            return ProgramCheck(tuple(found), signs, self._ignoring(frame), self._query.per_packet)
        self._refuse_tests(node, found)
        # If some link joins programs, another mixes kinds, and that one gets the error.
        failing = None
        for link, (left, right) in enumerate(pairwise(sides)):
            if isinstance(left.value, Term) and isinstance(right.value, Term):
                continue
            if failing is not None and is_any_number(left.value) and is_any_number(right.value):
                continue
            watch = partial(self._tell, left, signs[link], right)
            holds = is_related(self._compiler, node, link, left.value, right.value, watch)
            failing = link if failing is None and not holds else failing
        link = len(signs) - 1 if failing is None else failing
        return _value_check(failing is None, sides[link], signs[link], sides[link + 1])

    def _refuse_tests(self, node: tree.Relation, found: list[Value]) -> None:
        """As in `check x < 3 == skip`."""
        for link, pair in enumerate(pairwise(found)):
            if Field in map(type, pair) and any(map(is_any_number, pair)):
                if any(isinstance(value, Term) for value in found):
                    raise PlacedError(advice.missing_brackets(self._compiler.source, node, link))
                message = "this tests a field, so it is a program; `check` compares two programs"
                raise self._compiler.error(node.span, "not-a-claim", message)


def show(
    compiler: Compiler, node: tree.Expr, value: Value, width: Rational, watch: Watch | None
) -> Shown:
    """`value` is that of `node`, which gets the blame if a column's label cannot be made."""
    try:
        return Showing(compiler.runtime, value, width).finish(watch)
    except Refusal as refusal:
        raise compiler.refused(refusal, node) from None


def _value_check(holds: bool | None, left: Side, sign: str, right: Side) -> ValueCheck:
    a, b = [v.known() if isinstance(v, IndirectNumber) else v for v in (left.value, right.value)]

    def sharpened() -> ValueCheck:
        sharpen([side.value for side in (left, right) if isinstance(side.value, LazyNumber)])
        return _value_check(holds, left, sign, right)

    return ValueCheck(holds, a, sign, b, deciding(left, right), sharpened)
