"""Makes the nodes of the tree: one method for each `-> name` in grammar.lark.

A method gets the values of its rule's parts. A token is its index in the lexer's columns, and a
chain is a list until its end is reached.
"""

from typing import Any, Final, Literal, TypeAlias, cast

from pnk_engine.weights.rational import Rational
from pnk_language.diagnostics import Span, bracketing, replacement
from pnk_language.syntax import tree
from pnk_language.syntax.lexer import Lexed
from pnk_language.syntax.literals import Addresses, BadLiteral, number_value, string_value
from pnk_language.syntax.mistakes.mistake import Mistake, spaced_choice
from pnk_language.syntax.tree import Expr
from pnk_language.text import composed

Parts: TypeAlias = list[Any]

_CHAINS: Final = {"and": tree.And, "or": tree.Or, ";": tree.SeqChain, "&": tree.UnionChain}
_OPERATIONS: Final = dict.fromkeys("+-", tree.Sum) | dict.fromkeys("*/%", tree.Product)


def _value(word: str, start: int) -> int | Rational | Addresses:
    try:
        return number_value(word)
    except BadLiteral as bad:
        span = Span(start, start + len(word))
        fixes = [replacement(f"Write {bad.better}", span, bad.better)] if bad.better else []
        raise Mistake(span, bad.code, bad.message, *fixes) from None


class _Lists:
    """The rules that only gather parts."""

    def same(self, part: object) -> object:
        """For a rule that names no method."""
        return part

    def parts(self, *parts: object) -> Parts:
        return [*parts]

    def second(self, _before: int, part: object, _after: int = 0) -> object:
        return part

    def pair(self, one: object, _separator: int, other: object) -> Parts:
        return [one, other]

    def next(self, parts: Parts, _separator: int, part: object) -> Parts:
        parts.append(part)
        return parts

    def more(self, parts: Parts, *more: object) -> Parts:
        parts += more
        return parts

    def without_comma(self, parts: Parts, _comma: int) -> Parts:
        return parts


