"""Whether one part of a program lies inside another that has no coins."""

from pnk_engine.analysis.facts import Facts
from pnk_engine.boolean.alphabets import Census
from pnk_engine.boolean.compiler import RelationCompiler
from pnk_engine.compile.compiler import Compilation
from pnk_engine.terms.kinds import Term


def is_included(compilation: Compilation, lower: Term, upper: Term, facts: Facts) -> bool:
    """Whether `upper` gives all that `lower` may give, on each input that satisfies `facts`.

    Both may copy packets, and `lower` may be random.
    """
    terms, budget = compilation.terms, compilation.diagrams.budget
    known = terms.fields_in(facts.fields & (lower.fields | upper.fields))
    tests = [terms.test(field, facts.known[field]) for field in known]
    programs = [terms.seq([*tests, program]) for program in (lower, upper)]
    census = Census(programs)
    budget.spend(census.size)
    compiler = RelationCompiler(terms, compilation.table_finder, census, budget)
    inner, outer = [compiler.relation(program) for program in programs]
    return compiler.algebra.difference(inner, outer) is compiler.algebra.zero
