"""Makes a program note in a field of its own that a packet has taken too many hops."""

from pnk_engine.analysis.shapes import without_sites
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Hop, Term, subterms
from pnk_engine.terms.owner import Terms


def counting_hops(terms: Terms, program: Term, count: Field, most: int) -> Term:
    """`program`, with each hop adding its length to `count`, which stops at `most` + 1.

    It makes the same draws in the same order, so the two have the same scripts.
    """

    def counting(hop: Hop) -> Term:
        totals = range(most + 1)
        steps = [terms.assign(count, min(total + int(hop.length), most + 1)) for total in totals]
        return terms.case([terms.equals(count, total) for total in totals], steps, terms.skip)

    hops = [part for part in subterms(program) if isinstance(part, Hop)]
    return without_sites(terms, program, {hop: counting(hop) for hop in hops})
