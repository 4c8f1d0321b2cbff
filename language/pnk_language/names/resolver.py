"""Links each name in a file to its declaration, in one pass that runs at every keystroke."""

from collections.abc import Callable, Sequence
from typing import Any, Final

from pnk_language.names.scopes import duplicate
from pnk_language.names.symbols import Kind, ResolvedStatement, Symbol, Unit
from pnk_language.syntax import tree


def resolve(unit: Unit) -> list[tuple[ResolvedStatement, tree.Name]]:
    """Fills in `names`, `notable` and each entry's `uses`. Returns the names it does not know."""
    resolver = _Resolver(unit)
    for entry in unit.entries:
        resolver.entry = entry
        resolver.bound = {}
        _VISITS[type(entry.node)](resolver, entry.node)
    return resolver.unknown


class _Resolver:
    """Each method visits one kind of node. Using `_VISITS` directly saves a call for each node."""

    entry: ResolvedStatement
    bound: dict[str, Symbol]

    def __init__(self, unit: Unit) -> None:
        self.file, self.scope, self.names = unit.file, unit.scope, unit.names
        self.notable = unit.notable
        self.unknown: list[tuple[ResolvedStatement, tree.Name]] = []

    def each(self, nodes: Sequence[tree.SyntaxNode]) -> None:
        for node in nodes:
            _VISITS[type(node)](self, node)

    def leaf(self, node: tree.SyntaxNode) -> None:
        pass

    def note(self, node: tree.SyntaxNode) -> None:
        self.notable.append((self.entry, node))

    def name(self, node: tree.Name) -> None:
        text = node.text
        if text in self.bound:
            self.names[node] = self.bound[text]
        elif text in self.scope:
            symbol = self.names[node] = self.scope[text]
            self.entry.uses.setdefault(symbol, node)
        else:
            self.unknown.append((self.entry, node))

    def test(self, node: tree.EqualityTest) -> None:
        _VISITS[type(node.left)](self, node.left)
        _VISITS[type(node.right)](self, node.right)

    def assign(self, node: tree.Assignment) -> None:
        _VISITS[type(node.target)](self, node.target)
        _VISITS[type(node.value)](self, node.value)

    def chain(self, node: tree.OperandChain | tree.Operation) -> None:
        for operand in node.operands:
            _VISITS[type(operand)](self, operand)

    def product(self, node: tree.Product) -> None:
        self.note(node)
        self.chain(node)

    def relation(self, node: tree.Relation) -> None:
        self.note(node)
        self.each(node.operands)

    def call(self, node: tree.Call) -> None:
        self.note(node)
        self.each((node.function, *node.arguments))

    def case(self, node: tree.CaseBlock) -> None:
        self.note(node)
        for arm in node.arms:
            self.under(arm.clauses, (arm.guard, arm.body) if arm.guard else (arm.body,))

    def under(self, clauses: Sequence[tree.Clause], nodes: Sequence[tree.SyntaxNode]) -> None:
        """Visits `nodes` with the variables of `clauses` in scope."""
        outer = self.bound
        if clauses:
            self.bound = dict(outer)
        for clause in clauses:
            if isinstance(clause, tree.For):
                self.each((clause.source,))
                self.bind(clause.name, "variable")
            else:
                self.each((clause.condition,))
        for node in nodes:
            _VISITS[type(node)](self, node)
        self.bound = outer

    def bind(self, name: tree.Name, kind: Kind) -> None:
        node = self.entry.node
        statement = node if isinstance(node, tree.Statement) else None
        symbol = Symbol(kind, name.text, self.file, name.span, statement)
        self.bound[name.text] = self.names[name] = symbol

    def fields(self, node: tree.Fields) -> None:
        if isinstance(node.domain, tree.Expr):
            self.each((node.domain,))

    def function(self, node: tree.Definition | tree.Closure) -> None:
        outer, self.bound = self.bound, dict(self.bound)
        for parameter in node.parameters:
            known = self.bound.get(parameter.text)
            if known and known is not outer.get(parameter.text):
                self.entry.report(duplicate(self.file, parameter, known))
            self.bind(parameter, "parameter")
        _VISITS[type(node.body)](self, node.body)
        self.bound = outer

    def broken(self, node: tree.Broken) -> None:
        """Links what it can, for the editor. The syntax error is the only complaint."""
        for parameter in node.parameters:
            self.bind(parameter, "parameter")
        for name in node.mentions:
            if name.text in self.bound or name.text in self.scope:
                self.name(name)


_VISITS: Final[dict[type, Callable[[_Resolver, Any], None]]] = {
    **dict.fromkeys((tree.Number, tree.Prefix, tree.Boolean, tree.Import), _Resolver.leaf),
    **dict.fromkeys((tree.And, tree.Or, tree.SeqChain, tree.UnionChain), _Resolver.chain),
    tree.Sum: _Resolver.chain,
    tree.Product: _Resolver.product,
    tree.Power: lambda r, node: r.each((node.base, node.exponent)),
    tree.ComputedPrefix: lambda r, node: r.each((node.length,)),
    tree.Closure: _Resolver.function,
    tree.String: _Resolver.note,
    tree.Name: _Resolver.name,
    tree.EqualityTest: _Resolver.test,
    tree.Assignment: _Resolver.assign,
    tree.Relation: _Resolver.relation,
    tree.Call: _Resolver.call,
    tree.CaseBlock: _Resolver.case,
    tree.Group: lambda r, node: r.each((node.inner,)),
    tree.Index: lambda r, node: r.each((node.target, node.index)),
    tree.Iteration: lambda r, node: r.each((node.body,)),
    tree.Negative: lambda r, node: r.each((node.operand,)),
    tree.LogicalNot: lambda r, node: r.each((node.operand,)),
    tree.Range: lambda r, node: r.each((node.low, node.high)),
    tree.ChoiceChain: lambda r, node: r.each(node.operands + node.weights),
    tree.If: lambda r, node: r.each((*node.branches, node.otherwise)),
    tree.Branch: lambda r, node: r.each((node.condition, node.body)),
    tree.While: lambda r, node: r.each((node.condition, node.body)),
    tree.DoWhile: lambda r, node: r.each((node.body, node.condition)),
    tree.Var: lambda r, node: r.each((*node.bindings, node.body)),
    **dict.fromkeys((tree.List, tree.Block, tree.ChoiceBlock), lambda r, node: r.each(node.items)),
    tree.Item: lambda r, node: r.under(node.clauses, (node.value,)),
    tree.Weighted: lambda r, node: r.under(node.clauses, (node.value, node.weight)),
    tree.QueryStatement: lambda r, node: r.under(
        node.clauses, node.operands + node.ignoring + ((node.within,) if node.within else ())
    ),
    tree.Fields: _Resolver.fields,
    tree.Definition: _Resolver.function,
    tree.Broken: _Resolver.broken,
}