class _Expressions(_Lists):
    def __init__(self, lexed: Lexed) -> None:
        self._lexed = lexed
        _, self._kinds, self._words, self._starts, self._ends = lexed
        self._numbers: dict[str, int | Rational] = {}

    def name(self, token: int) -> tree.Name:
        return tree.Name(self._starts[token], self._ends[token], composed(self._words[token]))

    def string(self, token: int) -> tree.String:
        return tree.String(self._starts[token], self._ends[token], string_value(self._words[token]))

    def number(self, token: int) -> Expr:
        word = self._words[token]
        if (known := self._numbers.get(word)) is not None:
            return tree.Number(self._starts[token], self._ends[token], known)
        value = _value(word, self._starts[token])
        if isinstance(value, tuple):
            return tree.Prefix(self._starts[token], self._ends[token], *value)
        self._numbers[word] = value
        return tree.Number(self._starts[token], self._ends[token], value)

    def computed_prefix(self, token: int, length: Expr) -> Expr:
        start, word = self._starts[token], self._words[token].removesuffix("/")
        address = tree.Number(start, start + len(word), cast(int, _value(word, start)))
        return tree.ComputedPrefix(start, length.end, address, length)

    def boolean(self, token: int) -> Expr:
        is_true = self._kinds[token] in ("skip", "true")
        return tree.Boolean(self._starts[token], self._ends[token], is_true)

    def group(self, opener: int, inner: Expr, closer: int) -> Expr:
        return tree.Group(self._starts[opener], self._ends[closer], inner)

    def call(self, function: Expr, _opener: int, arguments: Parts, closer: int) -> Expr:
        return tree.Call(function.start, self._ends[closer], function, tuple(arguments))

    def index(self, target: Expr, _opener: int, index: Expr, closer: int) -> Expr:
        return tree.Index(target.start, self._ends[closer], target, index)

    def negative(self, minus: int, operand: Expr) -> Expr:
        return tree.Negative(self._starts[minus], operand.end, operand)

    def power(self, base: Expr, _caret: int, exponent: Expr) -> Expr:
        return tree.Power(base.start, exponent.end, base, exponent)

    def star(self, body: Expr, star: int) -> Expr:
        return tree.Iteration(body.start, self._ends[star], body)

    def star_of_product(self, parts: Parts, star: int) -> Expr:
        return self.star(self.operation(parts), star)

    def sum(self, parts: Parts) -> Expr:
        for left, operator, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
            if type(left) is tree.Iteration and self._kinds[operator] == "-":
                span = Span(self._starts[operator], right.end)
                message = "a negative number needs brackets after `*`, as in `a * (-b)`"
                raise Mistake(span, "needs-brackets", message, bracketing("Add brackets", span))
            is_list_applied = type(right) is tree.Call and type(right.function) is tree.List
            if is_list_applied and self._kinds[operator] == "+":
                raise spaced_choice(Span(self._starts[operator], right.start + 1))
        return self.operation(parts)

    def operation(self, parts: Parts) -> Expr:
        operators = tuple(map(self._operator, parts[1::2]))
        kind = _OPERATIONS.get(operators[0].text, tree.Relation)
        return kind(parts[0].start, parts[-1].end, tuple(parts[::2]), operators)

    def _operator(self, token: int) -> tree.Operator:
        return tree.Operator(self._starts[token], self._ends[token], self._kinds[token])

    def range(self, low: Expr, _dots: int, high: Expr) -> Expr:
        return tree.Range(low.start, high.end, low, high)

    def test(self, left: Expr, operator: int, right: Expr) -> Expr:
        return tree.EqualityTest(left.start, right.end, left, self._operator(operator), right)

    def assign(self, target: Expr, _arrow: int, value: Expr) -> Expr:
        return tree.Assignment(target.start, value.end, target, value)

    def not_(self, keyword: int, operand: Expr) -> Expr:
        return tree.LogicalNot(self._starts[keyword], operand.end, operand)

    def chain(self, parts: Parts) -> Expr:
        return _CHAINS[self._kinds[parts[1]]](parts[0].start, parts[-1].end, tuple(parts[::2]))

    def choice(self, parts: Parts) -> Expr:
        return tree.ChoiceChain(
            parts[0].start, parts[-1].end, tuple(parts[::2]), tuple(parts[1::2])
        )

    def branch(self, keyword: int, condition: Expr, _then: int, body: Expr) -> object:
        return tree.Branch(self._starts[keyword], body.end, condition, body)

    def if_(self, branches: Parts, _else: int, otherwise: Expr) -> Expr:
        return tree.If(branches[0].start, otherwise.end, tuple(branches), otherwise)

    def while_(self, keyword: int, condition: Expr, _do: int, body: Expr) -> Expr:
        return tree.While(self._starts[keyword], body.end, condition, body)

    def do_while(self, keyword: int, body: Expr, _while: int, test: Expr) -> Expr:
        return tree.DoWhile(self._starts[keyword], test.end, body, test)

    def var(self, keyword: int, bindings: Parts, _in: int, body: Expr) -> Expr:
        return tree.Var(self._starts[keyword], body.end, tuple(bindings), body)

    def closure(self, backslash: int, names: Parts, _arrow: int, body: Expr) -> Expr:
        return tree.Closure(self._starts[backslash], body.end, tuple(names), body)

    def for_clause(self, keyword: int, name: tree.Name, _in: int, source: Expr) -> tree.For:
        return tree.For(self._starts[keyword], source.end, name, source)

    def if_clause(self, keyword: int, condition: Expr) -> tree.Filter:
        return tree.Filter(self._starts[keyword], condition.end, condition)

    def item(self, value: Expr, clauses: Parts) -> tree.Item:
        last = clauses[-1] if clauses else value
        return tree.Item(value.start, last.end, value, tuple(clauses))

    def weighted(self, value: Expr, _at: int, weight: Expr, clauses: Parts) -> object:
        last = clauses[-1] if clauses else weight
        return tree.Weighted(value.start, last.end, value, weight, tuple(clauses))

    def arm(self, guard: Expr, _arrow: int, body: Expr, clauses: Parts) -> tree.Arm:
        last = clauses[-1] if clauses else body
        return tree.Arm(guard.start, last.end, guard, body, tuple(clauses))

    def else_arm(self, keyword: int, _arrow: int, body: Expr) -> tree.Arm:
        return tree.Arm(self._starts[keyword], body.end, None, body, ())

    def list_(self, opener: int, items: Parts, closer: int) -> Expr:
        return tree.List(self._starts[opener], self._ends[closer], tuple(items))

    def block(self, keyword: int, _opener: int, items: Parts, closer: int) -> Expr:
        word = cast(Literal["union", "seq", "uniform"], self._kinds[keyword])
        return tree.Block(self._starts[keyword], self._ends[closer], word, tuple(items))

    def choice_block(self, keyword: int, _opener: int, items: Parts, closer: int) -> Expr:
        return tree.ChoiceBlock(self._starts[keyword], self._ends[closer], tuple(items))

    def case(self, keyword: int, _opener: int, arms: Parts, closer: int) -> Expr:
        for arm in arms[:-1]:
            if arm.guard is None:
                message = "`else` takes all that is left, so it must be the last arm"
                raise Mistake(Span(arm.start, arm.start + len("else")), "syntax-error", message)
        return tree.CaseBlock(self._starts[keyword], self._ends[closer], tuple(arms))


class Builder(_Expressions):
    """`extent` and `doc` describe the statement at hand, and are set before it is parsed."""

    extent = Span(0, 0)
    doc = ""

    def import_(self, _keyword: int, target: tree.String | tree.Name) -> tree.Import:
        return tree.Import(*self.extent, target)

    def single_field(self, name: tree.Name) -> tree.FieldName:
        return tree.FieldName(name.start, name.end, name, False)

    def family(self, name: tree.Name, _opener: int, closer: int) -> tree.FieldName:
        return tree.FieldName(name.start, self._ends[closer], name, True)

    def named_values(self, opener: int, names: Parts, *last: int) -> tree.NamedValues:
        return tree.NamedValues(self._starts[opener], self._ends[last[-1]], tuple(names))

    def fields(self, _keyword: int, names: Parts, _colon: int = 0, domain: Any = None) -> object:
        return tree.Fields(*self.extent, tuple(names), domain, self.doc)

    def constant(self, keyword: int, name: tree.Name, _equals: int, body: Expr) -> object:
        word = cast(Literal["let", "param"], self._kinds[keyword])
        return tree.Definition(*self.extent, word, name, (), body, self.doc)

    def function(self, *parts: Any) -> tree.Definition:
        _let, name, _opener, parameters, _closer, _equals, body = parts
        return tree.Definition(*self.extent, "let", name, tuple(parameters), body, self.doc)

    def query(self, keyword: int, head: Parts, options: Parts, clauses: Parts) -> object:
        word = cast(Literal["check", "compare", "show", "plot"], self._kinds[keyword])
        label, operands = head[0] if len(head) == 2 else None, tuple(head[-1])
        ignored = next((tuple(option) for option in options if isinstance(option, list)), ())
        per_packet = any(isinstance(option, int) for option in options)
        within = next((option for option in options if isinstance(option, Expr)), None)
        return tree.QueryStatement(
            *self.extent, word, label, operands, ignored, per_packet, within, tuple(clauses)
        )
