"""Compiles a graph test to a function of its links. It can be exponential in the unknown ones."""

from pnk_engine.analysis.facts import Facts
from pnk_engine.diagrams.matrices import Diagrams
from pnk_engine.diagrams.nodes import Diagram
from pnk_engine.terms.fields import FieldSet, numbers_in
from pnk_engine.terms.graph_questions import GraphQuestion
from pnk_engine.terms.values import intersection


def compile_graph_test(diagrams: Diagrams, question: GraphQuestion, facts: Facts) -> Diagram:
    fields = {link.field.number: link.field for link in question.graph.links}

    def settled(down: FieldSet, working: FieldSet) -> Diagram:
        """Branches on the first of the links relied on that is down, if any is."""
        diagrams.budget.spend()
        answer, relied_on = question.answer(down)
        result = diagrams.one if answer else diagrams.zero
        unknown = relied_on & ~working
        for number in reversed([*numbers_in(unknown)]):
            field = fields[number]
            unknown &= ~field.bit
            is_down = diagrams.indicator(field, intersection((0, 1), field.domain))
            if_down = diagrams.multiply(settled(down | field.bit, working | unknown), is_down)
            if_working = diagrams.multiply(result, diagrams.complement(is_down))
            result = diagrams.total([if_down, if_working])
        return result

    down = sum([field.bit for field, values in facts.known.items() if values == (0, 1)])
    return settled(down, facts.points & ~down)
