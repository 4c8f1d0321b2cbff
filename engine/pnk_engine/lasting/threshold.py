"""Whether a program may have enough lasting draws for trips to pay."""

from pnk_engine.terms.kinds import LOOPS, ON_GRAPH, GraphTest, Loop, Star, Term

# With fewer random fields than this, diagrams are cheap.
MANY_DRAWN = 8


def are_many(fields: int) -> bool:
    return fields >= MANY_DRAWN


def reads_many_fields(program: Term) -> bool:
    """A quick look at the outer loops, which spares most programs the full analysis."""
    pending, seen = [program], set()
    while pending:
        term = pending.pop()
        if term.traits & (LOOPS | ON_GRAPH) and term not in seen:
            seen.add(term)
            if not isinstance(term, Loop | Star | GraphTest):
                pending += term.children
            elif are_many((term.fields & ~term.writes).bit_count()):
                return True
    return False
