"""Random choice, and the checks on its weights."""

from typing import Any

from pnk_engine.terms.kinds import Term
from pnk_engine.weights.formula import sign
from pnk_engine.weights.rational import ONE, ZERO, Rational
from pnk_language.diagnostics import Span, replacement
from pnk_language.evaluation.compiler import Code, Compiler, Frame, as_tuple
from pnk_language.evaluation.errors import PlacedError
from pnk_language.evaluation.forms.clauses import items
from pnk_language.syntax import tree
from pnk_language.values.kinds import Number
from pnk_language.values.printing import value_text
from pnk_language.values.rate_numbers import RateNumber


def choice(compiler: Compiler, node: tree.ChoiceChain) -> Code:
    """Stays nested: as one flat choice, the last weights would be products of all the others."""
    parts_code = as_tuple([compiler.program(operand) for operand in node.operands])
    weights_code = as_tuple([_probability(compiler, weight) for weight in node.weights])
    terms = compiler.terms

    def run(frame: Frame) -> Any:
        (*parts, term), weights = parts_code(frame), weights_code(frame)
        for weight in reversed(weights):
            term = terms.choice((parts.pop(), term), (weight, ONE - weight))
        return term

    return run


def choice_block(compiler: Compiler, node: tree.ChoiceBlock) -> Code:
    pairs = [
        (as_tuple([compiler.program(i.value), _probability(compiler, i.weight)]), i)
        for i in node.items
    ]
    code = items(compiler, pairs)

    def run(frame: Frame) -> Term:
        found = code(frame)
        weights = [weight for _, weight in found]
        if (total := sum(weights, ZERO)) != 1:
            if sign(total - 1):
                raise _wrong_total(compiler, node, weights, total)
            # Formulas that sum to 1 only at the rate in hand.
            weights = [weight / total for weight in weights]
        return compiler.terms.choice([part for part, _ in found], weights)

    return run


def _probability(compiler: Compiler, node: tree.Expr) -> Code:
    code = compiler.of_kind(node, Number | RateNumber, "a probability")

    def run(frame: Frame) -> Any:
        weight = code(frame)
        if type(weight) is RateNumber:
            if (fit := weight.as_probability()) is not None:
                return fit
        elif 0 <= weight <= 1:
            return Rational(weight)
        message = f"a probability lies between 0 and 1, but this is {value_text(weight, 40)}"
        raise compiler.error(node.span, "bad-probability", message)

    return run


def _wrong_total(
    compiler: Compiler, node: tree.ChoiceBlock, weights: list[Rational], total: Rational
) -> PlacedError:
    message = f"the weights sum to {value_text(total, 60)}, not 1"
    fixes = []
    if total < 1:
        message += f"; add `drop @ {value_text(ONE - total, 60)}`, or change a weight"
    else:
        message += f"; take {value_text(total - 1, 60)} off them"
    # Weights that depend on a parameter or a variable have no one right value.
    last = node.items[-1] if node.items else None
    if last and not any(item.clauses or _has_names(item.weight) for item in node.items):
        if total < 1:
            rest = f"drop @ {value_text(ONE - total, None)}"
            fixes.append(replacement("Drop the rest", Span(last.end, last.end), f", {rest}"))
        if (balance := weights[-1] + 1 - total) >= 0:
            title = f"Change the last weight to {value_text(balance, 60)}"
            fixes.append(replacement(title, last.weight.span, value_text(balance, None)))
    keyword = Span(node.start, node.start + len("choice"))
    return compiler.error(keyword, "weights-sum", message, *fixes)


def _has_names(node: tree.SyntaxNode) -> bool:
    return any(isinstance(below, tree.Name) for below in tree.walk(node))
