"""Built-ins about the path of one packet: how long its hops are, where it goes, what breaks it."""

from dataclasses import dataclass
from typing import Any, Final

from pnk_engine import answers
from pnk_engine.analysis.shapes import without_sites
from pnk_engine.terms.fields import Field
from pnk_engine.terms.kinds import Hop, Term, subterms
from pnk_engine.weights.rational import Rational
from pnk_language.builtins.measures import answerable
from pnk_language.builtins.registry import builtin
from pnk_language.builtins.runtime import Measurement, Runtime
from pnk_language.builtins.topologies import list_of_rows
from pnk_language.topology import Link, Topology
from pnk_language.values.kinds import ListValue, Number
from pnk_language.values.limits import items_of
from pnk_language.values.rate_numbers import as_number
from pnk_language.values.refusals import Refusal

TRIP_MEASURES: Final = ("visits", "_fewest_faults", "_min_prob_under", "_min_prob_at_any_rate")
"""Those that call the solver."""


@builtin
def _hop_of(runtime: Runtime, length: Number) -> Term:
    """A `hop` that counts for `length`, such as a link's kilometres: `mean_hops` sums lengths."""
    if isinstance(length, float) or length < 0:
        raise Refusal("wrong-kind", "the length of a hop is finite, and 0 or more", 0)
    return runtime.terms.hop_of(Rational(length))


@builtin
def __without_hops(runtime: Runtime, program: Term) -> Term:
    """`program`, with `skip` for each `hop`."""
    terms = runtime.terms
    if not program.fields & terms.counter.bit:
        return program
    hops: list[Term] = [term for term in subterms(program) if isinstance(term, Hop)]
    return without_sites(terms, program, dict.fromkeys(hops, terms.skip))


@builtin
def _visits(runtime: Runtime, p: Term, fields: ListValue) -> ListValue:
    """Rows of a value for each of `fields` and then the expected number of `hop`s that `p` makes
    with those values, ascending. Lost packets count too, and an endless loop gives `inf`."""
    listed = items_of(fields, 1)
    if not all(type(field) is Field for field in listed):
        raise Refusal("wrong-kind", "expected a list of fields, such as `[sw, pt]`", 1)
    try:
        with answerable(program=0):
            found = runtime.solver.visits(p, listed)
    except answers.HiddenHop:
        message = (
            "hops cannot be counted inside `&` or `*`, nor in a `var` whose field is used after it"
        )
        raise Refusal("hidden-hop", message, 0) from None
    rows = [
        (*values, count if isinstance(count, float) else as_number(count))
        for values, count in sorted(found.items())
    ]
    return list_of_rows(runtime, rows)


@builtin
def __fewest_faults(runtime: Runtime, t: Term, p: Term, most: int, place: Field) -> ListValue:
    """No rows if `p` delivers all of `t` while up to `most` lasting draws fall their unlikely way.
    Otherwise one: the `place` of a packet that may be lost, and the indices of the fewest fields,
    all of one family, that do it."""
    try:
        found = runtime.solver.fewest_faults(t, p, max(most, 0))
    except answers.CopiesPackets:
        message = "cuts are sought along the path of one packet, and this scheme copies packets"
        raise Refusal("copies-packets", message) from None
    if found is None:
        return runtime.lists[()]
    families = {field.family for field in found.faults if field.family}
    indices = [n for each in families for n, field in each.members.items() if field in found.faults]
    return list_of_rows(runtime, [(found.packet[place], runtime.lists[tuple(sorted(indices))])])


@dataclass(frozen=True, eq=False, kw_only=True)
class AtAnyRate(Measurement):
    """A `min_prob` of which only certainty counts, with up to `most` links down."""

    most: Number


@builtin
def __min_prob_at_any_rate(runtime: Runtime, t: Term, p: Term, most: Number) -> Any:
    """`min_prob(t, p)`, for which a failed check gives a run with few failures, and no odds."""
    with answerable(program=1):
        least = runtime.solver.min_prob(t, p)
    measured = AtAnyRate("min_prob", p, least.value, packet=least.packet, most=most)
    runtime.measurements.append(measured)
    return as_number(least.value)


@dataclass(frozen=True, eq=False, kw_only=True)
class BreakingSet(Measurement):
    """A `min_prob` under the fewest cuts in `net` that lose a packet which still has a path."""

    net: Topology
    links: tuple[Link, ...]


@builtin
def __min_prob_under(runtime: Runtime, t: Term, p: Term, net: Topology, cuts: ListValue) -> Any:
    """`min_prob(t, p)`, for which a failed check names `cuts` as a smallest breaking set."""
    least = runtime.solver.min_prob(t, p)
    ends = [link.items for link in items_of(cuts, 3)]
    links = tuple([Link(s, j, peer, net.peer_port(s, j)) for s, peer, j in ends])
    measured = BreakingSet("min_prob", p, least.value, packet=least.packet, net=net, links=links)
    runtime.measurements.append(measured)
    return as_number(least.value)
