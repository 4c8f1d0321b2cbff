"""Evaluation that marks each part of a program with its place, so that a run can point there.

A predicate is marked only where it becomes a part of a program that acts. So conditions stay
constant exactly when they are without tracing, and both ways give the same meaning.
"""

from dataclasses import replace
from typing import Any, Final, NamedTuple

from pnk_engine.analysis.shapes import without_sites
from pnk_engine.terms import kinds
from pnk_engine.terms.kinds import Term
from pnk_engine.terms.owner import Terms
from pnk_language.builtins import MEASURES
from pnk_language.builtins.runtime import Runtime
from pnk_language.diagnostics import Span
from pnk_language.evaluation.compiler import ACTIONS, Code, Compiler, Frame
from pnk_language.evaluation.forms.calls import call_with
from pnk_language.names.advice import ungrouped
from pnk_language.names.symbols import CONSTANT_KINDS
from pnk_language.syntax import tree
from pnk_language.values.kinds import Arguments, Function

_COMPOSITES: Final = (tree.SeqChain, tree.UnionChain, tree.Block, tree.If, tree.CaseBlock)
MOST_RECALLED: Final = 8


class Site(NamedTuple):
    """`used` is the definition that is named or called there, if any."""

    file: str
    span: Span
    used: Function | str | None = None
    arguments: Arguments = ()


class TracingCompiler(Compiler):
    marks_parts = True

    def value(self, node: tree.Expr) -> Code:
        return self._marked(node, predicates_too=False)

    def step(self, node: tree.Expr) -> Code:
        return self._marked(node, predicates_too=True)

    def _marked(self, node: tree.Expr, *, predicates_too: bool) -> Code:
        node, terms = ungrouped(node), self.terms
        code, site = self._with_site(node)
        composite = isinstance(node, _COMPOSITES)
        if not (predicates_too or composite or isinstance(node, ACTIONS) or self._used(node)):
            return code

        def run(frame: Frame) -> Any:
            value = code(frame)
            if not isinstance(value, Term):
                return value
            if composite and value.is_predicate:
                value = _unmarked(terms, value)
            if value.is_predicate and not predicates_too:
                return value
            return terms.located(site(frame), value)

        return run

    def _with_site(self, node: tree.Expr) -> tuple[Code, Code]:
        used, place = self._used(node), Site(self.source.file, node.span)
        if isinstance(node, tree.Call) and (measure := self._measure(node)):
            given, ask = self.arguments(node.arguments), super().value(node)

            def recall(frame: Frame) -> Any:
                value = _solved_before(self.runtime, measure, given(frame))
                return ask(frame) if value is None else value

            return recall, lambda _: place
        if not (isinstance(node, tree.Call) and used):
            site = place._replace(used=used)
            return super().value(node), lambda _: site
        given, slot = self.arguments(node.arguments), self.slot(node)

        def keep(frame: Frame) -> Arguments:
            frame[slot] = arguments = given(frame)
            return arguments

        return call_with(self, node, keep), lambda frame: Site(*place[:2], used, frame[slot])

    def _measure(self, node: tree.Call) -> str | None:
        symbol = self.symbols[node.function] if isinstance(node.function, tree.Name) else None
        is_measure = symbol and symbol.kind == "builtin" and symbol.name in MEASURES
        return symbol.name if symbol and is_measure else None

    def _used(self, node: tree.Expr) -> Function | str | None:
        if isinstance(node, tree.Name):
            return node.text if self.symbols[node].kind in CONSTANT_KINDS else None
        if isinstance(node, tree.Call) and isinstance(node.function, tree.Name):
            symbol = self.symbols[node.function]
            is_shown = symbol.kind == "function" and not symbol.is_private
            return self.globals.value(symbol) if is_shown else None
        return None


def _solved_before(runtime: Runtime, name: str, arguments: Arguments) -> Any:
    """The answer to the same call without sites, if there was one. It can take long to find again.

    Its measurement is listed with the traced program, which is the last one among the arguments.
    """
    terms, done = runtime.terms, dict[Term, Term]()

    def is_same(plain: Any, traced: Any) -> bool:
        if not (isinstance(plain, Term) and isinstance(traced, Term)):
            return bool(plain == traced)
        if plain.fields != traced.fields:
            return False
        runtime.look_at_clock()
        return without_sites(terms, plain, done) is without_sites(terms, traced, done)

    for function, earlier in runtime.solved[: -MOST_RECALLED - 1 : -1]:
        is_alike = function.name == name and len(earlier) == len(arguments)
        if is_alike and all(map(is_same, earlier, arguments)):
            log = runtime.measurements
            before, value = len(log), runtime.apply(None, function, earlier)
            program = [argument for argument in arguments if isinstance(argument, Term)][-1]
            log[before:] = [replace(measured, program=program) for measured in log[before:]]
            return value
    return None


def _unmarked(terms: Terms, predicate: Term) -> Term:
    """Takes the marks off it and its direct parts. Deeper ones went when those were built."""
    parts = [p.body if isinstance(p, kinds.Located) else p for p in predicate.children]
    if isinstance(predicate, kinds.Located):
        return predicate.body
    if isinstance(predicate, kinds.Seq | kinds.Union | kinds.Case):
        return terms.with_children(predicate, parts)
    return predicate
